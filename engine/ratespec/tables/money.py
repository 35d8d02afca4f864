"""Rupees as people read them, in lakhs and crores. Machine formats keep plain numbers."""

from __future__ import annotations

import re

from ratespec.tables.numbers import NO_VALUE, rounded_text

CRORE, LAKH = 1e7, 1e5
_BEFORE_A_COMMA = re.compile(r"\d(?=(?:\d\d)*\d{3}$)")


def grouped(number: str) -> str:
    """A number's text with Indian commas, as in 12,34,567.89."""
    whole, point, fraction = number.partition(".")
    return _BEFORE_A_COMMA.sub(r"\g<0>,", whole) + point + fraction


def rupees_text(amount: float, *, signed: bool = False) -> str:
    """An amount for a sentence, as in "₹1,234.57 crore". With `signed`, a gain gets a plus."""
    size, word = abs(amount), ""
    if size >= LAKH:
        size, word = (size / CRORE, " crore") if size >= CRORE else (size / LAKH, " lakh")
    if (digits := rounded_text(size, 2)) == NO_VALUE:
        return digits
    sign = "-" if amount < 0 else "+" if signed and amount else ""
    return f"{sign}₹{grouped(digits)}{word}"


def excel_format(amount: float, decimals: int) -> str:
    """A number format with Indian commas.

    Excel groups by the computer's region, unless each comma is written out. It would then show
    the commas that an amount does not reach, so the format is made to the amount's length.
    """
    whole, _, fraction = rounded_text(abs(amount), decimals).partition(".")
    places = re.sub(r"\d", "#", grouped(whole)[:-1]).replace(",", r"\,") + "0"
    return f"{places}.{'0' * len(fraction)}".rstrip(".")

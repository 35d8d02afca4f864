"""Units, and the words for them in headers and cells."""

from __future__ import annotations

import re
from fractions import Fraction

# Each unit's kind and its size in the smallest unit of that kind.
UNITS: dict[str, tuple[str, int]] = {
    "rupees": ("money", 1),
    "thousand": ("money", 10**3),
    "lakh": ("money", 10**5),
    "million": ("money", 10**6),
    "crore": ("money", 10**7),
    "billion": ("money", 10**9),
    "bp": ("rate", 1),
    "percent": ("rate", 100),
    "months": ("term", 1),
    "years": ("term", 12),
    "days": ("days", 1),
    "price": ("price", 1),
}
_WORDS = {
    "rupees": "rs inr rupee rupees ₹",
    "thousand": "thousand thousands 000 000s",
    "lakh": "lakh lakhs lac lacs",
    "million": "million millions mn mio",
    "crore": "cr crs crore crores",
    "billion": "billion billions bn",
    "bp": "bp bps",
    "percent": "% percent percentage pct",
    "months": "months",
    "years": "years yrs",
}
UNIT_WORDS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_SHORT = {"y": "years", "yr": "years", "year": "years", "m": "months", "month": "months"}
_AFTER_A_NUMBER = UNIT_WORDS | _SHORT | dict.fromkeys(("d", "day", "days"), "days")


def words_in(text: str) -> list[str]:
    """The words, numbers and unit signs of lower-case text."""
    for phrase, word in (("per cent", "%"), ("basis points", "bp"), ("(?)", " rs "), ("p.a", "")):
        text = text.replace(phrase, word)  # a Windows code page saves ₹ as ?
    return re.findall(r"[^\W_]+|[%₹$€£]", text)


def unit_among(words: list[str]) -> str | None:
    """The unit that words name: "Rs in lakh" is lakh. Rival units give an unknown one."""
    units = list(dict.fromkeys(UNIT_WORDS[word] for word in words if word in UNIT_WORDS))
    return " ".join([unit for unit in units if unit != "rupees"] or units) or None


def unit_after_number(text: str) -> str | None:
    return _AFTER_A_NUMBER.get("".join(words_in(text)))


def is_money(unit: str | None) -> bool:
    return unit in UNITS and UNITS[unit][0] == "money"


def conversion_factor(from_unit: str | None, to_unit: str | None) -> Fraction | None:
    """The multiplier from one unit to another; None when they cannot be converted."""
    if from_unit is None or from_unit == to_unit:
        return Fraction(1)
    if to_unit in (None, "price"):  # a price is in rupees per 100 rupees
        return Fraction(1) if from_unit in ("rupees", "percent") else None
    if from_unit not in UNITS or to_unit not in UNITS or UNITS[from_unit][0] != UNITS[to_unit][0]:
        return None
    return Fraction(UNITS[from_unit][1], UNITS[to_unit][1])

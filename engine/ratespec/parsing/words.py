"""Yes and no, tenors, and words from a fixed list."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ratespec.errors import nearest
from ratespec.parsing.cells import RawCell, Unreadable, cell_text, folded

_YES = {"true", "t", "yes", "y", "1", "1.0"}
_NO = {"false", "f", "no", "n", "0", "0.0"}
_TENOR = re.compile(
    r"(\d{1,4}(?:\.\d{1,4})?)[ -]?(d|days?|w|wks?|weeks?|m|mo|mths?|months?|y|yrs?|years?)\.?",
    re.ASCII,
)
_TENOR_UNITS = {"d": (1, "D"), "w": (7, "D"), "m": (1, "M"), "y": (12, "M")}


def read_boolean(cell: RawCell) -> bool:
    word = folded(cell).rstrip(".")
    if word not in _YES | _NO:
        raise Unreadable("is neither yes nor no", "Write yes or no, Y or N, true or false, 1 or 0.")
    return word in _YES


def read_tenor(cell: RawCell) -> str:
    """A tenor in days or months: "2 Weeks" is 14D and "1 Year" is 12M."""
    if tenor := _TENOR.fullmatch(folded(cell)):
        size, letter = _TENOR_UNITS[tenor[2][0]]
        if (count := float(tenor[1]) * size).is_integer():
            return f"{int(count)}{letter}"
    raise Unreadable("is not a tenor", "Write it like 14D, 3 Months or 1 Year.")


def read_choice(text: str, choices: Sequence[str], synonyms: Mapping[str, str]) -> str:
    """The choice that `text` spells, whatever its case, spacing or plural."""
    if text in choices:
        return text
    known = {**synonyms, **{choice: choice for choice in choices}}
    meant = {choice for word, choice in known.items() if _normalised(word) == _normalised(text)}
    if len(meant) != 1:
        listed = ", ".join(choices)
        close = nearest(cell_text(text), choices)
        remedy = f"Did you mean '{close}'?" if close else "Correct the cell."
        raise Unreadable(f"is not one of {listed}", remedy)
    return meant.pop()


def _normalised(word: str) -> str:
    # A final + or - is part of a rating; elsewhere a dash only joins words.
    return re.sub(r"[ _]|-(?=[a-z])|\.$", "", folded(word)).removesuffix("s")

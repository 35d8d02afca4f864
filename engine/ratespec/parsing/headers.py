"""A column's header, taken apart into its name, its unit and its order of dates."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from ratespec.parsing.cells import RawCell, cell_text, folded
from ratespec.parsing.dates import DateOrder
from ratespec.parsing.numbers import UNIT_WORDS, unit_among, words_in

_HINTS = re.compile(
    r"\b(?:(?P<dmy>dd?\W?mm?m?\W?y{2,4})|(?P<mdy>mm?\W?dd?\W?y{2,4})|(?P<ymd>y{2,4}\W?mm\W?dd)|"
    r"hh\W?mm(?:\W?ss)?|y/n|yes/no|true/false|ist)\b"
)
_FILLERS = {"in", "of", "is", "flag"}
_DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ColumnHeader:
    """A header taken apart: "Trade Amount (In Rs lacs)" has the key tradeamount, in lakh."""

    text: str
    words: tuple[str, ...]
    unit: str | None
    order: DateOrder | None

    @property
    def key(self) -> str:
        return "".join(self.words)


@lru_cache(maxsize=4096)
def read_header(cell: RawCell) -> ColumnHeader:
    text = cell_text(cell)[:200]
    spaced = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    hints = [hint.lastgroup for hint in _HINTS.finditer(spaced)]
    words = words_in(_HINTS.sub(" ", spaced))
    named = tuple(word for word in words if word not in UNIT_WORDS and word not in _FILLERS)
    order = next((order for order in _DATE_ORDERS if order in hints), None)
    return ColumnHeader(text, named, unit_among(words), order)

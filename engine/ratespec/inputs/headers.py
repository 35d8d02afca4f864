"""Which header means which declared column."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

from ratespec.inputs.cells import Cell, folded, text_of
from ratespec.inputs.options import DateOrder
from ratespec.inputs.spellings.units import UNIT_WORDS, factor, unit_among, words_in
from ratespec.spec.input_table import InputColumn, InputTable

_HINTS = re.compile(
    r"\b(?:(?P<dmy>dd?\W?mm?m?\W?y{2,4})|(?P<mdy>mm?\W?dd?\W?y{2,4})|(?P<ymd>y{2,4}\W?mm\W?dd)|"
    r"hh\W?mm(?:\W?ss)?|y/n|yes/no|true/false|ist)\b"
)
_FILLERS = {"in", "of", "is", "flag"}
_DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class Header:
    """A header taken apart: "Trade Amount (In Rs lacs)" has the key tradeamount, in lakh."""

    text: str
    words: tuple[str, ...]
    unit: str | None
    order: DateOrder | None

    @property
    def key(self) -> str:
        return "".join(self.words)


@dataclass(frozen=True)
class Binding:
    """Where a column's cells come from. `index` is None when a layout works them out."""

    header: str
    cell: Callable[[list[Cell]], Cell]
    index: int | None = None
    unit: str | None = None
    order: DateOrder | None = None


@lru_cache(maxsize=4096)
def read_header(cell: Cell) -> Header:
    text = text_of(cell)[:200]
    spaced = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    hints = [hint.lastgroup for hint in _HINTS.finditer(spaced)]
    words = words_in(_HINTS.sub(" ", spaced))
    named = tuple(word for word in words if word not in UNIT_WORDS and word not in _FILLERS)
    order = next((order for order in _DATE_ORDERS if order in hints), None)
    return Header(text, named, unit_among(words), order)


def unit_of(name: str, column: InputColumn) -> str | None:
    """The unit that rules see: the declared one, or else the one in the column's name."""
    return column.unit or read_header(name).unit


def bind(header: Header, index: int) -> Binding:
    return Binding(header.text, itemgetter(index), index, header.unit, header.order)


def candidates(headers: list[Header], declaration: InputTable) -> dict[str, list[int]]:
    """For each column that has any, the headers that fit it best: its name before an alias."""
    own_keys = {read_header(name).key for name in declaration.columns}
    found = {}
    for name, column in declaration.columns.items():
        own, wanted = read_header(name).key, unit_of(name, column)
        aliases = {read_header(alias).key for alias in column.aliases} - own_keys
        ranks = {
            index: 0 if header.text.lower() == name else 1 if header.key == own else 2
            for index, header in enumerate(headers)
            if header.text.lower() == name
            or (header.key and header.key in {own, *aliases} and factor(header.unit, wanted))
        }
        if ranks:
            found[name] = [index for index, rank in ranks.items() if rank == min(ranks.values())]
    return found


def lacking(present: Iterable[str], declaration: InputTable) -> list[str]:
    """The required columns that are not present. An agency can be read from its rating."""
    have = set(present)
    missing = [
        name
        for name, column in declaration.columns.items()
        if column.required and name not in have and column.spelling != "agency"
    ]
    if declaration.needs_one_of and not have & set(declaration.needs_one_of):
        missing.append(" or ".join(declaration.needs_one_of))
    return missing


def near_miss(name: str, column: InputColumn, unused: Iterable[Header]) -> Header | None:
    """A header that may be a misspelling of this column, or its name with other words added."""
    own = read_header(name)
    keys = [own.key, *(read_header(alias).key for alias in column.aliases)]
    for header in unused:
        if set(own.words) <= set(header.words) or _alike(header.key, tuple(keys)):
            return header
    return None


@lru_cache(maxsize=4096)
def _alike(key: str, keys: tuple[str, ...]) -> bool:
    return bool(difflib.get_close_matches(key, keys, n=1, cutoff=0.8))


def safe_name(header: Header, index: int, taken: set[str]) -> str:
    """A lower-case name for a column that no declaration knows."""
    stem = "_".join(re.findall(r"[a-z0-9]+", folded(header.text)))[:50] or str(index + 1)
    name = stem = stem if stem[0].isalpha() else f"column_{stem}"
    copy = 1
    while name in taken:
        copy += 1
        name = f"{stem}_{copy}"
    return name

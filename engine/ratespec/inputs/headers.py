"""Matches a file's headers to the declared columns."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

from ratespec.parsing.cells import RawCell, folded
from ratespec.parsing.dates import DateOrder
from ratespec.parsing.headers import ColumnHeader, read_header
from ratespec.parsing.numbers import conversion_factor
from ratespec.spec.input_table import InputColumn, InputTable


@dataclass(frozen=True)
class Binding:
    """Where a column's cells come from. `index` is None when a layout works them out."""

    header: str
    cell: Callable[[list[RawCell]], RawCell]
    index: int | None = None
    unit: str | None = None
    order: DateOrder | None = None
    # The cell with the text that the layout's pattern left out around it; empty if it has none.
    full_name: Callable[[list[RawCell]], str] | None = None
    reads: tuple[int, ...] = ()  # the places in a row that `cell` looks at
    is_verbatim: bool = False  # whether `cell` does no more than fetch the one at `index`


def unit_of(name: str, column: InputColumn) -> str | None:
    """The unit that rules see: the declared one, or else the one in the column's name."""
    return column.unit or read_header(name).unit


def bind(header: ColumnHeader, index: int) -> Binding:
    return Binding(
        header.text, itemgetter(index), index, header.unit, header.order, None, (index,), True
    )


def matching_headers(headers: list[ColumnHeader], declaration: InputTable) -> dict[str, list[int]]:
    """The positions of the headers that fit each column best. Its name outranks an alias."""
    own_keys = {read_header(name).key for name in declaration.columns}
    found = {}
    for name, column in declaration.columns.items():
        own, wanted = read_header(name).key, unit_of(name, column)
        aliases = {read_header(alias).key for alias in column.aliases} - own_keys
        ranks = {
            index: 0 if header.text.lower() == name else 1 if header.key == own else 2
            for index, header in enumerate(headers)
            if header.text.lower() == name
            or (
                header.key
                and header.key in {own, *aliases}
                and conversion_factor(header.unit, wanted)
            )
        }
        if ranks:
            found[name] = [index for index, rank in ranks.items() if rank == min(ranks.values())]
    return found


def missing_columns(present: Iterable[str], declaration: InputTable) -> list[list[str]]:
    """Each required column that is absent, as the names of which any one would do.

    An agency column is never missing, since it can be read from the ratings.
    """
    have = set(present)
    missing = [
        [name]
        for name, column in declaration.columns.items()
        if column.needs_header and name not in have and column.spelling != "agency"
    ]
    if declaration.needs_one_of and not have & set(declaration.needs_one_of):
        missing.append(declaration.needs_one_of)
    return missing


def similar_headers(
    name: str, column: InputColumn, unused: Iterable[ColumnHeader]
) -> Iterator[ColumnHeader]:
    """Each header that may be a misspelling of this column, or its name with other words added."""
    own = read_header(name)
    keys = [own.key, *(read_header(alias).key for alias in column.aliases)]
    for header in unused:
        if set(own.words) <= set(header.words) or _alike(header.key, tuple(keys)):
            yield header


@lru_cache(maxsize=4096)
def _alike(key: str, keys: tuple[str, ...]) -> bool:
    return bool(difflib.get_close_matches(key, keys, n=1, cutoff=0.8))


def safe_name(header: ColumnHeader, index: int, taken: set[str]) -> str:
    """A lower-case name for a column that no declaration knows."""
    stem = "_".join(re.findall(r"[a-z0-9]+", folded(header.text)))[:50] or str(index + 1)
    name = stem = stem if stem[0].isalpha() else f"column_{stem}"
    copy = 1
    while name in taken:
        copy += 1
        name = f"{stem}_{copy}"
    return name

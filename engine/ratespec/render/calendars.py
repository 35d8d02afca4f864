"""Lay out a calendar of categories as coloured boxes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ratespec.render.names import key_words
from ratespec.tables.cells import decode, sort_key
from ratespec.tables.table import Table
from ratespec.tables.types import Array, Index

if TYPE_CHECKING:
    from ratespec.render.document import CalendarChart

MAX_ROWS = 24
NO_CATEGORY = "no value"


@dataclass(frozen=True)
class CalendarCells:
    days: Array
    row_labels: list[str] | None  # None where there are too many keys, and shares are shown
    boxes: dict[str, Array]  # left, top, right and bottom of each; a day is 1 wide
    counts: dict[str, int]


def distinct(table: Table, names: list[str]) -> tuple[Index, Index]:
    """The first row of each distinct key, in the keys' own order, and each row's place there."""
    combined = np.zeros(len(table), np.intp)
    for name in names:
        rank = np.unique(sort_key(table.frame[name], table.schema[name]), return_inverse=True)[1]
        combined = np.unique(combined * len(table) + rank, return_inverse=True)[1]
    _, first, places = np.unique(combined, return_index=True, return_inverse=True)
    return first, places


def row_words(table: Table, names: list[str], row: int) -> str:
    return key_words(names, [decode(table.frame[name][row], table.schema[name]) for name in names])


def calendar_cells(calendar: CalendarChart) -> CalendarCells:
    table, keys = calendar.table, list(calendar.keys)
    days, day = np.unique(table.frame[calendar.date], return_inverse=True)
    first_of_key, key = distinct(table, keys)
    first_of_category, category = distinct(table, [calendar.category])
    names = [row_words(table, [calendar.category], r) or NO_CATEGORY for r in first_of_category]
    counts = dict(zip(names, np.bincount(category).tolist(), strict=True))
    if len(first_of_key) > MAX_ROWS:
        return CalendarCells(
            days, None, dict(zip(names, _shares(day, category), strict=True)), counts
        )
    boxes = {}
    for number, name in enumerate(names):
        held = np.zeros((len(first_of_key), len(days) + 2), np.int8)
        held[key[category == number], day[category == number] + 1] = 1
        row, left = np.nonzero(np.diff(held) == 1)
        right = np.nonzero(np.diff(held) == -1)[1]
        boxes[name] = np.column_stack([left, row + 0.05, right, row + 0.95])
    return CalendarCells(days, [row_words(table, keys, row) for row in first_of_key], boxes, counts)


def _shares(day: Index, category: Index) -> list[Array]:
    counts = np.zeros((category.max() + 1, day.max() + 1))
    np.add.at(counts, (category, day), 1)
    shares = 100 * counts / counts.sum(axis=0)
    left = np.arange(counts.shape[1])
    return [
        np.column_stack([left, top - share, left + 1, top])[share > 0]
        for share, top in zip(shares, shares.cumsum(axis=0), strict=True)
    ]

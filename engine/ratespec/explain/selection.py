"""What one table asks of another: some rows, and the columns that it reads in them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Flag, auto

import numpy as np

from ratespec.explain.lineage import on_day
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import TOLERANCE

Selector = tuple[tuple[str, float], ...]  # columns, each with the cell that it must hold


class Role(Flag):
    """How far a row is followed. Without limits, every value would lead to the whole market."""

    OWN = auto()  # the value's own row: through every step, join and starting table
    NEIGHBOUR = auto()  # a row that it drew on: through this table's steps and joins only
    CROWD = auto()  # one of many, shown side by side: only into tables whose rows have no keys


@dataclass(frozen=True)
class Selection:
    selector: Selector
    columns: frozenset[str]
    role: Role
    finds_dropped: bool = True  # false for a selector that is just one row's cells


def selector_of(frame: Frame, row: int, names: Iterable[str]) -> Selector:
    return tuple((name, float(frame[name][row])) for name in names if name != "date")


def selected(frame: Frame, selector: Selector, day: float) -> list[int]:
    """An empty cell selects empty cells, as it groups with them."""
    mask = on_day(frame, day)
    for name, cell in selector:
        if name not in frame:
            return []
        mask = mask & np.isclose(frame[name], cell, 0, TOLERANCE, equal_nan=True)
    return [int(row) for row in np.flatnonzero(mask)]

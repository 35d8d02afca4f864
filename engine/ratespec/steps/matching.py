"""Find rows of a traced frame by their cells."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ratespec.tables.frame import Frame
from ratespec.tables.grouping import group_rows, match_rows
from ratespec.tables.numbers import TOLERANCE
from ratespec.tables.types import Index, Mask

Selector = tuple[tuple[str, float], ...]  # columns, each with the cell that it must hold


def day_of(frame: Frame, row: int) -> float:
    return float(frame["date"][row]) if "date" in frame else math.nan


def on_day(frame: Frame, day: float) -> Mask:
    return frame["date"] == day if "date" in frame else np.ones(frame.size, np.bool_)


def selector_of(frame: Frame, row: int, names: Iterable[str]) -> Selector:
    return tuple((name, float(frame[name][row])) for name in names if name != "date")


def selected(frame: Frame, selector: Selector, day: float) -> list[int]:
    """The day's rows that hold the selector's cells. An empty cell selects empty cells."""
    mask = on_day(frame, day)
    for name, cell in selector:
        if name not in frame:
            return []
        mask = mask & np.isclose(frame[name], cell, 0, TOLERANCE, equal_nan=True)
    return [int(row) for row in np.flatnonzero(mask)]


def same_rows(rows: Frame, among: Frame, names: Sequence[str]) -> Index:
    """Each row's place in `among`, or -1. Repeated rows pair off in order."""
    if not rows.size or not among.size:
        return np.full(rows.size, -1)
    keys = [np.concatenate((rows[n], among[n])) for n in names if n in rows and n in among]
    ids = group_rows(keys, rows.size + among.size).ids.astype(np.float64)
    ours = ids[: rows.size]
    matches = match_rows([ours], [ids[rows.size :]], rows.size, among.size)
    order = ours.argsort(kind="stable")
    repeat = np.empty(rows.size, np.intp)
    repeat[order] = np.arange(rows.size) - ours[order].searchsorted(ours[order])
    start = matches.start + np.minimum(repeat, matches.found - 1).clip(0)
    return matches._replace(start=start).first()

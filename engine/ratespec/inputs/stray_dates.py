"""Refuses the few deals dated far from all the others, which would stretch a run over years."""

from __future__ import annotations

import numpy as np

from ratespec.errors import InputError, Problem
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.plan.model import InputPlan
from ratespec.tables.cells import day_date
from ratespec.tables.sql import literal
from ratespec.tables.types import DATE, ROW, WHOLE

_LONG_GAP_DAYS = 180
_MOST_STRAYS = 10


def refuse_stray_dates(dataset: Dataset, table: InputPlan, calendar: Calendar) -> None:
    """Refuse a few rows that a long gap parts from the rest. Many such rows are no mistake."""
    loaded = dataset.load(table, calendar)
    is_open = calendar.is_open(loaded.days)
    days, rows = loaded.days[is_open], loaded.rows[is_open]
    starts = np.flatnonzero(np.diff(days) > _LONG_GAP_DAYS) + 1
    if not len(starts) or table.name in dataset.stored:
        return
    spells = list(zip(np.split(days, starts), map(np.sum, np.split(rows, starts)), strict=True))
    usual, most = max(spells, key=lambda spell: spell[1])
    strays = [day_date(day) for spell, count in spells if _is_few(count, most) for day in spell]
    if not strays:
        return
    listed = ", ".join(map(literal, strays))
    found = dataset.database.fetch(
        f'(FROM {loaded.relation} WHERE "date" IN ({listed}) ORDER BY {ROW} LIMIT {_MOST_STRAYS})',
        {"date": DATE, ROW: WHOLE},
    )
    span = f"{day_date(usual[0])} to {day_date(usual[-1])}"
    raise InputError.of(
        Problem(
            f"{day_date(day)} is far from the other dates, which run from {span}",
            f"{dataset.place(row)}, column {table.declaration.date_column}",
            "Correct a mistyped year, or remove the row.",
        )
        for day, row in zip(found["date"], found[ROW], strict=True)
    )


def _is_few(count: float, most: float) -> bool:
    """Several slips are less likely than one: one row is few beside 3, and three beside 27."""
    return count <= _MOST_STRAYS and 3 * count**2 <= most

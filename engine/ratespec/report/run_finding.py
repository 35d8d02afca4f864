"""What a run's report says first."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ratespec.plan.model import OutputPlan
from ratespec.report.calendars import distinct, row_words
from ratespec.report.cells import counted, percent_text, rounded_text
from ratespec.report.document import Figure
from ratespec.report.grids import last_day, unit_of
from ratespec.report.names import words
from ratespec.tables.cells import day_date, show_cell
from ratespec.tables.numbers import settle
from ratespec.tables.table import Table

_BASIS_POINTS = {"percent": 100, "bp": 1}


def finding(table: Table, output: OutputPlan | None) -> str:
    if output is None or not len(table):
        return f"The table has {counted(len(table), 'row')}."
    missing = _missing(table, output)
    if missing == len(table):
        return f"No value is available: all {len(table):,} are empty."
    gaps = f"{missing:,} {'is' if missing == 1 else 'are'} unavailable." if missing else ""
    return " ".join(filter(None, (_latest(table, output), _methods(table, output), gaps)))


def key_figures(table: Table, output: OutputPlan | None) -> list[Figure]:
    if output is None or not len(table):
        return []
    days = np.unique(table.frame[output.clock])
    span = " to ".join(dict.fromkeys(str(day_date(day)) for day in (days[0], days[-1])))
    figures = [Figure("Months" if output.clock == "month" else "Days", f"{len(days):,}", span)]
    if output.method and (levels := output.schema[output.method].labels):
        count = table.cells(output.method).count(levels[0])
        share = percent_text(count, len(table))
        figures.append(Figure(words(levels[0]), share, f"{count:,} of {len(table):,} values"))
    figures.append(
        Figure("Unavailable", f"{_missing(table, output):,}", f"values in {output.name}")
    )
    return figures + _largest_move(table, output)


def _missing(table: Table, output: OutputPlan) -> int:
    return int(np.isnan(table.frame[output.value]).sum())


def _latest(table: Table, output: OutputPlan) -> str:
    day = last_day(table, output.clock)
    values, kind = day.frame[output.value], day.schema[output.value]
    lead = f"On {row_words(day, [output.clock], 0)}"
    if np.isnan(values).all():
        return f"{lead} no value is available."
    if kind.kind != "number":
        return ""
    unit = unit_of(output).replace("bp", " bp")
    ends = (
        show_cell(values[row], kind)
        + unit
        + (f" ({row_words(day, output.keys, row)})" if output.keys else "")
        for row in dict.fromkeys((int(np.nanargmin(values)), int(np.nanargmax(values))))
    )
    low, *high = ends
    verb = f"runs from {low} to {high[0]}" if high else f"is {low}"
    return f"{lead} the {words(output.value.removesuffix('_bp')).lower()} {verb}."


def _methods(table: Table, output: OutputPlan) -> str:
    days = len(np.unique(table.frame[output.clock]))
    over = f" over {counted(days, 'month' if output.clock == 'month' else 'day')}" * (days > 1)
    values = counted(len(table), "value") + over
    known = table.where(~np.isnan(table.frame[output.value]))
    counts = Counter(filter(None, known.cells(output.method) if output.method else []))
    if not counts:
        return f"The table has {values}."
    shares = " and ".join(
        f"{percent_text(count, len(table))} from `{method}`"
        for method, count in counts.most_common(2)
    )
    return f"Of {values}, {shares.replace(' from', ' came from', 1)}."


def _largest_move(table: Table, output: OutputPlan) -> list[Figure]:
    if output.model.unit is None:
        return []
    key = distinct(table, output.keys)[1]
    day = np.unique(table.frame[output.clock], return_inverse=True)[1]
    order = np.lexsort((day, key))
    moves = np.diff(table.frame[output.value][order]) * _BASIS_POINTS[output.model.unit]
    moves[(np.diff(key[order]) != 0) | (np.diff(day[order]) != 1)] = np.nan
    if np.isnan(moves).all():
        return []
    worst = int(np.nanargmax(np.abs(settle(moves))))
    row = int(order[worst + 1])
    where = f"{row_words(table, output.keys, row)} on {row_words(table, [output.clock], row)}"
    size = "+" * bool(moves[worst] > 0) + rounded_text(moves[worst], 1)
    label = f"Largest {'monthly' if output.clock == 'month' else 'daily'} move"
    return [Figure(label, f"{size} bp", where.strip())]

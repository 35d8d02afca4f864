"""The charts of compare and reconcile, chosen by how the output is declared."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ratespec.execution.run import Run
from ratespec.measures.gaps import Gaps, cells_at, date_span
from ratespec.measures.summaries import split, summarise, summarise_by
from ratespec.measures.total_rows import total_rows
from ratespec.render.document import Block, CalendarChart, HeatMap, LineChart, Series
from ratespec.reports.gap_blocks import DECIMALS, chart_scale, clock_noun, level_order, with_unit
from ratespec.tables.cells import Cell, decode_all, show
from ratespec.tables.types import NUMBER

_MOST_LINES = 8
_MOST_MAPS = 12


def axis_key(gaps: Gaps) -> str | None:
    """The key that a curve runs along: the grid's, or else the last that has an order."""
    output, schema = gaps.output, gaps.index.schema
    if output.model.grid:
        return str(output.model.grid.across)
    ordered = [key for key in output.keys if schema[key].labels or schema[key].kind == "number"]
    return ordered[-1] if ordered else None


def value_charts(gaps: Gaps, names: tuple[str, str], runs: Sequence[Run]) -> list[Block]:
    """Both sides' values through the worst gap: along the curve, and over time."""
    if np.isnan(gaps.gap).all():
        return []
    output, worst = gaps.output, int(np.nanargmax(np.abs(gaps.gap)))
    scale, unit = chart_scale("%" if output.model.unit == "percent" else gaps.unit, gaps.old[worst])
    label = with_unit(output.value, unit)
    note = "This is where the worst gap lies." if gaps.moved.any() else ""

    def through_worst(fixed: list[str]) -> Gaps:
        same = [gaps.index.frame[name] == gaps.index.frame[name][worst] for name in fixed]
        return gaps.where(np.all([np.ones(len(gaps), np.bool_), *same], axis=0))

    def chart(title: str, line: Gaps, x: list[Any], x_label: str) -> list[Block]:
        sides = zip(names, (line.old, line.new), strict=True)
        series = [Series(name, x, decode_all(values / scale, NUMBER)) for name, values in sides]
        return [LineChart(title, series, label, x_label, note)] if len(line) > 1 else []

    axis = axis_key(gaps)
    others = [key for key in output.keys if axis and key != axis]
    day = through_worst([*others, output.clock])
    curve = (day, day.index.cells(axis), axis) if axis else _in_sort_order(day, runs)
    title = " ".join(
        filter(None, ["The curve", gaps.label(worst, others), "on", date_span(day.dates)])
    )
    history, key = through_worst(output.keys), gaps.label(worst) or output.value
    return [
        *(chart(title, *curve) if curve else []),
        *chart(f"{key} over time", history, history.index.cells(output.clock), ""),
    ]


def _in_sort_order(day: Gaps, runs: Sequence[Run]) -> tuple[Gaps, list[Any], str] | None:
    """The curve of keys that are only names, along the column that sorts them, such as maturity."""
    output = day.output
    column = str(output.model.order_by[0]) if output.model.order_by else ""
    tables = [run.state[output.name] for run in runs if output.name in run.state]
    tables = [table for table in tables if {column, *day.index.schema} <= set(table.schema)]
    if not tables or tables[0].schema[column].kind not in ("number", "date"):
        return None
    places = np.fmin.reduce([cells_at(day.index, table, column) for table in tables])
    drawn = ~np.isnan(places) & ~(np.isnan(day.old) & np.isnan(day.new))
    order = np.array([row for row in places.argsort(kind="stable") if drawn[row]], np.intp)
    return day.take(order), decode_all(places[order], tables[0].schema[column]), column


def gap_charts(gaps: Gaps, meaning: str) -> list[Block]:
    """A line for each key; with many keys, each day's highest, mean and lowest gap."""
    clock = gaps.output.clock
    if len(np.unique(gaps.dates)) < 2 or not np.nan_to_num(gaps.gap).any():
        return []
    by_key, (scale, unit) = split(gaps, gaps.output.keys), chart_scale(gaps.unit, gaps.gap)
    if len(by_key) <= _MOST_LINES:
        series = [
            Series(
                group.label(0) or "gap",
                group.index.cells(clock),
                decode_all(group.gap / scale, NUMBER),
            )
            for _, group in by_key
        ]
    else:
        drawn = gaps.where(~np.isnan(gaps.gap) & ~total_rows(gaps.index, gaps.output))
        days = [group for _, group in split(drawn, [clock])]
        dates = [day.index.cells(clock)[0] for day in days]
        series = [
            Series(
                f"the {clock_noun(gaps)}'s {name}",
                dates,
                [float(of(day.gap)) / scale for day in days],
            )
            for name, of in (("highest", np.max), ("mean", np.mean), ("lowest", np.min))
        ]
    label = with_unit("Gap", unit)
    return [LineChart("Gaps over time", series, label, note=meaning, zero_line=True)]


def matrix_maps(gaps: Gaps) -> list[Block]:
    """The mean gap in each cell, for an output with two keys or more."""
    keys, across, grid = gaps.output.keys, axis_key(gaps), gaps.output.model.grid
    if len(keys) < 2 or across is None or not np.nan_to_num(gaps.gap).any():
        return []
    down = str(grid.down) if grid and grid.down else [key for key in keys if key != across][-1]
    sheets = split(gaps, [key for key in keys if key not in (across, down)])
    worst = sorted(sheets, key=lambda sheet: -(summarise(sheet[1]).rms or 0))[:_MOST_MAPS]
    return [
        _mean_gap_map(group, down, across, ", ".join(["Mean gap", *map(show, cells)]))
        for cells, group in sheets
        if (cells, group) in worst
    ]


def _mean_gap_map(gaps: Gaps, down: str, across: str, title: str) -> HeatMap:
    rows, columns = ([cells[0] for cells, _ in split(gaps, [name])] for name in (down, across))
    found = summarise_by(gaps, [down, across])

    def cell(*place: Cell) -> float | None:
        value = found[place].mean if place in found else None
        return np.nan if value is None and place in found else value

    values = [[cell(row, column) for column in columns] for row in rows]
    return HeatMap(
        with_unit(title, gaps.unit),
        rows,
        columns,
        values,
        down,
        DECIMALS,
        unit=gaps.unit,
        diverging=True,
    )


def calendars(gaps: Gaps, titles: Sequence[tuple[str, str]]) -> list[Block]:
    """Which level gave each value. `titles` pairs `old_method` or `new_method` with a title."""
    table, order, output = gaps.table(), level_order(gaps), gaps.output
    return [
        CalendarChart(title, rows, output.keys, column, output.clock, order=order)
        for column, title in titles
        if len(rows := table.where(~np.isnan(table.frame[column])))
    ]

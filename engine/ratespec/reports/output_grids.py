"""An output laid out as the grid that its spec declares, with each method marked."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from string import ascii_lowercase

import numpy as np

from ratespec.errors import Argument, printable
from ratespec.plan.model import OutputPlan
from ratespec.render.document import GridBlock
from ratespec.render.labels import distinct, name_label, row_label, settings_label
from ratespec.render.terminal import grid_text, table_text, wrapped
from ratespec.steps.methods import OVERRIDE, PUBLISHED, UNAVAILABLE
from ratespec.tables.cells import Cell, decode, show
from ratespec.tables.days import distinct_days
from ratespec.tables.numbers import NO_VALUE
from ratespec.tables.table import Table

_DAYS_IN_FULL = 5  # where each day takes grids of its own, a longer run shows its last day
_UNITS = {"percent": "%", "bp": "bp"}


def output_text(
    table: Table, output: OutputPlan | None, title: str = "", what_if: Mapping[str, str] = {}
) -> str:
    """A table for the terminal: as a grid if its output declares one, else as plain rows."""
    settings = settings_label(what_if)
    heading = "; ".join(filter(None, (title, versions_text(table))))
    head = wrapped(heading) + wrapped(settings and f"WHAT-IF: {settings}")
    if not (output and has_grid(table, output)):
        return printable(head) + table_text(table)
    note = ""
    days = distinct_days(table.frame[output.clock])
    if is_matrix(output) and len(days) > _DAYS_IN_FULL:
        table = last_day(table, output.clock)
        note = (
            f"The last of {len(days):,} days. Use {Argument('date')} for another. "
            "The CSV form has all."
        )
    grids = output_grids(table, output)
    legend = {mark: meaning for grid in grids for mark, meaning in grid.legend.items()}
    grids = [replace(grid, legend=legend if grid is grids[-1] else {}) for grid in grids]
    return printable(head + "\n" + "\n".join(map(grid_text, grids)) + wrapped(note))


def has_grid(table: Table, output: OutputPlan) -> bool:
    if not (output.model.grid and len(table) and {*output.keys, output.value} <= {*table.schema}):
        return False
    return table.schema[output.value].kind == "number"


def is_matrix(output: OutputPlan) -> bool:
    return bool(output.model.grid and output.model.grid.down)


def unit_of(output: OutputPlan) -> str:
    return _UNITS.get(output.model.unit or "", "")


def value_label(output: OutputPlan) -> str:
    """The label of an output's value, such as "Rate (%)"."""
    unit = unit_of(output)
    return name_label(output.value.removesuffix(f"_{unit}")) + (unit and f" ({unit})")


def last_day(table: Table, clock: str) -> Table:
    return table.where(table.frame[clock] == table.frame[clock].max())


def versions_text(table: Table) -> str:
    """The versions behind a table, such as "version v1, then v2 from 2018-07-02"."""
    if "version" not in table.schema or not len(table):
        return ""
    clock = [name for name in table.schema if name in ("date", "month")][:1]
    first, *later = sorted(np.unique(table.frame["version"], return_index=True)[1])
    changes = (
        f", then {row_label(table, ['version'], row)}"
        + (f" from {row_label(table, clock, row)}" if clock else "")
        for row in later
    )
    return f"version {row_label(table, ['version'], first)}{''.join(changes)}"


def output_grids(table: Table, output: OutputPlan) -> list[GridBlock]:
    """One grid for each value of the keys that head neither its rows nor its columns."""
    layout = output.model.grid
    assert layout is not None
    down, across = layout.down or output.clock, layout.across
    others = [name for name in (*output.keys, output.clock) if name not in (down, across)]
    first_rows, panels = distinct(table, sorted(others, key=lambda name: name != output.clock))
    marks = _marks(table, output, layout.marks)
    written = (show(value).partition(".")[2] for value in set(table.cells(output.value)))
    decimals = max(table.schema[output.value].decimals or 0, *map(len, written))
    grids = []
    for panel, first in enumerate(first_rows):
        about = [row_label(table, [name], first) for name in others]
        grid = _pivot(table.where(panels == panel), output, down, across, marks)
        title = f"{value_label(output)} by {name_label(across).lower()}"
        title = ", ".join([title, *about])
        grids.append(replace(grid, title=title, decimals=decimals))
    return grids


def _pivot(
    table: Table, output: OutputPlan, down: str, across: str, marks: Mapping[str, str]
) -> GridBlock:
    (row_labels, rows), (column_labels, columns) = _axis(table, down), _axis(table, across)
    values: list[list[float | None]] = [[None] * len(column_labels) for _ in row_labels]
    methods = table.cells(output.method) if output.method else [""] * len(table)
    numbers = table.frame[output.value].tolist()
    marked: dict[tuple[int, int], str] = {}
    used = set()
    for row, column, value, method in zip(rows, columns, numbers, methods, strict=True):
        values[row][column] = value
        if not math.isnan(value):
            used.add(method)
            marked |= {(row, column): marks[method]} if marks.get(method) else {}
    legend: dict[str, str] = {}
    for method, mark in marks.items():
        if method in used:
            key = mark or "unmarked"
            legend[key] = f"{legend[key]} or {method}" if key in legend else method
    legend |= {NO_VALUE: UNAVAILABLE} if any(map(math.isnan, numbers)) else {}
    return GridBlock("", row_labels, column_labels, values, down, marks=marked, legend=legend)


def _axis(table: Table, name: str) -> tuple[list[Cell], list[int]]:
    first, places = distinct(table, [name])
    return [decode(table.frame[name][row], table.schema[name]) for row in first], places.tolist()


def _marks(table: Table, output: OutputPlan, declared: Mapping[str, str]) -> dict[str, str]:
    """The mark for each method. Letters follow the waterfall's order, to be alike in every run."""
    if not output.method:
        return {}
    marks: dict[str, str] = dict(declared)
    methods: Sequence[str] = (OVERRIDE, PUBLISHED)  # not computed, so never to pass unseen
    if not declared:
        levels = output.schema[output.method].labels
        marks = dict.fromkeys(levels[:1], "")
        methods = (*levels, *sorted(set(filter(None, table.cells(output.method)))))
    symbols = (*ascii_lowercase, *map("".join, product(ascii_lowercase, repeat=2)))
    free = [symbol for symbol in symbols if symbol not in marks.values()]
    unmarked = [name for name in dict.fromkeys(methods) if name not in (*marks, UNAVAILABLE)]
    return marks | dict(zip(unmarked, free, strict=False))

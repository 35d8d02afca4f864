"""The report of a run. What is drawn follows from how each output is declared."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ratespec.plan.model import OutputPlan
from ratespec.report import document as parts
from ratespec.report.calendars import MAX_ROWS, distinct, row_words
from ratespec.report.cells import counted
from ratespec.report.grids import (
    has_grid,
    is_matrix,
    last_day,
    output_grids,
    unit_of,
    value_label,
    versions_text,
)
from ratespec.report.names import words
from ratespec.report.run_finding import finding, key_figures
from ratespec.running.result import Result
from ratespec.tables.cells import day_date
from ratespec.tables.table import Table

_GRID_DAYS = 25
_CLEAR_METHODS = 8  # more colours than this are not worth a second calendar
_TABLE_ROWS = 60
_MAIN_TABLE_ROWS = 200


def run_document(result: Result, banner: str = "") -> parts.Document:
    main = next(iter(result.tables))
    charts, tables = [], []
    for name, table in result.tables.items():
        output = result.output(name)
        if output and len(table):
            blocks = _charts(result, table, output, name == main)
            charts += [parts.Section(output.model.says or words(name), blocks)] * bool(blocks)
        tables += _tables(name, table, output, name == main)
    return parts.Document(
        result.plan.spec.title or result.benchmark,
        "; ".join(filter(None, (f"{result.label}, {main}", versions_text(result.table())))),
        finding(result.table(), result.output(main)),
        [*charts, parts.Section("Tables", tables), _provenance(result)],
        key_figures(result.table(), result.output(main)),
        result.what_if,
        result.warnings,
        result.notes,
        banner,
    )


def _charts(result: Result, table: Table, output: OutputPlan, is_main: bool) -> list[parts.Block]:
    blocks: list[parts.Block] = []
    days = np.unique(table.frame[output.clock])
    if output.model.unit:
        blocks += _curve(result, table, output, is_main)
        blocks += _history(table, output) if is_main and len(days) > 1 else []
    methods = len(np.unique(table.frame[output.method])) if output.method else 0
    varies = 1 < methods <= _CLEAR_METHODS and bool(output.model.unit) and not output.model.grid
    if output.method and (is_main or varies):
        many = len(distinct(table, output.keys)[0]) > MAX_ROWS
        note = "Each column is a day. The legend gives each level's share of all the values."
        title = "Which level gave " + ("the day's values" if many else "each value")
        blocks.append(parts.Calendar(title, table, output.keys, output.method, output.clock, note))
    if is_matrix(output) and has_grid(table, output):
        note = "The last day only; the plain rows, from `--format csv` or a workbook, have all."
        grids = output_grids(last_day(table, output.clock), output)
        grids[-1] = replace(grids[-1], note=note * (len(days) > 1))
        named = (replace(grid, name=f"{output.name} grid") for grid in grids)
        blocks[:0] = [parts.HeatMap(**vars(grid), unit=unit_of(output)) for grid in named]
    return blocks


def _curve(result: Result, table: Table, output: OutputPlan, is_main: bool) -> list[parts.Block]:
    """The value along the column that orders it, such as a tenor or a maturity date."""
    grid = output.model.grid
    if grid:
        along = grid.across
        if grid.down and not is_main:
            return []
    elif len(output.keys) == 1:
        along = (output.model.order_by or output.keys)[0] if is_main else output.keys[0]
    else:
        return []
    days = np.unique(table.frame[output.clock])
    rows = table
    if along not in table.schema:  # a column to sort by need not be published
        rows = result.state.get(output.name, table)
        rows = rows.where(np.isin(rows.frame[output.clock], days)) if along in rows.schema else rows
    kind = rows.schema.get(along)
    if not kind or not (grid or kind.kind in ("number", "date") or kind.labels):
        return []
    others = [key for key in output.keys if key != along] if grid else []
    title = f"{words(output.value)} by {words(along).lower()} on {day_date(days[-1])}"
    if others:
        rows = last_day(_first_row_of_grid(rows, output), output.clock)
        series = parts.series_by(rows, along, output.value, others)
    else:
        title += f" and {day_date(days[0])}" * (len(days) > 1)
        rows = rows.where(np.isin(rows.frame[output.clock], days[[0, -1]]))
        series = parts.series_by(rows, along, output.value, [output.clock])[::-1]
    return [parts.LineChart(title, series, value_label(output), words(along))]


def _history(table: Table, output: OutputPlan) -> list[parts.Block]:
    if output.model.grid and is_matrix(output):
        # A whole matrix is too many lines: take the middle of each grid's first row.
        table = _first_row_of_grid(table, output)
        columns, column = distinct(table, [output.model.grid.across])
        table = table.where(column == len(columns) // 2)
    series = parts.series_by(table, output.clock, output.value, output.keys)
    return [parts.LineChart(f"{words(output.value)} over time", series, value_label(output))]


def _first_row_of_grid(table: Table, output: OutputPlan) -> Table:
    down = output.model.grid.down if output.model.grid else None
    return table.where(distinct(table, [down])[1] == 0) if down else table


def _tables(name: str, table: Table, output: OutputPlan | None, is_main: bool) -> list[parts.Block]:
    title = f"`{name}`" + (f": {output.model.says}" if output and output.model.says else "")
    limit = _MAIN_TABLE_ROWS if is_main else _TABLE_ROWS
    rows = parts.TableBlock(table, title, limit=limit, name=name)
    if output is None or not len(table):
        return [rows]
    if has_grid(table, output):
        grids = [] if is_matrix(output) else output_grids(table, output)
        named = [replace(grid, name=f"{name} grid", limit=_GRID_DAYS) for grid in grids]
        return [*named, rows if len(table) <= _TABLE_ROWS else replace(rows, limit=0)]
    latest = len(last_day(table, output.clock))
    if len(table) <= _TABLE_ROWS or latest == len(table):
        return [rows]
    start = len(table) - latest
    date = row_words(table, [output.clock], start)
    note = f"The latest date, {date}, has {counted(latest, 'row')}."
    return [replace(rows, start=start, note=note)]


def _provenance(result: Result) -> parts.Section:
    items = []
    for run in (result, *result.upstream.values()):
        for segment in run.segments:
            loaded, days = segment.plan.loaded, segment.days
            status = "altered by --set" if loaded.settings else loaded.spec.status.replace("_", " ")
            items.append(
                f"{'' if run is result else 'It reads '}`{loaded.spec.label}` "
                f"({status}), computed from {day_date(days[0])} to "
                f"{day_date(days[-1])}; logic hash `{loaded.logic_hash[:12]}`."
            )
    source = [parts.Paragraph(f"Source: {result.plan.spec.source}")] * bool(result.plan.spec.source)
    return parts.Section("Methodology", [parts.Bullets(items), *source])

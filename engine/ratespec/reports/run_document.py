"""The report of a run. What is drawn follows from how each output is declared."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ratespec.execution.run import Run
from ratespec.measures.gaps import date_span
from ratespec.plan.model import OutputPlan
from ratespec.render.document import (
    MAX_CALENDAR_ROWS,
    Block,
    Bullets,
    CalendarChart,
    Document,
    Figure,
    HeatMap,
    LineChart,
    Paragraph,
    Section,
    TableBlock,
    series_by,
)
from ratespec.render.labels import distinct, name_label, row_label
from ratespec.reports.output_grids import (
    has_grid,
    is_matrix,
    last_day,
    output_grids,
    unit_of,
    value_label,
    versions_text,
)
from ratespec.reports.run_in_rupees import history_in_crore, total_figures, total_finding
from ratespec.spec.inferred import inferred_banner
from ratespec.tables.cells import day_date, readable_cell
from ratespec.tables.numbers import rounded_text, settle, share_text
from ratespec.tables.table import Table
from ratespec.words import counted

_GRID_DAYS = 25
_CLEAR_METHODS = 8  # more colours than this are not worth a second calendar
_TABLE_ROWS = 60
_MAIN_TABLE_ROWS = 200


def run_document(run: Run) -> Document:
    main = next(iter(run.tables))
    charts, tables = [], []
    for name, table in run.tables.items():
        output = run.output(name)
        if output and len(table):
            blocks = _charts(run, table, output, name == main)
            charts += [Section(output.model.says or name_label(name), blocks)] if blocks else []
        tables += _tables(name, table, output, name == main)
    return Document(
        run.plan.spec.title or run.benchmark,
        "; ".join(filter(None, (f"{run.label}, {main}", versions_text(run.table())))),
        finding(run.table(), run.output(main)),
        [*charts, Section("Tables", tables), _provenance(run)],
        key_figures(run.table(), run.output(main)),
        run.what_if,
        run.warnings,
        run.notes,
        inferred_banner(run.specs),
    )


def _charts(run: Run, table: Table, output: OutputPlan, is_main: bool) -> list[Block]:
    blocks: list[Block] = []
    days = np.unique(table.frame[output.clock])
    if output.model.unit == "rupees":
        return [history_in_crore(table, output)] if is_main and len(days) > 1 else []
    if output.model.unit:
        blocks += _curve(run, table, output, is_main)
        blocks += _history(table, output) if is_main and len(days) > 1 else []
    methods = len(np.unique(table.frame[output.method])) if output.method else 0
    varies = 1 < methods <= _CLEAR_METHODS and bool(output.model.unit) and not output.model.grid
    if output.method and (is_main or varies):
        many = len(distinct(table, output.keys)[0]) > MAX_CALENDAR_ROWS
        note = "Each column is a day. The legend gives each level's share of all the values."
        title = "Which level gave " + ("the day's values" if many else "each value")
        blocks.append(CalendarChart(title, table, output.keys, output.method, output.clock, note))
    if is_matrix(output) and has_grid(table, output):
        note = "The last day only; a CSV file or a workbook has every day."
        grids = output_grids(last_day(table, output.clock), output)
        grids[-1] = replace(grids[-1], note=note if len(days) > 1 else "")
        named = (replace(grid, name=f"{output.name} grid") for grid in grids)
        blocks[:0] = [HeatMap(**vars(grid), unit=unit_of(output)) for grid in named]
    return blocks


def _curve(run: Run, table: Table, output: OutputPlan, is_main: bool) -> list[Block]:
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
        rows = run.state.get(output.name, table)
        rows = rows.where(np.isin(rows.frame[output.clock], days)) if along in rows.schema else rows
    kind = rows.schema.get(along)
    if not kind or not (grid or kind.kind in ("number", "date") or kind.labels):
        return []
    others = [key for key in output.keys if key != along] if grid else []
    title = f"{name_label(output.value)} by {name_label(along).lower()} on {day_date(days[-1])}"
    if others:
        rows = last_day(_first_row_of_grid(rows, output), output.clock)
        series = series_by(rows, along, output.value, others)
    else:
        title += f" and {day_date(days[0])}" if len(days) > 1 else ""
        rows = rows.where(np.isin(rows.frame[output.clock], days[[0, -1]]))
        series = series_by(rows, along, output.value, [output.clock])[::-1]
    return [LineChart(title, series, value_label(output), name_label(along))]


def _history(table: Table, output: OutputPlan) -> list[Block]:
    if output.model.grid and is_matrix(output):
        # A whole matrix is too many lines: take the middle of each grid's first row.
        table = _first_row_of_grid(table, output)
        columns, column = distinct(table, [output.model.grid.across])
        table = table.where(column == len(columns) // 2)
    series = series_by(table, output.clock, output.value, output.keys)
    return [LineChart(f"{name_label(output.value)} over time", series, value_label(output))]


def _first_row_of_grid(table: Table, output: OutputPlan) -> Table:
    down = output.model.grid.down if output.model.grid else None
    return table.where(distinct(table, [down])[1] == 0) if down else table


def _tables(name: str, table: Table, output: OutputPlan | None, is_main: bool) -> list[Block]:
    title = f"`{name}`" + (f": {output.model.says}" if output and output.model.says else "")
    limit = _MAIN_TABLE_ROWS if is_main else _TABLE_ROWS
    rows = TableBlock(table, title, limit=limit, name=name)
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
    date = row_label(table, [output.clock], start)
    note = f"The latest date, {date}, has {counted(latest, 'row')}."
    return [replace(rows, start=start, note=note)]


def _provenance(run: Run) -> Section:
    items = []
    for each in (run, *run.upstream.values()):
        for segment in each.segments:
            loaded, days = segment.plan.loaded, segment.days
            status = (
                "altered as a what-if" if loaded.settings else loaded.spec.status.replace("_", " ")
            )
            items.append(
                f"{'' if each is run else 'It reads '}`{loaded.spec.label}` "
                f"({status}), computed from {day_date(days[0])} to "
                f"{day_date(days[-1])}; logic hash `{loaded.logic_hash[:12]}`."
            )
    source = [Paragraph(f"Source: {run.plan.spec.source}")] if run.plan.spec.source else []
    return Section("Methodology", [Bullets(items), *source])


def finding(table: Table, output: OutputPlan | None) -> str:
    if output is None or not len(table):
        return f"The table has {counted(len(table), 'row')}."
    if figures := total_figures(table, output):
        return total_finding(figures)
    missing = _missing(table, output)
    if missing == len(table):
        return f"No value is available: all {len(table):,} are empty."
    gaps = f"{missing:,} {'is' if missing == 1 else 'are'} unavailable." if missing else ""
    return " ".join(filter(None, (_latest(table, output), _methods(table, output), gaps)))


def key_figures(table: Table, output: OutputPlan | None) -> list[Figure]:
    if output is None or not len(table):
        return []
    days = np.unique(table.frame[output.clock])
    span = date_span(days)
    figures = [Figure("Months" if output.clock == "month" else "Days", f"{len(days):,}", span)]
    if totals := total_figures(table, output):
        return totals + figures
    if output.method and (levels := output.schema[output.method].labels):
        count = table.cells(output.method).count(levels[0])
        share = share_text(count, len(table))
        figures.append(Figure(name_label(levels[0]), share, f"{count:,} of {len(table):,} values"))
    figures.append(
        Figure("Unavailable", f"{_missing(table, output):,}", f"values in {output.name}")
    )
    return figures + _largest_move(table, output)


def _missing(table: Table, output: OutputPlan) -> int:
    return int(np.isnan(table.frame[output.value]).sum())


def _latest(table: Table, output: OutputPlan) -> str:
    day = last_day(table, output.clock)
    values, kind = day.frame[output.value], day.schema[output.value]
    lead = f"On {row_label(day, [output.clock], 0)}"
    if np.isnan(values).all():
        return f"{lead} no value is available."
    if kind.kind != "number":
        return ""
    unit = unit_of(output).replace("bp", " bp")
    ends = (
        readable_cell(values[row], kind)
        + unit
        + (f" ({row_label(day, output.keys, row)})" if output.keys else "")
        for row in dict.fromkeys((int(np.nanargmin(values)), int(np.nanargmax(values))))
    )
    low, *high = ends
    verb = f"runs from {low} to {high[0]}" if high else f"is {low}"
    return f"{lead} the {name_label(output.value.removesuffix('_bp')).lower()} {verb}."


def _methods(table: Table, output: OutputPlan) -> str:
    days = len(np.unique(table.frame[output.clock]))
    over = (
        f" over {counted(days, 'month' if output.clock == 'month' else 'day')}" if days > 1 else ""
    )
    values = counted(len(table), "value") + over
    known = table.where(~np.isnan(table.frame[output.value]))
    counts = Counter(filter(None, known.cells(output.method) if output.method else []))
    if not counts:
        return f"The table has {values}."
    shares = (
        f"{share_text(count, len(table))} {verb} `{method}`"
        for verb, (method, count) in zip(("came from", "from"), counts.most_common(), strict=False)
    )
    return f"Of {values}, {' and '.join(shares)}."


def _largest_move(table: Table, output: OutputPlan) -> list[Figure]:
    if not output.is_rate:
        return []
    key = distinct(table, output.keys)[1]
    day = np.unique(table.frame[output.clock], return_inverse=True)[1]
    order = np.lexsort((day, key))
    moves = np.diff(table.frame[output.value][order]) * output.bp_per_unit
    moves[(np.diff(key[order]) != 0) | (np.diff(day[order]) != 1)] = np.nan
    if np.isnan(moves).all():
        return []
    worst = int(np.nanargmax(np.abs(settle(moves))))
    row = int(order[worst + 1])
    where = f"{row_label(table, output.keys, row)} on {row_label(table, [output.clock], row)}"
    size = rounded_text(moves[worst], 1, signed=moves[worst] > 0)
    label = f"Largest {'monthly' if output.clock == 'month' else 'daily'} move"
    return [Figure(label, f"{size} bp", where.strip())]

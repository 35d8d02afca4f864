"""Values that are given and not computed: published ones, and overrides."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ratespec.errors import mistake
from ratespec.finance.calendar import Calendar
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import OutputPlan, Plan, TablePlan
from ratespec.running.job import Job
from ratespec.running.market import Market
from ratespec.running.notices import Notice
from ratespec.running.reading import period_start
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.steps.base import Op
from ratespec.steps.waterfall import OVERRIDE, PUBLISHED, UNAVAILABLE
from ratespec.tables.cells import day_date, encode
from ratespec.tables.days import among, distinct_days
from ratespec.tables.frame import Frame, empty_frame, gather
from ratespec.tables.keys import match_rows
from ratespec.tables.table import Table
from ratespec.tables.types import LEVEL_OF, ROW, Type

_TENOR = re.compile(r"\d+[DM]")


def values_declaration(plan: Plan, output: OutputPlan) -> InputTable:
    """How a file of an output's values is read: its keys are needed, the rest is optional."""
    keys = [output.clock, *output.keys]
    spellings = {
        name: column.spelling
        for table in plan.spec.inputs.values()
        for name, column in table.columns.items()
    }

    def declared(name: str, column: Type) -> InputColumn:
        is_tenor = column.labels and all(map(_TENOR.fullmatch, column.labels))
        limits = {key: getattr(output.model, key) for key in ("unit", "min", "max")}
        kind: Any = {"curve": "text", "any": "number"}.get(column.kind, column.kind)
        return InputColumn.model_construct(
            type=kind,
            optional=name not in keys,
            one_of=list(column.labels) if name in keys else [],
            spelling="tenor" if is_tenor else spellings.get(name),
            **(limits if name == output.value else {}),
        )

    columns = {name: declared(name, column) for name, column in output.schema.items()}
    return InputTable.model_construct(
        columns=columns, date_column=output.clock, optional=True, unique=keys
    )


def read_values(
    market: Market, name: str, plan: Plan, output: OutputPlan, notices: list[Notice]
) -> Table:
    """A file of an output's values, in the output's own columns, with `date` for its clock."""
    table = market.plain(name, values_declaration(plan, output))
    read = market.reads[name]
    if output.value in read.absent:
        remedy = f"Give it the columns {', '.join([output.clock, *output.keys, output.value])}."
        raise mistake(f"there is no column '{output.value}'", str(read.files[0]), remedy)
    notices += map(Notice, read.warnings)
    frame = table.frame.with_columns({"date": table.frame[output.clock]})
    if output.method:
        unnamed = np.where(np.isnan(frame[output.value]), encode(UNAVAILABLE), encode(PUBLISHED))
        methods = frame[output.method]
        frame = frame.with_columns({output.method: np.where(np.isnan(methods), unnamed, methods)})
    return Table(
        {"date": output.schema[output.clock]} | output.schema | {ROW: table.schema[ROW]}, frame
    )


def read_published(
    market: Market, plan: Plan, calendar: Calendar, notices: list[Notice]
) -> dict[str, Table]:
    published = {}
    for output in plan.outputs.values():
        declaration = values_declaration(plan, output)
        names = [n for n in published_names(plan.spec, output.name) if market.files(n, declaration)]
        if len(names) > 1:
            raise mistake(f"{' and '.join(names)} give the same table", remedy="Keep one of them.")
        if names:
            table = read_values(market, names[0], plan, output, notices)
            days = table.frame["date"]
            counts = calendar.is_open(days) | (output.clock == "month")
            topic = f"{names[0]} is dated on a closed day, and those rows are left out"
            notices += [
                Notice(str(day_date(day)), topic=topic) for day in distinct_days(days[~counts])
            ]
            published[output.name] = table.where(counts)
    return published


def without_methods(output: OutputPlan, table: Table) -> Table:
    """Given rows with the method `published`, whichever one their file claims."""
    if not output.method:
        return table
    empty = np.isnan(table.frame[output.value])
    methods = np.where(empty, encode(UNAVAILABLE), encode(PUBLISHED))
    return Table(table.schema, table.frame.with_columns({output.method: methods}))


def published_rows(job: Job, table: TablePlan) -> Frame:
    """The job's share of a table's published rows. A period's stand on its first day here."""
    if table.name not in job.published:
        return empty_frame(table.schema)
    rows = job.published[table.name].frame
    if every := table.rule.every:
        first_day = {period_start(day, every): day for day in job.days[::-1].tolist()}
        if (earlier := job.history.get(table.name)) is not None:
            for day in distinct_days(earlier.frame["date"]).tolist():
                first_day.pop(period_start(day, every), None)
        days = [first_day.get(period_start(day, every), np.nan) for day in rows["date"].tolist()]
        rows = rows.with_columns({"date": np.array(days)})
    return rows.where(among(rows["date"], job.days)).select(table.schema)


def overridden_after(table: TablePlan, output: OutputPlan) -> Op:
    """The operation after which an override takes hold: its value's waterfall, or the last."""
    settling = [op for op in table.ops if op.settles == output.value]
    return (settling or table.ops)[-1]


def apply_overrides(plan: Plan, table: TablePlan, op: Op, frame: Frame, overrides: Table) -> Frame:
    """An override takes hold where its value is settled, so the later steps follow from it."""
    output = plan.outputs[table.name]
    if op is not overridden_after(table, output):
        return frame
    keys, given = ["date", *output.keys], overrides.frame
    rows = match_rows(
        [frame[k] for k in keys], [given[k] for k in keys], frame.size, given.size
    ).first()
    changed = {output.value: gather(given[output.value], rows)}
    for name in (output.method, LEVEL_OF + output.method) if output.method else ():
        if name in frame:
            changed[name] = np.full(frame.size, encode(OVERRIDE))
    return frame.with_columns({n: np.where(rows < 0, frame[n], new) for n, new in changed.items()})

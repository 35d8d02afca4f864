"""Values that are given and not computed: published ones, and overrides."""

from __future__ import annotations

import numpy as np

from ratespec.execution.job import Job
from ratespec.execution.source_rows import period_start
from ratespec.plan.model import OutputPlan, Plan, TablePlan
from ratespec.steps.base import Op
from ratespec.steps.methods import OVERRIDE
from ratespec.tables.cells import encode
from ratespec.tables.days import among, distinct_days
from ratespec.tables.frame import Frame, empty_frame, gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.table import Table
from ratespec.tables.types import LEVEL_OF


def published_rows(job: Job, table: TablePlan) -> Frame:
    """A table's published rows on the job's days. A period's rows take its first business day."""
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
    """The operation after which an override applies: its value's waterfall, or else the last.

    A waterfall counts only if its rows have their keys by then.
    """
    settling = [op for op in table.ops if op.settles == output.value]
    return ([op for op in settling if op.after.keys() >= set(output.keys)] or table.ops)[-1]


def apply_overrides(plan: Plan, table: TablePlan, op: Op, frame: Frame, overrides: Table) -> Frame:
    """Put overrides in place if `op` settles their value, so that later steps use them."""
    output = plan.outputs[table.name]
    if op is not overridden_after(table, output):
        return frame
    methods = {output.method: np.full(len(overrides), encode(OVERRIDE))} if output.method else {}
    return replace_values(output, frame, overrides.frame.with_columns(methods))


def replace_values(output: OutputPlan, frame: Frame, given: Frame) -> Frame:
    """Give rows the values of the `given` ones with their date and keys, and any methods."""
    keys = ["date", *output.keys]
    rows = match_rows(
        [frame[k] for k in keys], [given[k] for k in keys], frame.size, given.size
    ).first()
    values = gather(given[output.value], rows)
    changed = {output.value: np.where(rows < 0, frame[output.value], values)}
    if output.method:
        methods = gather(given[output.method], rows)
        for name in (name for name in (output.method, LEVEL_OF + output.method) if name in frame):
            changed[name] = np.where(np.isnan(methods), frame[name], methods)
    return frame.with_columns(changed)

"""Every row that a run dropped and every level that it tried, from the run's own traces."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ratespec.execution.run import Run
from ratespec.explain.lineage import (
    file_and_row,
    file_and_row_of,
    naming_columns,
    overridden_columns,
    row_label,
)
from ratespec.inputs.dataset import Dataset
from ratespec.plan.model import Plan, TablePlan
from ratespec.steps.base import OpTrace
from ratespec.tables.cells import Cell, day_date, day_number
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, ROW, TEXT, WHOLE, Mask, Schema

_SCHEMA: Schema = {
    "date": DATE,
    "version": TEXT,
    "table": TEXT,
    "step": TEXT,
    "key": TEXT,
    "level": TEXT,
    "outcome": TEXT,
    "reason": TEXT,
    "says": TEXT,
    "clause": TEXT,
    "file": TEXT,
    "row": WHOLE,
}
Line = dict[str, Cell]


def trail_table(run: Run, dataset: Dataset) -> Table:
    """The trail of a run made with `trace=True`. Upstream benchmarks have their own."""
    if run.traced is None:
        raise ValueError("a trail needs a traced run")
    plans = {segment.plan.loaded.version: segment.plan for segment in run.segments}
    lines = [*_dropped_in_reading(run, dataset), *_closed_days(run, dataset)]
    for trace in run.traces:
        plan = plans[trace.version]
        head: Line = {"version": trace.version, "table": trace.table, "step": trace.op.step}
        lines += (head | line for line in _dropped(trace, plan, run, dataset))
        lines += (head | line for line in _levels(trace, plan.tables[trace.table], run))
    return table_from_rows(_SCHEMA, lines).sorted_by(["date"])


def _in_traced_days(frame: Frame, run: Run) -> Mask:
    assert run.traced
    first, last = run.traced
    if "date" not in frame:
        return np.ones(frame.size, np.bool_)
    return (frame["date"] >= first) & (frame["date"] <= last)


def _date(frame: Frame, row: int) -> Cell:
    return day_date(frame["date"][row]) if "date" in frame else None


def _dropped(trace: OpTrace, plan: Plan, run: Run, dataset: Dataset) -> list[Line]:
    op, before, table = trace.op, trace.before, plan.tables[trace.table]
    step, names = table.steps[op.step], naming_columns(table, op)
    dropped, shown = (
        op.dropped_rows(trace, overridden_columns(plan, trace)),
        _in_traced_days(before, run),
    )
    lines: list[tuple[tuple[str, float, str, str], Line]] = []
    for row in (row for row in dropped if shown[row]):
        file, number = file_and_row(dataset, before, row)
        key = row_label(before, op.before, names, row)
        reason = op.why_dropped(trace, row)
        line: Line = {"date": _date(before, row), "key": key or None, "outcome": "dropped"}
        line |= {"reason": reason, "says": step.says or None, "clause": step.clause or None}
        lines.append(((file or "", number or 0, key, reason), line | {"file": file, "row": number}))
    return [line for _, line in sorted(lines, key=lambda pair: pair[0])]


def _levels(trace: OpTrace, table: TablePlan, run: Run) -> list[Line]:
    op, before, names = trace.op, trace.before, naming_columns(table, trace.op)
    lines: list[Line] = [
        {
            "date": _date(before, row),
            "key": row_label(before, op.before, names, row) or None,
            "level": level.name,
            "outcome": level.outcome,
            "reason": "; ".join(level.workings),
            "says": level.says or None,
            "clause": level.clause or None,
        }
        for row, level in op.levels_tried(trace, _in_traced_days(before, run))
    ]
    return sorted(lines, key=lambda line: str(line["key"]))


def _dropped_in_reading(run: Run, dataset: Dataset) -> Iterator[Line]:
    """A line for each bad row, and each of the copies in files that overlap."""
    assert run.traced
    first, last = run.traced
    names = {n for segment in run.segments for n in segment.plan.reach(set(run.tables))}
    for name in sorted(names & set(dataset.reads)):
        for row in dataset.bad_rows(name) + dataset.reads[name].copies:
            if row.day is None or first <= day_number(row.day) <= last:
                file, number = file_and_row_of(dataset, row.row)
                line: Line = {"date": row.day, "table": name, "outcome": "dropped"}
                yield line | {"reason": row.reason, "file": file, "row": number}


def _closed_days(run: Run, dataset: Dataset) -> Iterator[Line]:
    """A line for each input row that is dated on a closed day."""
    plans: dict[str, Plan] = {
        name: segment.plan
        for segment in run.segments
        for name in sorted(segment.plan.reach(set(run.tables)) & set(segment.plan.inputs))
        if name in dataset.reads and "date" in segment.plan.inputs[name].schema
    }
    for name, plan in plans.items():
        calendar = dataset.calendar(plan.calendar)
        loaded = dataset.load(plan.inputs[name], calendar)
        if calendar.is_open(loaded.days).all():
            continue
        rows = dataset.database.fetch(loaded.relation, {"date": DATE, ROW: WHOLE})
        rows = rows.where(~calendar.is_open(rows["date"]) & _in_traced_days(rows, run))
        for row in rows[ROW].argsort().tolist():
            file, number = file_and_row(dataset, rows, row)
            date = day_date(rows["date"][row])
            reason = f"{date}, a {date:%A}, is closed on the {calendar.name} calendar"
            line: Line = {"date": date, "table": name, "outcome": "dropped", "reason": reason}
            yield line | {"file": file, "row": number}

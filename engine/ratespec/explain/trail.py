"""Every row that a run dropped and every level that it tried, from the run's own traces."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ratespec.execution.run import Run
from ratespec.explain.arithmetic import RowValues
from ratespec.explain.lineage import same_rows
from ratespec.explain.places import file_and_row, file_and_row_of, naming_columns, row_label
from ratespec.explain.reasons import level_workings, why_dropped
from ratespec.inputs.dataset import Dataset
from ratespec.plan.model import Plan, TablePlan
from ratespec.steps.filter import Filter
from ratespec.steps.trace import OpTrace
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


def trail_table(result: Run, dataset: Dataset) -> Table:
    """`result` must come from a request with `trace=True`. Upstream benchmarks have their own."""
    if result.traced is None:
        raise ValueError("a trail needs a traced run")
    plans = {segment.plan.loaded.version: segment.plan for segment in result.segments}
    lines = [*_dropped_in_reading(result, dataset), *_closed_days(result, dataset)]
    for trace in result.traces:
        table = plans[trace.version].tables[trace.table]
        head: Line = {"version": trace.version, "table": trace.table, "step": trace.op.step}
        lines += (head | line for line in _dropped(trace, table, result, dataset))
        lines += (head | line for line in _levels(trace, table, result))
    return table_from_rows(_SCHEMA, lines).sorted_by(["date"])


def _shown(frame: Frame, result: Run) -> Mask:
    assert result.traced
    first, last = result.traced
    if "date" not in frame:
        return np.ones(frame.size, np.bool_)
    return (frame["date"] >= first) & (frame["date"] <= last)


def _date(frame: Frame, row: int) -> Cell:
    return day_date(frame["date"][row]) if "date" in frame else None


def _dropped(trace: OpTrace, table: TablePlan, result: Run, dataset: Dataset) -> list[Line]:
    op, before = trace.op, trace.before
    if trace.dropped is None or not isinstance(op, Filter):
        return []
    step, names = table.steps[op.step], naming_columns(table, op)
    dropped = trace.dropped.where(_shown(trace.dropped, result))
    lines: list[tuple[tuple[str, float, str, str], Line]] = []
    for row in same_rows(dropped, before, list(op.before)).tolist():
        file, number = file_and_row(dataset, before, row)
        key = row_label(before, op.before, names, row)
        reason = why_dropped(step, op, RowValues(before, trace.workings, row))
        line: Line = {"date": _date(before, row), "key": key or None, "outcome": "dropped"}
        line |= {"reason": reason, "says": step.says or None, "clause": step.clause or None}
        lines.append(((file or "", number or 0, key, reason), line | {"file": file, "row": number}))
    return [line for _, line in sorted(lines, key=lambda pair: pair[0])]


def _levels(trace: OpTrace, table: TablePlan, result: Run) -> list[Line]:
    names = naming_columns(table, trace.op)
    lines: list[Line] = []
    for trial in trace.trials:
        model = trial.level.model
        lines += (
            {
                "date": _date(trial.frame, row),
                "key": row_label(trial.frame, trace.op.before, names, row) or None,
                "level": trial.level.name,
                "outcome": "gave the value" if trial.settled[row] else "gave no value",
                "reason": "; ".join(level_workings(trial, row)),
                "says": model.says or None,
                "clause": model.clause or None,
            }
            for row in np.flatnonzero(trial.tried & _shown(trial.frame, result)).tolist()
        )
    return sorted(lines, key=lambda line: str(line["key"]))


def _dropped_in_reading(result: Run, dataset: Dataset) -> Iterator[Line]:
    """Bad rows, and the copies in files that overlap."""
    assert result.traced
    first, last = result.traced
    names = {n for segment in result.segments for n in segment.plan.reach(set(result.tables))}
    for name in sorted(names & set(dataset.reads)):
        for row in dataset.bad_rows(name) + dataset.reads[name].copies:
            if row.day is None or first <= day_number(row.day) <= last:
                file, number = file_and_row_of(dataset, row.row)
                line: Line = {"date": row.day, "table": name, "outcome": "dropped"}
                yield line | {"reason": row.reason, "file": file, "row": number}


def _closed_days(result: Run, dataset: Dataset) -> Iterator[Line]:
    plans: dict[str, Plan] = {
        name: segment.plan
        for segment in result.segments
        for name in sorted(segment.plan.reach(set(result.tables)) & set(segment.plan.inputs))
        if name in dataset.reads and "date" in segment.plan.inputs[name].schema
    }
    for name, plan in plans.items():
        calendar = dataset.calendar(plan.calendar)
        loaded = dataset.load(plan.inputs[name], calendar)
        if calendar.is_open(loaded.days).all():
            continue
        rows = dataset.database.fetch(loaded.relation, {"date": DATE, ROW: WHOLE})
        rows = rows.where(~calendar.is_open(rows["date"]) & _shown(rows, result))
        for row in rows[ROW].argsort().tolist():
            file, number = file_and_row(dataset, rows, row)
            date = day_date(rows["date"][row])
            reason = f"{date}, a {date:%A}, is closed on the {calendar.name} calendar"
            line: Line = {"date": date, "table": name, "outcome": "dropped", "reason": reason}
            yield line | {"file": file, "row": number}

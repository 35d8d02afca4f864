"""One table's traces on one day: which row became which, and what to call each row."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ratespec.execution.run import Run
from ratespec.expr.row_values import value_text
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import InputPlan, Plan, TablePlan
from ratespec.steps.base import Op, OpTrace
from ratespec.steps.matching import on_day, same_rows
from ratespec.steps.methods import OVERRIDE
from ratespec.steps.source import TableSource
from ratespec.tables.cells import encode, show, show_cell
from ratespec.tables.frame import Frame
from ratespec.tables.types import ROW, Index, Schema


@dataclass(eq=False)
class TableDay:
    """A table's traces on one day.

    `frames[k]` goes into operation `k`, and the next comes out. They may hold other days too.
    """

    plan: Plan
    dataset: Dataset
    table: TablePlan
    day: float
    traces: list[OpTrace]

    @cached_property
    def frames(self) -> list[Frame]:
        return [*(trace.before for trace in self.traces), self.traces[-1].after]

    @cached_property
    def origins(self) -> list[Index]:
        """For each operation, the incoming row behind each outgoing one; -1 if it is new."""
        return [t.op.origins(t, overridden_columns(self.plan, t)) for t in self.traces]

    def schema(self, place: int) -> Schema:
        """The columns of `frames[place]`."""
        return self.table.ops[place - 1].after if place else self.table.start_schema

    def members(self, place: int, row: int) -> list[int]:
        """The incoming rows that a grouping made one outgoing row from."""
        keys = self.table.ops[place].group_keys or ()
        made = self.frames[place + 1].take(np.array([row]))
        found = same_rows(self.frames[place], made, ["date", *keys])
        return [int(member) for member in np.flatnonzero(found >= 0)]

    def dropped(self, place: int) -> list[int]:
        trace = self.traces[place]
        rows = trace.op.dropped_rows(trace, overridden_columns(self.plan, trace))
        today = on_day(trace.before, self.day)
        return [row for row in rows if today[row]]

    def same_day_table(self, source: TableSource) -> TablePlan | None:
        """The table that a source reads, if this benchmark computes it on the same day."""
        return self.plan.tables.get(source.table) if source.kind in ("today", "as_of") else None

    def is_overridden(self, row: int, column: str) -> bool:
        """Whether a person set this cell of a finished row."""
        output, trace = self.plan.outputs.get(self.table.name), self.traces[-1]
        if output is None or column != output.value:
            return False
        if output.method in trace.after.columns and trace.after[output.method][row] == encode(
            OVERRIDE
        ):
            return True
        # With no method to say so, an override shows only as a change in the last step.
        formula, origin = trace.op.columns.get(column), self.origins[-1][row]
        own = (
            trace.workings.values.get(formula.node) if formula else trace.before.columns.get(column)
        )
        if own is None or origin < 0 or (not formula and column in trace.op.writes):
            return False
        return not np.isclose(own[origin], trace.after[column][row], 0, 1e-9, equal_nan=True)

    def file_place(self, frame: Frame, row: int) -> str:
        file, number = file_and_row(self.dataset, frame, row)
        return f"{file}, row {show(number)}" if file else ""


class OpExplainer:
    """The `Explainer` that one operation of a traced table is given."""

    def __init__(self, day: TableDay, place: int) -> None:
        self.day, self.trace = day, day.traces[place]
        self.step = day.table.steps[self.trace.op.step]

    def sentence(self) -> str:
        parameters = self.day.plan.spec.parameters

        def with_value(found: re.Match[str]) -> str:
            value = parameters[found[1]].value if found[1] in parameters else []
            return found[1] if isinstance(value, list) else f"{found[1]} [{value_text(value)}]"

        return re.sub(r"`([^`]*)`", with_value, self.step.sentence())

    def label(self, row: int) -> str:
        op, frame = self.trace.op, self.trace.before
        label = row_label(frame, op.before, naming_columns(self.day.table, op), row)
        return label or self.file_place(frame, row) or "another row"

    def file_place(self, frame: Frame, row: int) -> str:
        return self.day.file_place(frame, row)

    def is_output(self, source: TableSource) -> bool:
        plan, name = self.day.plan, source.table
        return name in plan.outputs or ("." in name and name not in plan.lists)

    def is_explained(self, source: TableSource) -> bool:
        return self.day.same_day_table(source) is not None


def overridden_columns(plan: Plan, trace: OpTrace) -> set[str]:
    """An output's value and method, which an override can change at its table's last step."""
    output = plan.outputs.get(trace.table)
    if output is None or trace.op is not plan.tables[trace.table].ops[-1]:
        return set()
    return set(filter(None, [output.value, output.method]))


def plan_on(run: Run, day: float) -> Plan | None:
    """The version that the run used on a day, if it ran on that day."""
    return next((segment.plan for segment in run.segments if day in segment.days), None)


def table_day(run: Run, dataset: Dataset, name: str, day: float) -> TableDay | None:
    """A table's traces on a day; None if the run did not compute it then, or did not trace it."""
    plan = plan_on(run, day)
    if plan is None or name not in plan.tables:
        return None
    table = plan.tables[name]
    own = [trace for trace in run.traces if trace.table == name]
    traces = []
    for op in table.ops:
        # A recurrence has one trace a day; one that met no rows does not tell its day.
        found = [trace for trace in own if trace.op is op]
        if not found:
            return None
        traces.append(max(found, key=lambda trace: _has_day(trace, day)))
    return TableDay(plan, dataset, table, day, traces) if traces else None


def _has_day(trace: OpTrace, day: float) -> bool:
    return any(on_day(frame, day).any() for frame in (trace.before, trace.after) if frame)


def file_and_row(dataset: Dataset, frame: Frame, row: int) -> tuple[str | None, float | None]:
    """A row's file and number there. A file inside the data folder is named from that folder."""
    if ROW not in frame or math.isnan(frame[ROW][row]):
        return None, None
    return file_and_row_of(dataset, frame[ROW][row])


def file_and_row_of(dataset: Dataset, origin: float) -> tuple[str, float]:
    """The same, for a `_row`."""
    file, _, number = dataset.place(origin).rpartition(", row ")
    inside = dataset.folder is not None and Path(file).is_relative_to(dataset.folder)
    return str(Path(file).relative_to(dataset.folder or "")) if inside else file, float(number)


def published_note(dataset: Dataset, plan: Plan, name: str) -> str:
    """What to say of an output that has rows on a day, but no traces."""
    names = published_names(plan.spec, name) if name in plan.outputs else []
    files = [(n, path) for n in names if n in dataset.reads for path in dataset.reads[n].files]
    if not files:
        return ""
    where = files[0][1].name if len(files) == 1 else files[0][0]
    return f"The day's {name} were taken as published in {where}, and were not computed."


def naming_columns(table: TablePlan, op: Op) -> list[str]:
    """The table's keys or, where it has none yet, what its steps group and match rows by."""
    names = [name for name in table.keys if name in op.before]
    names = names or [name for other in table.ops for name in other.naming_columns]
    return [name for name in dict.fromkeys(names) if name in op.before]


def row_label(frame: Frame, schema: Schema, names: Iterable[str], row: int) -> str:
    return " ".join(filter(None, (show_cell(frame[name][row], schema[name]) for name in names)))


def dated_input(dataset: Dataset, plan: Plan, origin: float) -> InputPlan | None:
    """The table of deals, polls or the like that a `_row` belongs to."""
    if math.isnan(origin):
        return None
    path, reads = dataset.files_read[int(origin) // ROWS_PER_FILE], dataset.reads
    dated = (table for table in plan.inputs.values() if "date" in table.schema)
    return next((t for t in dated if t.name in reads and path in reads[t.name].files), None)

"""One table's traces on one day, and which row became which."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ratespec.execution.run import Run
from ratespec.inputs.dataset import Dataset
from ratespec.plan.model import Plan, TablePlan
from ratespec.steps.group import Group
from ratespec.steps.trace import OpTrace
from ratespec.steps.union import Union
from ratespec.tables.frame import Frame
from ratespec.tables.grouping import group_rows, match_rows
from ratespec.tables.types import Index, Mask


def same_rows(rows: Frame, among: Frame, names: Sequence[str]) -> Index:
    """Each row's place in `among`, or -1. Repeated rows pair off in order.

    SQL keeps no order, so rows are known by their cells.
    """
    if not rows.size or not among.size:
        return np.full(rows.size, -1)
    keys = [np.concatenate((rows[n], among[n])) for n in names if n in rows and n in among]
    ids = group_rows(keys, rows.size + among.size).ids.astype(np.float64)
    ours = ids[: rows.size]
    matches = match_rows([ours], [ids[rows.size :]], rows.size, among.size)
    order = ours.argsort(kind="stable")
    repeat = np.empty(rows.size, np.intp)
    repeat[order] = np.arange(rows.size) - ours[order].searchsorted(ours[order])
    start = matches.start + np.minimum(repeat, matches.found - 1).clip(0)
    return matches._replace(start=start).first()


def on_day(frame: Frame, day: float) -> Mask:
    return frame["date"] == day if "date" in frame else np.ones(frame.size, np.bool_)


@dataclass(eq=False)
class TableDay:
    """`frames[k]` goes into operation `k`, and the next comes out. They may hold other days."""

    plan: Plan
    dataset: Dataset
    table: TablePlan
    day: float
    traces: list[OpTrace]

    @cached_property
    def frames(self) -> list[Frame]:
        last = self.traces[-1].after
        assert last is not None
        return [*(trace.before for trace in self.traces), last]

    @cached_property
    def parents(self) -> list[Index]:
        """For each operation, the incoming row behind each outgoing one; -1 if it is new."""
        return [self._parents(place) for place in range(len(self.traces))]

    def members(self, place: int, row: int) -> list[int]:
        """The incoming rows that a grouping made one outgoing row from."""
        op = self.table.ops[place]
        assert isinstance(op, Group)
        made = self.frames[place + 1].take(np.array([row]))
        found = same_rows(self.frames[place], made, ["date", *op.keys])
        return [int(member) for member in np.flatnonzero(found >= 0)]

    def dropped(self, place: int) -> list[int]:
        before, rows = self.frames[place], self.traces[place].dropped
        if rows is None:
            return []
        found = same_rows(rows.where(on_day(rows, self.day)), before, list(before.columns))
        return sorted(found[found >= 0].tolist())

    def _parents(self, place: int) -> Index:
        op, before, after = self.table.ops[place], self.frames[place], self.frames[place + 1]
        if isinstance(op, Group):
            return np.full(after.size, -1)
        if isinstance(op, Union):
            return same_rows(after, before.select(op.after), list(op.after))
        # An override can change an output's figure and method at a step that writes neither.
        output = self.plan.outputs.get(self.table.name) if op is self.table.ops[-1] else None
        changed = op.writes | ({output.value, output.method} if output else set())
        return same_rows(after, before, [name for name in op.before if name not in changed])


def plan_on(result: Run, day: float) -> Plan | None:
    return next((part.plan for part in result.segments if day in part.days), None)


def table_day(result: Run, dataset: Dataset, name: str, day: float) -> TableDay | None:
    """None if the result did not compute the table on that day, or did not trace it."""
    plan = plan_on(result, day)
    if plan is None or name not in plan.tables:
        return None
    table = plan.tables[name]
    own = [trace for trace in result.traces if trace.table == name]
    traces = []
    for op in table.ops:
        # A recurrence has one trace a day; one that met no rows does not tell its day.
        found = [trace for trace in own if trace.op is op]
        if not found:
            return None
        traces.append(max(found, key=lambda trace: _holds(trace, day)))
    return TableDay(plan, dataset, table, day, traces) if traces else None


def _holds(trace: OpTrace, day: float) -> bool:
    return any(on_day(frame, day).any() for frame in (trace.before, trace.after) if frame)

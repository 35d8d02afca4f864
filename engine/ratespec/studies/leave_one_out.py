"""Compute one day again, after its true history, with one key's deals taken away."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ratespec.execution.execute import execute
from ratespec.execution.job import Job
from ratespec.execution.run import Run
from ratespec.expr.context import Context
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.measures.subject import Subject
from ratespec.plan.model import Plan
from ratespec.steps.base import Environment, Op
from ratespec.steps.methods import UNAVAILABLE
from ratespec.steps.waterfall import BoundLevel, Waterfall
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.numbers import settle
from ratespec.tables.table import Table
from ratespec.tables.texts import text_of
from ratespec.tables.types import Mask, Schema


@dataclass
class Replacement:
    """What stands in for a hidden value."""

    offers: dict[str, float] = field(default_factory=dict)  # each later level's, or NaN
    value: float = np.nan  # the output's
    level: str = UNAVAILABLE


class _Target:
    """The key being hidden, which the altered operations share."""

    def __init__(self) -> None:
        self.key: Mapping[str, float] = {}
        self.found = Replacement()

    def rows(self, frame: Frame) -> Mask:
        rows = np.ones(frame.size, np.bool_)
        for name, cell in self.key.items():
            rows &= settle(frame[name]) == settle(np.array(cell))
        return rows


class _Hide(Op):
    def __init__(self, target: _Target, keys: list[str], schema: Schema) -> None:
        super().__init__([], keys)
        self.target, self.before, self.after, self.has_sql = target, schema, schema, False

    def apply(self, frame: Frame, env: Environment) -> Frame:
        return frame.where(~self.target.rows(frame))


class _ProbedWaterfall(Waterfall):
    """The spec's waterfall, which also asks each level after `hidden` for the target's value."""

    def __init__(self, real: Waterfall, target: _Target, hidden: str) -> None:
        self.__dict__.update(real.__dict__)
        self.target, self.hidden = target, hidden

    def apply(self, frame: Frame, env: Environment) -> Frame:
        if (row := self.target.rows(frame)).any():
            self._probe(frame, row, env)
        return super().apply(frame, env)

    def _try(self, level: BoundLevel, context: Context, waiting: Mask, env: Environment) -> Mask:
        if level.name == self.hidden:
            waiting = waiting & ~self.target.rows(context.frame)
        return super()._try(level, context, waiting, env)

    def _probe(self, frame: Frame, row: Mask, env: Environment) -> None:
        def run(level: BoundLevel, context: Context, waiting: Mask) -> None:
            while waiting.any():
                waiting = self._try(level, context, waiting, env)

        methods = np.full(frame.size, encode(UNAVAILABLE))
        frame = frame.with_columns({self.settles: blank(frame.size), self.method_column: methods})
        context, is_later = env.context(frame, self.per, self.along), False
        for level in self.levels:
            waiting = np.isnan(context.frame[self.settles])
            if is_later:
                run(level, branch := copy.copy(context), waiting)
                self.target.found.offers[level.name] = float(branch.frame[self.settles][row][0])
            is_later |= level.name == self.hidden
            run(level, context, waiting & ~row)


class LeaveOneOut:
    """Alters `plan`, which must be its own copy of a plan that ran in `truth`."""

    def __init__(
        self, plan: Plan, deals: str, subject: Subject, dataset: Dataset, truth: Run
    ) -> None:
        self.plan, self.subject, self.dataset, self.truth = plan, subject, dataset, truth
        self.calendar = dataset.calendar(plan.calendar)
        self.published = read_published(dataset, plan, self.calendar, [])
        self.upstream = truth.upstream_tables
        self._target = _Target()
        self._history: tuple[float, dict[str, Table]] = (np.nan, {})
        ops, real = plan.tables[subject.output.name].ops, waterfall_in(plan, subject)
        assert real
        ops[ops.index(real)] = _ProbedWaterfall(real, self._target, subject.traded)
        table = plan.tables[deals]
        table.ops.append(_Hide(self._target, subject.output.keys, table.schema))

    def without(self, day: float, key: Mapping[str, float]) -> Replacement:
        output, target = self.subject.output, self._target
        if self._history[0] != day:
            state = self.truth.state.items()
            self._history = day, {n: rows.where(rows.frame["date"] < day) for n, rows in state}
        target.key, target.found = key, Replacement()
        job = Job(self.plan, self.calendar, np.array([day]), {output.name}, self._history[1])
        job.published, job.upstream, job.use_sql = self.published, self.upstream, False
        rows = execute(job, self.dataset).tables[output.name].frame
        if (rows := rows.where(target.rows(rows))).size:
            target.found.value = float(rows[output.value][0])
            target.found.level = text_of(rows[output.method or ""][0])
        return target.found


def waterfall_in(plan: Plan, subject: Subject) -> Waterfall | None:
    """The waterfall of the output's value, if it has a level after the traded one."""
    output = subject.output
    for op in plan.tables[output.name].ops if output.name in plan.outputs else []:
        if isinstance(op, Waterfall) and op.settles == output.value:
            has_keys = {output.clock, *output.keys} <= set(op.before)
            if has_keys and subject.traded in [level.name for level in op.levels[:-1]]:
                return op
    return None

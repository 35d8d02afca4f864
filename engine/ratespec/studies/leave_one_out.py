"""Compute one day again, after its true history, with one key's deals taken away."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from ratespec.execution.job import Hooks, RowsHook
from ratespec.execution.rerun import history_before, rerun_day
from ratespec.execution.run import Run
from ratespec.execution.runner import Runner
from ratespec.expr.context import Context
from ratespec.expr.function import RowError
from ratespec.inputs.published_values import read_published
from ratespec.measures.subject import Subject
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.steps.base import Environment
from ratespec.steps.methods import UNAVAILABLE
from ratespec.steps.waterfall import BoundLevel, Waterfall
from ratespec.tables.cells import day_date, encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.numbers import settle
from ratespec.tables.texts import text_of
from ratespec.tables.types import LEVEL_OF, Mask


@dataclass
class Replacement:
    """What stands in for a hidden value."""

    offers: dict[str, float] = field(default_factory=dict)  # each later level's, or NaN
    value: float = np.nan  # the output's
    level: str = UNAVAILABLE


class LeaveOneOut:
    """Hides traded values of `plan`, which ran in `truth`. `deals` names its table of deals."""

    def __init__(
        self, plan: Plan, deals: str, subject: Subject, runner: Runner, truth: Run
    ) -> None:
        waterfall, dataset = waterfall_in(plan, subject), runner.dataset
        assert waterfall
        self.waterfall, self.deals, self.subject = waterfall, deals, subject
        self.published = read_published(dataset, plan, dataset.calendar(plan.calendar), [])
        self._runner = Runner(runner.planner, dataset)  # one that reports no progress
        self._schedule = Schedule([plan.loaded])
        self._history_before = lru_cache(1)(partial(history_before, truth))

    def without(self, day: float, key: Mapping[str, float]) -> Replacement:
        """Compute a day without the deals of one key."""
        output, date = self.subject.output, day_date(day)
        hidden = _HiddenValue(key, self.waterfall, self.subject.traded)
        hooks = Hooks(
            rows={self.deals: RowsHook(hidden.other_rows, output.keys)},
            operations={self.waterfall: hidden.apply_waterfall},
        )
        history = self._history_before(date)
        run = rerun_day(self._runner, self._schedule, date, [output.name], history, hooks=hooks)
        rows = run.state[output.name].frame
        if not (rows := rows.where(hidden.rows(rows))).size:
            return Replacement(hidden.offers)
        level = text_of(rows[output.method or ""][0])
        return Replacement(hidden.offers, float(rows[output.value][0]), level)


@dataclass
class _HiddenValue:
    """The hooks that hide one key's traded value, and what the later levels offer for it."""

    key: Mapping[str, float]
    waterfall: Waterfall
    traded_level: str
    offers: dict[str, float] = field(default_factory=dict)

    def rows(self, frame: Frame) -> Mask:
        rows = np.ones(frame.size, np.bool_)
        for name, cell in self.key.items():
            rows &= settle(frame[name]) == settle(np.array(cell))
        return rows

    def other_rows(self, frame: Frame) -> Frame:
        return frame.where(~self.rows(frame))

    def apply_waterfall(self, frame: Frame, env: Environment) -> Frame:
        """Apply the waterfall, except that its traded level passes over the hidden key."""
        waterfall, row = self.waterfall, self.rows(frame)
        if row.any():
            self._collect_offers(self._start(frame, env), row, env)
        context = self._start(frame, env)
        for level in waterfall.levels:
            try:
                self._fill(level, context, env, row if level.name == self.traded_level else None)
            except RowError as error:
                raise RowError(f"at the level '{level.name}': {error.cause}", error.row) from None
        methods = context.frame[waterfall.method_column]
        return context.frame.with_columns({LEVEL_OF + waterfall.method_column: methods})

    def _collect_offers(self, context: Context, row: Mask, env: Environment) -> None:
        """Ask each level after the traded one for the value, as if no earlier level gave it."""
        is_later = False
        for level in self.waterfall.levels:
            if is_later:
                self._fill(level, branch := copy.copy(context), env, None)
                self.offers[level.name] = float(branch.frame[self.waterfall.settles][row][0])
            is_later |= level.name == self.traded_level
            self._fill(level, context, env, row)

    def _start(self, frame: Frame, env: Environment) -> Context:
        waterfall, methods = self.waterfall, np.full(frame.size, encode(UNAVAILABLE))
        empty = {waterfall.settles: blank(frame.size), waterfall.method_column: methods}
        return env.context(frame.with_columns(empty), waterfall.per, waterfall.along)

    def _fill(
        self, level: BoundLevel, context: Context, env: Environment, skipped: Mask | None
    ) -> None:
        """Try a level on the rows that have no value yet, other than the skipped ones."""
        waiting = np.isnan(context.frame[self.waterfall.settles])
        if skipped is not None:
            waiting &= ~skipped
        while waiting.any():
            waiting = self.waterfall.try_level(level, context, waiting, env)


def waterfall_in(plan: Plan, subject: Subject) -> Waterfall | None:
    """The waterfall of the output's value, if it has a level after the traded one."""
    output = subject.output
    for op in plan.tables[output.name].ops if output.name in plan.outputs else []:
        if isinstance(op, Waterfall) and op.settles == output.value:
            has_keys = {output.clock, *output.keys} <= set(op.before)
            if has_keys and subject.traded in [level.name for level in op.levels[:-1]]:
                return op
    return None

"""What every level of a waterfall would have given each row, whichever level gave its value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ratespec.execution.job import Hooks
from ratespec.expr.context import Context
from ratespec.expr.function import RowError
from ratespec.finance.calendar import month_number, month_start
from ratespec.inputs.dataset import Dataset
from ratespec.measures.gaps import Gaps
from ratespec.plan.model import OutputPlan, Plan
from ratespec.steps.base import Environment
from ratespec.steps.methods import UNAVAILABLE
from ratespec.steps.waterfall import BoundLevel, Waterfall
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank, concatenate, gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.types import Array, Index, Mask

_PREVIOUS = "_previous_"  # the prefix of a recorded column's value on the day before
_MOST_TURNS = 32  # in a larger group, rows this far apart are hidden together


@dataclass
class Offers:
    """Arrays with a cell for each row of some gaps."""

    level: Array  # the one that gave the value; empty where the waterfall did not run
    is_first: Mask  # that level is the waterfall's first
    below: Index  # the next row on each side `along` the waterfall, or -1
    above: Index
    by_level: dict[str, Array] = field(default_factory=dict)


class WaterfallWatch:
    """Records the rows of an output's waterfall during a run, to try its levels on afterwards."""

    def __init__(self, plans: Sequence[Plan], output: OutputPlan) -> None:
        found = ((_waterfall_of(plan, output), plan) for plan in plans)
        self.plans = {waterfall: plan for waterfall, plan in found if waterfall}
        self._days: dict[Waterfall, dict[bytes, Frame]] = {}

    @property
    def hooks(self) -> Hooks:
        return Hooks(operations={op: partial(self._record, op) for op in self.plans})

    def _record(self, waterfall: Waterfall, frame: Frame, env: Environment) -> Frame:
        after = waterfall.apply(frame, env)
        earlier = {_PREVIOUS + n: env.previous(after, n) for n in waterfall.earlier_columns}
        # By its dates, as a run that fails in SQL computes its days a second time.
        self._days.setdefault(waterfall, {})[after["date"].tobytes()] = after.with_columns(earlier)
        return after

    def offers(self, gaps: Gaps, dataset: Dataset) -> Offers:
        """Try every level on every row. The other rows have their official values, `gaps.old`."""
        size = len(gaps)
        found = Offers(blank(size), np.zeros(size, np.bool_), np.full(size, -1), np.full(size, -1))
        for waterfall, days in self._days.items():
            frames = list(days.values())
            frame = concatenate(frames, frames[0].columns)
            calendar = dataset.calendar(self.plans[waterfall].calendar)
            per = ("date", *waterfall.per)
            context = Context(frame, calendar, per, waterfall.along, _recorded_previous)
            rows, fired = _rows_in(gaps, frame), frame[waterfall.method_column]
            is_shown, official = rows >= 0, gather(gaps.old, rows)
            shown = rows[is_shown]
            found.level[shown] = fired[is_shown]
            found.is_first[shown] = fired[is_shown] == encode(waterfall.levels[0].name)
            order = np.argsort(context.groups.ids, kind="stable")
            if waterfall.along:
                with suppress(RowError):  # the rows have no order, which no level asked for
                    order, every = context.axis.order, np.ones(frame.size, np.bool_)
                    found.below[shown] = np.append(rows, -1)[context.axis.below(every)][is_shown]
                    found.above[shown] = np.append(rows, -1)[context.axis.above(every)][is_shown]
            values = np.where(np.isnan(official), frame[waterfall.settles], official)
            trial = _Trial(waterfall, context, values, fired, _turns(context, order))
            for level in waterfall.levels:
                offered = found.by_level.setdefault(level.name, blank(size))
                offered[shown] = trial.offer(level)[is_shown]
        return found


@dataclass
class _Trial:
    """Tries levels on all days at once. `fired` has the level that gave each of the `values`."""

    waterfall: Waterfall
    context: Context
    values: Array
    fired: Array
    turns: Index

    def offer(self, level: BoundLevel) -> Array:
        """A level's value for each row, whatever its `when` and `at_most_days` say.

        It sees the rows that the levels before it settled, but never the row's own value.
        """
        levels, node = self.waterfall.levels, level.value.node
        before = levels[: levels.index(level) + level.model.in_order]
        seen = np.isin(self.fired, [encode(earlier.name) for earlier in before])
        if not (node.reaches("group") or node.reaches("neighbours")):
            return self._value(level, np.zeros_like(seen))
        offered = self._value(level, seen)
        for turn in np.unique(self.turns[seen]).tolist():
            hidden = seen & (self.turns == turn)
            offered = np.where(hidden, self._value(level, seen & ~hidden), offered)
        return offered

    def _value(self, level: BoundLevel, seen: Mask) -> Array:
        waterfall, context = self.waterfall, self.context
        context.frame = context.frame.with_columns(
            {
                waterfall.settles: np.where(seen, self.values, np.nan),
                waterfall.method_column: np.where(seen, self.fired, encode(UNAVAILABLE)),
            }
        )
        # A level's `when` may be there to keep it from dividing by zero, so ask less if it fails.
        every = np.ones_like(seen)
        choices: list[Callable[[], Mask]] = [
            lambda: every,
            lambda: self.fired != encode(waterfall.levels[0].name),
            lambda: level.when(context) == 1 if level.when else ~every,
        ]
        for wanted in choices:
            context.guards, context.borrowed = [], []
            with np.errstate(all="ignore"), suppress(RowError):
                values = level.value.for_rows(context, wanted())
                is_given = np.isfinite(values)
                values, _ = waterfall.within_limits(values, is_given, context)
                settled = waterfall.settle(context.frame, is_given, values, level.name)
                return np.where(is_given, settled[waterfall.settles], np.nan)
        return blank(len(seen))


def _waterfall_of(plan: Plan, output: OutputPlan) -> Waterfall | None:
    """The waterfall that gives an output's value, or else its method."""
    ops = plan.tables[output.name].ops if output.name in plan.outputs else []
    keyed = [op for op in ops if isinstance(op, Waterfall) and {*output.keys} <= op.before.keys()]
    fitting = [op for op in keyed if op.settles == output.value]
    fitting += [op for op in keyed if op.method_column == output.method]
    return fitting[0] if fitting else None


def _recorded_previous(frame: Frame, column: str) -> Array:
    return frame[_PREVIOUS + column]


def _rows_in(gaps: Gaps, frame: Frame) -> Index:
    """The row of the gaps for each of a waterfall's, or -1."""
    output, dates = gaps.output, frame["date"]
    clock = month_start(month_number(dates)) if output.clock == "month" else dates
    ours = [clock, *(frame[key] for key in output.keys)]
    theirs = [gaps.dates, *(gaps.index.frame[key] for key in output.keys)]
    return match_rows(ours, theirs, frame.size, len(gaps)).first()


def _turns(context: Context, order: Index) -> Index:
    """The turn in which each row is hidden: its place in its group, when they are in `order`."""
    groups, turns = context.groups.ids[order], np.empty_like(order)
    turns[order] = (np.arange(len(order)) - groups.searchsorted(groups)) % _MOST_TURNS
    return turns

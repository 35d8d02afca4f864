"""A waterfall that also records what its other levels would give in place of each traded value."""

from __future__ import annotations

import copy
from collections.abc import Iterator

import numpy as np

from ratespec.expr.context import Context
from ratespec.expr.function import RowError
from ratespec.plan.model import Plan, TablePlan
from ratespec.steps.base import Environment, Op
from ratespec.steps.waterfall import UNAVAILABLE, BoundLevel, Waterfall
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.types import Mask

# The names of a record's columns, beside the date and keys. No spec's column can start so.
LEVEL, TRUE, GIVEN, CHOSEN = "_level", "_true", "_given", "_chosen"


class HidingWaterfall(Waterfall):
    """Gives what the waterfall gives, so every day's history is the true one."""

    def __init__(self, real: Waterfall, keys: list[str], hidden: str, first_day: float) -> None:
        self.__dict__.update(real.__dict__)
        self.keys, self.hidden, self.first_day = keys, hidden, first_day
        self.records: list[dict[str, float]] = []
        self.failures: list[str] = []

    def apply(self, frame: Frame, env: Environment) -> Frame:
        true = super().apply(frame, env)
        traded = (true[self.method_column] == encode(self.hidden)) & (
            true["date"] >= self.first_day
        )
        for day in np.unique(true["date"][traded]):
            today = true["date"] == day
            rows = true.where(today)
            unsettled = {self.method_column: np.full(rows.size, encode(UNAVAILABLE))}
            start = rows.with_columns(unsettled | {self.settles: blank(rows.size)})
            context = env.context(start, self.per, self.along)
            for row in np.flatnonzero(traded[today]).tolist():
                context.frame = start
                self._record(rows, row, context, env)
        return true

    def _record(self, true: Frame, row: int, context: Context, env: Environment) -> None:
        place = {name: true[name][row] for name in ("date", *self.keys)}
        taken = False
        for level, value in self._offers(row, context, env):
            chosen = not taken and not np.isnan(value)
            taken |= chosen
            found = {LEVEL: encode(level), TRUE: true[self.settles][row], GIVEN: value}
            self.records.append(place | found | {CHOSEN: chosen})

    def _offers(self, row: int, context: Context, env: Environment) -> Iterator[tuple[str, float]]:
        """What each later level gives the row, had none before it given one."""
        others = np.arange(context.frame.size) != row
        is_later = False
        for level in self.levels:
            waiting = np.isnan(context.frame[self.settles])
            if is_later:
                branch = copy.copy(context)
                self._run(level, branch, waiting, env)
                yield level.name, float(branch.frame[self.settles][row])
            is_later |= level.name == self.hidden
            self._run(level, context, waiting & others, env)

    def _run(self, level: BoundLevel, context: Context, waiting: Mask, env: Environment) -> None:
        try:
            while waiting.any():
                waiting = self._try(level, context, waiting, env)
        except RowError as error:
            context.guards.clear()
            self.failures.append(f"'{level.name}': {error.cause}")


def sees_own_deals(plan: Plan, table: TablePlan, waterfall: Waterfall, level: BoundLevel) -> bool:
    """Whether a level reads a figure that may come from the same day's rates in `covers`."""
    parts = [part.node for part in (level.value, level.when) if part]
    columns = {name for node in parts for name in node.columns()} & waterfall.reads
    return _reaches_deals(plan, table, table.ops[: table.ops.index(waterfall)], columns)


def _reaches_deals(plan: Plan, table: TablePlan, ops: list[Op], columns: set[str]) -> bool:
    read: list[tuple[str, set[str]]] = []
    for op in reversed(ops):
        for source in (source for source in op.sources if source.reads_today):
            if source.columns is None:  # a union: the same columns, from other rows
                read.append((source.table, columns))
            elif columns & op.writes:
                read.append((source.table, source.columns))
        if columns & op.writes and all(source.columns is not None for source in op.sources):
            columns = op.needs(columns)
    read += [(source.table, columns) for source in table.start if source.reads_today]
    for name, wanted in read:
        if name in plan.spec.covers:
            declared = plan.spec.inputs[name].columns
            if any(declared[n].unit in ("percent", "bp", "price") for n in wanted & set(declared)):
                return True
        elif other := plan.tables.get(name):
            held = wanted & set(other.schema)
            if held and _reaches_deals(plan, other, other.ops, held):
                return True
    return False

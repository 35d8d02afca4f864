"""waterfall: an ordered chain of ways to get a value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from ratespec.expr.context import Context, Workings
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.function import RowError
from ratespec.expr.node import ExpressionError
from ratespec.steps.base import Along, Environment, Op, Step, listing, within
from ratespec.steps.scope import Scope
from ratespec.steps.trace import LevelTrace
from ratespec.syntax.fields import Expression, Filled, Name, Names, Worded
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.numbers import DECIMALS, round_half_away
from ratespec.tables.types import LEVEL_OF, NUMBER, TEXT, Array, Mask, Type

UNAVAILABLE, PUBLISHED, OVERRIDE = "unavailable", "published", "override"
RESERVED_METHODS = (OVERRIDE, PUBLISHED, UNAVAILABLE)


class Level(Worded, Filled):
    """One way to get the value. Where it gives none, the next level is tried."""

    value: Expression = Field(description="The value; it sees what earlier levels settled today.")
    when: Expression | None = Field(None, description="Try the level only where this is true.")
    at_most_days: Expression | None = Field(
        None, description="The level may give a key's value on at most so many days running."
    )
    in_order: bool = Field(
        False,
        description="Go row by row `along`, each seeing what this level gave the ones before.",
    )

    def sentence(self) -> str:
        parts = [
            f"`{self.value}`",
            f"when `{self.when}`" if self.when else "",
            f"on at most `{self.at_most_days}` days running" if self.at_most_days else "",
            "one row after another" if self.in_order else "",
        ]
        return ", ".join(filter(None, parts)) + "."


class WaterfallStep(Step):
    """Give each row a number from the first level that has one, level by level over all rows."""

    verb = "waterfall"
    waterfall: Name = Field(description="The new column.")
    levels: dict[Name, Level] = Field(min_length=1, description="The levels by name, in order.")
    method_column: Name = Field(
        "method", description="The new column that names the level, or says `unavailable`."
    )
    round: Expression | None = Field(None, description="Decimals to round each level's result to.")
    along: Name | None = Field(None, description="The order that `nearest` and the like follow.")
    per: Names = Field([], description="The group, within a day, that a level can see.")

    def bind(self, scope: Scope) -> None:
        decimals = scope.whole_number(self.round, 0, DECIMALS) if self.round else None
        new = {
            self.waterfall: replace(NUMBER, decimals=decimals),
            self.method_column: Type("text", labels=(*map(str, self.levels), *RESERVED_METHODS)),
        }
        for name in new:
            scope.check_new_name(name)
        if self.waterfall == self.method_column:
            scope.report("the value and its method need different columns", self.waterfall)
        per, along, before = scope.known(self.per), scope.along(self.along), scope.columns
        scope.columns = before | new
        levels = [
            _bind_level(name, level, self.method_column, scope, along)
            for name, level in self.levels.items()
        ]
        scope.columns, fired = before, {LEVEL_OF + self.method_column: TEXT}
        scope.add(Waterfall(self, levels, decimals, per, along), new | fired)

    def sentence(self) -> str:
        rounded = f", rounded to `{self.round}` decimals" if self.round else ""
        return (
            f"`{self.waterfall}`{within(self.per)} comes from the first of these levels that "
            f"gives a value{rounded}: {listing(self.levels, 'then')}."
        )


@dataclass(eq=False)
class BoundLevel:
    name: str
    model: Level
    value: Evaluator
    when: Evaluator | None
    at_most_days: int | None


def _bind_level(
    name: str, level: Level, method_column: str, scope: Scope, along: Along
) -> BoundLevel:
    if name in RESERVED_METHODS:
        scope.report(f"'{name}' is a method that ratespec gives", name, "Choose another name.")
    if level.in_order and not along:
        scope.report("'in_order' needs an order", name, "Give the waterfall 'along: COLUMN'.")
    if level.at_most_days:
        try:
            scope.earlier_type(method_column)
        except ExpressionError as error:
            scope.report(error.cause, level.at_most_days, error.remedy)
    when = scope.expression(level.when, "boolean", groups=True, along=along) if level.when else None
    return BoundLevel(
        name,
        level,
        Evaluator(scope.expression(level.value, "number", groups=True, along=along)),
        Evaluator(when) if when else None,
        scope.whole_number(level.at_most_days, 0, 1000) if level.at_most_days else None,
    )


class Waterfall(Op):
    only_adds_columns = True

    def __init__(
        self,
        step: WaterfallStep,
        levels: list[BoundLevel],
        decimals: int | None,
        per: Sequence[str],
        along: Along,
    ) -> None:
        parts = [part.node for level in levels for part in (level.when, level.value) if part]
        super().__init__(parts, [*per, *(along[:1] if along else ())])
        self.settles, self.method_column = step.waterfall, step.method_column
        self.levels, self.decimals, self.per, self.along = levels, decimals, per, along
        self.reads -= {self.settles, self.method_column}
        self.looks_back = max(self.looks_back, *(level.at_most_days or 0 for level in levels))
        self.has_sql = False

    def apply(self, frame: Frame, env: Environment) -> Frame:
        methods = np.full(frame.size, encode(UNAVAILABLE))
        frame = frame.with_columns({self.settles: blank(frame.size), self.method_column: methods})
        context = env.context(frame, self.per, self.along)
        for level in self.levels:
            waiting = np.isnan(context.frame[self.settles])
            if not waiting.any():
                break
            try:
                while waiting.any():
                    waiting = self._try(level, context, waiting, env)
            except RowError as error:
                raise RowError(f"at the level '{level.name}': {error.cause}", error.row) from None
        fired = context.frame[self.method_column]
        return context.frame.with_columns({LEVEL_OF + self.method_column: fired})

    def _try(self, level: BoundLevel, context: Context, waiting: Mask, env: Environment) -> Mask:
        """Try a level on the waiting rows, and give those whose turn is still to come."""
        frame = context.frame
        context.workings = Workings() if env.trace else None
        allowed = waiting & (level.when.for_rows(context, waiting) == 1) if level.when else waiting
        worn_out = self._worn_out(level, frame, allowed, env)
        open_rows = allowed & ~worn_out
        values = level.value.for_rows(context, open_rows) if open_rows.any() else blank(frame.size)
        settled = open_rows & ~np.isnan(values)
        tried = waiting & _up_to_first(settled, context) if level.model.in_order else waiting
        settled &= tried
        if env.trace and context.workings:
            trial = LevelTrace(level, frame, tried, allowed, worn_out, settled, context.workings)
            env.trace.trials.append(trial)
        if settled.any():
            context.frame = self.settle(frame, settled, values, level.name)
        return waiting & ~tried

    def settle(self, frame: Frame, rows: Mask, values: Array, method: str) -> Frame:
        if self.decimals is not None:
            values = round_half_away(values, self.decimals)
        return frame.with_columns(
            {
                self.settles: np.where(rows, values, frame[self.settles]),
                self.method_column: np.where(rows, encode(method), frame[self.method_column]),
            }
        )

    def _worn_out(self, level: BoundLevel, frame: Frame, rows: Mask, env: Environment) -> Mask:
        if level.at_most_days is None:
            return np.zeros(frame.size, np.bool_)
        for back in range(1, level.at_most_days + 1):
            if rows.any():
                rows = rows & (self._fired(frame, env, back) == encode(level.name))
        return rows

    def _fired(self, frame: Frame, env: Environment, back: int) -> Array:
        """The level of an earlier day. Given rows, and an older ledger's, have only a method."""
        levels = env.previous(frame, LEVEL_OF + self.method_column, back)
        return np.where(np.isnan(levels), env.previous(frame, self.method_column, back), levels)


def _up_to_first(settled: Mask, context: Context) -> Mask:
    """The rows of each group that have no settled row before them."""
    return context.axis.below(settled) < 0

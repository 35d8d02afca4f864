"""waterfall: an ordered chain of ways to get a value."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from ratespec.expr.conditions import fixed_value, implies, never_empty, never_true
from ratespec.expr.context import Along, Context, Workings
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.function import RowError, refuse
from ratespec.expr.node import ExpressionError, Node
from ratespec.expr.render import render
from ratespec.expr.row_values import EMPTY, RowValues, cell_text
from ratespec.steps.base import Environment, Op, OpTrace
from ratespec.steps.explaining import (
    GAVE_NO_VALUE,
    GAVE_THE_VALUE,
    NOT_REACHED,
    Explainer,
    LevelTried,
    RowStep,
    Working,
    cells_used,
    other_rows_lines,
)
from ratespec.steps.filter import CHECK_THE_CONDITION
from ratespec.steps.methods import OVERRIDE, RESERVED_METHODS, UNAVAILABLE
from ratespec.steps.phrases import listing, within
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Filled, Name, Names, Worded
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.numbers import DECIMALS, TOLERANCE, number_text, round_half_away
from ratespec.tables.types import LEVEL_OF, NUMBER, TEXT, Array, Mask, Type

_MOVED = {"floor": "raised", "cap": "lowered"}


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
    floor: Expression | None = Field(
        None, description="A level's result below this is raised to it, before any rounding."
    )
    cap: Expression | None = Field(None, description="A result above this is lowered to it.")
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
        levels: list[BoundLevel] = []
        for name, level in self.levels.items():
            levels.append(_bind_level(name, level, self.method_column, scope, along))
            unit = new[self.waterfall].unit or levels[-1].value.node.type.unit
            new[self.waterfall] = replace(new[self.waterfall], unit=unit)
            scope.columns = before | new
        limits = {
            name: Evaluator(scope.expression(formula, "number", groups=True, along=along))
            for name, formula in self._limits.items()
        }
        values: dict[str, tuple[Evaluator, str]]
        values = {f"the level '{level.name}'": (level.value, level.model.value) for level in levels}
        values |= {f"the {name}": (limits[name], self._limits[name]) for name in limits}
        _check_units(values, scope)
        floor, cap = (limits[name].known if name in limits else None for name in _MOVED)
        if floor is not None and cap is not None and floor > cap:
            written = [limit.node.type.written_at for limit in limits.values()]
            cause = f"the floor, {number_text(floor)}, is above the cap, {number_text(cap)}"
            scope.report(cause, next(filter(None, written), self.floor), "Correct one of them.")
        _check_each_can_fire(levels, self.waterfall, self.method_column, scope)
        scope.columns, fired = before, {LEVEL_OF + self.method_column: TEXT}
        scope.add(Waterfall(self, levels, limits, decimals, per, along), new | fired)

    def sentence(self) -> str:
        rounded = f", rounded to `{self.round}` decimals" if self.round else ""
        limits = "".join(f" Its {name} is `{formula}`." for name, formula in self._limits.items())
        return (
            f"`{self.waterfall}`{within(self.per)} comes from the first of these levels that "
            f"gives a value{rounded}: {listing(self.levels, 'then')}.{limits}"
        )

    @property
    def _limits(self) -> dict[str, str]:
        return {name: limit for name, limit in (("floor", self.floor), ("cap", self.cap)) if limit}


@dataclass(eq=False)
class BoundLevel:
    """A level whose expressions have been checked."""

    name: str
    model: Level
    value: Evaluator
    when: Evaluator | None
    at_most_days: int | None

    @property
    def nodes(self) -> list[Node]:
        return [part.node for part in (self.when, self.value) if part]


@dataclass
class LevelTrace:
    """One level tried on a frame. A level that goes in order has one for each turn."""

    level: BoundLevel
    frame: Frame  # with what earlier levels settled
    tried: Mask
    allowed: Mask  # `when` held
    at_limit: Mask  # `at_most_days` was reached
    settled: Mask
    workings: Workings
    limited: dict[str, tuple[Node, Mask]]  # the floor and the cap, with the rows that each moved

    def values(self, row: int) -> RowValues:
        return RowValues(self.frame, self.workings, row)

    def evaluated(self, row: int) -> list[Node]:
        """The level's test, and its value if the row got that far."""
        value = self.level.value if self.allowed[row] and not self.at_limit[row] else None
        nodes = [expression.node for expression in (self.level.when, value) if expression]
        return nodes + [limit for _, limit in self.limits_met(row)]

    def limits_met(self, row: int) -> list[tuple[str, Node]]:
        return [(name, limit) for name, (limit, moved) in self.limited.items() if moved[row]]

    def described(self, row: int) -> LevelTried:
        outcome, model = GAVE_THE_VALUE if self.settled[row] else GAVE_NO_VALUE, self.level.model
        return LevelTried(self.level.name, outcome, model.says, model.clause, self._lines(row))

    def _lines(self, row: int) -> list[str]:
        """The level's test, if it has one, and then its arithmetic or why it has none."""
        when, value, values = self.level.when, self.level.value.node, self.values(row)
        if when and not self.allowed[row]:
            return [values.unmet(when.node)]
        lines = [values.verdict(when.node, "{} holds")] if when else []
        if self.at_limit[row]:
            days = self.level.at_most_days
            return [*lines, f"it gave the value on the last {days} days, the most it may"]
        is_plain = value.op == "literal"
        lines.append(f"the value is {values.text(value)}" if is_plain else values.equation(value))
        for name, limit in self.limits_met(row):
            lines.append(f"{_MOVED[name]} to the {name}, {values.equation(limit)}")
        return lines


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


def _check_units(values: dict[str, tuple[Evaluator, str]], scope: Scope) -> None:
    """Hold each level and limit, with its formula, to the first that has a unit."""
    known = {name: value.node.type for name, (value, _) in values.items() if value.node.type.unit}
    for name in known:
        scope.check_units({n: known[n] for n in (next(iter(known)), name)}, values[name][1])


def _check_each_can_fire(levels: list[BoundLevel], value: str, method: str, scope: Scope) -> None:
    """Note each level that can never give a value; of those behind one level, just the first."""
    for place, level in enumerate(levels):
        never = f"the level '{level.name}' can never give a value"
        if level.when and never_true(level.when.node):
            scope.slip(f"{never}: its 'when' is never true", level.model.when, CHECK_THE_CONDITION)
        elif level.at_most_days == 0 and str(level.model.at_most_days).isdigit():
            scope.slip(f"{never}: it may on no day", level.model.at_most_days, "Remove the level.")
        elif (fixed := fixed_value(level.value.node)) is not None and math.isnan(fixed):
            scope.slip(f"{never}: it is always empty", level.model.value, "Remove the level.")
        elif first := next((e for e in levels[:place] if _covers(e, level, {value, method})), None):
            remedy = f"Move it before '{first.name}', change one of the two, or remove it."
            scope.slip(f"{never}: '{first.name}' always gives one first", level.name, remedy)
            if first.when is None and never_empty(first.value.node):
                return


def _covers(earlier: BoundLevel, later: BoundLevel, settling: set[str]) -> bool:
    """Whether one level settles every row that a later one could."""
    # A level that reads what has been settled may find more at a second try.
    if earlier.at_most_days is not None or any(settling & set(n.columns()) for n in earlier.nodes):
        return earlier.at_most_days is None and not earlier.when and never_empty(earlier.value.node)
    is_tried = not earlier.when or fixed_value(earlier.when.node) == 1
    is_tried |= bool(earlier.when and later.when and implies(later.when.node, earlier.when.node))
    value = earlier.value.node
    return is_tried and (never_empty(value) or render(value) == render(later.value.node))


class Waterfall(Op):
    """Tries each level in turn on the rows that have no value yet."""

    only_adds_columns = True

    def __init__(
        self,
        step: WaterfallStep,
        levels: list[BoundLevel],
        limits: dict[str, Evaluator],
        decimals: int | None,
        per: Sequence[str],
        along: Along,
    ) -> None:
        parts = [node for level in levels for node in level.nodes]
        parts += [limit.node for limit in limits.values()]
        super().__init__(parts, [*per, *(along[:1] if along else ())])
        self.settles, self.method_column = step.waterfall, step.method_column
        self.levels, self.decimals, self.per, self.along = levels, decimals, per, along
        self.limits = limits
        self.reads -= {self.settles, self.method_column}
        self.looks_back = max(self.looks_back, *(level.at_most_days or 0 for level in levels))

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
                    waiting = self.try_level(level, context, waiting, env)
            except RowError as error:
                raise RowError(f"at the level '{level.name}': {error.cause}", error.row) from None
        fired = context.frame[self.method_column]
        return context.frame.with_columns({LEVEL_OF + self.method_column: fired})

    def try_level(
        self, level: BoundLevel, context: Context, waiting: Mask, env: Environment
    ) -> Mask:
        """Try a level on the waiting rows, and give those whose turn is still to come."""
        frame = context.frame
        context.workings = Workings() if env.trace else None
        allowed = waiting & (level.when.for_rows(context, waiting) == 1) if level.when else waiting
        at_limit = self._at_limit(level, frame, allowed, env)
        open_rows = allowed & ~at_limit
        values = level.value.for_rows(context, open_rows) if open_rows.any() else blank(frame.size)
        settled = open_rows & ~np.isnan(values)
        tried = _up_to_first(settled, waiting, context) if level.model.in_order else waiting
        settled &= tried
        values, limited = self.within_limits(values, settled, context)
        if env.trace and (workings := context.workings):
            trial = LevelTrace(level, frame, tried, allowed, at_limit, settled, workings, limited)
            env.trace.records.append(trial)
        if settled.any():
            context.frame = self.settle(frame, settled, values, level.name)
        return waiting & ~tried

    def within_limits(
        self, values: Array, rows: Mask, context: Context
    ) -> tuple[Array, dict[str, tuple[Node, Mask]]]:
        """Hold these rows' values between the floor and the cap. An empty limit is no limit."""
        if not self.limits or not rows.any():
            return values, {}
        given = {name: limit.for_rows(context, rows) for name, limit in self.limits.items()}
        floor, cap = given.get("floor", np.nan), given.get("cap", np.nan)
        refuse(rows & (floor - cap > TOLERANCE), "the floor is above the cap")
        moved = {"floor": floor - values > TOLERANCE, "cap": values - cap > TOLERANCE}
        limited = {name: (limit.node, rows & moved[name]) for name, limit in self.limits.items()}
        return np.fmin(np.fmax(values, floor), cap), limited

    def settle(self, frame: Frame, rows: Mask, values: Array, method: str) -> Frame:
        if self.decimals is not None:
            values = round_half_away(values, self.decimals)
        return frame.with_columns(
            {
                self.settles: np.where(rows, values, frame[self.settles]),
                self.method_column: np.where(rows, encode(method), frame[self.method_column]),
            }
        )

    def _at_limit(self, level: BoundLevel, frame: Frame, rows: Mask, env: Environment) -> Mask:
        """The rows that the level has given a value on `at_most_days` days running."""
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

    def cells_read(self, trace: OpTrace, row: RowStep) -> Iterator[tuple[int, str]]:
        for trial in _trials(trace, row.before) if row.columns else []:
            values = trial.values(row.before)
            for node in trial.evaluated(row.before):
                yield from cells_used(values, node, row.role, self.per, self.settles)

    def formula(self, trace: OpTrace, row: int, column: str) -> tuple[Node, RowValues] | None:
        for trial in _trials(trace, row):
            if trial.settled[row] and column == self.settles:
                return trial.evaluated(row)[-1], trial.values(row)
        return None

    def working(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> Working:
        assert row.after is not None
        value, method = (
            cell_text(trace.after[name][row.after], self.after[name])
            for name in (self.settles, self.method_column)
        )
        if method == OVERRIDE:
            line = f"{self.settles} = {value} is an override. The rules alone gave:"
        elif value == EMPTY:
            line = f"no level gave {self.settles}"
        else:
            rounded = f", rounded to {self.decimals} decimals" if self.decimals is not None else ""
            line = f"{self.settles} = {value}, by the level {method}{rounded}"
        levels = {
            level.name: LevelTried(level.name, NOT_REACHED, level.model.says, level.model.clause)
            for level in self.levels
        }
        for trial in _trials(trace, row.before):
            values, nodes = trial.values(row.before), trial.evaluated(row.before)
            tried = levels[trial.level.name] = trial.described(row.before)
            tried.workings += other_rows_lines(values, nodes, self.per, self.along, explainer)
        return Working([line], list(levels.values()))

    def levels_tried(self, trace: OpTrace, rows: Mask) -> Iterator[tuple[int, LevelTried]]:
        for trial in trace.records:
            for row in np.flatnonzero(trial.tried & rows).tolist():
                yield row, trial.described(row)


def _trials(trace: OpTrace, row: int) -> list[LevelTrace]:
    return [trial for trial in trace.records if trial.tried[row]]


def _up_to_first(settled: Mask, waiting: Mask, context: Context) -> Mask:
    """The waiting rows of each group that have no settled row before them."""
    context.asked = waiting
    return waiting & (context.axis.below(settled) < 0)

"""The operation behind every rule that drops, flags or refuses rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ratespec.errors import suggest
from ratespec.expr.catalogue import FUNCTIONS
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.function import RowError
from ratespec.expr.node import Node
from ratespec.steps.base import Environment, Op, OpTrace
from ratespec.steps.explaining import (
    Explainer,
    Role,
    RowStep,
    cells_used,
    other_rows_lines,
)
from ratespec.steps.query import Query, keys_sql
from ratespec.steps.scope import Scope
from ratespec.tables.cells import show_cell
from ratespec.tables.frame import Frame, empty_frame
from ratespec.tables.types import BOOLEAN, OPEN, ROW, Schema, visible

Otherwise = Literal["drop", "drop_and_warn", "drop_as_bad", "warn", "stop"]
CHECK_THE_CONDITION = "Correct the condition, or remove the rule."
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_TRUE = Node("literal", value=True, type=BOOLEAN)


def check_message(scope: Scope, message: str, at: object = None) -> None:
    """Report each `{column}` in a message that is not a column."""
    for name in _PLACEHOLDER.findall(message):
        if name not in scope.columns and OPEN not in scope.columns:
            remedy = suggest(name, visible(scope.columns))
            scope.report(f"the message names an unknown column '{name}'", at, remedy)


def fill_message(message: str, frame: Frame, schema: Schema, row: int) -> str:
    """A message with the row's value in place of each `{column}`."""

    def value(found: re.Match[str]) -> str:
        return show_cell(frame[found[1]][row], schema[found[1]]) or "(empty)"

    return _PLACEHOLDER.sub(value, message)


class Filter(Op):
    """Drops, warns of or refuses the rows that fail a condition.

    A rule that drops rows keeps only true ones. One that warns or stops lets empty ones by.
    """

    def __init__(
        self, condition: Node, otherwise: Otherwise, per: Sequence[str] = (), message: str = ""
    ) -> None:
        super().__init__([condition], [*per, *_PLACEHOLDER.findall(message)])
        self.condition, self.otherwise, self.per, self.message = condition, otherwise, per, message
        self.drops = self.changes_rows = otherwise.startswith("drop")
        self.has_sql &= otherwise in ("drop", "stop")
        self._written = Evaluator(condition)
        self._tests = {frozenset[tuple[str, str]](): self._written}
        # Given a rule that no row can pass, DuckDB would skip every step before it.
        self.has_sql &= not self.drops or self._written.known in (None, 1)
        self._drops_all = self.drops and self._written.known == 0

    def needs(self, wanted_after: set[str]) -> set[str]:
        if self.looks_back:
            return super().needs(wanted_after)
        own = self._written.reads | {*self.per, *_PLACEHOLDER.findall(self.message)}
        return set(own) if self._drops_all else wanted_after | own

    def apply(self, frame: Frame, env: Environment) -> Frame:
        verdict = self._test(env)(env.context(frame, self.per))
        passed = verdict == 1 if self.drops else verdict != 0
        for column in (absent := self._absent(env)) if ROW in frame else ():
            if (is_blank := np.isin(frame[ROW], env.absent[column])).any():  # in a file that has it
                strict = self._test_without(absent - {column})(env.context(frame, self.per))
                passed = passed & (~is_blank | (strict == 1))
        if passed.all() and not self._drops_all:
            return frame
        if self.otherwise != "drop":
            for row in np.flatnonzero(~passed).tolist():
                cause = fill_message(self.message, frame, self.before, row)
                if self.otherwise == "stop":
                    raise RowError(cause, row)
                tell = env.set_aside if self.otherwise == "drop_as_bad" else env.warn
                tell(self, frame, row, cause)
        if not self.drops:
            return frame
        if env.trace:
            env.trace.records = np.flatnonzero(~passed).tolist()
        return empty_frame(self.after) if self._drops_all else frame.where(passed)

    def write_sql(self, query: Query, env: Environment) -> None:
        keys = keys_sql(self.per, self.before)
        (test,), rows = query.with_groups([self._test(env).trimmed], keys)
        if self.drops:
            query.select({}, rows, f"\n  WHERE {test}")
        else:
            query.insist(f"NOT {test}", rows)

    def dropped_rows(self, trace: OpTrace, overridden: Collection[str]) -> list[int]:
        return trace.records

    def why_dropped(self, trace: OpTrace, row: int) -> str:
        if self.message:
            return fill_message(self.message, trace.before, self.before, row)
        return trace.values(row).unmet(self.condition)

    def cells_read(self, trace: OpTrace, row: RowStep) -> Iterator[tuple[int, str]]:
        if self.drops and row.role != Role.NEIGHBOUR:
            yield from cells_used(trace.values(row.before), self.condition, row.role, self.per)

    def verdict(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> list[str]:
        if row.after is not None:
            return []
        return [*super().verdict(trace, row, explainer), *self.other_rows(trace, row, explainer)]

    def rule(self, trace: OpTrace, rows: Sequence[RowStep], explainer: Explainer) -> list[str]:
        return [explainer.sentence()] if self.drops else []

    def other_rows(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> list[str]:
        return other_rows_lines(trace.values(row.before), self.nodes, self.per, None, explainer)

    def _test(self, env: Environment) -> Evaluator:
        """The condition, with what an absent optional column leaves unknown counted as true."""
        absent = self._absent(env)
        for table, column in sorted(absent):
            env.note(
                f"some files of {table} have no '{column}' column, so their rows pass the rule "
                f"'{self.step}'"
                if (table, column) in env.absent.partly
                else f"{table} has no '{column}' column, so every row passes the rule '{self.step}'"
            )
        return self._test_without(absent)

    def _absent(self, env: Environment) -> frozenset[tuple[str, str]]:
        return self.condition.type.needs_inputs.intersection(env.absent if self.drops else ())

    def _test_without(self, absent: frozenset[tuple[str, str]]) -> Evaluator:
        if absent not in self._tests:
            self._tests[absent] = Evaluator(_lenient(self.condition, absent))
        return self._tests[absent]


def _lenient(node: Node, absent: frozenset[tuple[str, str]]) -> Node:
    if not node.type.needs_inputs & absent:
        return node
    if node.op == "and":
        return replace(node, args=tuple(_lenient(arg, absent) for arg in node.args))
    return Node(
        "call", (node, _TRUE), name="coalesce", type=BOOLEAN, function=FUNCTIONS["coalesce"][0]
    )

"""Which values go into a total, such as `sum` or `mean`, that would skip an unavailable one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ratespec.expr.node import Node
from ratespec.plan.model import Plan
from ratespec.steps.base import Op
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.group import Group
from ratespec.steps.join import Join
from ratespec.steps.waterfall import Waterfall


class Totalled:
    """The `columns` of each table, and the `waterfalls`, whose values reach a total that is used.

    A value does not count once a rule has dealt with its being empty: by `coalesce`, by `is null`,
    or by keeping rows according to their method.
    """

    def __init__(self, plan: Plan, live: Mapping[str, Sequence[set[str]]]) -> None:
        self.columns: dict[str, set[str]] = defaultdict(set)
        self.waterfalls: set[Op] = set()
        self._method_of = {
            op.settles: op.method_column
            for table in plan.tables.values()
            for op in table.ops
            if isinstance(op, Waterfall)
        }
        # `live` has readers before what they read, except in a recurrence.
        count = -1
        while count < (count := sum(map(len, self.columns.values()))):
            for name, used in live.items():
                table, output = plan.tables[name], plan.outputs.get(name)
                # An output's value has a warning of its own.
                after = self.columns[name] - ({output.value} if output else set())
                before = self._trace_back(table.ops, used, after)
                for source in table.start:
                    self.columns[source.table] |= before

    def _trace_back(self, ops: Sequence[Op], live: Sequence[set[str]], after: set[str]) -> set[str]:
        for op, used in reversed(list(zip(ops, live[1:], strict=True))):
            if op.is_needed(used):
                after = self._before(op, used, after)
        return after

    def _before(self, op: Op, used: set[str], after: set[str]) -> set[str]:
        """The columns that are totalled by this operation or a later one."""
        if isinstance(op, Join):
            taken = op.taken_as(after)
            theirs = self._trace_back(op.preparation, op.their_columns(used), taken)
            self.columns[op.source.table] |= theirs
            return after - op.writes
        if isinstance(op, Derive | Group):
            before = after - op.writes
            for name in used & op.writes & op.columns.keys():
                before |= _totalled_by(op.columns[name].trimmed, is_totalled=name in after)
            return before
        if isinstance(op, Waterfall):
            if op.settles in after:
                self.waterfalls.add(op)
            # Later levels are there to fill gaps from the rows that do have a value.
            return (after | _totalled_by(op.levels[0].value.trimmed)) - op.writes
        before = after.union(*map(_totalled_by, op.nodes))
        if isinstance(op, Filter) and op.otherwise != "warn":
            by_method = {value for value, method in self._method_of.items() if method in op.reads}
            return before - _tested_for_empty(op.condition) - by_method
        for source in op.sources:  # a union
            self.columns[source.table] |= after
        return before


def _totalled_by(node: Node, *, is_totalled: bool = False) -> set[str]:
    """The columns within an expression's totals, or all of them if its own value is totalled."""
    return set(_number_columns(node, is_totalled)) - _tested_for_empty(node)


def _number_columns(node: Node, is_totalled: bool) -> Iterator[str]:
    if node.reach == "group" and (node.name == "count" or _looks_up_one_row(node)):
        return
    if node.op == "column" and is_totalled and node.type.kind == "number":
        yield node.name
    if node.reach != "history":
        for arg in node.args:
            yield from _number_columns(arg, is_totalled or node.reach == "group")


def _looks_up_one_row(node: Node) -> bool:
    """Whether an aggregate only picks out a row, as `max(if(tenor = '3M', rate))` does."""
    return node.name in ("min", "max", "only") and node.args[0].name == "if"


def _tested_for_empty(node: Node) -> set[str]:
    """The columns that the spec tests for being empty. The test inside `mean` does not count."""
    if node.op == "is null" or (node.name == "coalesce" and node.function):
        tested = node.args[:-1] or node.args
        inside = {name for arg in tested if not arg.reaches("group") for name in arg.columns()}
    else:
        inside = set()
    return inside.union(*map(_tested_for_empty, node.args))

"""group: one row for each group."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pydantic import Field

from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import Node, call, named, operation
from ratespec.steps.base import Environment, Op, OpTrace, columns_read, compute_columns
from ratespec.steps.derive import equations, formulas
from ratespec.steps.explaining import (
    Explainer,
    RowStep,
    Working,
)
from ratespec.steps.phrases import listing
from ratespec.steps.query import Query, keys_sql
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Name, Names
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import settle
from ratespec.tables.types import LEVEL_OF, OPEN


class GroupStep(Step):
    """Replace each day's rows with one row for each group. Other columns do not survive."""

    verb = "group"
    group: Names = Field(description="The columns that make a group; `[]` for the whole day.")
    compute: dict[Name, Expression] = Field(
        {}, description="The group's columns, from `sum`, `mean` and the like over its rows."
    )

    def bind(self, scope: Scope) -> None:
        for name in self.compute:
            scope.check_new_name(name, may_replace=name not in self.group)
        nodes = {
            name: group_expression(scope, formula, self.group)
            for name, formula in self.compute.items()
        }
        for name in (name for name in scope.columns if name.startswith(LEVEL_OF)):
            # A group keeps the level that all its rows share, for `at_most_days` to count.
            least, most = call("min", named(name)), call("max", named(name))
            nodes[name] = scope.built(call("if", operation("=", least, most), most))
        add_grouping(scope, self.group, nodes)

    def sentence(self) -> str:
        columns = "; ".join(f"`{name}` is `{formula}`" for name, formula in self.compute.items())
        rows = f"Make one row for each {listing(self.group) or 'day'}"
        return f"{rows}: {columns}." if columns else f"{rows}."


def group_expression(scope: Scope, formula: str, keys: Sequence[str]) -> Node:
    """Check a formula that must give one value for each group."""
    node = scope.expression(formula, columns=scope.columns, groups=True)
    for part in _ungrouped_parts(node):
        if part.op != "column":
            remedy = "Work it out in a 'derive' step, with 'per'."
            scope.report(f"{part.name}() differs within a group", formula, remedy)
        elif (name := part.name) not in ("date", *keys):
            remedy = f"Say how the rows combine, as in sum({name}), mean({name}) or only({name})."
            scope.report(f"'{name}' can differ within a group", formula, remedy)
    return node


def add_grouping(scope: Scope, keys: Sequence[str], nodes: Mapping[str, Node]) -> None:
    known = scope.known(keys)
    if not known and "date" not in scope.columns and not nodes:
        scope.report("this group would have no columns", remedy="Give it 'compute'.")
    kept = {name: scope.columns[name] for name in ("date", *known, OPEN) if name in scope.columns}
    scope.add(Group(known, nodes), kept | {n: node.type for n, node in nodes.items()}, alone=True)
    if len(known) < len(set(keys)):
        scope.lose_track()


def _ungrouped_parts(node: Node) -> list[Node]:
    """The parts of an expression that can differ from row to row, outside any total."""
    if node.is_total:
        return []
    if node.op == "column" or node.reach == "group":
        return [node]
    return [part for arg in node.args for part in _ungrouped_parts(arg)]


class Group(Op):
    """One row for each group, with columns computed over its rows."""

    def __init__(self, keys: Sequence[str], nodes: Mapping[str, Node]) -> None:
        super().__init__(nodes.values(), keys)
        self.keys = self.group_keys = keys
        self.columns = {name: Evaluator(node) for name, node in nodes.items()}

    def apply(self, frame: Frame, env: Environment) -> Frame:
        context = env.context(frame, self.keys)
        first = context.groups.first
        columns = {name: frame[name][first] for name in ("date", *self.keys) if name in frame}
        for name in self.keys:
            if self.before[name].kind == "number" and not self.before[name].whole:
                columns[name] = settle(columns[name])
        computed = compute_columns(self.columns, context, env)
        columns |= {name: cells[first] for name, cells in computed.items()}
        return Frame(columns, len(first))

    def write_sql(self, query: Query, env: Environment) -> None:
        nodes = {name: value.trimmed for name, value in self.columns.items() if query.wants(name)}
        if not (keys := keys_sql(self.keys, self.before)) and not nodes:
            # Only whether there is a row matters, but a query needs a column.
            name = next(iter(self.columns))
            nodes = {name: Node("literal", type=self.after[name])}
        query.group(nodes, keys)

    def needs(self, wanted_after: set[str]) -> set[str]:
        return columns_read(self.columns, wanted_after) | set(self.keys)

    @property
    def computes(self) -> set[str]:
        return self.writes - set(self.keys)

    def cells_read(self, trace: OpTrace, row: RowStep) -> Iterator[tuple[int, str]]:
        for column in row.columns:
            yield from ((row.before, name) for name in self.columns[column].node.columns())

    def working(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> Working:
        return Working(equations(self, trace, row))

    def rule(self, trace: OpTrace, rows: Sequence[RowStep], explainer: Explainer) -> list[str]:
        return formulas(self, trace, rows)

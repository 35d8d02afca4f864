"""derive: compute columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pydantic import Field

from ratespec.expr.context import Along
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import Node
from ratespec.expr.row_values import cell_text
from ratespec.steps.base import Environment, Op, OpTrace, columns_read, compute_columns
from ratespec.steps.explaining import (
    Explainer,
    RowStep,
    Working,
    cells_used,
    formula_lines,
    other_rows_lines,
)
from ratespec.steps.phrases import within
from ratespec.steps.query import Query, keys_sql
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Name, Names
from ratespec.tables.frame import Frame
from ratespec.tables.types import visible


class DeriveStep(Step):
    """Add columns, or replace them. Each sees the ones written above it."""

    verb = "derive"
    derive: dict[Name, Expression] = Field(description="Each column's name and expression.")
    per: Names = Field([], description="The group, within a day, that `sum` and the like see.")
    along: Name | None = Field(None, description="The order that `nearest` and the like follow.")

    def bind(self, scope: Scope) -> None:
        per, along = scope.known(self.per), scope.along(self.along)
        for name, formula in self.derive.items():
            scope.check_new_name(name, may_replace=name not in (*self.per, self.along))
            node = scope.expression(formula, groups=True, along=along)
            DerivedColumn({name: node}, per, along).add_to(scope)

    def sentence(self) -> str:
        columns = "; ".join(f"`{name}` is `{formula}`" for name, formula in self.derive.items())
        order = f", along `{self.along}`" if self.along else ""
        return f"Work out{within(self.per)}{order}: {columns}."


class Derive(Op):
    """Columns computed side by side from the incoming rows."""

    only_adds_columns = True
    changes_rows = False

    def __init__(
        self, nodes: Mapping[str, Node], per: Sequence[str] = (), along: Along = None
    ) -> None:
        super().__init__(nodes.values(), [*per, *(along[:1] if along else ())])
        self.columns = {name: Evaluator(node) for name, node in nodes.items()}
        self.per, self.along = per, along

    def add_to(self, scope: Scope) -> None:
        scope.add(self, {name: value.node.type for name, value in self.columns.items()})

    def needs(self, wanted_after: set[str]) -> set[str]:
        order = self.along[:1] if self.along else ()
        # Looking back reads the table's keys too, which only `reads` holds.
        read = self.reads if self.looks_back else columns_read(self.columns, wanted_after)
        return (wanted_after - self.writes) | read | {*self.per, *order}

    def apply(self, frame: Frame, env: Environment) -> Frame:
        context = env.context(frame, self.per, self.along)
        return frame.with_columns(compute_columns(self.columns, context, env))

    def write_sql(self, query: Query, env: Environment) -> None:
        nodes = {name: value.trimmed for name, value in self.columns.items() if query.wants(name)}
        values, rows = query.with_groups(list(nodes.values()), keys_sql(self.per, self.before))
        query.select(dict(zip(nodes, values, strict=True)), rows)

    def cells_read(self, trace: OpTrace, row: RowStep) -> Iterator[tuple[int, str]]:
        values = trace.values(row.before)
        for name in row.columns:
            yield from cells_used(values, self.columns[name].node, row.role, self.per)

    def headings(self, needed: set[str]) -> dict[str, str]:
        return {name: name for name in needed}


class DerivedColumn(Derive):
    """A column of a `derive` step. The owner wrote its formula, so explanations show that."""

    def working(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> Working:
        values = trace.values(row.before)
        others = other_rows_lines(values, self.nodes, self.per, self.along, explainer)
        return Working([*equations(self, trace, row), *others])

    def rule(self, trace: OpTrace, rows: Sequence[RowStep], explainer: Explainer) -> list[str]:
        return formulas(self, trace, rows)

    def totals(self) -> list[Node]:
        nodes = (node for top in self.nodes for node in top.walk())
        return [node for node in nodes if node.is_total and not node.meaning]


def equations(op: Op, trace: OpTrace, row: RowStep) -> list[str]:
    """Each of a row's computed columns that matters, with its arithmetic."""
    assert row.after is not None
    values, lines = trace.values(row.before), []
    for name in (name for name in visible(op.after) if name in row.columns):
        node = op.columns[name].node
        result = values.text(node) or cell_text(trace.after[name][row.after], op.after[name])
        lines.append(f"{name} = {values.equation(node, result)}")
    return lines


def formulas(op: Op, trace: OpTrace, rows: Sequence[RowStep]) -> list[str]:
    """The formula of each computed column that matters in any of the rows."""
    needed, values = {name for row in rows for name in row.columns}, trace.values(rows[0].before)
    nodes = {name: value.node for name, value in op.columns.items() if name in needed}
    return [line for name, node in nodes.items() for line in formula_lines(name, node, values)]

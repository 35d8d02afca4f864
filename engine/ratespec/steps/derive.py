"""derive: compute columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pydantic import Field

from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import Node
from ratespec.steps.base import Along, Environment, Op, Step, columns_read, compute_columns, within
from ratespec.steps.query import Query, keys_sql
from ratespec.steps.scope import Scope
from ratespec.syntax.fields import Expression, Name, Names
from ratespec.tables.frame import Frame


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
            add_columns(
                scope, {name: scope.expression(formula, groups=True, along=along)}, per, along
            )

    def sentence(self) -> str:
        columns = "; ".join(f"`{name}` is `{formula}`" for name, formula in self.derive.items())
        order = f", along `{self.along}`" if self.along else ""
        return f"Work out{within(self.per)}{order}: {columns}."


def add_columns(
    scope: Scope, nodes: Mapping[str, Node], per: Sequence[str] = (), along: Along = None
) -> None:
    scope.add(Derive(nodes, per, along), {name: node.type for name, node in nodes.items()})


class Derive(Op):
    """Columns computed side by side from the incoming rows."""

    only_adds_columns = True
    changes_rows = False

    def __init__(self, nodes: Mapping[str, Node], per: Sequence[str], along: Along) -> None:
        super().__init__(nodes.values(), [*per, *(along[:1] if along else ())])
        self.columns = {name: Evaluator(node) for name, node in nodes.items()}
        self.per, self.along = per, along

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

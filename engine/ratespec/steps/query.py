"""A table's SQL, built up as a chain of named stages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ratespec.expr.function import FAIL_SQL, FAILED
from ratespec.expr.node import Node
from ratespec.expr.operators import FAILING_MACROS
from ratespec.expr.to_sql import to_sql
from ratespec.steps.group_totals import GroupTotals, Keys
from ratespec.tables.numbers import settle_sql
from ratespec.tables.sql import quote
from ratespec.tables.types import Schema


class Query:
    """Its stages become one WITH query."""

    def __init__(self, relation: str, columns: Sequence[str]) -> None:
        self.current = relation
        self.columns = list(columns)
        self.stages: list[tuple[str, str]] = []
        self.checks: list[str] = []
        self.label = "step"
        self.wanted: set[str] | None = None  # the columns that later stages need

    def text(self) -> str:
        stages = ",\n".join(f"{name} AS (\n  {sql}\n)" for name, sql in self.stages)
        columns = ", ".join(map(quote, self.columns))
        # A check is a branch of its own, so that no later filter can be moved ahead of it.
        failure = ", ".join([FAIL_SQL] * len(self.columns))
        branches = [f"SELECT {failure} FROM ({check} LIMIT 1)" for check in self.checks]
        result = "\nUNION ALL ".join([f"SELECT {columns} FROM {self.current}", *branches])
        return f"WITH {stages}\n{result}" if stages else result

    def branch(self, relation: str, columns: Sequence[str]) -> Query:
        """A query over another table, whose stages join this one's."""
        other = Query(relation, columns)
        other.stages, other.checks, other.label = self.stages, self.checks, self.label
        return other

    def define(self, sql: str) -> str:
        name = quote(f"{len(self.stages) + 1} {self.label}")
        self.stages.append((name, sql))
        return name

    def wants(self, name: str) -> bool:
        return self.wanted is None or name in self.wanted

    def kept(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if self.wants(name)] or [names[0]]

    def select(self, new: Mapping[str, str], rows: str | None = None, rest: str = "") -> None:
        """Add a stage with the current columns and the `new` ones."""
        self.columns = self.kept(list(dict.fromkeys([*self.columns, *new])))
        parts = [f"{new[n]} AS {quote(n)}" if n in new else quote(n) for n in self.columns]
        self.current = self.define(
            f"SELECT {', '.join(parts)}\n  FROM {rows or self.current}{rest}"
        )

    def insist(self, fault: str, rows: str) -> None:
        """Make the query fail if any of these rows is at fault."""
        self.checks.append(f"SELECT 1 FROM {rows} WHERE {fault}")

    @property
    def can_fail(self) -> bool:
        """Whether a stage so far has a rule that can fail."""
        return any(mark in sql for _, sql in self.stages for mark in (FAILED, *FAILING_MACROS))

    def with_groups(self, nodes: Sequence[Node], keys: Keys) -> tuple[list[str], str]:
        """Each node's SQL, and a FROM clause that gives each row its group's aggregates."""
        return GroupTotals(self.current, keys, self.define).beside_rows(nodes)

    def group(self, nodes: Mapping[str, Node], keys: Keys) -> None:
        """Add a stage with one row for each group."""
        totals = GroupTotals(self.current, keys, self.define)
        self.current, names = totals.by_group(list(nodes.values()), [quote(key) for key in keys])
        self.columns = list(keys)
        self.select({name: to_sql(node, names) for name, node in nodes.items()})


def key_sql(name: str, schema: Schema, table: str = "") -> str:
    """A key column, settled if it is a number that may be inexact."""
    column, sql = schema[name], f"{table}.{quote(name)}" if table else quote(name)
    return settle_sql(sql) if column.kind == "number" and not column.whole else sql


def keys_sql(per: Sequence[str], schema: Schema) -> Keys:
    return {name: key_sql(name, schema) for name in ["date", *per] if name in schema}

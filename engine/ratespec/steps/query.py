"""A table's SQL, built up as a chain of named stages."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from ratespec.expr.function import FAIL_SQL
from ratespec.expr.node import Node
from ratespec.expr.to_sql import apply_sql, to_sql
from ratespec.tables.numbers import settle_sql
from ratespec.tables.sql_text import quote
from ratespec.tables.types import Schema

Keys = Mapping[str, str]  # a key column's name and its SQL


class Query:
    """Stages become one WITH query, unless `store` is given to run each into a table of its own."""

    def __init__(
        self, relation: str, columns: Sequence[str], store: Callable[[str, str], str] | None = None
    ) -> None:
        self.current = relation
        self.columns = list(columns)
        self.store = store
        self.stages: list[tuple[str, str]] = []
        self.checks: list[str] = []
        self.label = "step"
        self.wanted: set[str] | None = None  # the columns that later stages need
        self.dropped: str | None = None  # a query for the rows that the last filter dropped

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
        other = Query(relation, columns, self.store)
        other.stages, other.checks, other.label = self.stages, self.checks, self.label
        return other

    def define(self, sql: str) -> str:
        if self.store:
            return self.store("stage", sql)
        name = quote(f"{len(self.stages) + 1} {self.label}")
        self.stages.append((name, sql))
        return name

    def kept(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if self.wanted is None or name in self.wanted] or [names[0]]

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

    def with_groups(self, nodes: Sequence[Node], keys: Keys) -> tuple[list[str], str]:
        """Each node's SQL, and a FROM clause that gives each row its group's aggregates."""
        inner = [found for node in nodes for found in _outer_aggregates(node)]
        rows, names = self._attach(inner, keys)
        return [to_sql(node, names.__getitem__) for node in nodes], rows

    def group(self, nodes: Mapping[str, Node], keys: Keys) -> None:
        """Add a stage with one row for each group."""
        outer = [found for node in nodes.values() for found in _outer_aggregates(node)]
        inner = [found for node in outer for arg in node.args for found in _outer_aggregates(arg)]
        rows, names = self._attach(inner, keys)
        totals, names = self._totals(outer, rows, keys, names, lambda _, key: quote(key))
        self.current, self.columns = totals, list(keys)
        self.select({name: to_sql(node, names.__getitem__) for name, node in nodes.items()})

    def _attach(self, aggregates: list[Node], keys: Keys) -> tuple[str, dict[Node, str]]:
        """Aggregates join the rows one depth at a time, the innermost first."""
        depths: dict[Node, int] = {}
        for node in aggregates:
            _measure_depth(node, depths)
        rows = self.current
        names: dict[Node, str] = {}
        for depth in sorted(set(depths.values())):
            batch = [node for node in depths if depths[node] == depth]

            def alias(place: int, _: str, depth: int = depth) -> str:
                return f"_key_{depth}_{place}"

            totals, found = self._totals(batch, rows, keys, names, alias)
            names |= found
            same = [
                f"{sql} IS NOT DISTINCT FROM {alias(place, key)}"
                for place, (key, sql) in enumerate(keys.items())
            ]
            rows += f"\n  JOIN {totals} ON {' AND '.join(same) or 'TRUE'}"
        return rows, names

    def _totals(
        self,
        aggregates: list[Node],
        rows: str,
        keys: Keys,
        known: dict[Node, str],
        alias: Callable[[int, str], str],
    ) -> tuple[str, dict[Node, str]]:
        by_sql: dict[str, str] = {}
        names = {}
        for node in aggregates:
            sql = apply_sql(node, [to_sql(arg, known.__getitem__) for arg in node.args])
            names[node] = by_sql.setdefault(sql, f"_{node.name}_{len(known) + len(by_sql) + 1}")
        parts = [f"{sql} AS {alias(place, key)}" for place, (key, sql) in enumerate(keys.items())]
        parts += [f"{sql} AS {name}" for sql, name in by_sql.items()]
        places = ", ".join(str(place + 1) for place in range(len(keys)))
        ending = f"GROUP BY {places}" if keys else "HAVING count(*) > 0"
        return self.define(f"SELECT {', '.join(parts)}\n  FROM {rows}\n  {ending}"), names


def key_sql(name: str, schema: Schema, table: str = "") -> str:
    """A key column, settled if it is a number that may be inexact."""
    column, sql = schema[name], f"{table}.{quote(name)}" if table else quote(name)
    return settle_sql(sql) if column.kind == "number" and not column.whole else sql


def keys_sql(per: Sequence[str], schema: Schema) -> Keys:
    return {name: key_sql(name, schema) for name in ["date", *per] if name in schema}


def _outer_aggregates(node: Node) -> list[Node]:
    if node.meaning:
        return _outer_aggregates(node.meaning)
    if node.reach == "group":
        return [node]
    return [found for arg in node.args for found in _outer_aggregates(arg)]


def _measure_depth(aggregate: Node, depths: dict[Node, int]) -> int:
    inner = [found for arg in aggregate.args for found in _outer_aggregates(arg)]
    depths[aggregate] = 1 + max((_measure_depth(node, depths) for node in inner), default=0)
    return depths[aggregate]

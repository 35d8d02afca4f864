"""A table's SQL, built up as a chain of named stages."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from ratespec.expr.function import FAIL_SQL, FAILED
from ratespec.expr.node import Node
from ratespec.expr.operators import FAILING_MACROS
from ratespec.expr.to_sql import LAZY, apply_sql, to_sql
from ratespec.tables.numbers import settle_sql
from ratespec.tables.sql import quote
from ratespec.tables.types import Schema

Keys = Mapping[str, str]  # a key column's name and its SQL
Names = dict[Node, str]


class Query:
    """Builds one WITH query, a stage at a time."""

    def __init__(self, relation: str, columns: Sequence[str]) -> None:
        self.current = relation
        self.columns = list(columns)
        self.stages: list[tuple[str, str]] = []
        self.checks: list[str] = []
        # Stages that are scanned more than once. Left to itself, DuckDB repeats their filters.
        self.reread: set[str] = set()
        self.label = "step"
        self.wanted: set[str] | None = None  # the columns that later stages need

    def text(self) -> str:
        stages = ",\n".join(
            f"{name} AS {'MATERIALIZED ' if name in self.reread else ''}(\n  {sql}\n)"
            for name, sql in self.stages
        )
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
        other.reread = self.reread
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
        if any(node.reaches("group") for node in nodes):
            self.reread.add(self.current)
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


class GroupTotals:
    """Writes functions of a group as GROUP BY and a join, which is far quicker than a window.

    The rows are scanned once for each depth of aggregate, such as a mean inside an SD.
    """

    def __init__(self, rows: str, keys: Keys, define: Callable[[str], str]) -> None:
        self.rows, self.keys, self.define = rows, keys, define
        self.aliases = [f"_key_{place}" for place in range(len(keys))]
        self.scans: list[str] = []
        self.totals: Names = {}
        self.windows: Names = {}

    def beside_rows(self, nodes: Sequence[Node]) -> tuple[list[str], str]:
        """Each node's SQL, and the FROM clause in which it can be computed."""
        for node in (part for top in nodes for part in top.walk()):
            if node.reach == "group" and not node.is_total and node not in self.windows:
                self._add_window(node)
        if not any(map(_group_parts, nodes)):
            return [to_sql(node, self.windows) for node in nodes], self.rows
        groups, totals = self.by_group(nodes, self.aliases)
        names = totals | self.windows
        same = self._same(list(self.keys.values()), self.aliases)
        return [to_sql(node, names) for node in nodes], f"{self.rows}\n  JOIN {groups} ON {same}"

    def by_group(self, nodes: Sequence[Node], key_names: Sequence[str]) -> tuple[str, Names]:
        """A table with a row for each group, and its column for each function of the group."""
        parts = list(dict.fromkeys(part for node in nodes for part in _group_parts(node)))
        depths: dict[Node, int] = {}
        for part in parts:
            _measure_depth(part, depths)
        for depth in sorted(set(depths.values())) or [0]:
            due = [node for node in depths if depths[node] == depth and node not in self.totals]
            if due or not self.scans:
                self._scan(due)
        names = {part: f"_{part.name}_of_group_{place}" for place, part in enumerate(parts, 1)}
        first, *others = self.scans
        keys = [f"{first}.{alias}" for alias in self.aliases]
        columns = [f"{key} AS {name}" for key, name in zip(keys, key_names, strict=True)]
        columns += [f"{to_sql(part, self.totals)} AS {name}" for part, name in names.items()]
        joins = "".join(
            f" JOIN {scan} ON {self._same(keys, [f'{scan}.{alias}' for alias in self.aliases])}"
            for scan in others
        )
        return self.define(f"SELECT {', '.join(columns) or 1}\n  FROM {first}{joins}"), names

    def _add_window(self, node: Node) -> None:
        """Give the rows a column for a function, such as `rank`, that differs by row."""
        self.rows = self.define(f"SELECT * FROM {self.rows}")  # so that the rows have a name
        arguments, rows = self.beside_rows(node.args)
        partition = f"PARTITION BY {', '.join(self.keys.values())}" if self.keys else ""
        name = self.windows[node] = f"_{node.name}_{len(self.windows) + 1}"
        window = apply_sql(node, [*arguments, partition])
        self.rows = self.define(f"SELECT {self.rows}.*, {window} AS {name}\n  FROM {rows}")

    def _scan(self, aggregates: list[Node]) -> None:
        arguments, rows = self.beside_rows([arg for node in aggregates for arg in node.args])
        given, by_sql = iter(arguments), dict[str, str]()
        for node in aggregates:
            sql = apply_sql(node, [next(given) for _ in node.args])
            name = f"_{node.name}_{len(self.scans) + 1}_{len(by_sql) + 1}"
            self.totals[node] = by_sql.setdefault(sql, name)
        keys = list(self.keys.values())
        columns = [f"{sql} AS {alias}" for sql, alias in zip(keys, self.aliases, strict=True)]
        columns += [f"{sql} AS {name}" for sql, name in by_sql.items()]
        places = ", ".join(str(place + 1) for place in range(len(keys)))
        ending = f"GROUP BY {places}" if keys else "HAVING count(*) > 0"
        listed = ", ".join(columns) or "count(*)"
        self.scans.append(self.define(f"SELECT {listed}\n  FROM {rows}\n  {ending}"))

    @staticmethod
    def _same(ours: Sequence[str], theirs: Sequence[str]) -> str:
        pairs = zip(ours, theirs, strict=True)
        return " AND ".join(f"{a} IS NOT DISTINCT FROM {b}" for a, b in pairs) or "TRUE"


def _group_parts(node: Node, *, guarded: bool = False) -> list[Node]:
    """The outermost functions of a group within an expression.

    Under a condition, a `mean` counts as its sums: its division must wait for the condition.
    """
    if node.reach == "group" and not (guarded and node.meaning):
        return [node] if node.is_total else []
    inner = [node.meaning] if node.meaning else node.args
    guarded = guarded or (node.name or node.op) in LAZY
    return [part for arg in inner for part in _group_parts(arg, guarded=guarded)]


def _measure_depth(part: Node, depths: dict[Node, int]) -> int:
    """Note how deep each of SQL's own aggregates lies; a `mean` is made of several."""
    inner = [part.meaning] if part.meaning else part.args
    found = [_measure_depth(node, depths) for arg in inner for node in _group_parts(arg)]
    if part.meaning:
        return max(found, default=0)
    depths[part] = 1 + max(found, default=0)
    return depths[part]

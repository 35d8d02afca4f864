"""A typed tree as DuckDB SQL."""

from __future__ import annotations

from collections.abc import Mapping

from ratespec.expr.node import Node
from ratespec.tables.sql import SQL_TYPES, literal, quote

LAZY = ("and", "or", "case", "if", "coalesce")


# The SQL for these, and for whatever can fail, names an argument more than once.
_REPEATING = ("in", "round", "mean_of", "sum", "product", "rank", "only", "latest_weekday")
_COPIES_IN_ROUND = 5
_MOST_TERMS = 3000
_MOST_ENUM_LABELS = 20


def has_sql(node: Node) -> bool:
    """Whether the expression can be written as SQL.

    A value that is always empty has no SQL type, and deep nesting makes the SQL too large.
    """
    return _terms(node, {}) <= _MOST_TERMS and all(
        part.type.kind != "any"
        and (not part.function or part.meaning or part.function.sql or part.function.name in LAZY)
        for part in node.walk()
    )


def _terms(node: Node, known: dict[Node, int]) -> int:
    """Roughly how large the SQL is once DuckDB has written out its macros."""
    if node not in known:
        function, parts = node.function, [node.meaning] if node.meaning else node.args
        name = node.name or node.op
        repeats = function and (function.can_fail or function.in_context or name in _REPEATING)
        if name in ("and", "or"):
            repeats = _can_fail(node)
        width = len(parts) if name in ("in", "mean_of", "concat") else 0  # a chain of operators
        inner = sum(_terms(part, known) for part in parts)
        copies = _COPIES_IN_ROUND if name == "round" else 2
        known[node] = 1 + 10 * width + inner * (copies if repeats else 1)
    return known[node]


def to_sql(node: Node, computed: Mapping[Node, str] | None = None) -> str:
    """The expression as SQL. `computed` names the columns that hold functions of a group."""
    if computed and node in computed:
        return computed[node]
    if node.meaning:
        return to_sql(node.meaning, computed)
    if node.is_constant:
        empty = node.value is None
        return f"CAST(NULL AS {SQL_TYPES[node.type.kind]})" if empty else literal(node.value)
    if node.op == "column":
        return quote(node.name)
    assert node.reach == "row"
    return apply_sql(node, [to_sql(arg, computed) for arg in node.args])


def apply_sql(node: Node, args: list[str]) -> str:
    """The node's own function around its arguments' SQL."""
    match node.name or node.op:
        case "and" | "or":
            joined = f"({args[0]} {node.op.upper()} {args[1]})"
            if not _can_fail(node.args[1]):
                return joined
            # SQL may compute either side first; the left side must be able to guard the right.
            settles = "TRUE" if node.op == "or" else "FALSE"
            return f"CASE WHEN {args[0]} = {settles} THEN {settles} ELSE {joined} END"
        case "case" | "if":
            # A column, such as a published method, may hold a text that is not among its labels.
            is_fixed = node.op == "case" and all(arm.is_constant for arm in node.args[1::2])
            if is_fixed and 0 < len(node.type.labels) <= _MOST_ENUM_LABELS:
                # DuckDB groups and joins on an ENUM several times faster than on text.
                labels = ", ".join(map(literal, sorted(node.type.labels)))
                args = [
                    f"CAST({sql} AS ENUM({labels}))" if place % 2 else sql
                    for place, sql in enumerate(args)
                ]
            arms = [f"WHEN {a} THEN {b}" for a, b in zip(args[::2], args[1::2], strict=False)]
            otherwise = [f"ELSE {args[-1]}"] if len(args) % 2 else []
            return " ".join(["CASE", *arms, *otherwise, "END"])
        case "coalesce":
            return f"coalesce({', '.join(args)})"
    assert node.function and node.function.sql
    form = node.function.sql
    return form.format(*args) if isinstance(form, str) else form(node.args, args)


def _can_fail(node: Node) -> bool:
    return any(
        part.function and part.function.can_fail and not _has_safe_constant(part)
        for part in node.walk()
    )


def _has_safe_constant(node: Node) -> bool:
    last = node.args[-1]
    return len(node.args) == 2 and last.is_constant and last.type.whole and bool(last.value)

"""What can be told of a condition, or a value, before any row is seen."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import Node
from ratespec.expr.render import render
from ratespec.tables.cells import encode

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
_FILLS_EMPTY = ("coalesce", "least", "greatest", "mean_of")
_Edge = tuple[float, int]  # a limit, and 1 or -1 if only what lies just past it counts


def fixed_value(node: Node) -> float | None:
    """The value that an expression has in every row, whatever its parameters are set to."""
    has_switch = any(part.op == "parameter" for part in node.walk())
    if has_switch and node.op in ("and", "or"):
        settling = float(node.op == "or")
        return settling if settling in map(fixed_value, node.args) else None
    return None if has_switch else Evaluator(node).known


def never_true(condition: Node) -> bool:
    """Whether no row can meet a condition. A parameter that switches it off does not count."""
    if condition.op == "or":
        return all(map(never_true, condition.args))
    parts = list(conjuncts(condition))
    if any(part.op == "or" and never_true(part) for part in parts):
        return True
    if any(fixed_value(part) not in (None, 1) for part in parts):
        return True
    written = set(map(render, parts))
    if any(part.op == "not" and render(part.args[0]) in written for part in parts):
        return True
    return _limits_cross(parts)


def conjuncts(condition: Node) -> Iterator[Node]:
    """The tests that `and` joins."""
    if condition.op == "between" and condition.meaning:
        yield from conjuncts(condition.meaning)
    elif condition.op == "and":
        for part in condition.args:
            yield from conjuncts(part)
    else:
        yield condition


def implies(condition: Node, other: Node) -> bool:
    """Whether a row that meets one condition plainly meets another, with no parameter to tell."""
    own = list(conjuncts(condition))
    written = set(map(render, own))
    limits = _limits([test for test in own if _is_literal_test(test)])

    def follows(test: Node) -> bool:
        needed = _limits([test]) if _is_literal_test(test) else {}
        return render(test) in written or any(
            name in limits and limits[name][0] >= low and limits[name][1] <= high
            for name, (low, high) in needed.items()
        )

    return all(map(follows, conjuncts(other)))


def never_empty(node: Node) -> bool:
    """Whether an expression plainly has a value in every row."""
    name = node.name or node.op
    if node.is_constant:
        return node.value is not None
    if name in _FILLS_EMPTY and node.function:
        return any(map(never_empty, node.args))
    if name in ("if", "case") and node.function:
        return len(node.args) % 2 == 1 and all(map(never_empty, [*node.args[1::2], node.args[-1]]))
    is_arithmetic = node.op in ("+", "-", "*", "/", "negate") or name in ("round", "abs")
    return is_arithmetic and node.function is not None and all(map(never_empty, node.args))


def _is_literal_test(test: Node) -> bool:
    return not any(part.op == "parameter" for part in test.walk())


def _limits_cross(tests: list[Node]) -> bool:
    return any(low > high for low, high in _limits(tests).values())


def _limits(tests: list[Node]) -> dict[str, tuple[_Edge, _Edge]]:
    """The range that comparisons with constants leave to each expression."""
    found: dict[str, tuple[_Edge, _Edge]] = {}
    for test in (test for test in tests if test.op in _MIRRORED):
        (subject, limit), op = test.args, test.op
        if Evaluator(subject).known is not None:
            subject, limit, op = limit, subject, _MIRRORED[op]
        value = encode(limit.value) if limit.is_constant else Evaluator(limit).known
        if value is None or math.isnan(value) or not subject.columns():
            continue
        low, high = found.get(render(subject), ((-math.inf, 0), (math.inf, 0)))
        if op in (">", ">=", "="):
            low = max(low, (value, int(op == ">")))
        if op in ("<", "<=", "="):
            high = min(high, (value, -int(op == "<")))
        found[render(subject)] = low, high
    return found

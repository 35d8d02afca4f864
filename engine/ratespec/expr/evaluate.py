"""A typed tree as a numpy function."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from ratespec.expr.context import Context
from ratespec.expr.function import RowError
from ratespec.expr.node import Node
from ratespec.expr.ruled_out import Known, RuledOut
from ratespec.tables.cells import encode
from ratespec.tables.types import Array, Mask

# Gives an array, or one numpy number where the value is the same in every row.
Compute = Callable[[Context], Any]


class Evaluator:
    """Computes one expression. It is built once and called for each day."""

    def __init__(self, node: Node) -> None:
        self.node = node

    @cached_property
    def _ruled_out(self) -> RuledOut:
        return RuledOut(self.node)

    @property
    def trimmed(self) -> Node:
        """What is computed: the expression without the parts that its constants rule out."""
        return self._ruled_out.trimmed

    @property
    def known(self) -> Known:
        """The cell that it gives in every row, where its constants settle that."""
        return self._ruled_out.known

    @cached_property
    def reads(self) -> frozenset[str]:
        return frozenset(self.trimmed.columns())

    @cached_property
    def _compute(self) -> Compute:
        return _build(self.trimmed)

    def __call__(self, context: Context) -> Array:
        compute = _recording(self.node, self._ruled_out) if context.workings else self._compute
        return _spread(compute(context), context)

    def for_rows(self, context: Context, wanted: Mask) -> Array:
        """Compute every row, but let only the wanted ones, or what they read on their day, fail."""
        context.asked = wanted
        values: Array = _guarded(self, context, lambda: wanted)
        return values

    def or_empty(self, context: Context) -> Array:
        """Compute a value that nothing uses: if any row fails, all are empty."""
        return _spread(_or_empty(self)(context), context)


def _or_empty(compute: Compute) -> Compute:
    def forgiving(context: Context) -> Any:
        guards = list(context.guards)
        try:
            return compute(context)
        except RowError:
            context.guards = guards
            return np.float64(np.nan)

    return forgiving


def _spread(values: Any, context: Context) -> Array:
    spread: Array = values if values.ndim else np.full(context.frame.size, values)
    return spread


def _guarded(compute: Compute, context: Context, guard: Callable[[], Mask]) -> Any:
    context.guards.append(guard)
    values = compute(context)
    context.guards.pop()
    return values


def _build(node: Node) -> Compute:
    return _plain(node, [_build(part) for part in _parts(node)])


def _parts(node: Node) -> tuple[Node, ...]:
    if node.reach == "history":
        return ()
    return (node.meaning,) if node.meaning else node.args


def _recording(node: Node, ruled_out: RuledOut) -> Compute:
    """Build a function that also records each node's value, even one that is ruled out."""
    parts = [_recording(part, ruled_out) for part in _parts(node)]
    for place in ruled_out.places.get(node, ()):
        parts[place] = _or_empty(parts[place])
    compute = _plain(node, parts)
    if node.type.kind == "convention":
        return compute

    def recorded(context: Context) -> Any:
        values = compute(context)
        assert context.workings
        context.workings.values[node] = _spread(values, context)
        return values

    return recorded


def _plain(node: Node, args: list[Compute]) -> Compute:
    if node.meaning:
        return args[0]
    if node.is_constant and isinstance(text := node.value, str):
        # A plan may outlast this command, and a text's number may not.
        return lambda _: np.float64(encode(text))
    if node.is_constant:
        constant = node.value if node.type.kind == "convention" else np.float64(encode(node.value))
        return lambda _: constant
    if node.op == "column":
        name = node.name
        return lambda context: context.frame.columns[name]
    if node.reach == "history":
        return _previous(node.args[0].name)
    if lazy := _LAZY.get(node.name or node.op):
        return lazy(args)
    return _function(node, args) if node.reach == "row" else _across_rows(node, args)


def _previous(column: str) -> Compute:
    def compute(context: Context) -> Array:
        assert context.previous
        return context.previous(context.frame, column)

    return compute


def _function(node: Node, args: list[Compute]) -> Compute:
    function = node.function
    assert function and function.numpy
    numpy = function.numpy
    for place, (_, kind) in enumerate(function.parameters(len(args)) or []):
        if kind.endswith("!"):
            args[place] = _always(node.args[place].value)
    if function.in_context:
        args = [lambda context: context, *args]
    if not function.can_fail:
        if len(args) == 2:
            left, right = args
            return lambda context: numpy(left(context), right(context))
        return lambda context: numpy(*[arg(context) for arg in args])

    def compute(context: Context) -> Any:
        values = [arg(context) for arg in args]
        try:
            return numpy(*values)
        except RowError:
            # Perhaps only rows whose result is not wanted failed: empty those and try again.
            wanted = context.wanted()
            cells = (np.ndarray, np.floating)
            return numpy(
                *[np.where(wanted, v, np.nan) if isinstance(v, cells) else v for v in values]
            )

    return compute


def _always(value: object) -> Compute:
    return lambda _: value


def _across_rows(node: Node, args: list[Compute]) -> Compute:
    assert node.function and node.function.numpy
    numpy = node.function.numpy

    def compute(context: Context) -> Any:
        if not context.frame.size:
            return np.empty(0)
        guards, context.guards = context.guards, []  # other rows' values are wanted too
        values = [_spread(arg(context), context) for arg in args]
        context.guards, context.borrowed = guards, []
        try:
            result = numpy(context, *values)
        except RowError:
            # Perhaps only days on which no row is wanted failed: empty those and try again.
            days, context.borrowed = context.on_days_asked(), []
            result = numpy(context, *[np.where(days, cells, np.nan) for cells in values])
        if context.workings and node.reach == "neighbours":
            context.workings.neighbours[node] = context.borrowed
        return result

    return compute


def _and(args: list[Compute]) -> Compute:
    def compute(context: Context) -> Any:
        left = args[0](context)
        right = _guarded(args[1], context, lambda: left != 0)
        return np.where(np.fmin(left, right) == 0, 0.0, left * right)

    return compute


def _or(args: list[Compute]) -> Compute:
    def compute(context: Context) -> Any:
        left = args[0](context)
        right = _guarded(args[1], context, lambda: left != 1)
        return np.where(np.fmax(left, right) == 1, 1.0, left * right)

    return compute


def _case(args: list[Compute]) -> Compute:
    arms = list(zip(args[::2], args[1::2], strict=False))
    otherwise = args[-1] if len(args) % 2 else _always(np.float64(np.nan))

    def compute(context: Context) -> Any:
        outer, taken = len(context.guards), []
        for test, then in arms:
            holds = test(context) == 1
            taken.append((holds, _guarded(then, context, partial(np.asarray, holds))))
            context.guards.append(partial(np.logical_not, holds))
        result = otherwise(context)
        del context.guards[outer:]
        for holds, values in reversed(taken):
            result = np.where(holds, values, result)
        return result

    return compute


def _coalesce(args: list[Compute]) -> Compute:
    def compute(context: Context) -> Any:
        values = args[0](context)
        for arg in args[1:]:
            empty = np.isnan(values)
            values = np.where(empty, _guarded(arg, context, partial(np.asarray, empty)), values)
        return values

    return compute


_LAZY = {"and": _and, "or": _or, "case": _case, "if": _case, "coalesce": _coalesce}

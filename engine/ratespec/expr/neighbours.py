"""Functions that read other rows along a step's `along` column, or the day before."""

from __future__ import annotations

import numpy as np

from ratespec.expr.context import Context
from ratespec.expr.function import Function
from ratespec.expr.scalars import mean_of_known
from ratespec.tables.frame import gather
from ratespec.tables.types import NUMBER, Array, Index, Mask

STRAIGHT_LINES = ("interpolate", "extrapolate")


def _eligible(values: Array, among: Array | None) -> Mask:
    return ~np.isnan(values) if among is None else among == 1


def _below(context: Context, values: Array, among: Array | None = None) -> Array:
    return context.borrow(values, context.axis.below(_eligible(values, among)))


def _above(context: Context, values: Array, among: Array | None = None) -> Array:
    return context.borrow(values, context.axis.above(_eligible(values, among)))


def _either_side(context: Context, values: Array) -> Array:
    return mean_of_known(_below(context, values), _above(context, values))


def _nearest(context: Context, values: Array) -> Array:
    axis, known = context.axis, ~np.isnan(values)
    below, above = axis.below(known), axis.above(known)
    down, up = axis.steps_to(below), axis.steps_to(above)
    return mean_of_known(
        context.borrow(values, np.where(down <= up, below, -1)),
        context.borrow(values, np.where(up <= down, above, -1)),
    )


def _line(context: Context, values: Array, first: Index, second: Index) -> Array:
    position = context.axis.position
    start, end = context.borrow(values, first), context.borrow(values, second)
    origin = gather(position, first)
    return start + (end - start) * (position - origin) / (gather(position, second) - origin)


def _interpolate(context: Context, values: Array, among: Array | None = None) -> Array:
    axis, anchors = context.axis, _eligible(values, among)
    between = _line(context, values, axis.below(anchors), axis.above(anchors))
    return np.where(anchors, values, between)


def _extrapolate(context: Context, values: Array, among: Array | None = None) -> Array:
    axis, anchors = context.axis, _eligible(values, among)
    below, above = axis.below(anchors), axis.above(anchors)
    near = np.where(above < 0, below, np.where(below < 0, above, -1))
    far = np.where(near < 0, -1, np.where(above < 0, below[near], above[near]))
    return np.where(anchors, values, _line(context, values, far, near))


def _running_sum(context: Context, values: Array) -> Array:
    axis = context.axis
    ordered = np.nan_to_num(values[axis.order])
    totals = np.empty(len(values))
    # A total is built within its own group, so other days' rows cannot touch its last digit.
    for places in np.split(axis.places, np.flatnonzero(np.diff(axis.ids)) + 1):
        totals[axis.order[places]] = ordered[places].cumsum()
    return totals


_AMONG = "x: number, [among: boolean]"
NEIGHBOURS = [
    Function("nearest_below", "x: same, [among: boolean]", None,
             "`x` in the nearest earlier row that has one or, if given, for which `among` is true.",
             _below, reach="neighbours"),
    Function("nearest_above", "x: same, [among: boolean]", None, "The same, looking onward.",
             _above, reach="neighbours"),
    Function("next_below", "x: same", None, "`x` in the row just before, empty or not.",
             lambda context, x: _below(context, x, np.ones(len(x))), reach="neighbours"),
    Function("next_above", "x: same", None, "`x` in the row just after, empty or not.",
             lambda context, x: _above(context, x, np.ones(len(x))), reach="neighbours"),
    Function("nearest", "x: number", NUMBER,
             "`x` in the other row fewest steps away that has one; the mean if two are as near.",
             _nearest, reach="neighbours"),
    Function("either_side", "x: number", NUMBER,
             "The mean of the nearest `x` on each side, or the one side that has one.",
             _either_side, reach="neighbours"),
    Function("interpolate", _AMONG, NUMBER,
             "The straight line between the nearest rows each side that have an `x` or, if given, "
             "for which `among` is true.", _interpolate, reach="neighbours"),
    Function("extrapolate", _AMONG, NUMBER,
             "Beyond the first or last such row, the straight line through the nearest two.",
             _extrapolate, reach="neighbours"),
    Function("running_sum", "x: number", NUMBER, "The total of this row and those before it.",
             _running_sum, reach="neighbours"),
    Function("previous", "column: same", None,
             "This table's column for the same keys on the previous business day, or in the "
             "previous period of a table with `every`.", reach="history"),
    Function("change", "column: number", NUMBER, "The column less its previous value.",
             means="column - previous(column)"),
]  # fmt: skip

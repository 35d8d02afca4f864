"""Functions of a group of rows. Each gives every row its group's result, and skips empty cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ratespec.expr.context import Context
from ratespec.expr.function import FAIL_SQL, Function, Operand, refuse
from ratespec.expr.operators import whole_if_all_are
from ratespec.tables.cells import sort_key
from ratespec.tables.frame import blank, gather
from ratespec.tables.numbers import TOLERANCE, exact_sums, number_sql, settle, settle_sql
from ratespec.tables.types import BOOLEAN, NUMBER, TEXT, WHOLE, Array


def _count(context: Context, values: Array | None = None) -> Array:
    ids = context.groups.ids
    known = np.ones(len(ids)) if values is None else ~np.isnan(values) + 0.0
    return np.bincount(ids, known).astype(np.float64)[ids]


def _sum(context: Context, values: Array) -> Array:
    ids, first = context.groups
    known = ~np.isnan(values)
    if known.all():
        return exact_sums(values, ids, len(first))[ids]
    sums = exact_sums(values[known], ids[known], len(first))
    return np.where(np.bincount(ids, known, len(first)) > 0, sums, np.nan)[ids]


def _sum_sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
    return f"sum({sql[0]})" if args[0].type.whole else f"exact_sum({sql[0]})"


def _product(context: Context, values: Array) -> Array:
    """Multiplies from the smallest value up, so that the order of rows cannot move a digit."""
    ids, first = context.groups
    order = np.lexsort((values, ids))
    order = order[~np.isnan(values[order])]
    products = np.ones(len(first))
    np.multiply.at(products, ids[order], values[order])
    refuse(~np.isfinite(products[ids]), "the product is too large")
    return np.where(_count(context, values) > 0, products[ids], np.nan)


def _product_sql(_: Sequence[Operand], sql: Sequence[str]) -> str:
    product = f"list_product(list_sort(list({sql[0]})))"
    return f"CASE WHEN NOT isfinite({product}) THEN {FAIL_SQL} ELSE {product} END"


def _rank(context: Context, values: Array) -> Array:
    ids, settled = context.groups.ids, settle(values)
    order = np.lexsort((settled, ids))
    places = np.arange(len(order))
    starts_group = np.diff(ids[order], prepend=-1) != 0
    starts_tie = starts_group | (np.diff(settled[order], prepend=np.nan) != 0)
    group_start, tie_start = (np.maximum.accumulate(places * s) for s in (starts_group, starts_tie))
    ranks = np.empty(len(order))
    ranks[order] = tie_start - group_start + 1
    return np.where(np.isnan(values), np.nan, ranks)


def _rank_sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
    """`sql` ends with the group's PARTITION BY clause."""
    value = settle_sql(sql[0]) if args[0].type.kind == "number" else sql[0]
    rank = f"rank() OVER ({sql[-1]} ORDER BY {value} NULLS LAST)"
    return f"CASE WHEN {sql[0]} IS NOT NULL THEN CAST({rank} AS DOUBLE) END"


def _extreme(choose: np.ufunc) -> Callable[[Context, Array], Array]:
    def numpy(context: Context, values: Array) -> Array:
        ids, first = context.groups
        best = blank(len(first))
        choose.at(best, ids, values)
        return best[ids]

    return numpy


def _extreme_text(choose: np.ufunc) -> Callable[[Context, Array], Array]:
    def numpy(context: Context, codes: Array) -> Array:
        ranks = sort_key(codes, TEXT)
        known = ~np.isnan(ranks)
        code_of_rank = blank(len(codes))
        code_of_rank[ranks[known].astype(np.intp)] = codes[known]
        best = _extreme(choose)(context, ranks)
        return gather(code_of_rank, np.fmax(best, -1).astype(np.intp))

    return numpy


def _only(context: Context, values: Array) -> Array:
    least, most = _extreme(np.fmin)(context, values), _extreme(np.fmax)(context, values)
    refuse(most - least > TOLERANCE, "the rows of one group hold different values")
    return least


def _only_sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
    least, most = f"min({sql[0]})", f"max({sql[0]})"
    is_number = args[0].type.kind == "number"
    differ = f"{most} - {least} > {number_sql(TOLERANCE)}" if is_number else f"{most} <> {least}"
    return f"CASE WHEN {differ} THEN {FAIL_SQL} ELSE {least} END"


def _median(context: Context, values: Array) -> Array:
    ids = context.groups.ids
    ordered = values[np.lexsort((values, ids))]  # empty cells come last in each group
    sizes = np.bincount(ids)
    start = (sizes.cumsum() - sizes)[ids]
    known = _count(context, values).astype(np.intp)
    middle: Array = ordered[start + np.maximum(known - 1, 0) // 2] + ordered[start + known // 2]
    return middle / 2


_SMALLEST, _LARGEST = "The smallest; texts go alphabetically.", "The largest."
AGGREGATES = [
    Function("count", "[x: same]", WHOLE, "How many rows, or how many in which `x` is not empty.",
             _count, lambda _, sql: f"CAST(count({sql[0] if sql else '*'}) AS DOUBLE)",
             reach="group"),
    Function("sum", "x: number", whole_if_all_are, "The total; empty if every `x` is.",
             _sum, _sum_sql, reach="group"),
    Function("product", "x: number", NUMBER, "All the values multiplied; empty if every `x` is.",
             _product, _product_sql, reach="group"),
    Function("rank", "x: text", WHOLE, "", lambda context, x: _rank(context, sort_key(x, TEXT)),
             _rank_sql, reach="group", differs_by_row=True),
    Function("rank", "x: same", WHOLE,
             "The row's place, from 1 for the lowest `x`. Ties share the lowest place, and texts "
             "go alphabetically.",
             _rank, _rank_sql, reach="group", differs_by_row=True),
    Function("mean", "x: number", NUMBER, "The mean.", means="sum(x) / count(x)", reach="group"),
    Function("mean", "x: number, weight: number", NUMBER, "The weighted mean.",
             means="sum(x * weight) / sum(if(x is not null, weight))", reach="group"),
    Function("median", "x: number", NUMBER, "The middle value, or the mean of the middle two.",
             _median, "median({0})", reach="group"),
    Function("sd", "x: number", NUMBER, "The sample standard deviation; empty for one value.",
             means="sd(x, 1)", reach="group"),
    Function("sd", "x: number, times: number", NUMBER,
             "The same, where each row stands for `times` equal values.",
             means="if(sum(if(x is not null, times)) > 1, sqrt("
                   "sum(times * (x - mean(x, times)) * (x - mean(x, times)))"
                   " / (sum(if(x is not null, times)) - 1)))", reach="group"),
    Function("min", "x: text", None, "", _extreme_text(np.fmin), "min({0})", reach="group"),
    Function("min", "x: same", None, _SMALLEST, _extreme(np.fmin), "min({0})", reach="group"),
    Function("max", "x: text", None, "", _extreme_text(np.fmax), "max({0})", reach="group"),
    Function("max", "x: same", None, _LARGEST, _extreme(np.fmax), "max({0})", reach="group"),
    Function("any", "condition: boolean", BOOLEAN, "Whether it is true in any row.",
             means="coalesce(max(condition), false)", reach="group"),
    Function("all", "condition: boolean", BOOLEAN, "Whether it is true in every row.",
             means="min(coalesce(condition, false))", reach="group"),
    Function("only", "x: same", None, "The one value that the rows share; an error if they differ.",
             _only, _only_sql, reach="group"),
]  # fmt: skip

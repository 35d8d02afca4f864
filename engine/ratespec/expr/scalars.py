"""Functions of one row's numbers and texts."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ratespec.expr.function import FAIL_SQL, Function, Operand, refuse
from ratespec.expr.operators import whole_if_all_are
from ratespec.tables.cells import Cell, decode, encode, show
from ratespec.tables.exact_product import exact_product
from ratespec.tables.grouping import group_rows
from ratespec.tables.numbers import (
    DECIMALS,
    MOST_EXACT_UNITS,
    TOLERANCE,
    number_sql,
    round_half_away,
    round_sql,
)
from ratespec.tables.types import BOOLEAN, DATE, NUMBER, TEXT, WHOLE, Array, Type

_NEAR = number_sql(TOLERANCE)
_LARGEST_EXPONENT = 709


def _decimals(args: Sequence[Operand]) -> int:
    return int(args[1].value or 0) if len(args) > 1 else 0


def _exact_product(decimals: float, *factors: Array) -> Array:
    product = exact_product(int(decimals), *factors)
    too_large = np.abs(product) * 10.0**decimals >= MOST_EXACT_UNITS
    refuse(too_large, f"the product is too large to be exact to {decimals:.0f} decimals")
    return product


def _sqrt(x: Array) -> Array:
    refuse(x < -TOLERANCE, "the square root of a negative number")
    return np.sqrt(np.abs(x))


def _power(base: Array, exponent: Array) -> Array:
    given = base * 0.0 + exponent * 0.0
    result: Array = np.power(base, exponent) + given
    refuse(~np.isfinite(result) & ~np.isnan(given), "this power has no finite value")
    return result


def _by_c_library(function: Callable[[float], float], x: Array) -> Array:
    """numpy's own forms differ from the C library's, and so from DuckDB's, in the last digit."""
    distinct, places = np.unique(x, return_inverse=True)
    return np.array([function(value) for value in distinct.tolist()])[places].reshape(np.shape(x))


def _ln(x: Array) -> Array:
    refuse(x < TOLERANCE, "the logarithm of zero or of a negative number")
    return _by_c_library(math.log, x)


def _exp(x: Array) -> Array:
    refuse(x > _LARGEST_EXPONENT, "exp() of this number is too large")
    return _by_c_library(math.exp, x)


def mean_of_known(*values: Array) -> Array:
    total = reduce(np.add, [np.where(np.isnan(value), 0.0, value) for value in values])
    count = reduce(np.add, [~np.isnan(value) + 0.0 for value in values])
    return np.divide(total, np.where(count > 0, count, np.nan))


def _mean_of_known_sql(_: Sequence[Operand], sql: Sequence[str]) -> str:
    total = " + ".join(f"coalesce({value}, 0e0)" for value in sql)
    count = " + ".join(f"CAST({value} IS NOT NULL AS DOUBLE)" for value in sql)
    return f"(({total}) / nullif({count}, 0))"


def _by_value(compute: Callable[..., Cell], column: Type = TEXT) -> Callable[..., Array]:
    """Lift a function of Python values to arrays, calling it once for each distinct row."""

    def numpy(*arrays: Any) -> Array:
        cells = np.broadcast_arrays(*map(np.atleast_1d, arrays))
        groups = group_rows(cells, len(cells[0]))
        distinct = [[decode(cell[row], column) for cell in cells] for row in groups.first]
        results = [None if None in values else compute(*values) for values in distinct]
        found = np.fromiter(map(encode, results), np.float64)[groups.ids]
        return found.reshape(np.broadcast(*arrays).shape)

    return numpy


def _listed(
    template: str, separator: str = ", "
) -> Callable[[Sequence[Operand], Sequence[str]], str]:
    return lambda _, sql: template.format(separator.join(sql))


SCALARS = [
    Function("if", "condition: boolean, then: same, [otherwise: same]", None,
             "`then` where the condition is true; else `otherwise`, or empty."),
    Function("coalesce", "value: same, ...", None, "The first value that is not empty."),
    Function("round", "x: number, [decimals: number!]",
             lambda args: Type("number", _decimals(args)),
             "Round to 0 to 10 decimals; halves go away from zero.",
             lambda x, decimals=0: round_half_away(x, int(decimals)),
             lambda args, sql: round_sql(sql[0], _decimals(args)),
             choices=tuple(range(DECIMALS + 1))),
    Function("exact_product", "decimals: number!, x: number, ...",
             lambda args: Type("number", int(args[0].value or 0)),
             "The numbers multiplied exactly and then rounded once, as money needs. Each is read "
             "to 15 significant digits.",
             _exact_product, can_fail=True, choices=tuple(range(DECIMALS + 1))),
    Function("abs", "x: number", whole_if_all_are, "The size without its sign.",
             np.abs, "abs({0})"),
    Function("floor", "x: number", WHOLE, "The whole number at or below.",
             lambda x: np.floor(x + TOLERANCE), f"floor({{0}} + {_NEAR})"),
    Function("ceil", "x: number", WHOLE, "The whole number at or above.", means="0 - floor(-x)"),
    Function("sqrt", "x: number", NUMBER, "The square root.", _sqrt,
             f"CASE WHEN {{0}} < -{_NEAR} THEN {FAIL_SQL} ELSE sqrt(abs({{0}})) END",
             can_fail=True),
    Function("power", "base: number, exponent: number", NUMBER, "A number raised to a power.",
             _power, can_fail=True),
    Function("ln", "x: number", NUMBER, "The natural logarithm.", _ln,
             f"CASE WHEN {{0}} < {_NEAR} THEN {FAIL_SQL} ELSE ln({{0}}) END", can_fail=True),
    Function("exp", "x: number", NUMBER, "The number e raised to this power.", _exp,
             f"CASE WHEN {{0}} > {_LARGEST_EXPONENT} THEN {FAIL_SQL} ELSE exp({{0}}) END",
             can_fail=True),
    Function("least", "value: same, ...", None, "The smallest of the values that are not empty.",
             lambda *values: reduce(np.fmin, values), _listed("least({})")),
    Function("greatest", "value: same, ...", None, "The largest of the values that are not empty.",
             lambda *values: reduce(np.fmax, values), _listed("greatest({})")),
    Function("mean_of", "value: number, ...", NUMBER, "The mean of the values that are not empty.",
             mean_of_known, _mean_of_known_sql),
    Function("concat", "text: text, ...", TEXT, "Texts end to end; empty if any of them is.",
             _by_value(lambda *texts: "".join(texts)), _listed("({})", " || ")),
    Function("contains", "text: text, part: text", BOOLEAN, "Whether the text holds the part.",
             _by_value(lambda text, part: part in text), "contains({0}, {1})"),
    Function("replace", "text: text, old: text, new: text", TEXT, "The text with a part replaced.",
             _by_value(lambda text, old, new: text.replace(old, new) if old else text),
             "replace({0}, {1}, {2})"),
    Function("date_text", "date: date", TEXT, "A date as the text YYYY-MM-DD.",
             _by_value(show, DATE), "CAST({0} AS VARCHAR)"),
]  # fmt: skip

"""Arithmetic, comparison and logic. An empty operand gives an empty result, as in SQL."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from ratespec.expr.function import FAIL_SQL, Function, Operand, refuse, truth
from ratespec.tables.cells import day_number
from ratespec.tables.numbers import TOLERANCE, number_sql
from ratespec.tables.types import BOOLEAN, DATE, NUMBER, WHOLE, Array, Mask, Type

_NEAR = number_sql(TOLERANCE)
_PAIR = "a: number, b: number"
_FIRST_DAY, _LAST_DAY = day_number(dt.date.min), day_number(dt.date.max)


def whole_if_all_are(args: Sequence[Operand]) -> Type:
    return WHOLE if all(arg.type.whole for arg in args) else NUMBER


def whole_periods(dates: Array, counts: Array) -> Array:
    """The days or months to move each date by. An empty date may have any count."""
    nearest = np.rint(counts)
    refuse((np.abs(counts - nearest) > TOLERANCE) & ~np.isnan(dates), "a whole number is needed")
    return nearest


def whole_periods_sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
    date, count = sql
    if args[1].type.whole:
        return f"CAST({count} AS INTEGER)"
    return (
        f"CASE WHEN abs({count} - round({count})) > {_NEAR} AND {date} IS NOT NULL "
        f"THEN {FAIL_SQL} ELSE CAST({count} AS INTEGER) END"
    )


def real_dates(days: Array) -> Array:
    refuse((days > _LAST_DAY) | (days < _FIRST_DAY), "the date is out of range")
    return days


def _divide(a: Array, b: Array) -> Array:
    refuse((np.abs(b) < TOLERANCE) & ~np.isnan(a), "division by zero")
    return a / b


def _divide_sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
    if args[1].is_constant and args[1].value and abs(args[1].value) >= TOLERANCE:
        return f"({sql[0]} / {sql[1]})"
    return f"divide_or_fail({sql[0]}, {sql[1]})"


def _comparison(op: str, holds: Callable[[Array], Mask], near_sql: str) -> Function:
    def numpy(a: Array, b: Array) -> Array:
        gap = a - b
        return truth(holds(gap), gap)

    def sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
        if args[0].type.kind != "number" or all(arg.type.whole for arg in args):
            return f"({sql[0]} {op} {sql[1]})"
        return f"({near_sql.format(f'{sql[0]} - {sql[1]}', _NEAR)})"

    return Function(op, "a: same, b: same", BOOLEAN, numpy=numpy, sql=sql)


def _is_in(value: Array, *choices: Array) -> Array:
    gaps = [np.abs(value - choice) for choice in choices]
    return np.where(reduce(np.fmin, gaps) <= TOLERANCE, 1.0, reduce(np.add, gaps) * 0.0)


def _is_in_sql(args: Sequence[Operand], sql: Sequence[str]) -> str:
    if args[0].type.kind != "number" or all(arg.type.whole for arg in args):
        return f"({sql[0]} IN ({', '.join(sql[1:])}))"
    return f"({' OR '.join(f'abs({sql[0]} - {choice}) <= {_NEAR}' for choice in sql[1:])})"


def _shift(op: str, sign: int) -> Function:
    return Function(
        op,
        "date: date, days: number",
        DATE,
        numpy=lambda date, days: real_dates(date + sign * whole_periods(date, days)),
        sql=lambda args, sql: f"real_date({sql[0]} {op} {whole_periods_sql(args, sql)})",
        can_fail=True,
    )


OPERATORS = [
    Function("+", _PAIR, whole_if_all_are, numpy=np.add, sql="({0} + {1})"),
    _shift("+", 1),
    Function("-", _PAIR, whole_if_all_are, numpy=np.subtract, sql="({0} - {1})"),
    _shift("-", -1),
    Function("-", "a: date, b: date", WHOLE, numpy=np.subtract, sql="CAST({0} - {1} AS DOUBLE)"),
    Function("*", _PAIR, whole_if_all_are, numpy=np.multiply, sql="({0} * {1})"),
    Function("/", _PAIR, NUMBER, numpy=_divide, sql=_divide_sql, can_fail=True),
    Function("negate", "a: number", whole_if_all_are, numpy=np.negative, sql="(-{0})"),
    _comparison("=", lambda gap: np.abs(gap) <= TOLERANCE, "abs({0}) <= {1}"),
    _comparison("<>", lambda gap: np.abs(gap) > TOLERANCE, "abs({0}) > {1}"),
    _comparison("<", lambda gap: gap < -TOLERANCE, "{0} < -{1}"),
    _comparison("<=", lambda gap: gap <= TOLERANCE, "{0} <= {1}"),
    _comparison(">", lambda gap: gap > TOLERANCE, "{0} > {1}"),
    _comparison(">=", lambda gap: gap >= -TOLERANCE, "{0} >= -{1}"),
    Function("in", "value: same, choice: same, ...", BOOLEAN, numpy=_is_in, sql=_is_in_sql),
    Function("between", "x: same, low: same, high: same", BOOLEAN, means="x >= low and x <= high"),
    Function("is null", "a: same", BOOLEAN, numpy=lambda a: np.isnan(a) + 0.0, sql="({0} IS NULL)"),
    Function("not", "a: boolean", BOOLEAN, numpy=lambda a: 1.0 - a, sql="(NOT {0})"),
    # These decide which of their operands are computed, so the evaluators handle them.
    Function("and", "a: boolean, b: boolean", BOOLEAN),
    Function("or", "a: boolean, b: boolean", BOOLEAN),
]

FAILING_MACROS = ("divide_or_fail", "real_date")
SQL_MACROS = f"""
CREATE MACRO divide_or_fail(a, b) AS
    CASE WHEN abs(b) < {_NEAR} AND a IS NOT NULL THEN {FAIL_SQL} ELSE a / b END;
CREATE MACRO real_date(d) AS
    CASE WHEN d NOT BETWEEN DATE '0001-01-01' AND DATE '9999-12-31' THEN {FAIL_SQL} ELSE d END;
"""

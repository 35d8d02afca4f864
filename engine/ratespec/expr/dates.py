"""Functions of dates and of the spec's calendar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ratespec.errors import CalculationError
from ratespec.expr.function import Function
from ratespec.expr.node import Node
from ratespec.expr.operators import real_dates, whole_periods, whole_periods_sql
from ratespec.finance import calendar as dates
from ratespec.finance.calendar import WEEKDAYS, Calendar
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.sql import literal, quote
from ratespec.tables.types import DATE, WHOLE, Array, Index

_A_MONDAY = 4
_YEARS = range(1900, 2201)  # the SQL holds a number for each day between the holidays

DATES = [
    Function("year", "date: date", WHOLE, "The year.",
             lambda date: dates.month_number(date) // 12 + 1970, "CAST(year({0}) AS DOUBLE)"),
    Function("month", "date: date", WHOLE, "The month, from 1 to 12.",
             lambda date: dates.month_number(date) % 12 + 1, "CAST(month({0}) AS DOUBLE)"),
    Function("month_start", "date: date", DATE, "The first day of the date's month.",
             lambda date: dates.month_start(dates.month_number(date)),
             "CAST(date_trunc('month', {0}) AS DATE)"),
    Function("quarter_start", "date: date", DATE, "The first day of the date's calendar quarter.",
             lambda date: dates.month_start(dates.month_number(date) // 3 * 3),
             "CAST(date_trunc('quarter', {0}) AS DATE)"),
    Function("add_months", "date: date, months: number", DATE,
             "The same day so many months later, or that month's last day.",
             lambda date, months: real_dates(dates.add_months(date, whole_periods(date, months))),
             lambda args, sql:
                 f"real_date(CAST({sql[0]} + to_months({whole_periods_sql(args, sql)}) "
                 "AS DATE))",
             can_fail=True),
    Function("latest_weekday", "date: date, weekday: text!", DATE,
             "The latest such day, as in 'tuesday', on or before the date.",
             dates.latest_weekday,
             lambda args, sql: f"({sql[0]} - CAST((isodow({sql[0]}) + "
                               f"{6 - WEEKDAYS.index(args[1].value)}) % 7 AS INTEGER))",
             choices=WEEKDAYS),
    Function("next_business_day", "date: date", DATE, "The first business day after the date.",
             lambda context, date: context.calendar.following(date), "next_business_day({0})",
             in_context=True),
    Function("previous_business_day", "date: date", DATE, "The last business day before the date.",
             lambda context, date: context.calendar.preceding(date), "previous_business_day({0})",
             in_context=True),
]  # fmt: skip


def calendar_macros(calendar: Calendar) -> str:
    """SQL that defines the two business-day functions for this calendar."""
    for day in (day for day in calendar.holidays if day.year not in _YEARS):
        cause = f"the holiday {day} is outside the years {_YEARS[0]} to {_YEARS[-1]}"
        raise CalculationError(
            cause, f"the {calendar.name} calendar or holidays table", "Correct its year."
        )
    moves = {"next_business_day": Calendar.following, "previous_business_day": Calendar.preceding}
    return "".join(_macro(name, move, calendar) for name, move in moves.items())


def business_day_joins(node: Node) -> tuple[dict[Node, str], str]:
    """SQL for each business-day function of a column, and the joins that it needs.

    Over millions of rows, looking the answer up by date costs a fifth of working it out.
    """
    moves: dict[Node, str] = {}
    joins = ""
    for part in node.walk():
        if part.function and part.function.in_context and part.args[0].op == "column":
            day, moved, column = (
                f"_day_{len(moves)}",
                f"_moved_{len(moves)}",
                quote(part.args[0].name),
            )
            moves[part] = f"coalesce({moved}, {part.name}({column}))"
            days = f"SELECT DATE '2010-01-01' + CAST(range AS INTEGER) AS {day} FROM range(10000)"
            joins += f"\n  LEFT JOIN (SELECT *, {part.name}({day}) AS {moved} FROM ({days}))"
            joins += f" ON {day} = {column}"
    return moves, joins


def _macro(name: str, move: Callable[[Calendar, Array], Array], calendar: Calendar) -> str:
    """SQL that defines one business-day function.

    Near the holidays each date's gap is read from strings of bits, which DuckDB indexes several
    times faster than a list. Anywhere else it follows from the weekday.
    """
    holidays = [day_number(day) for day in calendar.holidays] or [0]
    near = np.arange(min(holidays) - 7, max(holidays) + 8, dtype=np.float64)
    week = np.arange(_A_MONDAY, _A_MONDAY + 7, dtype=np.float64)
    gaps: Index = (move(calendar, near) - near).astype(np.intp)
    first, last = literal(day_date(near[0])), literal(day_date(near[-1]))
    bits = [
        f"{2**place} * get_bit(CAST(unhex('{np.packbits(abs(gaps) >> place & 1).tobytes().hex()}') "
        f"AS BIT), CAST(d - {first} AS INTEGER))"
        for place in range(int(abs(gaps).max()).bit_length())
    ]
    weekly = abs(move(replace(calendar, holidays=()), week) - week).astype(int).tolist()
    by_weekday = " ".join(f"WHEN {day} THEN {gap}" for day, gap in enumerate(weekly, 1) if gap > 1)
    return (
        f"CREATE OR REPLACE TEMP MACRO {name}(d) AS d {'+' if gaps[0] > 0 else '-'} "
        f"CASE WHEN d >= {first} AND d <= {last} THEN {' + '.join(bits)} "
        f"ELSE {f'CASE isodow(d) {by_weekday} ELSE 1 END' if by_weekday else 1} END;"
    )

"""Functions of dates and of the spec's calendar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ratespec.expr.function import Function
from ratespec.expr.operators import real_dates, whole_number_sql, whole_numbers
from ratespec.finance import calendar as dates
from ratespec.finance.calendar import WEEKDAYS, Calendar
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.sql_text import literal
from ratespec.tables.types import DATE, WHOLE, Array

_A_MONDAY = 4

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
             lambda date, months: real_dates(dates.add_months(date, whole_numbers(months))),
             lambda args, sql:
                 f"real_date(CAST({sql[0]} + to_months({whole_number_sql(args[1], sql[1])}) "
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
    moves = {"next_business_day": Calendar.following, "previous_business_day": Calendar.preceding}
    return "".join(_macro(name, move, calendar) for name, move in moves.items())


def _macro(name: str, move: Callable[[Calendar, Array], Array], calendar: Calendar) -> str:
    """Look up the gap by date near the holidays, and by weekday anywhere else."""
    holidays = [day_number(day) for day in calendar.holidays] or [0]
    near = np.arange(min(holidays) - 7, max(holidays) + 8, dtype=np.float64)
    week = np.arange(_A_MONDAY, _A_MONDAY + 7, dtype=np.float64)
    gaps = (move(calendar, near) - near).astype(int).tolist()
    weekly = (move(replace(calendar, holidays=()), week) - week).astype(int).tolist()
    place = f"greatest(d - {literal(day_date(near[0] - 1))}, 0)"
    return (
        f"SET VARIABLE {name} = CAST('{gaps}' AS INTEGER[]);"
        f"CREATE OR REPLACE MACRO {name}(d) AS "
        f"d + coalesce(getvariable('{name}')[{place}], {weekly}[isodow(d)]);"
    )

"""Dates as days since 1970-01-01, and months as months since January 1970."""

from __future__ import annotations

import numpy as np

from ratespec.finance.arrays import Fault, Flags, Floats, Integers

_EARLIEST, _LATEST = -719162, 2932896  # 1 January of the year 1, and 31 December 9999

# The calendar repeats every 400 years, and a table is much faster than numpy's conversions.
_CYCLE_MONTHS, _CYCLE_DAYS = 4800, 146097
_MONTH_STARTS = np.arange(_CYCLE_MONTHS + 1).astype("M8[M]").astype("M8[D]").astype(np.int64)
_MONTH_LENGTHS = np.diff(_MONTH_STARTS)


def month_and_day(dates: Integers) -> tuple[Integers, Integers]:
    """Each date's month, and its day of that month counting from 1."""
    cycles, days = np.divmod(dates, _CYCLE_DAYS)
    months = _MONTH_STARTS.searchsorted(days, side="right") - 1
    return cycles * _CYCLE_MONTHS + months, days - _MONTH_STARTS[months] + 1


def date_in_month(months: Integers, day: Integers) -> Integers:
    """That day of each month, or the month's last day if it is too short."""
    cycles, month = np.divmod(months, _CYCLE_MONTHS)
    first: Integers = cycles * _CYCLE_DAYS + _MONTH_STARTS[month]
    return first + np.minimum(day, _MONTH_LENGTHS[month]) - 1


def out_of_range(dates: Floats, among: Flags) -> Fault:
    """The elements with a date beyond the calendar. `dates` has one row per argument."""
    outside = ((dates < _EARLIEST) | (dates > _LATEST)).any(axis=0)
    return among & outside, "a date is outside the years 1 to 9999"

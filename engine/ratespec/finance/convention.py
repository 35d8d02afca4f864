"""How a market counts days, pays coupons and compounds.

Dates are days since 1970-01-01, and months are months since January 1970.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import (
    Fault,
    FinanceError,
    Integers,
    raise_first_fault,
    stack_arguments,
)
from ratespec.tables.types import Array, Mask

DayCount = Literal["30E/360", "ACT/365"]
LastCoupon = Literal["compound", "simple"]

COUPON_FREQUENCIES = (1, 2, 3, 4, 6, 12)  # those whose periods are whole months

_EARLIEST, _LATEST = -719162, 2932896  # 1 January of the year 1, and 31 December 9999

# The calendar repeats every 400 years, and a table is much faster than numpy's conversions.
_CYCLE_MONTHS, _CYCLE_DAYS = 4800, 146097
_MONTH_STARTS = np.arange(_CYCLE_MONTHS + 1).astype("M8[M]").astype("M8[D]").astype(np.int64)
_MONTH_LENGTHS = np.diff(_MONTH_STARTS)


@dataclass(frozen=True)
class Convention:
    """A bond market's arithmetic.

    `compounding` is in times a year. With `last_coupon` "simple", a bond with one coupon left
    is discounted by simple interest on Actual/365.
    """

    day_count: DayCount
    coupons_a_year: int
    compounding: int
    last_coupon: LastCoupon

    def __post_init__(self) -> None:
        for name, choices in (
            ("day_count", get_args(DayCount)),
            ("coupons_a_year", COUPON_FREQUENCIES),
            ("last_coupon", get_args(LastCoupon)),
        ):
            if getattr(self, name) not in choices:
                raise FinanceError(f"{name} must be one of {', '.join(map(str, choices))}")
        if not self.compounding >= 1:
            raise FinanceError("compounding must be at least once a year")


def year_fraction(start: ArrayLike, end: ArrayLike, convention: Convention) -> Array:
    """Years from `start` to `end` by the convention's day count; negative if `end` is earlier."""
    dates = stack_arguments(start, end)
    known = ~np.isnan(dates[0]) & ~np.isnan(dates[1])
    raise_first_fault([dates_out_of_range(dates, known)])
    first, last = np.where(known, dates, 0).astype(np.int64)
    return np.where(known, years_between(first, last, convention.day_count), np.nan)


def years_between(start: Integers, end: Integers, day_count: DayCount) -> Array:
    """`year_fraction` for dates that are known to be present and in range."""
    if day_count == "ACT/365":
        return (end - start) / 365
    return (_days_30e(end) - _days_30e(start)) / 360


def _days_30e(dates: Integers) -> Integers:
    months, day = month_and_day(dates)
    return 30 * months + np.minimum(day, 30)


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


def dates_out_of_range(dates: Array, among: Mask) -> Fault:
    """The elements with a date beyond the calendar. `dates` has one row per argument."""
    outside = ((dates < _EARLIEST) | (dates > _LATEST)).any(axis=0)
    return among & outside, "a date is outside the years 1 to 9999"

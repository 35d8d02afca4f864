"""How a market counts days, pays coupons and compounds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import Floats, Integers, columns, refuse
from ratespec.finance.dates import month_and_day, out_of_range
from ratespec.finance.errors import FinanceError

DayCount = Literal["30E/360", "ACT/365"]
LastCoupon = Literal["compound", "simple"]

COUPON_FREQUENCIES = (1, 2, 3, 4, 6, 12)  # those whose periods are whole months


@dataclass(frozen=True)
class Convention:
    """A bond market's arithmetic. Coupons are always counted back from maturity.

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


def year_fraction(start: ArrayLike, end: ArrayLike, convention: Convention) -> Floats:
    """Years from `start` to `end` by the convention's day count; negative if `end` is earlier."""
    dates = columns(start, end)
    known = ~np.isnan(dates[0]) & ~np.isnan(dates[1])
    refuse([out_of_range(dates, known)])
    first, last = np.where(known, dates, 0).astype(np.int64)
    return np.where(known, years_between(first, last, convention.day_count), np.nan)


def years_between(start: Integers, end: Integers, day_count: DayCount) -> Floats:
    """`year_fraction` for dates that are known to be sound."""
    if day_count == "ACT/365":
        return (end - start) / 365
    return (_days_30e(end) - _days_30e(start)) / 360


def _days_30e(dates: Integers) -> Integers:
    months, day = month_and_day(dates)
    return 30 * months + np.minimum(day, 30)

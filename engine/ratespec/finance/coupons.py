"""When bonds pay their coupons, and which terms are impossible.

Regular coupons are counted back from maturity, or from `last_coupon` where that is given. The
periods from issue to the first coupon, and from `last_coupon` to maturity, may be short or long.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ratespec.finance.arrays import Fault, Integers, at_fault
from ratespec.finance.convention import (
    COUPON_FREQUENCIES,
    Convention,
    date_in_month,
    dates_out_of_range,
    month_and_day,
)
from ratespec.tables.types import Array, Mask


class Terms(NamedTuple):
    """Many bonds' terms. Dates are days since 1970-01-01, and the last four may be NaN.

    `frequency` is coupons a year: NaN takes the convention's, and 0 is a bond that pays only its
    face value. `last_coupon` is the last regular coupon before maturity.
    """

    coupon: Array
    settlement: Array
    maturity: Array
    frequency: Array
    issue: Array
    first_coupon: Array
    last_coupon: Array

    def take(self, bonds: Integers) -> Terms:
        return Terms(*(term[bonds] for term in self))

    def known(self) -> Mask:
        """Which bonds have every term that is needed."""
        lacks_coupon = np.isnan(self.coupon) & (self.frequency != 0)
        known: Mask = ~(lacks_coupon | np.isnan(self.settlement) | np.isnan(self.maturity))
        return known

    def faults(self, among: Mask, convention: Convention) -> list[Fault]:
        """The faults of the bonds in `among` whose terms are impossible."""
        coupon, settlement, maturity, frequency, issue, first, last = self
        supported = (frequency[:, None] == (0, *COUPON_FREQUENCIES)).any(axis=1)
        faults = [
            dates_out_of_range(np.array([settlement, maturity, issue, first, last]), among),
            (maturity < np.floor(settlement) + 1, "maturity is on or before settlement"),
            (maturity < np.floor(issue) + 1, "maturity is on or before the issue date"),
            ((coupon < 0) | (coupon == np.inf), "the coupon is negative or infinite"),
            (~(supported | np.isnan(frequency)), "coupons a year must be 0, 1, 2, 3, 4, 6 or 12"),
        ]
        dated = np.flatnonzero(among & ~np.isnan(np.fmax(first, last)) & ~at_fault(faults))
        if len(dated):
            for flags, reason in _faults_in_coupon_dates(self.take(dated), convention):
                faults.append((np.isin(np.arange(len(among)), dated[flags]), reason))
        return [(among & flags, reason) for flags, reason in faults]


@dataclass(frozen=True)
class CouponCycle:
    """Each bond's regular coupon dates, numbered back from 0 for the last of them."""

    frequency: Integers
    last_month: Integers
    day: Integers
    odd_last: Mask  # a short or long period follows the last regular date

    @classmethod
    def of(cls, terms: Terms, convention: Convention) -> CouponCycle:
        frequency = np.where(terms.frequency > 0, terms.frequency, convention.coupons_a_year)
        frequency = frequency.astype(np.int64)
        month, day = month_and_day(terms.maturity.astype(np.int64))
        if np.isnan(np.fmax(terms.first_coupon, terms.last_coupon)).all():
            return cls(frequency, month, day, np.zeros(len(day), np.bool_))

        last = np.fmin(terms.last_coupon, terms.maturity).astype(np.int64)
        last_month, last_day = month_and_day(last)
        first_day = month_and_day(np.fmin(terms.first_coupon, last).astype(np.int64))[1]
        is_next = month - last_month == 12 // frequency
        # A date at the end of a short month may stand for a later day, which the others show.
        for later in (first_day, np.where(is_next, day, 1)):
            fits = (later > last_day) & (date_in_month(last_month, later) == last)
            last_day = np.where(fits, later, last_day)
        regular = is_next & (date_in_month(month, last_day) == terms.maturity)
        odd_last = ~np.isnan(terms.last_coupon) & ~regular
        return cls(frequency, np.where(odd_last, last_month, month), last_day, odd_last)

    def date(self, number: Integers | int, bonds: Integers | slice = slice(None)) -> Integers:
        """The regular date that many periods before the last."""
        # Every date is counted from the last, so a short February does not shift the rest.
        months = self.last_month[bonds] - number * (12 // self.frequency[bonds])
        return date_in_month(months, self.day[bonds])

    def count_after(self, dates: Integers) -> Integers:
        """How many regular dates are later than each of these."""
        count: Integers = (self.last_month - month_and_day(dates)[0]) // (12 // self.frequency)
        return np.maximum(count + (self.date(count) > dates), 0)


def _faults_in_coupon_dates(terms: Terms, convention: Convention) -> list[Fault]:
    _, settlement, maturity, frequency, issue, first, last = terms
    cycle = CouponCycle.of(terms, convention)
    first_or_any = np.fmin(first, maturity).astype(np.int64)
    off_cycle = ~np.isnan(first) & (cycle.date(cycle.count_after(first_or_any)) != first)
    # A period much longer than the others is more likely another date given by mistake.
    longest = 366 * np.maximum(2 / cycle.frequency, 1)
    too_long = "leaves a period of over a year and over two regular ones"
    return [
        (frequency == 0, "a bond that pays no coupons has no first or last coupon date"),
        (first <= issue, "first_coupon_date is on or before the issue date"),
        (last <= issue, "last_coupon_date is on or before the issue date"),
        (first > maturity, "first_coupon_date is after maturity"),
        (last >= maturity, "last_coupon_date must be the last regular coupon before maturity"),
        (first > last, "first_coupon_date is after last_coupon_date"),
        (
            maturity - last > longest,
            f"last_coupon_date {too_long}; it is the last before maturity, not the last paid",
        ),
        (first - issue > longest, f"first_coupon_date {too_long}; it is the first after issue"),
        (
            off_cycle & np.isnan(last),
            "first_coupon_date is not a whole number of coupon periods before maturity; "
            "give last_coupon_date too if the last period is short or long",
        ),
        (off_cycle, "first_coupon_date is not a whole number of periods before last_coupon_date"),
        (
            np.isnan(issue) & (settlement < first),
            "the first coupon is still to come, so its amount needs the issue date",
        ),
    ]

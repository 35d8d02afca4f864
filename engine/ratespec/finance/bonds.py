"""Accrued interest, prices and yields of fixed-coupon bonds, element by element.

Yields and coupons are in percent, prices are clean per 100, and dates are days since
1970-01-01. NaN in a needed argument gives NaN, and no element's result depends on another's.

`frequency` is coupons a year: NaN takes the convention's, and 0 is a bond that pays only its
face value. An `issue` date inside the current coupon period makes that coupon short.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import Fault, Integers, at_fault, raise_first_fault, stack_arguments
from ratespec.finance.convention import (
    COUPON_FREQUENCIES,
    Convention,
    date_in_month,
    dates_out_of_range,
    month_and_day,
    year_fraction,
    years_between,
)
from ratespec.tables.types import Array, Mask

__all__ = ["Convention", "accrued_interest", "bond_yield", "clean_price", "year_fraction"]

_BONDS_AT_ONCE = 1024  # keeps their payments in the processor's cache

_MOST_STEPS = 60
_LAST_STEP = 1e-10  # Newton's error after a step this small is below a double's precision


def accrued_interest(
    coupon: ArrayLike,
    settlement: ArrayLike,
    maturity: ArrayLike,
    convention: Convention,
    frequency: ArrayLike | None = None,
    issue: ArrayLike | None = None,
) -> Array:
    """Interest earned since the last coupon, or since issue."""
    return for_each_bond(
        lambda flows, _: flows.accrued,
        stack_arguments(0, coupon, settlement, maturity, frequency, issue),
        convention,
        "the coupon is too large",
    )


def clean_price(
    yields: ArrayLike,
    coupon: ArrayLike,
    settlement: ArrayLike,
    maturity: ArrayLike,
    convention: Convention,
    frequency: ArrayLike | None = None,
    issue: ArrayLike | None = None,
) -> Array:
    """The price at a yield, without accrued interest."""
    return for_each_bond(
        lambda flows, given: dirty_price(flows, given, convention.compounding) - flows.accrued,
        stack_arguments(yields, coupon, settlement, maturity, frequency, issue),
        convention,
        "no price has this yield",
    )


def bond_yield(
    price: ArrayLike,
    coupon: ArrayLike,
    settlement: ArrayLike,
    maturity: ArrayLike,
    convention: Convention,
    frequency: ArrayLike | None = None,
    issue: ArrayLike | None = None,
) -> Array:
    """The yield to maturity at a clean price."""
    return for_each_bond(
        lambda flows, given: yield_at(flows, given + flows.accrued, convention.compounding),
        stack_arguments(price, coupon, settlement, maturity, frequency, issue),
        convention,
        "no yield gives this price",
    )


def for_each_bond(
    calculate: Callable[[CashFlows, Array], Array],
    arguments: Array,
    convention: Convention,
    failure: str,
) -> Array:
    """Calculate for each bond whose terms are all known. Raise for the first impossible one.

    The first row of `arguments` is handed to `calculate`; the rest are terms for `cash_flows`.
    """
    given, terms = arguments[0], arguments[1:]
    known = known_terms(terms) & ~np.isnan(given)
    faults = faults_in_terms(terms, known)
    valid = np.flatnonzero(known & ~at_fault(faults))
    result = np.full(len(given), np.nan)
    with np.errstate(all="ignore"):
        for start in range(0, len(valid), _BONDS_AT_ONCE):
            batch = valid[start : start + _BONDS_AT_ONCE]
            result[batch] = calculate(cash_flows(terms[:, batch], convention), given[batch])
    raise_first_fault([*faults, (known & ~np.isfinite(result), failure)])
    return result


@dataclass(frozen=True)
class CashFlows:
    """The payments of many bonds, end to end, per 100 of face value."""

    bond: Integers  # per payment: whose it is
    years: Array  # per payment: time from settlement
    amount: Array  # per payment
    term: Array  # per bond: years to its last payment
    accrued: Array  # per bond
    simple: Mask  # per bond: one payment is left, and its yield is simple interest

    def total(self, per_payment: Array) -> Array:
        """Each bond's sum. It is added up in order, so other bonds cannot affect its last bit."""
        return np.bincount(self.bond, per_payment, len(self.term)).astype(np.float64, copy=False)


def known_terms(terms: Array) -> Mask:
    """Which bonds have every term that is needed. `terms` is as for `cash_flows`."""
    coupon, settlement, maturity, frequency, _ = terms
    lacks_coupon = np.isnan(coupon) & (frequency != 0)
    known: Mask = ~(lacks_coupon | np.isnan(settlement) | np.isnan(maturity))
    return known


def faults_in_terms(terms: Array, among: Mask) -> list[Fault]:
    """The faults of the bonds in `among` whose terms are impossible."""
    coupon, settlement, maturity, frequency, issue = terms
    supported = np.isnan(frequency) | (frequency[:, None] == (0, *COUPON_FREQUENCIES)).any(axis=1)
    return [
        dates_out_of_range(terms[[1, 2, 4]], among),
        (among & (maturity < np.floor(settlement) + 1), "maturity is on or before settlement"),
        (among & (maturity < np.floor(issue) + 1), "maturity is on or before the issue date"),
        (among & ((coupon < 0) | (coupon == np.inf)), "the coupon is negative or infinite"),
        (among & ~supported, "coupons a year must be 0, 1, 2, 3, 4, 6 or 12"),
    ]


def cash_flows(terms: Array, convention: Convention, bills: Mask | None = None) -> CashFlows:
    """The payments of valid bonds after settlement. A coupon due that day goes to the seller.

    The rows of `terms` are coupon, settlement, maturity, frequency and issue date. Elements
    flagged in `bills` pay only their face value and are discounted by simple interest.
    """
    day_count = convention.day_count
    coupon = np.where(terms[3] == 0, 0.0, terms[0])
    frequency = np.where(terms[3] > 0, terms[3], convention.coupons_a_year).astype(np.int64)
    settlement, maturity = terms[1:3].astype(np.int64)
    held_from = np.fmax(terms[1], terms[4]).astype(np.int64)

    # Every date is counted from maturity itself, so a short February does not shift the rest.
    step: Integers = 12 // frequency
    last_month, day = month_and_day(maturity)
    count: Integers = (last_month - month_and_day(held_from)[0]) // step
    count += date_in_month(last_month - count * step, day) > held_from
    previous_month: Integers = last_month - count * step
    previous = date_in_month(previous_month, day)
    elapsed = years_between(previous, settlement, day_count)

    simple = (count == 1) & (convention.last_coupon == "simple")
    if bills is not None:
        simple, count = simple | bills, np.where(bills, 1, count)
        coupon = np.where(bills, 0.0, coupon)

    last = count.cumsum() - 1
    first = last - count + 1
    bond = np.arange(len(count)).repeat(count)
    periods = np.arange(1, len(bond) + 1) - first[bond]
    if day_count == "30E/360":
        # Whole periods less the part accrued, so a par bond stays at par around February's end.
        years = periods / frequency[bond] - elapsed[bond]
    else:
        dates = date_in_month(previous_month[bond] + periods * step[bond], day[bond])
        years = years_between(settlement[bond], dates, day_count)
    # 30E/360 can leave no time before a redemption that is still to come, and then no yield.
    term = np.where(years[last] > 0, years[last], 1 / 360)
    years[last] = term = np.where(simple, (maturity - settlement) / 365, term)

    amount = (coupon / frequency)[bond]
    accrued = coupon * elapsed
    short = np.flatnonzero(terms[4] > previous)
    if len(short):
        issue = terms[4, short].astype(np.int64)
        first_date = date_in_month(previous_month[short] + step[short], day[short])
        amount[first[short]] = coupon[short] * years_between(issue, first_date, day_count)
        accrued[short] = coupon[short] * years_between(issue, settlement[short], day_count)
    amount[last] += 100
    return CashFlows(bond, years, amount, term, np.maximum(accrued, 0), simple)


def continuous(rates: Array, compounding: float) -> Array:
    """Rates in percent as continuously compounded fractions."""
    return compounding * np.log1p(rates / (100 * compounding))


def compounded(rates: Array, compounding: int) -> Array:
    """The inverse of `continuous`."""
    return 100 * compounding * np.expm1(rates / compounding)


def dirty_price(flows: CashFlows, yields: Array, compounding: int) -> Array:
    """Each bond's value at its yield, accrued interest included; not finite if it has no value."""
    return flows.total(_present_values(flows, _rate_of(flows, yields, compounding)))


def price_fall_per_point(flows: CashFlows, yields: Array, compounding: int) -> Array:
    """Price times modified duration: what each bond loses per percentage point of yield."""
    values = _present_values(flows, _rate_of(flows, yields, compounding))
    period = np.where(flows.simple, flows.term, 1 / compounding)
    return flows.total(values * flows.years) / (100 + yields * period)


def yield_at(flows: CashFlows, dirty: Array, compounding: int) -> Array:
    """The yield at which each bond is worth `dirty`; not finite if there is none.

    The logarithm of a price is convex in the continuous rate, so Newton's method needs no bracket.
    Each bond stops at its own last step, however long the others take.
    """
    rate = np.zeros(len(dirty))
    moving = np.ones(len(dirty), np.bool_)
    for _ in range(_MOST_STEPS):
        values = _present_values(flows, rate)
        price = flows.total(values)
        step = np.log(price / dirty) * price / flows.total(values * flows.years)
        rate = np.where(moving, rate + step, rate)
        moving &= np.abs(step) > _LAST_STEP
        if not moving.any():
            break
    rate[moving | np.isinf(rate)] = np.nan
    simple = 100 * np.expm1(rate * flows.term) / flows.term
    return np.where(flows.simple, simple, compounded(rate, compounding))


def _rate_of(flows: CashFlows, yields: Array, compounding: int) -> Array:
    period = np.where(flows.simple, flows.term, 1 / compounding)
    rate = np.log1p(yields * period / 100) / period
    return np.where(np.isfinite(rate), rate, np.nan)


def _present_values(flows: CashFlows, rate: Array) -> Array:
    return flows.amount * np.exp((-rate)[flows.bond] * flows.years)

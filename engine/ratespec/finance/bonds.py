"""Prices, yields, risk and coupons of fixed-coupon bonds, element by element.

Yields and coupons are in percent, prices are clean per 100, and dates are days since
1970-01-01. NaN in a needed argument gives NaN, and no element's result depends on another's.

A function of a bond takes, after its own first argument if it has one: coupon, settlement, maturity
and convention, and then as many as are wanted of frequency, issue date, first coupon date and last
coupon date. `Terms` describes them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import Integers, at_fault, raise_first_fault, stack_arguments
from ratespec.finance.convention import Convention, year_fraction, years_between
from ratespec.finance.coupons import CouponCycle, Terms
from ratespec.tables.types import Array, Mask

__all__ = ["Convention", "accrued_interest", "bond_yield", "clean_price", "year_fraction"]

_BONDS_AT_ONCE = 1024  # keeps their payments in the processor's cache

_MOST_STEPS = 60
_LAST_STEP = 1e-10  # Newton's error after a step this small is below a double's precision
_NO_PRICE = "no price has this yield"

# Given the bonds' payments, their first argument, and the convention's compounding.
Calculation = Callable[["CashFlows", Array, int], Array]


def for_each_bond(calculate: Calculation, failure: str | None = None) -> Callable[..., Array]:
    """A function that calculates for each bond whose terms are all known.

    It raises for the first impossible bond, and with `failure` for a result that is not finite.
    """

    def function(
        given: ArrayLike,
        coupon: ArrayLike,
        settlement: ArrayLike,
        maturity: ArrayLike,
        convention: Convention,
        frequency: ArrayLike | None = None,
        issue: ArrayLike | None = None,
        first_coupon: ArrayLike | None = None,
        last_coupon: ArrayLike | None = None,
    ) -> Array:
        values, *rows = stack_arguments(
            given, coupon, settlement, maturity, frequency, issue, first_coupon, last_coupon
        )
        terms = Terms(*rows)
        known = terms.known() & ~np.isnan(values)
        faults = terms.faults(known, convention)
        valid = np.flatnonzero(known & ~at_fault(faults))
        result = np.full(len(values), np.nan)
        with np.errstate(all="ignore"):
            for start in range(0, len(valid), _BONDS_AT_ONCE):
                batch = valid[start : start + _BONDS_AT_ONCE]
                flows = cash_flows(terms.take(batch), convention)
                result[batch] = calculate(flows, values[batch], convention.compounding)
        raise_first_fault([*faults, (known & ~np.isfinite(result), failure)] if failure else faults)
        return result

    return function


def from_payments(read: Callable[[CashFlows], Array], failure: str) -> Callable[..., Array]:
    """A function of a bond's terms alone."""
    return partial(for_each_bond(lambda flows, *_: read(flows), failure), 0)


def _from_dates(read: Callable[[CashFlows], Array]) -> Callable[..., Array]:
    """A function of a bond's terms that needs no coupon rate."""
    return partial(for_each_bond(lambda flows, *_: read(flows)), 0, 0)


@dataclass(frozen=True)
class CashFlows:
    """The payments of many bonds, end to end, per 100 of face value."""

    bond: Integers  # per payment: whose it is
    years: Array  # per payment: time from settlement
    amount: Array  # per payment
    term: Array  # per bond, as are the rest: years to its last payment
    accrued: Array
    simple: Mask  # one payment is left, and its yield is simple interest
    period_start: Array  # the last coupon date, or else the issue date; NaN if it pays no coupons
    period_end: Array
    next_coupon: Array
    coupons_left: Array

    def total(self, per_payment: Array) -> Array:
        """Each bond's sum. It is added up in order, so other bonds cannot affect its last bit."""
        return np.bincount(self.bond, per_payment, len(self.term)).astype(np.float64, copy=False)


def cash_flows(terms: Terms, convention: Convention, bills: Mask | None = None) -> CashFlows:
    """The payments of valid bonds after settlement. A coupon due that day goes to the seller.

    A regular coupon is an equal part of the year's, and a short or long one goes by the day count.
    Elements flagged in `bills` pay only their face value and are discounted by simple interest.
    """
    day_count, cycle = convention.day_count, CouponCycle.of(terms, convention)
    pays_coupons = terms.frequency != 0
    coupon = np.where(pays_coupons, terms.coupon, 0.0)
    settlement, maturity = terms.settlement.astype(np.int64), terms.maturity.astype(np.int64)
    held_from = np.fmax(terms.settlement, terms.issue).astype(np.int64)

    ahead = paid = cycle.count_after(held_from)  # regular dates, and those that pay a coupon
    previous = cycle.date(ahead)
    elapsed = years_between(previous, settlement, day_count)
    odd_first = terms.issue > previous
    if (before_first := held_from < terms.first_coupon).any():
        paid = cycle.count_after(np.fmax(held_from, terms.first_coupon - 1).astype(np.int64))
        odd_first |= before_first & ((paid < ahead) | (terms.issue < previous))
    count = paid + cycle.odd_last
    start = np.where(odd_first, terms.issue, previous).astype(np.int64)
    end = np.where(paid > 0, cycle.date(paid - 1), maturity)

    simple = (count == 1) & (convention.last_coupon == "simple")
    if bills is not None:
        simple, count = simple | bills, np.where(bills, 1, count)
        coupon = np.where(bills, 0.0, coupon)

    last = count.cumsum() - 1
    first = last - count + 1
    bond = np.arange(len(count)).repeat(count)
    periods = np.arange(1, len(bond) + 1) - (first + paid - ahead)[bond]  # since `previous`
    if day_count == "30E/360":
        # Whole periods less the part accrued, so a par bond stays at par around February's end.
        years = periods / cycle.frequency[bond] - elapsed[bond]
    else:
        years = years_between(settlement[bond], cycle.date(ahead[bond] - periods, bond), day_count)

    amount = (coupon / cycle.frequency)[bond]
    accrued = coupon * elapsed
    if len(odd := np.flatnonzero(odd_first)):
        amount[first[odd]] = coupon[odd] * years_between(start[odd], end[odd], day_count)
        accrued[odd] = coupon[odd] * years_between(start[odd], settlement[odd], day_count)
    if len(odd := np.flatnonzero(cycle.odd_last)):
        length = years_between(cycle.date(0, odd), maturity[odd], day_count)
        amount[last[odd]] = coupon[odd] * length
        years[last[odd]] = np.where(paid[odd] > 0, years[last[odd] - 1], -elapsed[odd]) + length
    next_coupon = amount[first]
    amount[last] += 100

    # 30E/360 can leave no time before a redemption that is still to come, and then no yield.
    term = np.where(years[last] > 0, years[last], 1 / 360)
    years[last] = term = np.where(simple, (maturity - settlement) / 365, term)
    return CashFlows(
        bond,
        years,
        amount,
        term,
        np.maximum(accrued, 0),
        simple,
        period_start=np.where(pays_coupons, start, np.nan),
        period_end=np.where(pays_coupons, end, np.nan),
        next_coupon=next_coupon,
        coupons_left=np.where(pays_coupons, count, 0.0),
    )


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


def _clean_price(flows: CashFlows, yields: Array, compounding: int) -> Array:
    return dirty_price(flows, yields, compounding) - flows.accrued


def _bond_yield(flows: CashFlows, prices: Array, compounding: int) -> Array:
    return yield_at(flows, prices + flows.accrued, compounding)


def _pv01(flows: CashFlows, yields: Array, compounding: int) -> Array:
    return price_fall_per_point(flows, yields, compounding) / 100


def _modified_duration(flows: CashFlows, yields: Array, compounding: int) -> Array:
    fall = price_fall_per_point(flows, yields, compounding)
    return 100 * fall / dirty_price(flows, yields, compounding)


def _convexity(flows: CashFlows, yields: Array, compounding: int) -> Array:
    values = _present_values(flows, _rate_of(flows, yields, compounding))
    period = np.where(flows.simple, flows.term, 1 / compounding)
    bend = flows.total(values * flows.years * (flows.years + period[flows.bond]))
    return bend / (1 + yields * period / 100) ** 2 / flows.total(values)


clean_price = for_each_bond(_clean_price, _NO_PRICE)
bond_yield = for_each_bond(_bond_yield, "no yield gives this price")
pv01 = for_each_bond(_pv01, _NO_PRICE)
modified_duration = for_each_bond(_modified_duration, _NO_PRICE)
convexity = for_each_bond(_convexity, _NO_PRICE)
accrued_interest = from_payments(lambda flows: flows.accrued, "the coupon is too large")
next_coupon = from_payments(lambda flows: flows.next_coupon, "the coupon is too large")
previous_coupon_date = _from_dates(lambda flows: flows.period_start)
next_coupon_date = _from_dates(lambda flows: flows.period_end)
coupons_left = _from_dates(lambda flows: flows.coupons_left)

"""From a yield to the value of cash flows, and back. What has no answer is not finite."""

from __future__ import annotations

import numpy as np

from ratespec.finance.arrays import Floats
from ratespec.finance.cash_flows import CashFlows

_MOST_STEPS = 60
_LAST_STEP = 1e-10  # Newton's error after a step this small is below a double's precision


def continuous(rates: Floats, compounding: int) -> Floats:
    """Rates in percent as continuously compounded fractions."""
    return compounding * np.log1p(rates / (100 * compounding))


def compounded(rates: Floats, compounding: int) -> Floats:
    """The inverse of `continuous`."""
    return 100 * compounding * np.expm1(rates / compounding)


def dirty_price(flows: CashFlows, yields: Floats, compounding: int) -> Floats:
    """Each bond's value at its yield, accrued interest included."""
    return flows.total(_present_values(flows, _rate_of(flows, yields, compounding)))


def price_fall_per_point(flows: CashFlows, yields: Floats, compounding: int) -> Floats:
    """Price times modified duration: what each bond loses per percentage point of yield."""
    values = _present_values(flows, _rate_of(flows, yields, compounding))
    period = np.where(flows.simple, flows.term, 1 / compounding)
    return flows.total(values * flows.years) / (100 + yields * period)


def yield_at(flows: CashFlows, dirty: Floats, compounding: int) -> Floats:
    """The yield at which each bond is worth `dirty`.

    The logarithm of a price is convex in the continuous rate, so Newton's method needs no
    bracket. Each bond stops at its own last step, however long the others take.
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


def _rate_of(flows: CashFlows, yields: Floats, compounding: int) -> Floats:
    period = np.where(flows.simple, flows.term, 1 / compounding)
    rate = np.log1p(yields * period / 100) / period
    return np.where(np.isfinite(rate), rate, np.nan)


def _present_values(flows: CashFlows, rate: Floats) -> Floats:
    return flows.amount * np.exp((-rate)[flows.bond] * flows.years)

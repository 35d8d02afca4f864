"""Accrued interest, prices and yields of fixed-coupon bonds, element by element.

Yields and coupons are in percent, prices are clean per 100, and dates are days since
1970-01-01. NaN in a needed argument gives NaN, and no element's result depends on another's.

`frequency` is coupons a year: NaN takes the convention's, and 0 is a bond that pays only its
face value. An `issue` date inside the current coupon period makes that coupon short.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import at_fault, raise_first_fault, stack_arguments
from ratespec.finance.cash_flows import (
    CashFlows,
    cash_flows,
    dirty_price,
    faults_in_terms,
    known_terms,
    yield_at,
)
from ratespec.finance.convention import Convention, year_fraction
from ratespec.tables.types import Array

__all__ = ["Convention", "accrued_interest", "bond_yield", "clean_price", "year_fraction"]

_BONDS_AT_ONCE = 1024  # keeps their payments in the processor's cache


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

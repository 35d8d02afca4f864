"""A fitted zero curve, and the par yields, forward rates and prices that follow from it.

The curve is a natural cubic spline in the square root of tenor. Rates change far faster over the
first months than over later years. On this scale one smoothing suits both, and a steep start is
close to a straight line.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import FinanceError, Integers, raise_first_fault, stack_arguments
from ratespec.finance.bonds import compounded, continuous, for_each_bond
from ratespec.finance.convention import COUPON_FREQUENCIES, Convention
from ratespec.tables.types import Array

# Stored curves outlive releases: a curve that is read differently needs a new tag.
_FORMAT = "zero-spline/1"
_LONGEST_TENOR = 1000


@dataclass(frozen=True)
class Curve:
    """Zero rates: a cubic spline in the square root of tenor, flat beyond both of its ends.

    Tenors are years from settlement, and rates are percent compounded `compounding` times a year.
    """

    knots: tuple[float, ...]
    rates: tuple[float, ...]
    compounding: int
    coupons_a_year: int

    def __post_init__(self) -> None:
        if not (
            len(self.knots) == len(self.rates) >= 2
            and all(map(isfinite, self.knots + self.rates))
            and all(left < right for left, right in pairwise((0, *self.knots)))
            and self.compounding >= 1
            and self.coupons_a_year in COUPON_FREQUENCIES
        ):
            raise FinanceError("a curve needs rates at two or more rising tenors, and a convention")

    def to_text(self) -> str:
        """One line that `from_text` reads back exactly."""
        knots, rates = (",".join(map(str, numbers)) for numbers in (self.knots, self.rates))
        return f"{_FORMAT};{self.compounding};{self.coupons_a_year};{knots};{rates}"

    @classmethod
    def from_text(cls, text: str) -> Curve:
        """The curve that `to_text` wrote."""
        try:
            compounding, coupons, knots, rates = text.removeprefix(f"{_FORMAT};").split(";")
            if text.startswith(_FORMAT):
                return cls(_numbers(knots), _numbers(rates), int(compounding), int(coupons))
        except ValueError:
            pass
        raise FinanceError(f"{text[:40]!r} is not a curve in the {_FORMAT} format")

    def zero_rate(self, years: ArrayLike) -> Array:
        """The yield of a single payment that far away."""
        return _at_tenors(self._zero, years)

    def forward_rate(self, years: ArrayLike) -> Array:
        """The instantaneous forward rate, compounded like the zero rate."""
        return _at_tenors(self._forward, years)

    def par_yield(self, years: ArrayLike) -> Array:
        """The coupon of a new bond worth 100. A broken period is a short first coupon."""
        return _at_tenors(self._par, years)

    def clean_price(
        self, coupon: ArrayLike, settlement: ArrayLike, maturity: ArrayLike, convention: Convention
    ) -> Array:
        """Each bond's payments discounted on the curve from its settlement, less accrued."""
        return for_each_bond(
            lambda flows, _: (
                flows.total(flows.amount * np.exp(-self._growth(flows.years))) - flows.accrued
            ),
            stack_arguments(0, coupon, settlement, maturity, None, None),
            convention,
            "the curve gives no price for this bond",
        )

    @cached_property
    def _spline(self) -> tuple[Array, Array]:
        knots = np.array(self.knots)
        return knots, cubic_pieces(knots, np.array(self.rates)[:, None])[:, :, 0]

    def _zero(self, years: Array) -> Array:
        knots, pieces = self._spline
        piece, x = locate(knots, years)
        a, b, c, d = pieces.take(piece, axis=1)
        zero: Array = a + x * (b + x * (c + x * d))
        return zero

    def _growth(self, years: Array) -> Array:
        """The logarithm of what 1 grows to."""
        return years * continuous(self._zero(years), self.compounding)

    def _forward(self, years: Array) -> Array:
        knots, pieces = self._spline
        piece, x = locate(knots, years)
        _, b, c, d = pieces.take(piece, axis=1)
        slope = np.where((years < knots[0]) | (years > knots[-1]), 0, b + x * (2 * c + 3 * x * d))
        rise = slope * np.sqrt(years) / 2  # tenor times the zero rate's slope against tenor
        zero, times = self._zero(years), self.compounding
        return compounded(continuous(zero, times) + rise / (100 + zero / times), times)

    def _par(self, years: Array) -> Array:
        period = 1 / self.coupons_a_year
        years = np.maximum(years, 1e-12)  # tenor 0 has no coupon, so it takes the limit
        count = np.ceil(years * self.coupons_a_year).astype(np.int64)
        bond = np.arange(len(years)).repeat(count)
        periods_early = (count.cumsum() - 1)[bond] - np.arange(len(bond))
        paid = years[bond] - periods_early * period
        annuity = np.bincount(bond, np.minimum(paid, period) * np.exp(-self._growth(paid)))
        par: Array = -100 * np.expm1(-self._growth(years)) / annuity
        return par


def _at_tenors(rate: Callable[[Array], Array], years: ArrayLike) -> Array:
    tenors = stack_arguments(years)[0]
    outside = (tenors < 0) | (tenors > _LONGEST_TENOR)
    raise_first_fault([(outside, f"a tenor must be from 0 to {_LONGEST_TENOR} years")])
    known = ~np.isnan(tenors)
    result = np.full(len(tenors), np.nan)
    result[known] = rate(tenors[known])
    return result


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split(",")))


def cubic_pieces(knots: Array, values: Array) -> Array:
    """Coefficients indexed by power, piece and spline; `values` has one column per spline.

    Each piece is a polynomial in the distance from its left knot, as `locate` gives it.
    """
    widths = np.diff(np.sqrt(knots))
    width = widths[:, None]
    slopes = np.diff(values, axis=0) / width
    bends = np.zeros(values.shape)
    if len(knots) > 2:
        inner = widths[1:-1]
        joins = np.diag(2 * (widths[:-1] + widths[1:])) + np.diag(inner, 1) + np.diag(inner, -1)
        bends[1:-1] = np.linalg.solve(joins, 6 * np.diff(slopes, axis=0))
    left, right = bends[:-1], bends[1:]
    return np.array(
        [values[:-1], slopes - width * (2 * left + right) / 6, left / 2, (right - left) / width / 6]
    )


def locate(knots: Array, points: Array) -> tuple[Integers, Array]:
    """Each point's piece and distance into it. Points beyond the knots move to the nearer end."""
    inside = np.minimum(np.maximum(points, knots[0]), knots[-1])
    piece = knots[1:-1].searchsorted(inside, side="right")
    return piece, np.sqrt(inside) - np.sqrt(knots)[piece]

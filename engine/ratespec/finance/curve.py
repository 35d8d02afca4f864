"""Fitted zero curves, and the par yields, forward rates and prices that follow from them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import isfinite
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import FinanceError, Integers, raise_first_fault, stack_arguments
from ratespec.finance.bonds import CashFlows, compounded, continuous, from_payments
from ratespec.finance.convention import COUPON_FREQUENCIES, Convention
from ratespec.tables.types import Array

SplineAxis = Literal["sqrt_tenor", "tenor"]

# Stored curves outlive releases: a curve that is read differently needs a new tag.
_SPLINE_TAGS: dict[SplineAxis, str] = {"sqrt_tenor": "zero-spline/1", "tenor": "tenor-spline/1"}
_SVENSSON_TAG = "svensson/1"
_LONGEST_TENOR = 1000


class Curve(ABC):
    """Zero rates by tenor.

    Tenors are years from settlement, and rates are percent compounded `compounding` times a year.
    """

    compounding: int
    coupons_a_year: int

    @abstractmethod
    def to_text(self) -> str:
        """One line that `from_text` reads back exactly."""

    @abstractmethod
    def _zero(self, years: Array) -> Array: ...

    @abstractmethod
    def _forward(self, years: Array) -> Array: ...

    @staticmethod
    def from_text(text: str) -> Curve:
        """The curve that `to_text` wrote."""
        with suppress(ValueError):
            tag, compounding, coupons, first, second = text.split(";")
            fields = _numbers(first), _numbers(second), int(compounding), int(coupons)
            if tag == _SVENSSON_TAG:
                return SvenssonCurve(*fields)
            for axis, spline_tag in _SPLINE_TAGS.items():
                if tag == spline_tag:
                    return SplineCurve(*fields, axis)
        raise FinanceError(f"{text[:40]!r} is not a curve that fit_curve made")

    def _text(self, tag: str, *lists: tuple[float, ...]) -> str:
        numbers = ";".join(",".join(map(str, each)) for each in lists)
        return f"{tag};{self.compounding};{self.coupons_a_year};{numbers}"

    @property
    def _has_convention(self) -> bool:
        return self.compounding >= 1 and self.coupons_a_year in COUPON_FREQUENCIES

    def zero_rate(self, years: ArrayLike) -> Array:
        """The yield of a single payment that far away."""
        return _at_tenors(self._zero, years)

    def forward_rate(self, years: ArrayLike) -> Array:
        """The instantaneous forward rate, compounded like the zero rate."""
        return _at_tenors(self._forward, years)

    def par_yield(self, years: ArrayLike) -> Array:
        """The coupon of a new bond worth 100. A broken period is a short first coupon."""
        return _at_tenors(self._par, years)

    def clean_price(self, *terms: ArrayLike | Convention | None) -> Array:
        """Each bond's payments discounted on the curve from its settlement, less accrued.

        The terms are those of `bonds.accrued_interest`.
        """
        return from_payments(self._clean_price, "the curve gives no price for this bond")(*terms)

    def _clean_price(self, flows: CashFlows) -> Array:
        return flows.total(flows.amount * np.exp(-self._growth(flows.years))) - flows.accrued

    def _growth(self, years: Array) -> Array:
        """The logarithm of what 1 grows to."""
        return years * continuous(self._zero(years), self.compounding)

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


@dataclass(frozen=True)
class SplineCurve(Curve):
    """A natural cubic spline of zero rates, flat beyond both of its ends.

    Rates change far faster over the first months than over later years. On the axis "sqrt_tenor"
    one smoothing suits both, and a steep start is close to a straight line.
    """

    knots: tuple[float, ...]
    rates: tuple[float, ...]
    compounding: int
    coupons_a_year: int
    axis: SplineAxis = "sqrt_tenor"

    def __post_init__(self) -> None:
        if not (
            len(self.knots) == len(self.rates) >= 2
            and all(map(isfinite, self.knots + self.rates))
            and all(left < right for left, right in pairwise((0, *self.knots)))
            and self._has_convention
        ):
            raise FinanceError("a curve needs rates at two or more rising tenors, and a convention")

    def to_text(self) -> str:
        return self._text(_SPLINE_TAGS[self.axis], self.knots, self.rates)

    @cached_property
    def _spline(self) -> tuple[Array, Array]:
        knots = np.array(self.knots)
        return knots, cubic_pieces(knots, np.array(self.rates)[:, None], self.axis)[:, :, 0]

    def _zero(self, years: Array) -> Array:
        knots, pieces = self._spline
        piece, x = locate(knots, years, self.axis)
        a, b, c, d = pieces.take(piece, axis=1)
        zero: Array = a + x * (b + x * (c + x * d))
        return zero

    def _forward(self, years: Array) -> Array:
        knots, pieces = self._spline
        piece, x = locate(knots, years, self.axis)
        _, b, c, d = pieces.take(piece, axis=1)
        slope = np.where((years < knots[0]) | (years > knots[-1]), 0, b + x * (2 * c + 3 * x * d))
        # Tenor times the zero rate's slope against tenor.
        rise = slope * years if self.axis == "tenor" else slope * np.sqrt(years) / 2
        zero, times = self._zero(years), self.compounding
        return compounded(continuous(zero, times) + rise / (100 + zero / times), times)


@dataclass(frozen=True)
class SvenssonCurve(Curve):
    """A Nelson-Siegel-Svensson curve, whose formula holds at every tenor.

    The betas weigh a level, a slope and two humps, in percent compounded continuously. The decay
    times are in years: the first is that of the slope and the first hump.
    """

    betas: tuple[float, ...]
    decays: tuple[float, ...]
    compounding: int
    coupons_a_year: int

    def __post_init__(self) -> None:
        if not (
            (len(self.betas), len(self.decays)) == (4, 2)
            and all(map(isfinite, self.betas + self.decays))
            and min(self.decays) > 0
            and self._has_convention
        ):
            raise FinanceError("a Svensson curve needs 4 betas, 2 decay times and a convention")

    def to_text(self) -> str:
        return self._text(_SVENSSON_TAG, self.betas, self.decays)

    def _zero(self, years: Array) -> Array:
        return self._blend(*svensson_basis(years, np.array(self.decays)).T[1:])

    def _forward(self, years: Array) -> Array:
        first, second = (years / decay for decay in self.decays)
        return self._blend(np.exp(-first), first * np.exp(-first), second * np.exp(-second))

    def _blend(self, slope: Array, hump: Array, second_hump: Array) -> Array:
        # Not a matrix product, whose last bit can depend on the number of rows.
        a, b, c, d = self.betas
        return compounded((a + b * slope + c * hump + d * second_hump) / 100, self.compounding)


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


def on_axis(years: Array, axis: SplineAxis) -> Array:
    """Where tenors lie on a spline's axis."""
    return years if axis == "tenor" else np.sqrt(years)


def cubic_pieces(knots: Array, values: Array, axis: SplineAxis) -> Array:
    """Coefficients indexed by power, piece and spline; `values` has one column per spline.

    Each piece is a polynomial in the distance from its left knot, as `locate` gives it.
    """
    widths = np.diff(on_axis(knots, axis))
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


def locate(knots: Array, points: Array, axis: SplineAxis) -> tuple[Integers, Array]:
    """Each point's piece and distance into it. Points beyond the knots move to the nearer end."""
    inside = np.minimum(np.maximum(points, knots[0]), knots[-1])
    piece = knots[1:-1].searchsorted(inside, side="right")
    return piece, on_axis(inside, axis) - on_axis(knots, axis)[piece]


def slope_and_hump(x: Array) -> tuple[Array, Array]:
    """Nelson and Siegel's two shapes of zero rates, at `x` decay times from settlement."""
    slope = np.divide(-np.expm1(-x), x, out=np.ones(x.shape), where=x != 0)
    return slope, slope - np.exp(-x)


def svensson_basis(years: Array, decays: Array) -> Array:
    """What each of the four betas adds to the zero rate, with a row for each tenor."""
    slopes, humps = slope_and_hump(years[:, None] / decays)
    return np.column_stack([np.ones(len(years)), slopes[:, 0], humps])

"""Fit a smoothed cubic spline of zero rates to one day's bonds and bills."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import FinanceError, Integers, raise_first_fault, stack_arguments
from ratespec.finance.bonds import (
    CashFlows,
    cash_flows,
    continuous,
    dirty_price,
    faults_in_terms,
    price_fall_per_point,
    yield_at,
)
from ratespec.finance.convention import Convention
from ratespec.finance.curve import Curve, cubic_pieces, locate
from ratespec.tables.types import Array

_CONVERGED = 1e-8  # the largest move of a zero rate that ends the search, in percent
_TOO_SMALL_TO_JUDGE = 1e-5  # rounding hides what so small a move does to the objective
_MOST_HALVINGS = 30

# Three-point Gauss-Legendre quadrature on the interval from 0 to 1.
_NODES = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])
_NODE_WEIGHTS = np.array([5, 8, 5]) / 18


@dataclass(frozen=True)
class Fit:
    """A curve, and the yield it gives each input, in that input's own convention."""

    curve: Curve
    fitted_yields: Array


def fit_curve(
    yields: ArrayLike,
    coupon: ArrayLike,
    settlement: ArrayLike,
    maturity: ArrayLike,
    convention: Convention,
    *,
    smoothing: float,
    min_knot_gap_years: float,
    max_iterations: int = 50,
) -> Fit:
    """The curve that minimises, with rates in percent, t in years and f the forward rate,

        sum of (price error / (price * modified duration))²
            + smoothing * integral of (f'' + f' / 2t)² dt.

    The penalty is the curvature of f against the square root of t, so a steep start that levels
    off costs nothing. The shortest and longest inputs are knots whatever the gap between them.

    An input with no coupon is a discount bill, whose yield is simple interest on Actual/365.
    One with no yield or no date takes no part, and its fitted yield is NaN.
    """
    if not (0 <= smoothing < np.inf and min_knot_gap_years >= 0):
        raise FinanceError("smoothing and the gap between knots must be 0 or more")
    inputs = stack_arguments(yields, coupon, settlement, maturity, None, None)
    used = _valid_inputs_in_order(inputs)
    quoted, terms = inputs[0, used], inputs[1:, used]
    flows = cash_flows(terms, convention, bills=np.isnan(terms[0]))
    knots = _knots(flows.term, min_knot_gap_years)
    with np.errstate(all="ignore"):
        objective = _Objective(flows, quoted, convention.compounding, knots, smoothing)
        unpriced = np.zeros(inputs.shape[1], np.bool_)
        unpriced[used] = ~(np.isfinite(objective.price_fall) & (objective.price_fall > 0))
        raise_first_fault([(unpriced, "no price has this yield")])
        by_term = flows.term.argsort(kind="stable")
        guess = np.interp(knots, flows.term[by_term], quoted[by_term])
        rates = _minimise(objective, guess, max_iterations)
        fitted = np.full(inputs.shape[1], np.nan)
        fitted[used] = yield_at(flows, objective.model_prices(rates), convention.compounding)
    curve = Curve(
        tuple(knots.tolist()),
        tuple(rates.tolist()),
        convention.compounding,
        convention.coupons_a_year,
    )
    return Fit(curve, fitted)


def _valid_inputs_in_order(inputs: Array) -> Integers:
    """The positions of the complete inputs, in an order that does not depend on the caller's."""
    yields, coupon, settlement, maturity = inputs[:4]
    known = ~(np.isnan(yields) | np.isnan(settlement) | np.isnan(maturity))
    if known.sum() < 2:
        raise FinanceError("a curve needs at least two inputs")
    other_day = known & (settlement != settlement[known][0])
    raise_first_fault(
        [*faults_in_terms(inputs[1:], known), (other_day, "the inputs settle on different days")]
    )
    order: Integers = np.lexsort((yields, coupon, maturity))
    return order.compress(known[order])


def _knots(terms: Array, gap: float) -> Array:
    """The shortest and longest terms, and those between that keep the gap to their neighbours."""
    shortest, *others = sorted(set(terms.tolist()))
    if not others:
        raise FinanceError("a curve needs inputs of at least two maturities")
    knots, longest = [shortest], others.pop()
    for term in others:
        if term - knots[-1] >= gap and longest - term >= gap:
            knots.append(term)
    return np.array([*knots, longest])


class _Objective:
    """The terms whose squares are summed, as functions of the zero rates at the knots."""

    def __init__(
        self, flows: CashFlows, quoted: Array, compounding: int, knots: Array, smoothing: float
    ) -> None:
        self.flows, self.compounding = flows, compounding
        self.prices = dirty_price(flows, quoted, compounding)
        self.price_fall = price_fall_per_point(flows, quoted, compounding)
        self.first_payments = flows.bond.searchsorted(np.arange(len(quoted)))

        # A spline is linear in its knot values, so one spline per knot spans every curve.
        pieces = cubic_pieces(knots, np.eye(len(knots)))
        piece, distance = locate(knots, flows.years)
        x = distance[:, None]
        a, b, c, d = pieces.take(piece, axis=1)
        self.zero_per_knot: Array = a + x * (b + x * (c + x * d))
        self.roughness = np.sqrt(smoothing) * _forward_curvature(knots, pieces)

    def model_prices(self, rates: Array) -> Array:
        return self.flows.total(self._present_values(self.zero_per_knot @ rates))

    def residuals(self, rates: Array) -> Array:
        errors = (self.model_prices(rates) - self.prices) / self.price_fall
        return np.concatenate([errors, self.roughness @ rates])

    def jacobian(self, rates: Array) -> Array:
        zero = self.zero_per_knot @ rates
        per_point = -self._present_values(zero) * self.flows.years / (100 + zero / self.compounding)
        prices = np.add.reduceat(per_point[:, None] * self.zero_per_knot, self.first_payments)
        return np.concatenate([prices / self.price_fall[:, None], self.roughness])

    def convexity(self, rates: Array, residuals: Array) -> Array:
        """The part of the second derivative that Gauss-Newton leaves out."""
        zero, flows = self.zero_per_knot @ rates, self.flows
        bend = flows.years * (flows.years + 1 / self.compounding)
        bend *= self._present_values(zero) / (100 + zero / self.compounding) ** 2
        weight = bend * residuals[flows.bond] / self.price_fall[flows.bond]
        matrix: Array = (self.zero_per_knot.T * weight) @ self.zero_per_knot
        return matrix

    def _present_values(self, zero: Array) -> Array:
        return self.flows.amount * np.exp(-self.flows.years * continuous(zero, self.compounding))


def _forward_curvature(knots: Array, pieces: Array) -> Array:
    """A matrix that turns knot values into terms whose squares add up to the penalty's integral.

    The forward rate is taken as z + t dz/dt, which is exact for continuous compounding and keeps
    the penalty quadratic. With primes for derivatives in u = sqrt(t), its curvature is
    2 z'' + u z''' / 2, and the integral is that of (curvature / u)² / 8 over log u.
    """
    roots = np.sqrt(knots)[:, None]
    widths = np.diff(np.log(roots), axis=0)
    u = roots[:-1] * np.exp(_NODES[:, None, None] * widths)
    _, _, c, d = pieces
    curvature = 4 * c + (12 * (u - roots[:-1]) + 3 * u) * d
    terms: Array = np.sqrt(_NODE_WEIGHTS[:, None, None] * widths / 8) * curvature / u
    return terms.reshape(-1, len(knots))


def _minimise(objective: _Objective, rates: Array, max_iterations: int) -> Array:
    """The knot rates that minimise the objective, by steps that are halved until they help.

    Only a negligible full step ends the search, so a stall cannot pass for an optimum.
    """
    residuals = objective.residuals(rates)
    for _ in range(max_iterations):
        step = _step(objective, rates, residuals)
        size = np.abs(step).max()
        if size < _CONVERGED:
            return rates + step
        for _ in range(_MOST_HALVINGS):
            trial = objective.residuals(rates + step)
            if size < _TOO_SMALL_TO_JUDGE or trial @ trial < residuals @ residuals:
                break
            step = step / 2
        else:
            raise FinanceError("the curve fit stalled before it reached a best curve")
        rates, residuals = rates + step, trial
    raise FinanceError(f"the curve fit did not converge in {max_iterations} iterations")


def _step(objective: _Objective, rates: Array, residuals: Array) -> Array:
    """Newton's step where the objective is convex, and Gauss-Newton's elsewhere.

    Gauss-Newton alone circles the optimum when the longest bonds disagree, because their last
    payments are worth so little that convexity outweighs the slope.
    """
    jacobian = objective.jacobian(rates)
    normal = jacobian.T @ jacobian
    for matrix in (normal + objective.convexity(rates, residuals), normal):
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(matrix)  # fails unless the step would lead downhill
            return np.asarray(np.linalg.solve(matrix, -(jacobian.T @ residuals)), np.float64)
    raise FinanceError("the inputs do not determine a curve")

"""What every curve model shares: a day's inputs, their price errors, and the search for the least.

A price error is divided by price times modified duration, which makes it a yield error in percent.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ratespec.finance.arrays import FinanceError, Integers, raise_first_fault, stack_arguments
from ratespec.finance.bonds import (
    cash_flows,
    continuous,
    dirty_price,
    price_fall_per_point,
    yield_at,
)
from ratespec.finance.convention import Convention
from ratespec.finance.coupons import Terms
from ratespec.finance.curve import Curve
from ratespec.tables.types import Array

CONTINUOUS = np.inf  # as a number of times a year
STALLED = "the curve fit stalled before it reached a best curve"

_CONVERGED = 1e-8  # the largest move of a zero rate that ends the search, in percent
_TOO_SMALL_TO_JUDGE = 1e-5  # rounding hides what so small a move does to the objective
_MOST_HALVINGS = 30
_EXACT = 1e-10  # the largest yield error of an input that the curve passes through, in percent
_MOST_CORRECTIONS = 50


@dataclass(frozen=True)
class Fit:
    """A curve, and the yield it gives each input, in that input's own convention."""

    curve: Curve
    fitted_yields: Array


class CurveInputs:
    """One day's bonds and bills, in an order that does not depend on the caller's.

    An input with no coupon is a discount bill, whose yield is simple interest on Actual/365.
    One with no yield or no date takes no part, and its fitted yield is NaN.
    `weight` multiplies an input's squared error. `pass_through` flags those to reprice exactly.
    """

    def __init__(
        self,
        yields: ArrayLike,
        coupon: ArrayLike,
        settlement: ArrayLike,
        maturity: ArrayLike,
        convention: Convention,
        weight: ArrayLike = 1,
        pass_through: ArrayLike = False,
    ) -> None:
        given = stack_arguments(
            yields, weight, pass_through, coupon, settlement, maturity, None, None, None, None
        )
        self.convention, self.count = convention, given.shape[1]
        self.places = _valid_inputs_in_order(given, convention)  # where the caller had each one
        self.yields, weights, flags = given[:3, self.places]
        terms = Terms(*given[3:, self.places])
        self.flows = cash_flows(terms, convention, bills=np.isnan(terms.coupon))
        self.first_payments = self.flows.bond.searchsorted(np.arange(len(self.yields)))
        with np.errstate(all="ignore"):
            self.prices = dirty_price(self.flows, self.yields, convention.compounding)
            self.price_fall = price_fall_per_point(self.flows, self.yields, convention.compounding)
        unpriced = ~(np.isfinite(self.price_fall) & (self.price_fall > 0))
        if unpriced.any():
            raise FinanceError("no price has this yield", int(self.places[unpriced].min()))
        self.root_weights = np.sqrt(weights)
        self.exact = self._without_repeats(np.flatnonzero(flags == 1), terms)

    def _without_repeats(self, flagged: Integers, terms: Terms) -> Integers:
        """The inputs to pass through. Two that differ cannot share a maturity, or a knot."""
        maturity, term = terms.maturity, self.flows.term
        quotes = np.array([self.yields, terms.coupon, maturity])
        kept: list[int] = []
        for at in flagged.tolist():
            twins = [k for k in kept if maturity[k] == maturity[at] or term[k] == term[at]]
            if not twins:
                kept.append(at)
            elif not np.array_equal(quotes[:, twins[0]], quotes[:, at], equal_nan=True):
                raise FinanceError(
                    "the curve cannot pass through two different inputs that mature together; "
                    "leave one of them out of pass_through",
                    int(self.places[at]),
                )
        return np.array(kept, np.int64)

    def fit(self, curve: Curve, model_prices: Array) -> Fit:
        """The result, with each input's fitted yield where the caller had that input."""
        fitted = np.full(self.count, np.nan)
        fitted[self.places] = yield_at(self.flows, model_prices, self.convention.compounding)
        return Fit(curve, fitted)


def _valid_inputs_in_order(given: Array, convention: Convention) -> Integers:
    yields, weight, pass_through, coupon, settlement, maturity = given[:6]
    known = ~(np.isnan(yields) | np.isnan(settlement) | np.isnan(maturity))
    if known.sum() < 2:
        raise FinanceError("a curve needs at least two inputs")
    raise_first_fault(
        [
            *Terms(*given[3:]).faults(known, convention),
            (known & (settlement != settlement[known][0]), "the inputs settle on different days"),
            (known & np.isnan(weight), "the input's weight is empty; coalesce() can give it one"),
            (known & ((weight <= 0) | (weight == np.inf)), "the input's weight must be above 0"),
        ]
    )
    order: Integers = np.lexsort((pass_through == 1, weight, yields, coupon, maturity))
    return order.compress(known[order])


class Objective:
    """The terms whose squares are summed, for a curve that is linear in its coefficients.

    `basis` turns the coefficients into each payment's zero rate, compounded `compounding` times
    a year. `roughness` turns them into the terms of a penalty.
    """

    def __init__(
        self, inputs: CurveInputs, basis: Array, compounding: float, roughness: Array | None = None
    ) -> None:
        self.inputs, self.flows = inputs, inputs.flows
        self.basis, self.compounding = basis, compounding
        self.roughness = basis[:0] if roughness is None else roughness
        self.scale = inputs.price_fall / inputs.root_weights
        self._last = b"", basis, basis

    def model_prices(self, coefficients: Array) -> Array:
        return self.flows.total(self._discounted(coefficients)[1])

    def residuals(self, coefficients: Array) -> Array:
        errors = (self.model_prices(coefficients) - self.inputs.prices) / self.scale
        return np.concatenate([errors, self.roughness @ coefficients])

    def jacobian(self, coefficients: Array) -> Array:
        return np.concatenate([self.error_slopes(coefficients, self.basis), self.roughness])

    def error_slopes(self, coefficients: Array, shifts: Array) -> Array:
        """How each input's error moves with each column of `shifts` to the payments' zero rates."""
        zero, values = self._discounted(coefficients)
        per_point = -values * self.flows.years / (100 + zero / self.compounding)
        prices = np.add.reduceat(per_point[:, None] * shifts, self.inputs.first_payments)
        slopes: Array = prices / self.scale[:, None]
        return slopes

    def convexity(self, coefficients: Array, residuals: Array) -> Array:
        """The part of the second derivative that Gauss-Newton leaves out."""
        (zero, values), flows = self._discounted(coefficients), self.flows
        bend = flows.years * (flows.years + 1 / self.compounding)
        bend *= values / (100 + zero / self.compounding) ** 2
        weight = bend * residuals[flows.bond] / self.scale[flows.bond]
        matrix: Array = (self.basis.T * weight) @ self.basis
        return matrix

    def _discounted(self, coefficients: Array) -> tuple[Array, Array]:
        """Each payment's zero rate and present value. A step asks three times at one point."""
        if (point := coefficients.tobytes()) != self._last[0]:
            zero, times = self.basis @ coefficients, self.compounding
            rate = zero / 100 if times == CONTINUOUS else continuous(zero, times)
            self._last = point, zero, self.flows.amount * np.exp(-self.flows.years * rate)
        return self._last[1:]


def minimise(objective: Objective, guess: Array, max_iterations: int) -> Array:
    """The coefficients that minimise the objective, by steps that are halved until they help.

    Every curve tried passes through the inputs that it must. Only a negligible full step ends the
    search, so a stall cannot pass for an optimum.
    """
    current = _passing_through(objective, guess)
    if np.isnan(current).any():
        exact = objective.inputs.exact
        worst = exact[np.abs(objective.residuals(guess)[exact]).argmax()]
        raise FinanceError(
            "no curve passes through this input and the others of pass_through; "
            "check their yields, or pass through fewer",
            int(objective.inputs.places[worst]),
        )
    residuals = objective.residuals(current)
    for _ in range(max_iterations):
        step = _step(objective, current, residuals)
        size = np.abs(step).max()
        if size < _CONVERGED:
            return current + step
        for _ in range(_MOST_HALVINGS):
            moved = _passing_through(objective, current + step)
            trial = objective.residuals(moved)
            if size < _TOO_SMALL_TO_JUDGE or trial @ trial < residuals @ residuals:
                break
            step = step / 2
        else:
            raise FinanceError(STALLED)
        current, residuals = moved, trial
    raise FinanceError(f"the curve fit did not converge in {max_iterations} iterations")


def _passing_through(objective: Objective, coefficients: Array) -> Array:
    """Nearby coefficients that reprice the `exact` inputs; NaN if Newton's method finds none."""
    exact = objective.inputs.exact
    if not len(exact):
        return coefficients
    root_weights = objective.inputs.root_weights[exact]
    for _ in range(_MOST_CORRECTIONS):
        errors = objective.residuals(coefficients)[exact] / root_weights
        if np.abs(errors).max() < _EXACT:
            return coefficients
        slopes = objective.jacobian(coefficients)[exact] / root_weights[:, None]
        if not np.isfinite(slopes).all():
            break
        coefficients = coefficients - np.linalg.lstsq(slopes, errors)[0]
    return np.full(len(coefficients), np.nan)


def _step(objective: Objective, coefficients: Array, residuals: Array) -> Array:
    """The next move, among those that leave the errors of the `exact` inputs as they are."""
    jacobian, exact = objective.jacobian(coefficients), objective.inputs.exact
    gradient, normal = jacobian.T @ residuals, jacobian.T @ jacobian
    if not len(exact):
        return _newton_step(gradient, normal, objective.convexity(coefficients, residuals))
    free = np.linalg.qr(jacobian[exact].T, mode="complete").Q[:, len(exact) :]
    # A constraint's curvature counts by its Lagrange multiplier, as an error's does by its size.
    pulls = residuals.copy()
    pulls[exact] -= np.linalg.lstsq(jacobian[exact].T, gradient)[0]
    convexity = free.T @ objective.convexity(coefficients, pulls) @ free
    step: Array = free @ _newton_step(free.T @ gradient, free.T @ normal @ free, convexity)
    return step


def _newton_step(gradient: Array, normal: Array, convexity: Array) -> Array:
    """Newton's step where the objective is convex, and Gauss-Newton's elsewhere.

    Gauss-Newton alone circles the optimum when the longest bonds disagree, because their last
    payments are worth so little that convexity outweighs the slope.
    """
    for matrix in (normal + convexity, normal):
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(matrix)  # fails unless the step would lead downhill
            return np.asarray(np.linalg.solve(matrix, -gradient), np.float64)
    raise FinanceError("the inputs do not determine a curve")

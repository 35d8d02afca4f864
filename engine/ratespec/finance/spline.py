"""Fit a smoothed cubic spline of zero rates to one day's bonds and bills."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ratespec.finance.arrays import FinanceError
from ratespec.finance.curve import SplineAxis, SplineCurve, cubic_pieces, locate, on_axis
from ratespec.finance.fitting import CurveInputs, Fit, Objective, minimise
from ratespec.tables.types import Array

Smoothing = float | Callable[[Array], Array]  # one weight, or a weight for each tenor in years

# Three-point Gauss-Legendre quadrature on the interval from 0 to 1.
_NODES = 0.5 + np.sqrt(0.15) * np.array([[-1], [0], [1]])
_NODE_WEIGHTS = np.array([[5], [8], [5]]) / 18


def fit_spline(
    inputs: CurveInputs,
    *,
    smoothing: Smoothing,
    min_knot_gap_years: float,
    axis: SplineAxis = "sqrt_tenor",
    max_iterations: int = 50,
) -> Fit:
    """The curve that minimises, with rates in percent, t in years and f the forward rate,

        sum of weight * (price error / (price * modified duration))²
            + integral of smoothing * curvature² dt.

    On the axis "tenor" the curvature is f''. On "sqrt_tenor" it is f'' + f' / 2t, that of f against
    the square root of t, so a steep start that levels off costs nothing.

    The shortest and longest inputs, and those to pass through, are knots whatever the gap.
    """
    if not ((callable(smoothing) or 0 <= smoothing < np.inf) and min_knot_gap_years >= 0):
        raise FinanceError("smoothing and the gap between knots must be 0 or more")
    flows, convention = inputs.flows, inputs.convention
    knots = _knots(flows.term, flows.term[inputs.exact], min_knot_gap_years)
    with np.errstate(all="ignore"):
        # A spline is linear in its knot values, so one spline per knot spans every curve.
        pieces = cubic_pieces(knots, np.eye(len(knots)), axis)
        piece, distance = locate(knots, flows.years, axis)
        x = distance[:, None]
        a, b, c, d = pieces.take(piece, axis=1)
        basis = a + x * (b + x * (c + x * d))
        roughness = _roughness(knots, pieces, axis, smoothing)
        objective = Objective(inputs, basis, convention.compounding, roughness)
        by_term = flows.term.argsort(kind="stable")
        guess = np.interp(knots, flows.term[by_term], inputs.yields[by_term])
        rates = minimise(objective, guess, max_iterations)
        curve = SplineCurve(
            tuple(knots.tolist()),
            tuple(rates.tolist()),
            convention.compounding,
            convention.coupons_a_year,
            axis,
        )
        return inputs.fit(curve, objective.model_prices(rates))


def _knots(terms: Array, required: Array, gap: float) -> Array:
    """The shortest, longest and required terms, and others that keep the gap on both sides."""
    shortest, *others = sorted(set(terms.tolist()))
    if not others:
        raise FinanceError("a curve needs inputs of at least two maturities")
    knots, fixed = [shortest], {*required.tolist(), others[-1]}
    for term in others:
        next_fixed = min(each for each in fixed if each >= term)
        if term == next_fixed or (term - knots[-1] >= gap and next_fixed - term >= gap):
            knots.append(term)
    return np.array(knots)


def _roughness(knots: Array, pieces: Array, axis: SplineAxis, smoothing: Smoothing) -> Array:
    """A matrix that turns knot values into terms whose squares add up to the penalty."""
    if not callable(smoothing):
        terms: Array = np.sqrt(smoothing) * _forward_curvature(knots, pieces, axis, knots)[1]
        return terms
    # A weight may jump between two knots, so the integral is taken month by month.
    months = np.arange(np.ceil(12 * knots[0]), 12 * knots[-1]) / 12
    edges = np.union1d(knots, months.clip(knots[0], knots[-1]))
    years, terms = _forward_curvature(knots, pieces, axis, edges)
    weights = smoothing(years)
    if (bad := ~((weights >= 0) & (weights < np.inf))).any():
        at = years[bad].argmin()
        found = "empty" if np.isnan(weights[bad][at]) else f"{weights[bad][at]:g}"
        raise FinanceError(
            f"smoothing is {found} at {years[bad][at]:.2f} years, "
            "but must be 0 or more at every tenor"
        )
    return np.sqrt(weights)[:, None] * terms


def _forward_curvature(
    knots: Array, pieces: Array, axis: SplineAxis, edges: Array
) -> tuple[Array, Array]:
    """Tenors between the edges, and for each a term whose square is its part of the integral.

    The forward rate is taken as z + t dz/dt, which is exact for continuous compounding and keeps
    the penalty quadratic. Against t, its curvature is 3 z'' + t z'''. With primes for derivatives
    in u = sqrt(t), it is 2 z'' + u z''' / 2, and the integral is that of (curvature / u)² / 8 over
    log u.
    """
    piece = knots.searchsorted(edges[:-1], side="right") - 1
    _, _, c, d = pieces.take(piece, axis=1)
    left, ends = on_axis(knots, axis)[piece, None], on_axis(edges, axis)[:, None]
    nodes, node_weights = _NODES[:, None], _NODE_WEIGHTS[:, None]
    if axis == "tenor":
        widths = np.diff(ends, axis=0)
        years = ends[:-1] + nodes * widths
        terms = np.sqrt(node_weights * widths) * (6 * c + (18 * (years - left) + 6 * years) * d)
    else:
        widths = np.diff(np.log(ends), axis=0)
        u = ends[:-1] * np.exp(nodes * widths)
        curvature = 4 * c + (12 * (u - left) + 3 * u) * d
        years, terms = u * u, np.sqrt(node_weights * widths / 8) * curvature / u
    return years.ravel(), terms.reshape(-1, len(knots))

"""Fit a Nelson-Siegel-Svensson curve to one day's bonds and bills.

Given its two decay times the curve is linear in its four betas, and has one best fit. The local
minima all lie in the decay times. So those are scanned on a grid, and the deepest dips are refined.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ratespec.finance.arrays import FinanceError
from ratespec.finance.bonds import continuous
from ratespec.finance.curve import SvenssonCurve, slope_and_hump, svensson_basis
from ratespec.finance.fitting import CONTINUOUS, STALLED, CurveInputs, Fit, Objective, minimise
from ratespec.tables.types import Array

_PARAMETERS = 6
_GRID_POINTS = 48
_DIPS_REFINED = 6
_APART = np.log(1.1)  # as the decay times meet, their humps' betas grow without bound


def fit_svensson(inputs: CurveInputs, *, max_iterations: int = 50) -> Fit:
    """The curve that minimises the sum of weight * (price error / (price * modified duration))².

    The decay times differ by a tenth or more, and stay where the inputs can tell them: from a
    third of the shortest term to about twice the longest.
    """
    terms = np.unique(inputs.flows.term)
    if len(terms) < _PARAMETERS:
        raise FinanceError(
            f"a Svensson curve needs inputs of at least {_PARAMETERS} maturities, and this day has "
            f"{len(terms)}; raise min_inputs to leave such a day without a curve"
        )
    if len(inputs.exact):
        raise FinanceError("a Svensson curve cannot be made to pass through inputs")
    search = _Search(inputs, np.log(terms[0] / 3), np.log(terms[-1] * 2), max_iterations)
    with np.errstate(all="ignore"):
        best = min(map(search.refine, search.dips()), key=lambda trial: trial.error)
        if not best.is_lowest:
            raise FinanceError(STALLED)
        betas, decays = tuple(best.betas.tolist()), tuple(best.decays.tolist())
        convention = inputs.convention
        curve = SvenssonCurve(betas, decays, convention.compounding, convention.coupons_a_year)
        return inputs.fit(curve, best.prices)


@dataclass
class _Trial:
    """The best curve with given decay times. `slopes` are those of `error` in their logarithms."""

    decays: Array
    betas: Array
    prices: Array
    error: float
    slopes: Array
    is_lowest: bool = False  # no nearby decay times do better


class _Search:
    """The search for the logarithms of the decay times, between `lowest` and `highest`."""

    def __init__(
        self, inputs: CurveInputs, lowest: float, highest: float, max_iterations: int
    ) -> None:
        self.inputs, self.lowest, self.highest = inputs, lowest, highest
        self.max_iterations = max_iterations
        flows, compounding = inputs.flows, inputs.convention.compounding
        simple = np.log1p(inputs.yields * flows.term / 100) / flows.term
        rates = np.where(flows.simple, simple, continuous(inputs.yields, compounding))
        # To first order, an input's continuous yield is a mean of its payments' zero rates.
        self.shares = flows.amount * flows.years * np.exp(-rates[flows.bond] * flows.years)
        self.shares *= (inputs.root_weights / inputs.price_fall / 100)[flows.bond]
        self.targets = 100 * rates * flows.total(self.shares)

    def _per_input(self, per_payment: Array) -> Array:
        return np.add.reduceat(self.shares[:, None] * per_payment, self.inputs.first_payments)

    def dips(self) -> Array:
        """The pairs on a grid whose first-order error is least among their neighbours."""
        grid = np.linspace(self.lowest, self.highest, _GRID_POINTS)
        shapes = slope_and_hump(self.inputs.flows.years[:, None] / np.exp(grid))
        slope, hump = (self._per_input(shape).T for shape in shapes)
        level = np.broadcast_to(self.inputs.flows.total(self.shares), slope.shape)
        # For each first decay time: what its three shapes leave of the yields and of every hump.
        spans = np.linalg.qr(np.stack([level, slope, hump], axis=2)).Q
        columns = np.column_stack([self.targets, hump.T])
        rest = columns - spans @ (spans.mT @ columns)
        yields, humps = rest[:, :, :1], rest[:, :, 1:]
        errors = (yields**2).sum(1) - (yields * humps).sum(1) ** 2 / (humps**2).sum(1)
        errors[(np.abs(grid[:, None] - grid) < _APART) | np.isnan(errors)] = np.inf
        around = sliding_window_view(np.pad(errors, 1, constant_values=np.inf), (3, 3))
        is_dip = (errors <= around.min(axis=(2, 3))) & (errors < np.inf)
        best_first = errors[is_dip].argsort(kind="stable")[:_DIPS_REFINED]
        pairs: Array = grid[np.argwhere(is_dip)[best_first]]
        return pairs

    def refine(self, start: Array) -> _Trial:
        """The bottom of a dip.

        A point of the search is the shorter decay time, and how far the longer lies from just
        above that towards the highest. So each has fixed bounds, and the two never meet.
        """
        from scipy.optimize import minimize  # slow to import, and few runs need it

        order, span = start.argsort(), self.highest - self.lowest

        def trial_at(point: Array) -> tuple[_Trial, Array]:
            shorter, room, share = self.lowest + point[0], span - point[0], point[1] / span
            trial = self._best_with(np.array([shorter, shorter + _APART + share * room])[order])
            of_shorter, of_longer = trial.slopes[order]
            return trial, np.array([of_shorter + of_longer * (1 - share), of_longer * room / span])

        def log_error(point: Array) -> tuple[float, Array]:
            trial, slopes = trial_at(point)  # the logarithm suits close fits and loose ones alike
            return np.log(trial.error + negligible), slopes / (trial.error + negligible)

        negligible = 1e-12 * float((self.inputs.root_weights**2).sum())
        shorter, longer = start[order]
        share = (longer - shorter - _APART) / (self.highest - shorter)
        point = minimize(
            log_error,
            [shorter - self.lowest, share * span],
            jac=True,
            method="L-BFGS-B",
            bounds=[(0, span)] * 2,
            options={"ftol": 1e-12, "gtol": 1e-7, "maxiter": 200},
        ).x
        trial, slopes = trial_at(point)
        downhill = np.clip(point - slopes / (trial.error + 1e4 * negligible), 0, span) - point
        trial.is_lowest = bool(np.abs(downhill).max() < 1e-2)
        return trial

    def _best_with(self, log_decays: Array) -> _Trial:
        years, decays = self.inputs.flows.years, np.exp(log_decays)
        shapes = svensson_basis(years, decays)
        # The shapes can be nearly alike, so solve for blends that move the errors independently.
        spans, triangle = np.linalg.qr(self._per_input(shapes))
        size = self.inputs.root_weights.max()
        to_betas = np.linalg.pinv(triangle / size)
        objective = Objective(self.inputs, shapes @ to_betas, CONTINUOUS)
        blends = minimise(objective, spans.T @ self.targets / size, self.max_iterations)
        betas, errors = to_betas @ blends, objective.residuals(blends)
        # The betas are at their best, so only the direct effect of a decay time counts.
        x = years[:, None] / decays
        shifts = betas[2:] * (shapes[:, 2:] - x * np.exp(-x))
        shifts[:, 0] += betas[1] * shapes[:, 2]
        slopes = 2 * errors @ objective.error_slopes(blends, shifts)
        return _Trial(decays, betas, objective.model_prices(blends), float(errors @ errors), slopes)

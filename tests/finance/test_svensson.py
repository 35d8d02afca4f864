"""The Svensson fit, on synthetic bonds that are priced here without the engine."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.optimize
from pytest import approx

from finance.bond_market import GOVERNMENT, days
from ratespec.finance.arrays import FinanceError
from ratespec.finance.fitting import CurveInputs
from ratespec.finance.svensson import fit_svensson

TERMS = np.array([1, 2, 3, 5, 7, 10, 14, 20, 30])
MATURITY = days(*(f"{2025 + term}-10-15" for term in TERMS))
TIMES = np.arange(1, 61) / 2
PAID = 3.5 * (TERMS[:, None] >= TIMES) + 100 * (TERMS[:, None] == TIMES)
ROUGH = np.array([5.9, 6.22, 6.35, 6.64, 6.84, 7.02, 7.14, 7.41, 7.61])


def zero(parameters):
    a, b, c, d, first, second = parameters
    x, y = TIMES / first, TIMES / second
    slope = (1 - np.exp(-x)) / x
    return a + b * slope + c * (slope - np.exp(-x)) + d * ((1 - np.exp(-y)) / y - np.exp(-y))


def prices(parameters):
    return PAID @ np.exp(-zero(parameters) * TIMES / 100)


def values(yields):
    return PAID / (1 + yields[:, None] / 200) ** (2 * TIMES)


def fit(yields, rows=slice(None), weight=1):
    dates = days("2025-10-15"), MATURITY[rows]
    return fit_svensson(CurveInputs(yields[rows], 7, *dates, GOVERNMENT, weight))


@pytest.mark.parametrize("known", [(7.5, -2, -1.5, 2, 1.2, 9), (6, -1, 4, -3, 8, 0.9)])
def test_a_known_curve_is_recovered(known):
    yields = scipy.optimize.newton(lambda y: values(y).sum(1) - prices(known), np.full(9, 7.0))
    fitted = fit(yields)
    assert (*fitted.curve.betas, *fitted.curve.decays) == approx(known, abs=1e-3)
    assert fitted.curve.zero_rate(TIMES) == approx(200 * np.expm1(zero(known) / 200), abs=1e-5)
    assert fitted.fitted_yields == approx(yields, abs=1e-6)


def test_no_start_leads_scipy_to_a_better_weighted_fit():
    weight, market = np.array([1, 1, 1, 2, 1, 9, 1, 1, 0.5]), values(ROUGH)

    def errors(parameters):
        gaps = (prices(parameters) - market.sum(1)) * (100 + ROUGH / 2) / (market @ TIMES)
        return np.sqrt(weight) * gaps

    bounds = ([-np.inf] * 4 + [1 / 3] * 2, [np.inf] * 4 + [60] * 2)
    theirs = [
        2
        * scipy.optimize.least_squares(
            errors, [7, -1, 0, 0, *start], bounds=bounds, max_nfev=60
        ).cost
        for start in [(0.5, 3), (1, 20), (5, 1), (20, 2)]
    ]
    curve = fit(ROUGH, weight=weight).curve
    assert max(theirs) > 1.05 * min(theirs)  # so there are local minima to avoid
    assert (errors((*curve.betas, *curve.decays)) ** 2).sum() <= min(theirs) * (1 + 1e-6)


def test_row_order_changes_no_digit():
    assert fit(ROUGH, np.random.default_rng(1).permutation(9)).curve == fit(ROUGH).curve


def test_one_yield_gives_a_flat_curve():
    assert fit(np.full(9, 7.0)).curve.zero_rate([0, 4, 60]) == approx(7, abs=1e-6)


def test_six_maturities_are_needed():
    with pytest.raises(FinanceError, match="at least 6 maturities, and this day has 5"):
        fit(ROUGH, [0, 1, 2, 3, 4, 4, 4])


def test_a_search_that_returns_its_starting_guess_is_an_error(monkeypatch):
    monkeypatch.setattr(scipy.optimize, "minimize", lambda _, x, **__: SimpleNamespace(x=x))
    with pytest.raises(FinanceError, match="stalled"):
        fit(ROUGH)

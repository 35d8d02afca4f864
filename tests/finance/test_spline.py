"""The fit, on a synthetic market."""

import numpy as np
import pytest
from pytest import approx

from finance.bond_market import CORPORATE, GOVERNMENT, NAN, TRADED, days
from ratespec.finance import spline
from ratespec.finance.arrays import FinanceError
from ratespec.finance.bonds import bond_yield
from ratespec.finance.curve import Curve
from ratespec.finance.spline import fit_curve

TODAY = days("2025-10-15")[0]
YEARS = np.array([0.02, 0.25, 1.3, 2.1, 3.4, 5, 7.2, 10, 14, 20, 27, 33, 40])
MATURITY = TODAY + np.round(365.25 * YEARS)
COUPON = np.where(YEARS < 1, NAN, 7.0)
YIELDS = 7.4 - 2.2 * np.exp(-np.sqrt(YEARS) / 2)


def fit(yields=YIELDS, coupon=COUPON, maturity=MATURITY, convention=GOVERNMENT, **settings):
    settings = {"smoothing": 0.02, "min_knot_gap_years": 0.25} | settings
    return fit_curve(yields, coupon, TODAY, maturity, convention, **settings)


def with_bond(rate, maturity, **settings):
    return fit([*YIELDS, rate], [*COUPON, 7], [*MATURITY, maturity], **settings).curve


@pytest.mark.parametrize("convention", [GOVERNMENT, TRADED, CORPORATE])
def test_without_smoothing_every_input_reprices(convention):
    exact = fit(convention=convention, smoothing=0, min_knot_gap_years=0)
    assert exact.fitted_yields == approx(YIELDS, abs=1e-9)


def test_fitted_yields_are_those_of_the_curves_prices():
    fitted, bonds = fit(), (COUPON[2:], TODAY, MATURITY[2:], GOVERNMENT)
    yields = bond_yield(fitted.curve.clean_price(*bonds), *bonds)
    assert fitted.fitted_yields[2:] == approx(yields, abs=1e-10)
    assert Curve.from_text(fitted.curve.to_text()) == fitted.curve


def test_bills_are_simple_interest_and_the_shortest_is_held_to_overnight():
    curve = fit([5, 6], NAN, TODAY + np.array([73, 365])).curve
    shortest = 200 * (1.01**2.5 - 1)
    assert curve.zero_rate([0, 0.2, 1]) == approx([shortest, shortest, 200 * (1.06**0.5 - 1)])


def test_three_bonds_at_one_yield_give_a_flat_curve():
    curve = fit(7, [5, 7, 9], MATURITY[[2, 7, 12]]).curve
    assert curve.zero_rate([0, 4, 25, 60]) == approx(7, abs=1e-9)


def test_order_and_incomplete_inputs_change_nothing():
    order = np.random.default_rng(1).permutation(len(YEARS))
    shuffled = fit([NAN, *YIELDS[order]], [7, *COUPON[order]], [TODAY + 900, *MATURITY[order]])
    assert shuffled.curve == fit().curve
    np.testing.assert_array_equal(shuffled.fitted_yields, [NAN, *fit().fitted_yields[order]])


def test_knots_keep_their_gap_and_reach_the_longest_input():
    curve = with_bond(YIELDS[-1], MATURITY[-1] - 30, min_knot_gap_years=2)
    assert np.diff(curve.knots).min() >= 2
    assert curve.knots[-1] == 40


@pytest.mark.parametrize("gap", [0, 0.25])
def test_close_long_inputs_leave_no_hump(gap):
    curve = with_bond(YIELDS[10] + 0.05, MATURITY[10] + 37, min_knot_gap_years=gap)
    years = np.arange(24, 30, 0.05)
    forwards = curve.forward_rate(years)
    chord = np.interp(years, years[[0, -1]], forwards[[0, -1]])
    assert np.abs(forwards - chord).max() < 0.05


@pytest.mark.parametrize("apart", [-3, 0, 3])
def test_a_january_bond_beside_a_bill_does_not_bend_the_curve(apart):
    curve, years = with_bond(YIELDS[1] + 0.25, MATURITY[1] + apart), np.arange(0.03, 3, 0.01)
    assert (np.diff(curve.forward_rate(years)) > 0).all()
    assert curve.zero_rate(years) == approx(fit().curve.zero_rate(years), abs=0.125)


def test_the_penalty_is_the_documented_integral():
    knots, rates = np.array([0.5, 1, 2, 4, 7]), np.array([5, 5.6, 5.9, 6.6, 6.7])
    terms = spline._forward_curvature(knots, spline.cubic_pieces(knots, np.eye(5))) @ rates
    years = np.linspace(0.5, 7, 10_001)
    zero = Curve(tuple(knots), tuple(rates), 2, 2).zero_rate(years)
    slope = np.gradient(np.gradient(years * zero, years, edge_order=2), years, edge_order=2)
    curvature = np.gradient(slope, years) + slope / (2 * years)
    assert terms @ terms == approx(np.trapezoid(curvature**2, years), rel=0.02)


def test_a_fit_that_runs_out_of_iterations_is_an_error():
    with pytest.raises(FinanceError, match="did not converge"):
        fit(max_iterations=1)


def test_a_fit_that_cannot_leave_its_starting_guess_is_an_error(monkeypatch):
    jacobian = spline._Objective.jacobian
    monkeypatch.setattr(spline._Objective, "jacobian", lambda *given: -jacobian(*given))
    with pytest.raises(FinanceError, match="stalled"):
        fit()


@pytest.mark.parametrize(
    ("arguments", "message", "index"),
    [
        (([], [], [], []), "two inputs", None),
        (([6, 7], 7, TODAY, TODAY + 500), "two maturities", None),
        (([6, 7], 7, TODAY, [TODAY + 500, TODAY]), "on or before settlement", 1),
        (([6, 7], 7, [TODAY, TODAY + 1], MATURITY[-2:]), "different days", 1),
        (([-300, 7], 7, TODAY, MATURITY[[9, 5]]), "no price", 0),
    ],
)
def test_impossible_inputs_are_refused(arguments, message, index):
    with pytest.raises(FinanceError, match=message) as raised:
        fit_curve(*arguments, GOVERNMENT, smoothing=0.02, min_knot_gap_years=0.25)
    assert raised.value.index == index


def test_negative_smoothing_is_refused():
    with pytest.raises(FinanceError, match="0 or more"):
        fit(smoothing=-1)


def test_long_bonds_that_disagree_still_give_a_curve():
    yields = [6.7, 7.5, 7.2, 7.55]
    fitted = fit(yields, 7, TODAY + np.array([2400, 14165, 14560, 18100]))
    assert fitted.fitted_yields == approx(yields, abs=0.25)

"""The fit, on a synthetic market."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

from finance.bond_market import CORPORATE, GOVERNMENT, NAN, TRADED, days
from ratespec.finance import spline
from ratespec.finance.arrays import FinanceError
from ratespec.finance.bonds import bond_yield
from ratespec.finance.curve import Curve, SplineCurve
from ratespec.finance.fitting import CurveInputs, Objective
from ratespec.finance.spline import fit_spline

TODAY = days("2025-10-15")[0]
YEARS = np.array([0.02, 0.25, 1.3, 2.1, 3.4, 5, 7.2, 10, 14, 20, 27, 33, 40])
MATURITY = TODAY + np.round(365.25 * YEARS)
COUPON = np.where(YEARS < 1, NAN, 7.0)
YIELDS = 7.4 - 2.2 * np.exp(-np.sqrt(YEARS) / 2)


def fit(yields=YIELDS, coupon=COUPON, maturity=MATURITY, convention=GOVERNMENT, **settings):
    settings = {"smoothing": 0.02, "min_knot_gap_years": 0.25} | settings
    emphasis = settings.pop("weight", 1), settings.pop("pass_through", False)
    inputs = CurveInputs(yields, coupon, TODAY, maturity, convention, *emphasis)
    return fit_spline(inputs, **settings)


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


@pytest.mark.parametrize("axis", ["sqrt_tenor", "tenor"])
@pytest.mark.parametrize("smoothing", [1, lambda years: np.where(years > 1.5, years**2, 0)])
def test_the_penalty_is_the_documented_integral(axis, smoothing):
    knots, rates = np.array([0.5, 1, 2, 4, 7]), np.array([5, 5.6, 5.9, 6.6, 6.7])
    pieces = spline.cubic_pieces(knots, np.eye(5), axis)
    terms = spline._roughness(knots, pieces, axis, smoothing) @ rates
    years = np.linspace(0.5, 7, 10_001)
    zero = SplineCurve(tuple(knots), tuple(rates), 2, 2, axis).zero_rate(years)
    slope = np.gradient(np.gradient(years * zero, years, edge_order=2), years, edge_order=2)
    curvature = np.gradient(slope, years) + (0 if axis == "tenor" else slope / (2 * years))
    weights = smoothing(years) if callable(smoothing) else smoothing
    assert terms @ terms == approx(np.trapezoid(weights * curvature**2, years), rel=0.02)


def test_weights_constraints_and_a_varying_penalty_agree_with_scipy():
    terms, yields = np.array([1, 2, 4, 7, 12]), np.array([5.9, 6.4, 6.3, 7.0, 7.1])
    weight, exact = np.array([1, 3, 1, 0.5, 2]), np.array([True, False, False, True, False])
    middles = np.arange(1.0005, 12, 0.001)

    def errors(rates):
        zero, found = CubicSpline(terms, rates, bc_type="natural"), []
        for term, rate in zip(terms, yields, strict=True):
            t = np.arange(1, 2 * term + 1) / 2
            paid = 3.5 + 100 * (t == term)
            market, model = (paid / (1 + z / 200) ** (2 * t) for z in (rate, zero(t.clip(1))))
            found.append((model - market).sum() * (100 + rate / 2) / (market @ t))
        return np.array(found)

    def objective(rates):
        zero = CubicSpline(terms, rates, bc_type="natural")
        curvature = 3 * zero(middles, 2) + middles * zero(middles, 3)
        return weight @ errors(rates) ** 2 + 0.001 * (0.01 * middles) @ curvature**2

    holds = {"type": "eq", "fun": lambda rates: errors(rates)[exact]}
    expected = minimize(objective, yields, constraints=holds, tol=1e-13).x
    maturity = days(*(f"{2025 + term}-10-15" for term in terms))
    settings = {"weight": weight, "pass_through": exact, "axis": "tenor"}
    fitted = fit(yields, 7, maturity, smoothing=lambda years: 0.01 * years, **settings)
    assert fitted.curve.rates == approx(expected, abs=1e-5)
    assert fitted.fitted_yields[exact] == approx(yields[exact], abs=1e-10)
    assert np.abs(fitted.fitted_yields - yields).max() > 0.05


def test_a_weight_of_three_counts_an_input_three_times():
    yields, rows = YIELDS + 0.05 * (YEARS == 10), [*range(len(YEARS)), 7, 7]
    repeated = fit(yields[rows], COUPON[rows], MATURITY[rows]).curve
    assert fit(yields, weight=1 + 2 * (YEARS == 10)).curve.rates == approx(repeated.rates, abs=1e-9)


def test_inputs_to_pass_through_get_their_own_knots():
    exact = np.isin(YEARS, [0.25, 1.3, 2.1, 33])
    fitted = fit(pass_through=exact, smoothing=50, min_knot_gap_years=6)
    assert fitted.curve.knots == approx([0.02, 0.25, 1.3, 2.1, 10, 20, 27, 33, 40], abs=0.01)
    assert fitted.fitted_yields[exact] == approx(YIELDS[exact], abs=1e-10)


def test_a_curve_can_pass_through_every_input_and_through_a_repeated_one():
    rows = [*range(len(YEARS)), 0, 5]
    fitted = fit(YIELDS[rows], COUPON[rows], MATURITY[rows], pass_through=True)
    assert fitted.fitted_yields == approx(YIELDS[rows], abs=1e-10)


@pytest.mark.parametrize(
    ("yields", "terms", "message"),
    [
        ([6, 7, 7.1], [400, 900, 900], "mature together"),
        ([1, 1, 300], [182, 365, 547], "no curve passes through"),
    ],
)
def test_constraints_that_cannot_all_hold_are_refused(yields, terms, message):
    # In the second, the last bond's first two coupons are worth more than its price.
    with pytest.raises(FinanceError, match=message) as raised:
        fit(yields, [NAN, NAN, 400], TODAY + np.array(terms), pass_through=True)
    assert raised.value.index in (1, 2)


def test_a_fit_that_runs_out_of_iterations_is_an_error():
    with pytest.raises(FinanceError, match="did not converge"):
        fit(max_iterations=1)


def test_a_fit_that_cannot_leave_its_starting_guess_is_an_error(monkeypatch):
    jacobian = Objective.jacobian
    monkeypatch.setattr(Objective, "jacobian", lambda *given: -jacobian(*given))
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
        fit_spline(CurveInputs(*arguments, GOVERNMENT), smoothing=0.02, min_knot_gap_years=0.25)
    assert raised.value.index == index


def test_negative_smoothing_is_refused():
    with pytest.raises(FinanceError, match="0 or more"):
        fit(smoothing=-1)


def test_long_bonds_that_disagree_still_give_a_curve():
    yields = [6.7, 7.5, 7.2, 7.55]
    fitted = fit(yields, 7, TODAY + np.array([2400, 14165, 14560, 18100]))
    assert fitted.fitted_yields == approx(yields, abs=0.25)

import numpy as np
import pytest
from pytest import approx

from finance.bond_market import GOVERNMENT, NAN, days
from ratespec.finance.arrays import FinanceError
from ratespec.finance.bonds import clean_price
from ratespec.finance.curve import Curve, SplineCurve

FLAT = SplineCurve((1.0, 30.0), (6.0, 6.0), 2, 2)
RISING = SplineCurve((0.1, 1 / 3, 2.0, 9.7, 30.0), (5.1, 5.3, 6.1, 20 / 3, 7.4), 2, 2)


def test_a_stored_curve_keeps_its_meaning():
    curve = Curve.from_text("zero-spline/1;2;2;1.0,4.0,9.0;5.0,7.0,6.0")
    # Halfway between the roots 1 and 2, where the second derivatives are 0 and -4.5.
    assert curve.zero_rate([0, 1, 2.25, 4, 9, 40]) == approx([5, 5, 6 + 4.5 / 16, 7, 6, 6])
    assert curve.knots[-1] == 9


def test_a_stored_spline_along_tenor_keeps_its_meaning():
    curve = Curve.from_text("tenor-spline/1;2;2;1.0,2.0,3.0;5.0,7.0,6.0")
    # The second derivative at 2 is -4.5, which lifts each midpoint by 4.5 / 16.
    assert curve.zero_rate([0, 1.5, 2.5, 9]) == approx([5, 6.28125, 6.78125, 6])


def test_a_stored_svensson_curve_keeps_its_meaning():
    curve = Curve.from_text("svensson/1;1;1;7.0,-2.0,1.0,3.0;2.0,4.0")
    # At 2 years: 7 - 2 * 0.6321206 + 0.2642411 + 3 * 0.1804080, compounded continuously.
    assert curve.zero_rate([0, 2]) == approx(100 * np.expm1([0.05, 0.06541224]))


@pytest.mark.parametrize(
    "text",
    ["tenor-spline/1;2;2;0.1,2.0,30.0;5.0,7.0,6.0", "svensson/1;2;2;7.0,-2.0,1.0,3.0;2.0,9.0"],
)
def test_every_model_gives_forwards_that_match_its_zero_rates(text):
    curve, years = Curve.from_text(text), np.array([0.5, 3, 20])
    before, after = ((1 + curve.zero_rate(t) / 200) ** t for t in (years - 1e-5, years + 1e-5))
    assert curve.forward_rate(years) == approx(200 * ((after / before) ** 5e4 - 1), abs=1e-6)
    assert curve.to_text() == text


def test_text_round_trips_exactly():
    assert Curve.from_text(RISING.to_text()) == RISING


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2;2;1,2;5,6",
        "zero-spline/2;2;2;1,2;5,6",
        "zero-spline/1;2;2;2,1;5,6",
        "zero-spline/1;2;2;1,2;5",
        "zero-spline/1;2;2;1,2;5,nan",
        "svensson/1;2;2;7,-1,2;1,5",
        "svensson/1;2;2;7,-1,2,1;0,5",
    ],
)
def test_other_text_is_refused(text):
    with pytest.raises(FinanceError, match="is not a curve"):
        Curve.from_text(text)


def test_a_flat_curve_has_one_rate():
    assert FLAT.par_yield([0.5, 1, 10, 50]) == approx(6, abs=1e-12)
    assert FLAT.forward_rate([0, 0.3, 10, 50]) == approx(6, abs=1e-12)
    bonds = (8, days("2025-04-15"), days("2025-05-02", "2047-11-30"), GOVERNMENT)
    assert FLAT.clean_price(*bonds) == approx(clean_price(6, *bonds), abs=1e-11)


def test_a_broken_period_is_a_short_first_coupon():
    early, late = 1.03**-0.5, 1.03**-1.5
    expected = [200 * np.log(1.03), 400 * (1 / early - 1), 400 * (1 - late) / (early + 2 * late)]
    assert FLAT.par_yield([0, 0.25, 0.75]) == approx(expected, abs=1e-10)


def test_a_bond_paying_the_par_yield_is_worth_100():
    price = RISING.clean_price(
        RISING.par_yield(12), days("2025-04-15"), days("2037-04-15"), GOVERNMENT
    )
    assert price == approx(100, abs=1e-11)


def test_forwards_are_the_growth_of_the_zero_curve():
    def grown(years):
        return (1 + RISING.zero_rate(years) / 200) ** (2 * years)

    years, instant = np.array([0.05, 0.2, 1, 7, 29, 35]), 1e-5
    growth = grown(years + instant) / grown(years - instant)
    assert RISING.forward_rate(years) == approx(200 * (growth ** (0.25 / instant) - 1), abs=1e-6)


@pytest.mark.parametrize("rate", [RISING.zero_rate, RISING.par_yield, RISING.forward_rate])
def test_tenors_are_independent_and_may_be_empty(rate):
    years = np.linspace(0, 45, 101)
    assert rate(years).tolist() == [rate([each])[0] for each in years]
    assert np.isnan(rate([NAN, 1])).tolist() == [True, False]
    assert rate([]).shape == (0,)
    with pytest.raises(FinanceError, match="tenor") as raised:
        rate([1, -1])
    assert raised.value.index == 1


def test_a_flat_curve_prices_odd_coupons_as_its_yield_does():
    odd = days("2023-01-10", "2023-10-15", "2026-04-15")
    bond = (4.25, *days("2023-06-06", "2026-06-30"), GOVERNMENT, None, *odd)
    assert FLAT.clean_price(*bond) == approx(clean_price(6, *bond), abs=1e-11)

"""Bond arithmetic and the curve against FBIL's own figures."""

import csv

import numpy as np
from pytest import approx

from finance.bond_market import GOVERNMENT, NAN, days
from ratespec.finance.bonds import clean_price
from ratespec.finance.curve import SplineCurve
from ratespec.finance.fitting import CurveInputs
from ratespec.finance.spline import fit_spline

SETTLEMENT = days("2026-09-15")  # the business day after Friday 11 September


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(table, column):
    return np.array([float(row.get(column, NAN)) for row in table])


def maturities(table):
    return days(*(row["maturity_date"] for row in table))


def with_terms(real, path):
    terms = {row["security"]: row for row in rows(real / "gsec-2026-09-11/gsec_securities.csv")}
    return [row | terms[row["security"]] for row in rows(real / path)]


def test_fbil_prices_follow_from_their_yields(real):
    bonds = with_terms(real, "published/fbil_gsec_prices_2026-09-11.csv")
    terms = (numbers(bonds, "coupon"), SETTLEMENT, maturities(bonds), GOVERNMENT)
    assert len(bonds) == 119
    assert clean_price(numbers(bonds, "yield"), *terms) == approx(
        numbers(bonds, "price"), abs=0.003
    )


def test_the_fit_is_close_to_fbils_curve(real):
    inputs = with_terms(real, "gsec-2026-09-11/gsec_trades.csv")
    inputs += rows(real / "gsec-2026-09-11/tbill_trades.csv")
    yields = numbers(inputs, "yield")
    terms = (numbers(inputs, "coupon"), SETTLEMENT, maturities(inputs), GOVERNMENT)
    fit = fit_spline(CurveInputs(yields, *terms), smoothing=0.02, min_knot_gap_years=0.25)

    published = rows(real / "published/fbil_gsec_curve_2026-09-11.csv")
    years = numbers(published, "tenor_years")
    gaps = fit.curve.par_yield(years) - numbers(published, "par_yield")
    assert np.abs(gaps[(years >= 3) & (years <= 40)]).mean() <= 0.012
    assert np.abs(fit.fitted_yields - yields).mean() <= 0.02

    # Forwards make one arch: all their other ups and downs come to under a point.
    forwards = fit.curve.forward_rate(np.arange(0.25, fit.curve.knots[-1], 0.25))
    arch = 2 * forwards.max() - forwards[0] - forwards[-1]
    assert np.abs(np.diff(forwards)).sum() - arch < 1


def test_a_spline_along_tenor_through_the_bills_is_closer_still(real):
    given = rows(real / "gsec-2026-09-11-fbil-inputs/published_gsec_inputs.csv")
    bonds = rows(real / "gsec-2026-09-11-fbil-inputs/gsec_securities.csv")
    terms = {row["security"]: row for row in bonds}
    given = [
        {"maturity_date": "2026-09-15"} | row | terms.get(row["security"], {}) for row in given
    ]
    yields, coupon = numbers(given, "yield"), numbers(given, "coupon")
    bills, term = np.isnan(coupon), np.round(365 * numbers(given, "tenor_years"))
    simple = 36500 * ((1 + yields / 200) ** (2 * term / 365) - 1) / term
    matures = maturities(given) + np.where(bills, term, 0)
    inputs = CurveInputs(
        np.where(bills, simple, yields), coupon, SETTLEMENT, matures, GOVERNMENT, pass_through=bills
    )
    curve = fit_spline(
        inputs,
        smoothing=lambda years: np.where(years > 1, 0.001 * (years / 10) ** 2, 0),
        min_knot_gap_years=0.25,
        axis="tenor",
    ).curve

    assert curve.zero_rate(term[bills] / 365) == approx(yields[bills], abs=1e-9)
    published = rows(real / "published/fbil_gsec_curve_2026-09-11.csv")
    years = numbers(published, "tenor_years")
    gaps = 100 * np.abs(curve.zero_rate(years) - numbers(published, "zero_rate"))[years <= 40]
    assert (gaps.mean(), gaps.max()) == approx((1.1, 4.1), abs=0.05)


def test_fbils_par_yields_follow_from_its_zero_rates(real):
    published = rows(real / "published/fbil_gsec_curve_2026-09-11.csv")[:8]
    years, zero = numbers(published, "tenor_years"), numbers(published, "zero_rate")
    par = SplineCurve(tuple(years), tuple(zero), 2, 2).par_yield(years)
    assert par == approx(numbers(published, "par_yield"), abs=0.01)  # both have 2 decimals

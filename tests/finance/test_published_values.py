"""Bond arithmetic and the curve against FBIL's and NSE's own figures."""

import csv
import re

import numpy as np
from pytest import approx

from finance.bond_market import CORPORATE, GOVERNMENT, NAN, days
from ratespec.finance.bonds import bond_yield, clean_price
from ratespec.finance.spline import Curve, fit_curve

SETTLEMENT = days("2026-09-15")  # the business day after Friday 11 September
NSE_MONTHS = ["JN", "FB", "MR", "AP", "MY", "JU", "JL", "AG", "SP", "OT", "NV", "DC"]
DESCRIPTOR = re.compile(rf" (\d+(?:\.\d+)?) (?:NCD|BD|LOA) (\d\d)({'|'.join(NSE_MONTHS)})(\d\d) ")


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


def test_nse_corporate_yields_follow_from_their_prices(real):
    path = real / "exports/nse_corporate_bond_day_2025-08-20.csv"
    with path.open(encoding="utf-8-sig") as file:
        lines = [line for line in csv.reader(file) if line and line[0].startswith("INE")]
    gaps = []
    for _, descriptor, price, _, reported, _, lakh, _ in lines:
        if (found := DESCRIPTOR.search(descriptor)) and float(lakh.replace(",", "")) >= 500:
            coupon, day, month, year = found.groups()
            maturity = days(f"20{year}-{NSE_MONTHS.index(month) + 1:02}-{day}")
            terms = (float(coupon), days("2025-08-20"), maturity, CORPORATE)
            gaps.append(bond_yield(float(price.replace(",", "")), *terms)[0] - float(reported))
    assert len(gaps) > 40
    assert np.median(np.abs(gaps)) <= 0.005


def test_the_fit_is_close_to_fbils_curve(real):
    inputs = with_terms(real, "gsec-2026-09-11/gsec_trades.csv")
    inputs += rows(real / "gsec-2026-09-11/tbill_trades.csv")
    yields = numbers(inputs, "yield")
    terms = (numbers(inputs, "coupon"), SETTLEMENT, maturities(inputs), GOVERNMENT)
    fit = fit_curve(yields, *terms, smoothing=0.02, min_knot_gap_years=0.25)

    published = rows(real / "published/fbil_gsec_curve_2026-09-11.csv")
    years = numbers(published, "tenor_years")
    gaps = fit.curve.par_yield(years) - numbers(published, "par_yield")
    assert np.abs(gaps[(years >= 3) & (years <= 40)]).mean() <= 0.012
    assert np.abs(fit.fitted_yields - yields).mean() <= 0.02

    # Forwards make one arch: all their other ups and downs come to under a point.
    forwards = fit.curve.forward_rate(np.arange(0.25, fit.curve.last_years, 0.25))
    arch = 2 * forwards.max() - forwards[0] - forwards[-1]
    assert np.abs(np.diff(forwards)).sum() - arch < 1


def test_fbils_par_yields_follow_from_its_zero_rates(real):
    published = rows(real / "published/fbil_gsec_curve_2026-09-11.csv")[:8]
    years, zero = numbers(published, "tenor_years"), numbers(published, "zero_rate")
    par = Curve(tuple(years), tuple(zero), 2, 2).par_yield(years)
    assert par == approx(numbers(published, "par_yield"), abs=0.01)  # both have 2 decimals

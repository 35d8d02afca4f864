import csv
from statistics import mean, median

import numpy as np
import pytest

import ratespec
from ratespec import RatespecError

DAY = "2016-06-14"  # settles on the 15th, a coupon date
FLAT = dict.fromkeys(("A2018", "A2020", "A2026", "A2046"), 7)


def test_a_flat_market_gives_a_flat_curve_and_par_prices(market):
    market.trades(DAY, **FLAT)
    market.bond("B2017", coupon=9)
    columns = ("zero_rate", "par_yield", "forward_rate", "par_yield_annualised")

    curve = market.lookup("gsec", "curve", DAY, "tenor_years", *columns)
    prices = market.of("prices", DAY, "price", "yield", "method")

    assert list(curve) == [quarter / 4 for quarter in range(1, 121)]
    assert curve[10] == (7, 7, 7, 7.1225)
    assert prices["A2026"] == (100, 7, "traded")
    assert prices["B2017"] == (101.8997, 7, "model")  # 4.5 / 1.035 + 104.5 / 1.035 ** 2
    assert set(market.of("fit", DAY, "residual_bp").values()) == {0}


def test_too_few_inputs_is_unavailable_with_the_reason(market):
    market.trades(DAY, A2018=7, A2020=7)
    market.bond("B2030")

    result = market.run("gsec", "prices")

    assert [(row["method"], row["price"]) for row in result.table().rows()] == [
        ("traded", 100),
        ("traded", 100),
        ("unavailable", None),
    ]
    assert "B2030: too few inputs to fit a curve" in result.warnings[-1]
    assert set(market.lookup("gsec", "curve", DAY, "tenor_years", "method").values()) == {
        "unavailable"
    }


def test_a_fit_that_does_not_converge_is_an_error_naming_the_day(market):
    market.trades(DAY, A2018=5, A2020=7, A2026=7.5, A2046=8)
    spec = market.folder / "impatient.yaml"
    spec.write_text(
        "{format: 1, version: v9, extends: gsec@v2, "
        "changes: [{after: fitted.spline.smoothing, add: {max_iterations: 1}}]}"
    )

    with pytest.raises(RatespecError, match=f"{DAY}.*converge"):
        market.run(spec, "curve")


def test_quotes_value_a_nodal_point_from_ten_crore_in_all(market):
    market.trades(DAY, **FLAT)
    market.nodal("A2021 A2022")
    market.quote(DAY, "A2021", 7.3, 7.2, side=2)
    market.quote(DAY, "A2022", 7.3, 7.2, side=1.5)

    found = market.of("prices", DAY, "yield", "method")

    assert (found["A2021"], found["A2022"]) == ((7.25, "mot"), (7, "model"))
    assert "A2021" not in market.of("inputs", DAY, "yield")


def test_bonds_without_a_fixed_coupon_get_a_market_value_or_none(market):
    market.trades(DAY, **FLAT)
    for name, kind in {"F2021": "floating", "F2022": "floating", "I2023": "inflation"}.items():
        market.bond(name, kind=kind)
    market.bond("I2024", kind="inflation")
    market.trade(DAY, "F2021", 6.5, price=100.25)
    market.quote(DAY, "I2023", 2.1, 2.0, side=5, times=["12:00", "16:00"])
    market.quote(DAY, "I2024", 2.1, 2.0, side=4.99)

    found = market.of("prices", DAY, "yield", "method", "model_yield")

    assert found["F2021"] == (6.5, "traded", None)
    assert market.of("prices", DAY, "price")["F2021"] == 100.25
    assert found["I2023"] == (2.05, "mot", None)
    assert found["F2022"] == found["I2024"] == (None, "unavailable", None)


def test_with_one_coupon_left_a_deals_price_gives_a_simple_yield_and_survives(market):
    market.bond("A2016", maturity_date="2016-12-15")
    market.add("gsec_trades", trade_date=DAY, security="A2016", price=100, trades=5, amount_cr=50)

    # 3.5 for the 183 days to maturity: 3.5 * 365 / 183
    assert market.of("prices", DAY, "price", "yield") == {"A2016": (100, 6.9809)}


def test_a_bond_is_valued_from_its_issue_until_it_matures_by_settlement(market):
    market.bond("A2016")
    market.bond("N2030", issue_date=DAY)
    market.trades("2016-06-13", A2020=7)
    market.trades(DAY, A2020=7)

    assert list(market.of("prices", "2016-06-13", "yield")) == ["A2016", "A2020"]
    assert list(market.of("prices", DAY, "yield")) == ["A2020", "N2030"]


def published(real, name):
    with (real / "published" / name).open() as file:
        return list(csv.DictReader(file))


def test_fbils_curve_of_11_september_2026(real):
    result = ratespec.run("gsec", real / "gsec-2026-09-11", tables=["curve", "fit"])
    curve = {row["tenor_years"]: row for row in result.table("curve").rows()}

    gaps = [
        abs(curve[float(row["tenor_years"])]["par_yield"] - float(row["par_yield"])) * 100
        for row in published(real, "fbil_gsec_curve_2026-09-11.csv")
        if 3 <= float(row["tenor_years"]) <= 40
    ]
    forwards = [row["forward_rate"] for row in curve.values()]
    one_arch = 2 * max(forwards) - forwards[0] - forwards[-1]

    assert mean(gaps) <= 1.2
    assert mean(abs(row["residual_bp"]) for row in result.table("fit").rows()) <= 2
    assert np.abs(np.diff(forwards)).sum() - one_arch < 1  # all other ups and downs, in percent


def test_fbils_119_prices_follow_from_their_yields(real, market):
    sheet = published(real, "fbil_gsec_prices_2026-09-11.csv")
    for row in sheet:
        deal = {"security": row["security"], "yield_": row["yield"], "trades": 9, "amount_cr": 90}
        market.add("gsec_trades", trade_date=row["date"], **deal)
    securities = {"gsec_securities": real / "gsec-2026-09-11" / "gsec_securities.csv"}

    rows = ratespec.run("gsec", market.write(), inputs=securities).table().rows()

    prices = {row["security"]: row["price"] for row in rows}
    assert len(sheet) == 119
    assert max(abs(prices[row["security"]] - float(row["price"])) for row in sheet) <= 0.003


@pytest.mark.parametrize("version", ["v1", "v2", "v3"])
def test_the_10_year_par_yield_on_real_days(real, version):
    rows = ratespec.run(f"gsec@{version}", real / "market", tables=["curve"]).table().rows()
    ours = {str(r["date"]): r["par_yield_annualised"] for r in rows if r["tenor_years"] == 10}

    gaps = [
        abs(ours[row["date"]] - float(row["par_yield_annualised"])) * 100
        for row in published(real, "fbil_gsec_par.csv")
        if row["tenor_years"] == "10" and row["date"] >= "2025-11" and row["date"] in ours
    ]

    assert len(gaps) > 100
    assert median(gaps) <= 4


def test_a_computed_yield_beyond_the_outputs_range_is_warned_of(market):
    market.bond("A2016", maturity_date="2016-12-15")
    market.add("gsec_trades", trade_date=DAY, security="A2016", price=105, trades=5, amount_cr=50)

    assert f"usual range: {DAY} A2016 -2.8493" in "".join(market.run("gsec", "prices").warnings)

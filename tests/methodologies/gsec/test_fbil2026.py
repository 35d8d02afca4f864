"""gsec@fbil2026 on thin days and against FBIL's values. Its worked examples hold each rule."""

import csv
import statistics

import pytest

import ratespec

SPEC = "gsec@fbil2026"
DAY = "2026-06-01"


def gaps(rows, official, keys, column):
    """The size of each gap to an official file, by the keys that both have."""
    with official.open() as file:
        theirs = {keys(row): float(row[column]) for row in csv.DictReader(file)}
    return {keys(row): abs(row[column] - theirs[keys(row)]) for row in rows if keys(row) in theirs}


def date_and_tenor(row):
    return str(row["date"]), float(row["tenor_years"])


def test_bills_and_two_bonds_make_no_curve(market):
    for tenor in ("7D", "3M", "6M", "12M"):
        market.add("published_tbcurve", date=DAY, tenor=tenor, rate=5)
    market.bond("A2033")
    for name in ("A2030", "A2036"):
        market.trade(DAY, name, 7, trades=20)
    assert market.of("prices", DAY, "method", version="fbil2026")["A2033"] == "unavailable"

    market.trade(DAY, "A2028", 7, trades=20)
    assert market.of("prices", DAY, "method", version="fbil2026")["A2033"] == "model"


def test_a_bond_stays_an_input_for_five_days(market):
    market.trade(DAY, "A2030", 6.5, trades=15, amount=75)
    for day in (1, 2, 3, 4, 5, 8):
        market.trade(f"2026-06-0{day}", "A2036", 7 + day / 100, trades=20)
    rows = market.run(SPEC, "inputs").table().rows()
    assert [row["yield"] for row in rows if row["security"] == "A2030"] == [
        6.5, 6.51, 6.52, 6.53, 6.54,
    ]  # fmt: skip


def test_a_published_curve_alone_is_not_echoed_as_a_result(market):
    market.add("published_gsec_curve", date=DAY, tenor_years=1, par_yield_annualised=6)
    with pytest.raises(ratespec.RatespecError, match="there is no gsec_trades table"):
        market.run(SPEC, "curve")


def test_the_zero_curve_from_fbils_own_inputs(real):
    rows = ratespec.run(SPEC, real / "gsec-2026-09-11-fbil-inputs", tables=["curve"]).table().rows()
    official = real / "published/fbil_gsec_curve_2026-09-11.csv"
    found = gaps(rows, official, date_and_tenor, "zero_rate")
    misses = [100 * gap for (_, years), gap in found.items() if years <= 40]
    assert len(misses) == 160
    assert statistics.mean(misses) < 0.7 and max(misses) < 2.5


def test_the_ten_year_par_yield_on_real_deals(real):
    rows = ratespec.run(SPEC, real / "market", tables=["curve"], end="2026-01-31").table().rows()
    official = real / "published/fbil_gsec_par.csv"
    found = gaps(rows, official, date_and_tenor, "par_yield_annualised")
    misses = [100 * gap for (date, years), gap in found.items() if years == 10 and date > "2025-12"]
    assert len(misses) > 35
    assert statistics.median(misses) < 2


def test_strips_from_fbils_zero_curve(real, tmp_path):
    official = real / "published/fbil_strips_2026-09-11.csv"
    (tmp_path / "gsec_strips.csv").write_bytes(official.read_bytes())
    curve = real / "published/fbil_gsec_curve_2026-09-11.csv"
    (tmp_path / "published_gsec_curve.csv").write_bytes(curve.read_bytes())
    result = ratespec.run(SPEC, tmp_path, tables=["strips"])
    misses = gaps(result.table().rows(), official, lambda row: row["isin"], "price")
    assert len(misses) == 54 and not result.warnings
    assert statistics.mean(misses.values()) < 0.01

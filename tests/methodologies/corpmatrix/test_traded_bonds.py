import csv
import re
from statistics import median

import pytest


def test_gaps_of_15_16_24_and_25_bp(market):
    deals = {
        "15": (8.15, 1, 5),
        "15.4": (8.154, 1, 5),
        "15.5": (8.155, 1, 5),
        "16": (8.16, 1, 5),
        "16 big": (8.16, 3, 50),
        "-24 big": (7.76, 3, 50),
        "24 few": (8.24, 2, 500),
        "24 small": (8.24, 9, 49.99),
        "25 big": (8.25, 9, 500),
    }
    for name, (rate, trades, amount) in deals.items():
        market.bond(f"gap {name}", 730)
        market.deal(f"gap {name}", rate, amount, trades=trades)

    counted = {isin for isin, counts in market.bonds("counted").items() if counts}

    assert counted == {"gap 15", "gap 15.4", "gap 16 big", "gap -24 big"}


def test_any_gap_counts_at_half_a_year_and_bonds_are_weighted_by_volume(market):
    market.bond("A", 180)
    market.bond("B", 200)
    market.deal("A", 9.0, 30)
    market.deal("B", 7.0, 10)

    assert market.cells("yield", "method")["psu", "AAA", 0.5] == (8.5, "traded")


def test_residual_years_on_each_edge(market):
    # 0.24, 0.25, 0.75, 0.76, 1.50, 1.51, 10.51, 14.51 and 15.51 years
    tenors = {89: None, 90: 0.5, 275: 0.5, 276: 1, 549: 1, 550: 2, 3835: None, 5295: 15, 5660: None}
    for days in tenors:
        market.bond(f"D{days}", days)
        market.deal(f"D{days}", 8)

    assert market.bonds("tenor_years") == {f"D{days}": tenor for days, tenor in tenors.items()}


def test_outliers_go_from_an_sd_of_exactly_0_15(market):
    for isin, last in {"SD 0.15": 8.30, "SD 0.145": 8.29}.items():
        market.bond(isin, 730)
        for rate in (8, 8, 8, last):
            market.deal(isin, rate)
    market.bond("on the limit", 730)
    for rate, amount in ((7.85, 10), (8, 10), (8.15, 30)):
        market.deal("on the limit", rate, amount)

    assert market.bonds("trades", "yield") == {
        "SD 0.15": (3, 8),
        "SD 0.145": (4, 8.0725),
        "on the limit": (3, 8.06),
    }


def test_deals_that_do_not_count_still_give_the_isin_a_yield(market):
    market.bond("A", 730)
    market.deal("A", 8.1, 5)
    for fault in ({"amount": 4.99}, {"otc": "no"}, {"odd_lot": "yes"}, {"inter_scheme": "yes"}):
        market.deal("A", 8.12, **fault)
    market.bond("B", 730)
    market.deal("B", 8.2, 1)

    assert market.bonds("trades", "yield", "counted") == {"A": (1, 8.1, True), "B": (1, 8.2, False)}


def test_the_lowest_of_each_agencys_latest_rating_up_to_its_anniversary(market):
    for isin, rated_on in {"12 months": "2018-02-01", "a day more": "2018-01-31"}.items():
        market.bond(isin, 730)
        market.rate(isin, "AA", rated_on, "ICRA")
    market.bond("upgraded", 730)
    market.rate("upgraded", "A", "2018-12-01")
    market.rate("upgraded", "D", "2019-02-04")
    market.bond("lapsed", 730, rating=None)
    market.rate("lapsed", "AAA", "2017-01-01")
    for row in market.tables["bond_securities"]:
        market.deal(row["isin"], 8)

    assert market.bonds("rating", "reason") == {
        "12 months": ("AA", "not the rating that its issuer is listed for"),
        "a day more": ("AAA", "replaces its cell"),
        "upgraded": ("AAA", "replaces its cell"),
        "lapsed": (None, "no valid rating"),
    }


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"has_option": True}, "has a call or put option"),
        ({"at1": True}, "an AT1 bond"),
        ({"tax_free": True}, "a tax-free bond"),
        ({"rating": "CRISIL AAA(SO)"}, "rated SO or CE"),
        ({"rating": "AAA(CE)"}, "rated SO or CE"),
        ({"issuer": "S"}, "not a representative issuer"),
    ],
)
def test_bonds_that_never_replace_a_cell(market, terms, reason):
    market.bond("A", 730, **terms)
    market.deal("A", 8.05)

    assert market.bonds("yield", "reason") == {"A": (8.05, reason)}
    assert market.cells()["psu", "AAA", 2] == 8


def test_a_later_list_replaces_its_role_whole_and_leaves_the_other(market):
    market.add("bond_issuers", effective_from="2019-01-15", role="selected", issuer="T")
    market.bond("A", 730)
    market.deal("A", 8.05)
    assert market.bonds("counted") == {"A": True}

    market.add(
        "bond_issuers", effective_from="2019-02-01", role="representative", issuer="Q", rating="AAA"
    )
    assert market.bonds("counted") == {"A": False}


def test_the_cross_check_flags_beyond_5_bp_and_the_reported_yield_is_used(market):
    for isin, reported in {"A": 8.05, "B": 8.06}.items():
        market.bond(isin, 365, coupon=8)  # 108 in exactly a year, so 8% at a price of 100
        market.deal(isin, reported, price=100)

    assert market.bonds("yield", "recomputed_yield", "yield_flagged") == {
        "A": (8.05, 8, False),
        "B": (8.06, 8, True),
    }
    assert (
        "is 8.0600 but its price gives 8.0000"
        in market.run("corpmatrix", "traded_bonds").warnings[0]
    )


def test_an_isin_without_terms_is_reported(market):
    market.deal("UNKNOWN", 8)

    assert "UNKNOWN: it is not in bond_securities" in market.run("corpmatrix", "yields").warnings[0]


def test_a_short_term_rating_does_not_cancel_a_long_term_one(market):
    market.bond("A", 730)
    market.rate("A", "AA", "2018-12-01", "ICRA")
    market.rate("A", "A1+", "2019-01-10", "ICRA")
    market.deal("A", 8)

    assert market.bonds("rating") == {"A": "AA"}


def test_a_representative_issuer_listed_without_a_rating_passes_and_the_run_says_so(market):
    del market.tables["bond_issuers"][0]["rating"]
    market.bond("A", 730)
    market.deal("A", 8.1)

    assert market.cells()["psu", "AAA", 2] == 8.1
    assert "gives no rating for the" in market.run("corpmatrix", "yields").warnings[0]


def test_the_cross_check_sets_a_price_against_its_own_deals_yield(market):
    market.bond("A", 365, coupon=8)
    market.deal("A", 8, price=100)
    market.deal("A", 8.2)

    assert market.bonds("yield", "yield_flagged") == {"A": (8.1, False)}


def test_a_withdrawal_ends_an_agencys_rating(market):
    market.bond("A", 730)
    market.rate("A", "AA", "2018-12-01", "ICRA")
    market.rate("A", "Withdrawn", "2019-01-10", "ICRA")
    market.deal("A", 8)

    assert market.bonds("rating") == {"A": "AAA"}


def test_the_cross_check_reproduces_nses_yields(real, market):
    months = ["JN", "FB", "MR", "AP", "MY", "JU", "JL", "AG", "SP", "OT", "NV", "DC"]
    terms = re.compile(rf" (\d+(?:\.\d+)?) (?:NCD|BD|LOA) (\d\d)({'|'.join(months)})(\d\d) ")
    text = (real / "exports/nse_corporate_bond_day_2025-08-20.csv").read_text("utf-8-sig")
    market.tables["bond_polls"].clear()
    market.poll_all("2025-08-20")
    for line in (line for line in csv.reader(text.splitlines()) if line and line[0][:3] == "INE"):
        isin, descriptor, price, _, reported, _, lakh, _ = (cell.replace(",", "") for cell in line)
        if found := terms.search(descriptor):
            coupon, day, month, year = found.groups()
            maturity = f"20{year}-{months.index(month) + 1:02}-{day}"
            market.bond(isin, 0, rating=None, coupon=coupon, maturity_date=maturity)
            if float(lakh) >= 500:
                market.deal(isin, reported, float(lakh) / 100, "2025-08-20", price=price)

    rows = market.run("corpmatrix", "traded_bonds").table().rows()

    gaps = [abs(row["recomputed_yield"] - row["yield"]) * 100 for row in rows]
    assert len(gaps) > 40
    assert median(gaps) <= 0.5

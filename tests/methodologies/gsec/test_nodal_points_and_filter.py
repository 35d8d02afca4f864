import pytest

from ratespec import RatespecError

MAY = "2016-05-10"
JUNE, JULY, AUGUST, SEPTEMBER = (f"2016-0{month}-08" for month in (6, 7, 8, 9))


def test_three_stars_need_100_trades_and_1000_crore_on_all_venues(market):
    market.trade(MAY, "A2030", 7, 60, 600)
    market.trade("2016-05-11", "A2030", 7, 40, 400, venue="reported")
    market.trade(MAY, "A2031", 7, 99, 5000)
    market.trade(MAY, "A2032", 7, 500, 999)
    market.trade(JUNE, "A2031", 7, 900, 9000)  # this month's deals are too late

    assert market.of("nodal_points", JUNE, "tenor_years", "grade") == {"A2030": (14, "***")}


def test_one_point_a_year_by_trades_times_volume(market):
    market.trade(MAY, "A2030", 7, 300, 1000)  # 300,000
    market.trade(MAY, "B2030", 7, 200, 1600)  # 320,000
    market.trade(MAY, "C2030", 7, 100, 3000)  # 300,000
    market.trade(JUNE, "A2030", 7)

    assert market.of("nodal_points", JUNE, "grade") == {"B2030": "***"}


def test_never_tenor_zero_or_a_bond_without_a_fixed_coupon(market):
    market.bond("A2016", maturity_date="2016-12-15")
    market.bond("F2020", kind="floating")
    for name in ("A2016", "F2020", "A2021"):
        market.trade(MAY, name, 7, 200, 2000)
    market.trade(JUNE, "A2021", 7)

    assert list(market.of("nodal_points", JUNE, "grade")) == ["A2021"]


def test_three_stars_hold_on_50_and_500_for_one_month(market):
    for name in ("A2030", "A2031"):
        market.trade(MAY, name, 7, 100, 1000)
    market.trade(JUNE, "A2030", 7, 50, 500)
    market.trade(JUNE, "A2031", 7, 49, 500)
    market.trade(JULY, "A2030", 7, 50, 500)
    market.trade(AUGUST, "A2030", 7)

    assert market.of("nodal_points", JULY, "grade", "method") == {"A2030": ("***", "still_liquid")}
    assert market.of("nodal_points", AUGUST, "grade") == {}


def test_a_mandatory_tenor_takes_its_most_traded_bond_then_keeps_it(market):
    market.trade(MAY, "A2020", 7, 2, 10)
    market.trade(MAY, "B2020", 7, 3, 10)
    market.trade(MAY, "A2024", 7, 90, 900)  # tenor 8 is not mandatory
    market.trade(JULY, "A2024", 7)

    assert market.of("nodal_points", JUNE, "grade") == {"B2020": "**"}
    assert market.of("nodal_points", JULY, "grade", "method") == {"B2020": ("*", "kept")}


def test_the_committees_list_replaces_the_whole_month(market):
    market.trade(MAY, "A2030", 7, 100, 1000)
    market.trade(JUNE, "A2030", 7, 100, 1000)
    market.trade(JULY, "A2030", 7)
    market.nodal("A2040")

    assert market.of("nodal_points", JUNE, "grade", "method") == {"A2040": ("***", "committee")}
    assert market.of("nodal_points", JULY, "method") == {"A2030": "liquid"}


def test_the_committee_cannot_list_two_bonds_of_a_year_or_an_unknown_one(market):
    market.trade(JUNE, "A2030", 7)
    market.nodal("A2030 B2030")
    with pytest.raises(RatespecError, match="another bond of 2030"):
        market.of("nodal_points", JUNE, "grade")

    market.tables["gsec_nodal_points"][1]["security"] = "Z2044"
    with pytest.raises(RatespecError, match="Z2044, which is not in gsec_securities"):
        market.of("nodal_points", JUNE, "grade")


def day_filter(market, date):
    (row,) = market.run("gsec", "filter", date).table().rows()
    return pytest.approx(row["min_trades"]), pytest.approx(row["min_amount_cr"]), row["method"]


def test_the_filter_averages_three_months_of_ratios(market):
    # Least over most: trades 0.1, 0.2, 0.3, 0.7 and volume 0.2, 0.4, 0.6, 0.5.
    months = {MAY: (100, 2000), JUNE: (200, 4000), JULY: (300, 6000), AUGUST: (700, 5000)}
    for date, (trades, amount) in months.items():
        market.trade(date, "A2026", 7, 1000, 10000)
        market.trade(date, "A2030", 7, trades, amount)
    market.trade(SEPTEMBER, "A2026", 7, 50, 800)

    assert day_filter(market, MAY) == (3, 15, "default")
    assert day_filter(market, JUNE) == (100, 2000, "ratio")
    assert day_filter(market, JULY) == (150, 3000, "ratio")
    assert day_filter(market, SEPTEMBER) == (0.4 * 50, 0.5 * 800, "ratio")

    market.add("gsec_filter", month="2016-09-01", min_trades=7, min_amount_cr=35)
    assert day_filter(market, SEPTEMBER) == (7, 35, "committee")


def test_a_bond_exactly_on_the_filter_passes(market):
    market.trade(JUNE, "A2020", 7, 3, 15)
    market.trade(JUNE, "A2021", 7, 2, 500)
    market.trade(JUNE, "A2022", 7, 30, 14.99)

    assert list(market.of("traded", JUNE, "traded_yield")) == ["A2020"]


def test_reported_deals_count_only_when_nds_om_falls_short(market):
    for name, screen_trades in (("A2020", 3), ("A2021", 2)):
        market.trade(JUNE, name, 7.10, screen_trades, 50, trade_time="11:00", venue="nds_om")
        market.trade(JUNE, name, 7.20, 1, 50, trade_time="15:00", venue="reported")

    assert market.of("traded", JUNE, "traded_yield") == {"A2020": 7.10, "A2021": 7.20}


def test_the_last_yield_is_weighted_among_deals_at_one_time_or_none(market):
    for rate, amount, time in ((7.5, 900, "10:00"), (7.1, 30, "16:00"), (7.2, 10, "16:00")):
        market.trade(JUNE, "A2020", rate, 1, amount, trade_time=time)
    market.trade(JUNE, "A2021", 7.0, 2, 10)
    market.trade(JUNE, "A2021", 7.3, 2, 20)

    assert market.of("traded", JUNE, "traded_yield") == {"A2020": 7.125, "A2021": 7.2}


def test_a_deal_in_an_unknown_or_matured_bond_is_reported(market):
    market.trade(JUNE, "A2020", 7)
    market.trade(JUNE, "A2015", 7)
    market.add("gsec_trades", trade_date=JUNE, security="Q2099", yield_=7, amount_cr=5)

    warnings = "\n".join(market.run("gsec", "prices").warnings)

    assert "row 4 (2016-06-08): Q2099 is not in gsec_securities" in warnings
    assert "row 3 (2016-06-08): A2015 is not yet issued, or matures by settlement" in warnings


def test_a_deal_with_no_time_may_have_been_the_last(market):
    market.trade(JUNE, "A2020", 7.9, 1, 50, trade_time="09:00")
    market.trade(JUNE, "A2020", 7.5, 1, 10, trade_time="09:05")
    market.trade(JUNE, "A2020", 7.1, 1, 90)

    assert market.of("traded", JUNE, "traded_yield") == {"A2020": 7.14}


def test_a_published_filter_needs_its_amount(market):
    market.trade(JUNE, "A2020", 7)
    market.add("published_gsec_filter", date=JUNE, min_trades=3)

    with pytest.raises(RatespecError, match="no min_amount_cr"):
        market.of("prices", JUNE, "yield")

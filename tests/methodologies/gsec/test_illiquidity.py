"""The nodal points trade at 7% every day, so the curve is flat and every model yield is 7%."""

import numpy as np
import pytest

POINTS = "A2018 A2020 A2022 A2024 A2026 A2030"
DAYS = [str(day) for day in np.arange("2016-05-02", "2016-07-16", dtype="datetime64[D]")]
OPEN = [day for day in DAYS if np.is_busday(day) and day != "2016-07-06"]


@pytest.fixture
def market(market):
    market.nodal(POINTS, "2016-05", "2016-06", "2016-07")
    for day in OPEN:
        market.trades(day, **dict.fromkeys(POINTS.split(), 7))
    for name in ("B2020", "C2020", "D2020", "B2021", "B2022", "B2028"):
        market.bond(name)
    return market


def may(*days):
    return [f"2016-05-{day:02}" for day in days]


def trade_at(market, name, basis_points, days, trades=10):
    for day in days:
        market.trade(day, name, 7 + basis_points / 100, trades)


def factors(market, version="v3", **parameters):
    """Every factor in whole basis points: v1's par yield of a broken period is not quite 7%."""
    rows = market.run(f"gsec@{version}", "prices", **parameters).table().rows()
    found = {(row["security"], str(row["date"])[5:]): row["illiquidity_bp"] for row in rows}
    return {key: round(value) if version != "v3" else value for key, value in found.items()}


def test_own_average_from_five_days_else_the_tenors_positive_ones_else_its_neighbours(market):
    trade_at(market, "B2020", 10, may(2, 3, 4, 5))
    trade_at(market, "B2020", 20, may(6))
    trade_at(market, "C2020", 4, may(2, 3, 4, 5))
    trade_at(market, "D2020", -6, may(2, 3, 4, 5, 6))
    trade_at(market, "B2022", 2, may(2))

    found = factors(market)

    assert found["B2020", "05-10"] == 12
    assert found["C2020", "05-10"] == 8  # (12 + 4) / 2, without the negative one
    assert found["D2020", "05-10"] == 0  # its own, floored
    assert found["B2021", "05-10"] == 5  # between 8 and 2, as in the source's example
    assert found["B2028", "05-10"] == 2  # one side only
    assert found["B2020", "05-02"] == 0  # no history yet


def test_the_factor_changes_on_tuesdays_and_looks_back_four_weeks(market):
    trade_at(market, "B2020", 10, may(10))  # a Tuesday

    found = factors(market)

    days = ("05-10", "05-16", "05-17", "06-13", "06-14")
    assert [found["C2020", day] for day in days] == [0, 0, 10, 10, 0]


def test_a_closed_tuesday_passes_the_work_to_wednesday(market):
    market.add("holidays", date="2016-05-17")
    trade_at(market, "B2020", 10, may(16))

    assert factors(market)["C2020", "05-18"] == 10


def test_v1_observes_only_trades_past_the_filter_and_v3_any(market):
    trade_at(market, "B2020", 10, may(2, 3, 4, 5, 6))
    trade_at(market, "B2020", 70, may(9), trades=1)

    assert factors(market, "v1", dispense_when_several_trade=False)["B2020", "05-10"] == 10
    assert factors(market)["B2020", "05-10"] == 20


def test_v1_averages_three_days_without_the_lowest_until_the_quarter_ends(market):
    # The nodal point, at zero, is each day's lowest.
    trade_at(market, "B2020", 40, may(2))
    trade_at(market, "B2020", 6, may(3, 5))
    trade_at(market, "B2020", 12, may(12))
    trade_at(market, "C2020", 18, may(12))

    found = factors(market, "v1")

    days = ("05-02", "05-03", "05-12", "06-30", "07-01")
    assert [found["D2020", day] for day in days] == [40, 23, 9, 9, 0]


def test_v1_after_a_new_issue_an_older_bond_counts_and_the_new_one_alone_does_not(market):
    market.bond("N2021", issue_date="2016-05-03")
    trade_at(market, "N2021", 0, may(3, 4, 5), trades=50)
    trade_at(market, "B2021", 9, may(4))

    found = factors(market, "v1", dispense_when_several_trade=False)

    assert [found["B2021", day] for day in ("05-03", "05-04", "05-05", "06-30")] == [0, 9, 9, 9]


@pytest.fixture
def new_issue(market):
    """Issued on Thursday 12 May, 5 bp under the curve; the nodal point stays the input."""
    market.bond("N2020", issue_date="2016-05-12")
    market.trade("2016-05-12", "N2020", 6.95)
    return market


def test_v3_seeds_from_the_issue_day_or_the_two_days_before(new_issue):
    new_issue.bond("E2020")
    trade_at(new_issue, "B2020", 30, may(2, 3, 4, 5, 6))  # forgotten at the restart
    trade_at(new_issue, "B2020", 3, may(12))
    trade_at(new_issue, "C2020", 4, may(11))
    trade_at(new_issue, "D2020", 7, may(10))
    trade_at(new_issue, "B2020", 9, may(13))

    found = factors(new_issue)

    assert found["B2020", "05-11"] == 30
    assert [found[name, "05-12"] for name in ("B2020", "C2020", "D2020")] == [3, 9, 12]
    assert found["E2020", "05-12"] == 8  # the mean of the others
    assert (found["B2020", "05-13"], found["E2020", "05-13"]) == (6, 9)


def test_v3_with_no_trades_holds_the_model_gap_until_an_older_bond_trades(new_issue):
    trade_at(new_issue, "B2020", 2, ["2016-07-04"])

    found = factors(new_issue)

    assert [found["C2020", day] for day in ("05-12", "07-01", "07-05")] == [5, 5, 2]


def test_a_bond_short_of_the_filter_gets_the_model_yield_plus_its_factor(market):
    trade_at(market, "B2020", 10, may(2, 3, 4, 5, 6))
    market.trade("2016-05-10", "C2020", 7.5, 1)  # short of the filter
    market.trade("2016-05-10", "B2028", 7.05)

    found = market.of("prices", "2016-05-10", "yield", "method", "model_yield", version="v3")

    assert found["B2028"][:2] == (7.05, "traded")
    assert found["B2020"][1] == found["C2020"][1] == "model"
    assert found["B2020"][0] == pytest.approx(found["B2020"][2] + 0.10)


def test_a_model_yield_is_raised_to_the_lowest_traded_yield_of_its_tenor(market):
    market.trades("2016-05-02", B2028=7.30, D2028=7.20)
    market.bond("C2028")

    found = market.of("prices", "2016-05-02", "yield", "method", version="v3", smoothing=100)

    assert found["C2028"] == (7.20, "tenor_floor")


def test_v3_returns_to_the_issue_days_factor_when_the_tenor_goes_quiet(new_issue):
    trade_at(new_issue, "B2020", 9, may(13))

    found = factors(new_issue)

    assert [found["C2020", day] for day in ("05-12", "06-13", "06-14")] == [5, 9, 5]

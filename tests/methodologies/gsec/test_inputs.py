import pytest

DAY = "2016-06-08"


def inputs(market, **parameters):
    found = market.of("inputs", DAY, "yield", "source", "method", **parameters)
    return {name: row for name, row in found.items() if name != "Z2050"}


@pytest.fixture
def market(market):
    market.trade(DAY, "Z2050", 8)  # so that the day has a deal
    return market


def test_the_nodal_point_comes_first_then_the_bond_with_most_trades(market):
    market.nodal("A2020 A2021")
    market.trade(DAY, "A2020", 7.1, 3, 15)
    market.trade(DAY, "B2020", 7.2, 90, 900)
    market.trade(DAY, "A2021", 7.3, 2, 900)
    market.trade(DAY, "B2021", 7.4, 5, 900)
    market.trade(DAY, "C2021", 7.5, 6, 20)
    market.quote(DAY, "A2021", 7.32, 7.30)

    assert inputs(market) == {
        "A2020": (7.1, "traded", "nodal_point"),
        "C2021": (7.5, "traded", "most_traded"),
    }


def test_a_nodal_point_needs_ten_crore_a_side_within_10_bp_each_time(market):
    market.nodal("A2020 A2021 A2022 A2023")
    market.quote(DAY, "A2020", 6.20, 6.10, times=["12:00", "14:00"])
    market.quote(DAY, "A2020", 6.26, 6.24, side=20, times=["16:00"])  # (6.15 + 6.25) / 2
    market.quote(DAY, "A2021", 6.2001, 6.10)
    market.quote(DAY, "A2022", 6.20, 6.10, times=["12:00", "14:00", "15:00"])
    market.quote(DAY, "A2023", 6.20, 6.10, side=50, offer_amount_cr=9.99)

    assert inputs(market) == {"A2020": (6.2, "mot", "nodal_quotes")}


def test_other_bonds_quotes_need_the_filter_and_a_tenor_that_is_not_mandatory(market):
    market.add("gsec_filter", month="2016-06-01", min_trades=7, min_amount_cr=60)
    market.quote(DAY, "A2020", 7.2, 7.1, bids=2)
    market.quote(DAY, "A2030", 7.2, 7.1, bids=2)  # 9 orders and 60 crore
    market.quote(DAY, "A2031", 7.3, 7.2)  # 6 orders, and one deal
    market.trade(DAY, "A2031", 7.9, 1, 5)
    market.quote(DAY, "A2032", 7.4, 7.3)

    assert inputs(market) == {
        "A2030": (7.15, "mot", "quotes"),
        "A2031": (7.25, "mot", "quotes_and_trades"),
    }
    assert market.of("prices", DAY, "yield", "method")["A2020"] == (7.15, "mot")


@pytest.mark.parametrize(
    ("issued", "rate", "trades", "amount", "chosen"),
    [
        ("2016-06-06", 7.09, 100, 1000, "N2026"),  # a lower yield
        ("2016-06-06", 7.11, 100, 1000, "A2026"),
        ("2016-06-06", 7.11, 201, 2001, "N2026"),  # a higher yield, but busier on both counts
        ("2016-06-06", 7.11, 201, 2000, "A2026"),
        ("2016-06-06", 7.09, 99, 1000, "A2026"),  # short of a nodal point's trading
        ("2016-05-31", 7.09, 100, 1000, "A2026"),  # not issued this month
    ],
)
def test_a_new_bond_displaces_the_nodal_point(market, issued, rate, trades, amount, chosen):
    market.nodal("A2026")
    market.bond("N2026", issue_date=issued)
    market.trade(DAY, "A2026", 7.10, 200, 2000)
    market.trade(DAY, "N2026", rate, trades, amount)

    assert list(inputs(market)) == [chosen]


def test_only_plain_bonds_beyond_this_year_are_inputs(market):
    market.bond("A2016", maturity_date="2016-12-15")
    market.bond("O2020", kind="option")
    market.trades(DAY, A2016=6.9, O2020=7.1)

    assert inputs(market) == {}


def test_the_shortest_bill_and_the_one_nearest_91_days(market):
    # Settlement is on 9 June: 7, 21, 84, 92 and 120 days.
    for maturity, rate in [("06-16", 6.5), ("06-30", 6.6), ("09-01", 6.7), ("09-09", 6.8)]:
        market.bill(DAY, f"2016-{maturity}", rate)
    market.bill(DAY, "2016-10-07", 6.9)

    assert inputs(market) == {
        "T-bill 2016-06-16": (6.5, "tbill", "shortest_bill"),
        "T-bill 2016-09-09": (6.8, "tbill", "mandatory_bill"),
    }


def test_one_bill_can_be_both(market):
    market.bill(DAY, "2016-09-09", 6.8)

    assert inputs(market) == {"T-bill 2016-09-09": (6.8, "tbill", "mandatory_bill")}


def test_the_tbill_curve_stands_in_when_no_bill_of_72_to_115_days_traded(market):
    market.bill(DAY, "2016-08-19", 6.6)  # 71 days
    market.add("published_tbcurve", date=DAY, tenor="3M", rate=6.75)

    assert inputs(market) == {
        "T-bill 2016-08-19": (6.6, "tbill", "shortest_bill"),
        "T-bill curve 3M": (6.75, "tbill", "tbill_curve"),
    }

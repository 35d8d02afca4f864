"""The correction v1.1. Its worked example holds the main cases."""

import pytest

import ratespec


def warnings_on(market, date):
    market.deal("X", 8, amount=1, date=date)
    return str(market.run("corpmatrix", "yields", date).warnings)


def test_a_poll_over_a_month_old_gives_a_warning(market):
    assert "last poll" not in warnings_on(market, "2019-03-01")
    assert "the last poll, of 2019-02-01, is out of date" in warnings_on(market, "2019-03-05")


@pytest.mark.parametrize(("fixed_on", "warns"), [("2018-11-02", False), ("2018-10-31", True)])
def test_fixed_spreads_past_three_months_give_a_warning(market, fixed_on, warns):
    market.add("bond_fixed_spreads", effective_from=fixed_on, rating="A+", spread_bp=100)
    assert (f"the fixed spreads of {fixed_on}" in warnings_on(market, "2019-02-01")) == warns


def test_a_price_gives_a_yield_only_where_the_terms_allow(market):
    market.bond("PLAIN", 365, coupon=8)
    market.bond("CALLABLE", 365, coupon=8, has_option=True)
    market.bond("NOCOUPON", 365)
    market.bond("MISTYPED", 365, coupon=8)
    for isin in ("PLAIN", "CALLABLE", "NOCOUPON", "UNKNOWN"):
        market.deal(isin, "", price=99.9)
    market.deal("MISTYPED", "", price=999_000)
    found = market.bonds("yield")
    assert found.pop("PLAIN") == 8.1081  # 108 / 99.9
    assert set(found.values()) == {None}


def test_a_yield_from_a_coupon_that_looks_like_a_fraction_gives_a_warning(market):
    market.bond("FRACTION", 365, coupon=0.08)
    market.deal("FRACTION", "", price=99)
    assert "a coupon of 0.08, which looks like a fraction" in warnings_on(market, "2019-02-01")


def test_a_deal_with_no_yield_does_not_weigh_on_the_others(market):
    market.bond("A", 365)
    market.deal("A", 8.05)
    market.deal("A", "", amount=500, price=99)
    assert market.bonds("yield", "amount_cr") == {"A": (8.05, 10)}


def test_a_perpetual_needs_no_maturity_but_the_column_is_needed(market):
    market.bond("A", 365, maturity_date="")
    market.deal("A", 8.05)
    assert market.bonds("yield", "reason") == {"A": (8.05, "not a plain bond: perpetual")}

    del market.tables["bond_securities"][0]["maturity_date"]
    with pytest.raises(ratespec.RatespecError, match="maturity_date"):
        market.bonds("yield")

"""Each rule of the T-bill and CD curves, on a few deals worked by hand.

Days are those of March 2025: the 3rd and 10th are Mondays, and Friday the 14th is a holiday.
"""

import datetime as dt

import pytest

import ratespec
from ratespec.tables.cells import encode
from workshop import lines, march, write

TENORS = {"14D": 14, "1M": 30, "2M": 60, "3M": 90, "6M": 180, "9M": 270, "12M": 364}


def deal(rate, days=90, *, on=3, amount=None, trades=1, **more):
    """A deal that settles on its trade date, unless `more` says otherwise."""
    date = dt.date(2025, 3, on)
    row = {"trade_date": date, "settlement_date": date, "maturity_date": date + dt.timedelta(days)}
    return row | {"amount_cr": amount or 10 * trades, "yield": rate, "trades": trades} | more


def traded(on, **rates):
    """Three deals at each tenor, named as `m3` for 3M."""
    return [
        deal(r, TENORS[name[1:] + name[0].upper()], on=on, trades=3) for name, r in rates.items()
    ]


def tbills(rate_by_day):
    rows = [f"@{day},{tenor},{rate}" for day, rate in rate_by_day.items() for tenor in TENORS]
    return " ".join(["date,tenor,rate", *rows])


@pytest.fixture
def curve(tmp_path):
    def run(
        spec, deals, tenor="3M", columns="rate,method", parameters=None, table="rates", **files
    ):
        names = list(dict.fromkeys(name for row in deals for name in row))
        rows = [names, *([str(row.get(name, "")) for name in names] for row in deals)]
        own = "tbill_trades.csv" if spec.startswith("tb") else "cd_trades.csv"
        write(tmp_path, {f"{name}.csv": march(text) for name, text in files.items()})
        write(tmp_path, {own: "\n".join(map(",".join, rows))})
        found = ratespec.run(spec, tmp_path, tables=[table], parameters=parameters).table()
        return lines(
            found.where(found.frame["tenor"] == encode(tenor)) if tenor else found, columns
        )

    return run


def test_a_minimum_of_five_deals(curve):
    deals = [deal(6, trades=4), deal(6, on=4, trades=5)]
    assert curve("tbcurve", deals, parameters={"min_trades": 5}) == ",unavailable 6,traded"


def test_bucket_edges(curve):
    edges = [0, 1, 16, 17, 45, 46, 71, 72, 115, 116, 200, 201, 300, 301, 400]
    deals = [deal(6, days) for days in edges]
    found = curve("tbcurve", deals, None, "tenor", table="deals")
    assert found.split() == [tenor for tenor in TENORS for _ in range(2)]


@pytest.mark.parametrize(
    ("spec", "more", "counts"),
    [
        ("tbcurve", {"amount": 5}, True),
        ("tbcurve", {"amount": 4.99}, False),
        ("tbcurve", {"amount": 9.99, "trades": 2}, False),
        ("tbcurve", {"trade_time": "17:00:00"}, True),
        ("tbcurve", {"trade_time": "17:00:01"}, False),
        ("tbcurve", {"constituent": "Y"}, False),
        ("cdcurve@v1", {"inter_scheme": "Y"}, False),
        ("cdcurve@v1", {"issuer_type": "other", "rating": "A2"}, True),
        ("cdcurve@v2", {"issuer_type": "financial_institution"}, True),
        ("cdcurve@v2", {"issuer_type": "small_finance_bank"}, False),
        ("cdcurve@v2", {"rating": "A1"}, False),
        ("cdcurve@v2", {"settlement_date": "2025-03-05"}, False),
    ],
)
def test_whether_a_third_deal_counts(curve, spec, more, counts):
    sound = {"issuer_type": "bank", "rating": "A1+"} if spec.startswith("cd") else {}
    found = curve(spec, [deal(6, trades=2, **sound), deal(6, **sound | more)])
    assert found == ("6,traded" if counts else ",unavailable")


def test_a_cd_of_over_364_days_counts_only_in_v1(curve):
    deals = [deal(7, 365, trades=3)]
    assert [curve(f"cdcurve@v{n}", deals, "12M") for n in (1, 2)] == ["7,traded", ",unavailable"]


def test_a_bill_settles_next_day_and_its_yield_comes_from_its_price(curve):
    # The 13th settles on the 17th, 91 days before 16 June: (100 / 98.4 - 1) * 36500 / 91 = 6.52194
    row = {"trade_date": "2025-03-13", "maturity_date": "2025-06-16", "amount_cr": 5, "price": 98.4}
    assert curve("tbcurve", [row] * 3) == "6.5219,traded"


def test_weights(curve):
    # Gaps 0.5 and 10 give distances 21 and 1.05.
    # The weights are 20 * 21 * 2/3 = 280 and 100 * 1.05 / 3 = 35.
    assert curve("tbcurve", [deal(6, trades=2), deal(6.9, 100, amount=100)]) == "6.1,traded"


def test_a_tie_rounds_away_from_zero(curve):
    assert curve("tbcurve", [deal(6.0001, trades=2), deal(6.0002, trades=2)]) == "6.0002,traded"


@pytest.mark.parametrize(
    ("deals", "rate"),
    [
        ([deal(6.1)] * 3, 6.1),  # no spread at all
        ([deal(6, trades=10), deal(7.1)], 6),  # 1.0 from the mean, and 3 SD is 0.995
        ([deal(6, trades=9), deal(7)], 6.1),  # 0.9 from the mean, and 3 SD is 0.949
        ([deal(6, trades=10), deal(7.1, amount=100)], 6.55),  # a large deal pulls the mean to it
    ],
)
def test_outliers(curve, deals, rate):
    assert curve("tbcurve", deals) == f"{rate},traded"


def test_deals_exactly_three_sd_from_the_mean_stay(curve):
    deals = [deal(6.9, trades=17), deal(6.6), deal(7.2)]  # the SD is 0.1
    assert curve("tbcurve", deals, columns="trades", table="traded_rates") == "19"


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("6.20,6.10,50,20", "6.075,order_book"),  # 20 crore at 6 and 20 at 6.15
        ("6.2001,6.10,50,20", ",unavailable"),
        ("6.20,6.10,50,4", ",unavailable"),
    ],
)
def test_order_book(curve, order, expected):
    head = "date,maturity_date,bid_yield,offer_yield,bid_amount_cr,offer_amount_cr"
    orders = f"{head} @3,2025-06-02,{order}"  # 90 days from the 4th
    assert curve("tbcurve", [deal(6, trades=2)], tbill_orders=orders) == expected


def test_the_nearest_move(curve):
    deals = traded(3, d14=6, m1=6, m2=6, m3=6, m6=6, m12=6)
    deals += traded(4, m1=6.0001, m3=6.0002, m9=7)  # 9M has no previous rate, so no move
    found = curve("tbcurve", deals, None, "rate").split(" ")[7:]
    assert found == ["6.0001", "6.0001", "6.0002", "6.0002", "6.0002", "7", "6.0002"]


def test_a_bill_rate_repeats_on_three_days_and_a_cd_rate_for_ever(curve):
    deals = [*traded(3, m3=6), deal(6, on=10)]
    assert curve("cdcurve@v1", deals) == "6,traded" + " 6,repeat" * 5
    assert curve("tbcurve", deals) == "6,traded" + " 6,repeat" * 3 + " ,unavailable" * 2


def test_v1_averages_only_the_last_seven_spreads(curve):
    days = [3, 4, 5, 6, 7, 10, 11, 12]
    deals = [d for n, day in enumerate(days) for d in traded(day, m3=f"6.{n}")] + [deal(6, on=17)]
    found = curve("cdcurve@v1", deals, published_tbcurve=tbills(dict.fromkeys([*days, 13, 17], 6)))
    assert found.split()[-1] == "6.4,tbill_average_spread"  # the mean of 0.1 to 0.7


def test_v2_fallbacks_in_order(curve):
    deals = traded(3, d14=7, m1=7, m2=7, m3=7) + traded(4, m1=7.1, m3=7.3)
    found = curve("cdcurve@v2", deals, None, published_tbcurve=tbills({3: 6, 4: 6.05})).split()
    assert found[4] == "7,tbill_nearest_spread"
    assert found[7:12] == [
        "7.05,tbill_previous_spread",  # 14D has only one next-door tenor
        "7.1,traded",
        "7.2,adjacent_move",
        "7.3,traded",
        "7.05,tbill_previous_spread",  # whatever the previous day's method
    ]


def test_a_t_plus_one_cd_over_a_long_weekend_is_discounted_for_four_days(curve):
    # 98.5 / (1 + 5.5 * 4 / 36500) = 98.4407. From the 11th it has 94 days: a yield of 6.1506.
    dates = {"trade_date": "2026-09-11", "settlement_date": "2026-09-15"}
    row = dates | {"maturity_date": "2026-12-14", "amount_cr": 30, "trades": 3, "price": 98.5}
    assert curve("cdcurve@v2", [row], mibor="date,rate 2026-09-11,5.5") == "6.1506,traded"
    with pytest.raises(ratespec.RatespecError, match="no MIBOR for 2026-09-11"):
        curve("cdcurve@v2", [row], mibor="date,rate 2026-09-10,5.5")

import datetime as dt

import pytest
import QuantLib as ql

import ratespec
from ratespec.demo import write_market

SETTLES = ql.Date(16, 1, 2025)


def quantlib(coupon, maturity, rate, day_count, frequency):
    """The clean price, accrued interest, modified duration and PV01, per 100."""
    dates = (SETTLES - 800, ql.DateParser.parseISO(maturity), ql.Period(frequency))
    rules = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
    bond = ql.FixedRateBond(0, 100, ql.Schedule(*dates, *rules), [coupon / 100], day_count)

    def at(shift):
        return ql.InterestRate(rate / 100 + shift, day_count, ql.Compounded, frequency)

    def price(shift):
        return ql.BondFunctions.cleanPrice(bond, at(shift), SETTLES)

    duration = ql.BondFunctions.duration(bond, at(0), ql.Duration.Modified, SETTLES)
    return price(0), bond.accruedAmount(SETTLES), duration, (price(-1e-6) - price(1e-6)) * 50


def test_prices_and_risk_agree_with_quantlib(book):
    government = (ql.Thirty360(ql.Thirty360.European), ql.Semiannual)
    terms = {
        "short": (6.1, "2025-05-03", *government),
        "long": (7.46, "2073-11-06", *government),
        "oil": (8.2, "2031-02-10", *government),
        # It matures before the next leap day, whose coupon QuantLib would lengthen.
        "bond": (8, "2027-09-20", ql.Actual365Fixed(), ql.Annual),
    }
    for name, rate in (("short", 6.6123), ("long", 7.0871), ("oil", None)):
        coupon, maturity, *_ = terms[name]
        book.gsec(name, None, coupon=coupon, maturity=maturity, kind="fixed" if rate else "special")
        book.hold(name, 100)
        if rate:
            book.price(name, "", rate)
    book.bond("bond", "2027-09-20")
    book.curves({1: 6.8, 10: 7.1}, {1: 70, 5: 90})
    figures = ("face_value_cr", "price", "accrued_interest", "modified_duration", "pv01")
    found = book.positions("yield", *figures)
    assert found.keys() == terms.keys()
    for name, (rate, face, *ours) in found.items():
        coupon, maturity, *convention = terms[name]
        price, accrued, duration, pv01 = quantlib(coupon, maturity, rate, *convention)
        assert ours[0] == pytest.approx(price, abs=0.00005), name
        assert ours[1] == pytest.approx(accrued * face * 1e5, abs=0.005), name
        assert ours[2] == pytest.approx(duration, abs=0.00005), name
        assert ours[3] == pytest.approx(pv01 * face * 1e5, abs=0.02), name


def test_spreads_are_linear_and_stop_at_15_years_while_par_yields_go_on(book):
    day = dt.date(2025, 1, 15)
    for name, years in (("short", 0.2), ("middle", 12), ("long", 20)):
        book.bond(name, day + dt.timedelta(round(365 * years)))
    book.curves({1: 6, 10: 7, 30: 8}, {0.5: 60, 10: 100, 15: 150})
    assert book.positions("yield") == {"short": 6.6, "middle": 8.3, "long": 9}
    assert book.positions("yield", longest_spread_years=10)["long"] == 8.5


def test_a_rating_is_current_for_a_year_and_a_trade_for_15_days(book):
    book.bond("fresh", "2026-01-16", rated_on="2024-01-15")
    book.bond("stale", "2026-01-16", rated_on="2024-01-14", issuer="fresh")
    for name, date, price in (("day 15", "2024-12-31", 99), ("day 16", "2024-12-30", 99)):
        book.bond(name, "2026-01-16")
        deals = {"amount_cr": 5, "yield": 9, "price": price}
        book.add("published_corpmatrix_traded_bonds", date=date, isin=name, **deals)
    book.curves({1: 7}, {2: 100})
    assert book.positions("method", "price") == {
        "fresh": ("matrix", 100),
        "stale": ("unrated", 99.7691),
        "day 15": ("traded_cap", 99),
        "day 16": ("matrix", 100),
    }


def test_a_default_lasts_until_the_bond_is_rated_again(book):
    for name in ("lapsed", "withdrawn", "cured"):
        book.bond(name, "2026-01-16", "D", rated_on="2023-06-01")
    book.add("bond_ratings", isin="withdrawn", agency="CRISIL", rating="WD", rated_on="2024-12-01")
    book.add("bond_ratings", isin="cured", agency="ICRA", rating="AAA", rated_on="2024-12-01")
    book.bond("sibling", "2026-01-16", None, issuer="lapsed")
    book.curves({1: 7}, {2: 100})
    in_default = (None, "rated D; give a price in own_prices")
    assert book.positions("price", "reason") == {
        **dict.fromkeys(["lapsed", "withdrawn", "sibling"], in_default),
        "cured": (100, None),
    }


@pytest.mark.parametrize(("rating", "warns"), [("B", True), ("AAA", False)])
def test_a_lapse_that_raises_a_bonds_rating_is_warned_of(book, rating, warns):
    book.bond("fresh", "2026-01-16")
    book.bond("stale", "2026-01-16", rating, rated_on="2024-01-14", issuer="fresh")
    book.curves({1: 7}, {2: 100})
    said = "its rating of B has lapsed or been withdrawn, so it is valued as an unrated AAA bond"
    assert any(said in warning for warning in book.value().warnings) == warns
    assert bool(book.value().warnings) == warns


def test_a_bond_with_no_coupons_may_redeem_above_100(book):
    book.bond("zero", "2026-01-16", coupon=0)
    book.bond("cumulative", "2026-01-16", coupon=8, frequency=0)
    book.curves({1: 7}, {2: 100})
    assert book.positions("price") == {"zero": 92.5926, "cumulative": None}  # 100 / 1.08
    for confirmed in (False, True):
        warnings = book.value(parameters={"zero_coupons_redeem_at_100": confirmed}).warnings
        assert ("as if it redeems at 100" in " ".join(warnings)) != confirmed
    book.hold("zero", kind="other")
    book.add("own_prices", security="zero", price=107)
    assert book.positions("price", "method")["zero"] == (107, "own_price")


def test_terms_that_look_mistyped_are_warned_of(book):
    book.bond("fraction", "2026-01-16", coupon=0.08)
    book.gsec("dated")
    book.hold("dated", kind="tbill")
    book.curves({1: 7}, {2: 100})
    warnings = " ".join(book.value().warnings)
    assert "the coupon of fraction, 0.08, looks like a fraction" in warnings
    assert "dated has a coupon in gsec_securities, but its kind is tbill" in warnings
    book.bond("odd", "2026-01-16", frequency=5)
    with pytest.raises(ratespec.InputError, match=r"row 3, column frequency"):
        book.value()


def test_it_runs_on_computed_benchmarks_in_their_first_versions(tmp_path):
    start = dt.date(2019, 1, 1)
    write_market(tmp_path, start=start, days=2, seed=1, benchmarks=["book", "corpmatrix"])
    with (tmp_path / "holdings.csv").open("a") as file:
        file.write("SYN000000002,AFS,10,100,\n")
    result = ratespec.run("book", tmp_path, tables=["positions"], pin=["gsec@v1", "corpmatrix@v1"])
    prices = ratespec.run("gsec@v1", tmp_path).table().rows()
    theirs = {(row["date"], row["security"]): row["price"] for row in prices}
    rows = result.table().rows()
    assert all(row["market_value"] for row in rows)
    assert all(
        r["price"] == theirs[r["date"], r["security"]] for r in rows if r["method"] == "gsec"
    )
    assert {"gsec", "carrying_cost"} < {row["method"] for row in rows}

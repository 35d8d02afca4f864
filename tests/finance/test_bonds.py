import numpy as np
import pytest
from pytest import approx

from finance.bond_market import CORPORATE, GOVERNMENT, NAN, TRADED, days, random_bonds
from ratespec.finance.arrays import FinanceError
from ratespec.finance.bonds import (
    Convention,
    accrued_interest,
    bond_yield,
    clean_price,
    convexity,
    modified_duration,
    next_coupon_date,
    previous_coupon_date,
    pv01,
    year_fraction,
)
from ratespec.finance.convention import date_in_month, month_and_day

every_convention = pytest.mark.parametrize("convention", [GOVERNMENT, TRADED, CORPORATE])


@pytest.mark.parametrize(
    ("start", "end", "count"),
    [
        ("2008-02-29", "2008-08-31", 181),
        ("2007-02-28", "2007-03-31", 32),
        ("2008-08-30", "2008-08-31", 0),
    ],
)
def test_30e_360_at_month_ends(start, end, count):
    assert year_fraction(days(start), days(end), GOVERNMENT) == count / 360
    for maturity in days(end, "2018" + end[4:]):
        price = clean_price(7, 8, days(start), maturity, GOVERNMENT)
        assert bond_yield(price, 8, days(start), maturity, GOVERNMENT) == approx(7, abs=1e-9)


def test_actual_365_counts_the_leap_day():
    assert year_fraction(days("2024-01-01"), days("2025-01-01"), CORPORATE) == 366 / 365


def test_the_month_table_agrees_with_numpy_across_its_cycle():
    dates = np.arange(-200_000, 200_000, 7)
    months, day = month_and_day(dates)
    assert (months == dates.astype("M8[D]").astype("M8[M]").astype(int)).all()
    assert (date_in_month(months, day) == dates).all()


def test_february_does_not_shift_earlier_coupons():
    accrued = accrued_interest(9, days("2023-12-18"), days("2024-08-31"), GOVERNMENT)
    assert accrued == approx(9 * 108 / 360)  # from 31 August; the 29th would give 109 days


@pytest.mark.parametrize("settlement", ["2024-08-31", "2025-02-28", "2028-02-29", "2030-02-28"])
def test_par_on_a_coupon_date_yields_the_coupon(settlement):
    bond = (7.18, days(settlement), days("2030-08-31"), GOVERNMENT)
    assert accrued_interest(*bond) == 0
    assert bond_yield(100, *bond) == approx(7.18, abs=1e-11)


def test_price_between_coupons():
    price = clean_price(6, 8, days("2025-04-15"), days("2026-01-15"), GOVERNMENT)
    assert price == approx(4 / 1.03**0.5 + 104 / 1.03**1.5 - 2, abs=1e-12)


def test_the_last_coupon_compounds_or_not_by_convention():
    bond = (6, 8, days("2025-10-15"), days("2026-01-15"))
    assert clean_price(*bond, GOVERNMENT) == approx(104 / 1.03**0.5 - 2, abs=1e-12)
    assert clean_price(*bond, TRADED) == approx(104 / (1 + 0.06 * 92 / 365) - 2, abs=1e-12)
    two_left = (6, 8, days("2025-07-14"), days("2026-01-15"))
    assert clean_price(*two_left, TRADED) == clean_price(*two_left, GOVERNMENT)


def test_frequency_is_per_bond():
    prices = clean_price(7, 8, days("2025-04-01"), days("2026-01-01"), CORPORATE, [NAN, 2, 0])
    redemption = 1.07 ** (-275 / 365)
    annual = 108 * redemption - 8 * 90 / 365
    half_yearly = 4 * 1.07 ** (-91 / 365) + 104 * redemption - 8 * 90 / 365
    assert prices == approx([annual, half_yearly, 100 * redemption], abs=1e-12)


def test_a_bond_without_coupons_needs_no_coupon_rate():
    assert bond_yield(80, NAN, 0, 730, CORPORATE, 0) == approx(100 * (1.25**0.5 - 1))


def test_a_recent_issue_has_a_short_first_coupon():
    bond = (8, days("2025-04-15"), days("2026-01-15"), GOVERNMENT, None)
    issue = days("2025-03-15", "2020-03-15")
    assert accrued_interest(*bond, issue) == approx([8 / 12, 2])
    short = 8 / 3 / 1.03**0.5 + 104 / 1.03**1.5 - 8 / 12
    assert clean_price(6, *bond, issue)[0] == approx(short, abs=1e-12)


def test_nothing_accrues_or_is_paid_before_issue():
    bond = (8, days("2025-04-15"), days("2026-01-15"), GOVERNMENT, None, days("2025-10-15"))
    assert accrued_interest(*bond) == 0
    assert clean_price(6, *bond) == approx(102 / 1.03**1.5, abs=1e-12)


@every_convention
def test_yields_invert_prices(convention):
    yields, *bond = random_bonds(3000)
    prices = clean_price(yields, *bond, convention)
    assert bond_yield(prices, *bond, convention) == approx(yields, abs=1e-9)


@every_convention
@pytest.mark.parametrize("function", [clean_price, bond_yield])
def test_no_bit_depends_on_the_other_bonds(function, convention):
    given, *bond = random_bonds(1500)
    if function is bond_yield:
        given = clean_price(given, *bond, convention)
    random = np.random.default_rng(2)
    frequency = random.choice([NAN, 0, 1, 2, 4, 12], 1500)
    issue = bond[1] - random.integers(0, 400, 1500)

    def among(rows):
        arguments = (each[rows] for each in (given, *bond))
        return function(*arguments, convention, frequency[rows], issue[rows])

    together, shuffled = among(slice(None)), random.permutation(1500)
    assert (among(shuffled) == together[shuffled]).all()
    assert [among([row])[0] for row in range(200)] == together[:200].tolist()


@pytest.mark.parametrize("function", [clean_price, bond_yield])
def test_empty_arguments_give_empty_results(function):
    arguments = np.array([[90.0], [7], [20000], [21000]]).repeat(5, axis=1)
    np.fill_diagonal(arguments, NAN)
    assert np.isnan(function(*arguments, GOVERNMENT)).tolist() == [True] * 4 + [False]
    assert function([], [], [], [], GOVERNMENT).shape == (0,)
    assert np.isnan(function(NAN, 7, 21000, 20000, GOVERNMENT))


def test_empty_dates_give_empty_years():
    assert np.isnan(year_fraction([NAN, 0], [1, NAN], GOVERNMENT)).all()
    assert year_fraction([], [], GOVERNMENT).shape == (0,)


@pytest.mark.parametrize(
    ("argument", "value", "message"),
    [
        ("maturity", 20000, "on or before settlement"),
        ("maturity", np.inf, "outside the years"),
        ("given", -50, "no yield"),
        ("given", np.inf, "no yield"),
        ("coupon", -1, "negative"),
        ("frequency", 5, "coupons a year"),
        ("issue", 21000, "issue date"),
    ],
)
def test_the_first_impossible_bond_is_named(argument, value, message):
    sound = {"given": 99, "coupon": 7, "settlement": 20000, "maturity": 21000}
    sound |= {"frequency": 2, "issue": 19000}
    bonds = {name: np.full(4, float(each)) for name, each in sound.items()}
    bonds["given"][0], bonds[argument][2], bonds["maturity"][3] = NAN, value, 1
    with pytest.raises(FinanceError, match=message) as raised:
        bond_yield(**bonds, convention=GOVERNMENT)
    assert raised.value.index == 2


@pytest.mark.parametrize("impossible", [-200, -300, np.inf])
def test_a_yield_with_no_price_is_refused(impossible):
    with pytest.raises(FinanceError, match="no price"):
        clean_price(impossible, 7, 20000, 21000, GOVERNMENT)


@pytest.mark.parametrize(
    "fields", [("30/360", 2, 2, "simple"), ("ACT/365", 5, 1, "simple"), ("ACT/365", 1, 0, "simple")]
)
def test_unknown_conventions_are_refused(fields):
    with pytest.raises(FinanceError, match="must be"):
        Convention(*fields)


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ("2023-01-10 2023-01-10 -", "first_coupon_date is on or before the issue"),
        ("2026-05-01 - 2026-04-15", "last_coupon_date is on or before the issue"),
        ("2026-01-10 2026-12-30 -", "after maturity"),
        ("- - 2026-06-30", "last regular coupon before maturity"),
        ("2025-09-01 2026-04-15 2025-10-15", "after last_coupon_date"),
        ("- - 2023-04-15", "not the last paid"),
        ("2020-01-10 2023-06-30 -", "the first after issue"),
        ("2023-01-10 2023-10-15 -", "give last_coupon_date too"),
        ("2023-01-10 2023-10-16 2026-04-15", "periods before last_coupon_date"),
        ("- 2023-10-15 2026-04-15", "needs the issue date"),
    ],
)
def test_coupon_dates_that_disagree_are_refused(dates, message):
    second = ([NAN, NAN if date == "-" else days(date)[0]] for date in dates.split())
    with pytest.raises(FinanceError, match=message) as raised:
        clean_price(7, 7, *days("2023-06-06", "2026-06-30"), GOVERNMENT, None, *second)
    assert raised.value.index == 1


@every_convention
def test_regular_first_and_last_coupon_dates_change_no_bit(convention):
    yields, coupon, settlement, maturity = random_bonds(500)
    maturity += 800
    issue = previous_coupon_date(settlement, maturity, convention)
    first = next_coupon_date(settlement, maturity, convention)
    last = previous_coupon_date(maturity - 1, maturity, convention)
    bond = (yields, coupon, settlement, maturity, convention)
    assert (clean_price(*bond, None, issue, first, last) == clean_price(*bond)).all()


def test_a_coupon_at_the_end_of_february_takes_its_day_from_the_other():
    issue, first, last = days("2023-05-01", "2023-08-31", "2026-02-28")
    bond = (*days("2024-03-05", "2026-06-30"), GOVERNMENT, None, issue, first, last)
    assert next_coupon_date(*bond) == days("2024-08-31")


@every_convention
def test_risk_figures_are_the_slopes_of_the_price(convention):
    yields, *bond = (*random_bonds(300), convention)
    low, price, high = (clean_price(yields + move, *bond) for move in (-0.01, 0, 0.01))
    dirty = price + accrued_interest(*bond)
    assert pv01(yields, *bond) == approx((low - high) / 2, rel=1e-5)
    assert modified_duration(yields, *bond) == approx((low - high) / 2e-4 / dirty, rel=1e-5)
    bend = (low + high - 2 * price) / 1e-8 / dirty
    assert convexity(yields, *bond) == approx(bend, rel=1e-5, abs=1e-6)

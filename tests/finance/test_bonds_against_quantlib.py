import numpy as np
import pytest
from pytest import approx

from finance.bond_market import CORPORATE, GOVERNMENT, random_bonds
from ratespec.finance import bonds
from ratespec.finance.bonds import accrued_interest, bond_yield, clean_price, year_fraction

ql = pytest.importorskip("QuantLib")
EUROPEAN = ql.Thirty360(ql.Thirty360.European)


def date(days):
    return ql.Date(1, 1, 1970) + int(days)


def schedule(start, maturity, frequency):
    unadjusted = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted)
    period, backward = ql.Period(frequency), ql.DateGeneration.Backward
    return ql.Schedule(date(start), date(maturity), period, *unadjusted, backward, False)


def test_day_counts():
    _, _, start, end = random_bonds(2000)
    for ours, theirs in ((GOVERNMENT, EUROPEAN), (CORPORATE, ql.Actual365Fixed())):
        expected = [theirs.yearFraction(date(a), date(b)) for a, b in zip(start, end, strict=True)]
        assert year_fraction(start, end, ours) == approx(expected, abs=1e-13)


@pytest.mark.parametrize("age", [20, 400])
def test_government_bonds_new_and_seasoned(age):
    for rate, coupon, settlement, maturity in zip(*random_bonds(200), strict=True):
        if date(maturity).dayOfMonth() > 28:
            continue  # QuantLib varies the coupon with February's length; these bonds do not
        dates = schedule(settlement - age, maturity, ql.Semiannual)
        bond = ql.FixedRateBond(0, 100, dates, [coupon / 100], EUROPEAN)
        on = date(settlement)
        price = bond.cleanPrice(rate / 100, EUROPEAN, ql.Compounded, ql.Semiannual, on)
        terms = (coupon, settlement, maturity, GOVERNMENT, None, settlement - age)
        assert accrued_interest(*terms) == approx(bond.accruedAmount(on), abs=1e-10)
        assert clean_price(rate, *terms) == approx(price, abs=1e-9)
        assert bond_yield(price, *terms) == approx(rate, abs=1e-8)


@pytest.mark.parametrize("frequency", [1, 2, 4, 12])
def test_corporate_schedules_and_discounting(frequency):
    for rate, coupon, settlement, maturity in zip(*random_bonds(60), strict=True):
        dates = list(schedule(settlement - 400, maturity, frequency))
        leg = [ql.SimpleCashFlow(coupon / frequency, each) for each in dates[1:]]
        leg.append(ql.SimpleCashFlow(100, dates[-1]))
        discount = ql.InterestRate(rate / 100, ql.Actual365Fixed(), ql.Compounded, ql.Annual)
        on = date(settlement)
        dirty = ql.CashFlows.npv(leg, discount, False, on, on)
        accrued = coupon * np.min([on - each for each in dates if each <= on]) / 365
        price = clean_price(rate, coupon, settlement, maturity, CORPORATE, frequency)
        assert price == approx(dirty - accrued, abs=1e-9)


@pytest.mark.parametrize("frequency", [1, 2, 4])
def test_short_and_long_first_and_last_coupons_with_their_risk_and_dates(frequency):
    random, months = np.random.default_rng(frequency), 12 // frequency
    for _ in range(25):
        first = ql.Date(int(random.integers(1, 29)), int(random.integers(1, 13)), 2023)
        last = first + ql.Period(months * int(random.integers(1, 5)), ql.Months)
        before, after = random.integers(3, 58 * months, 2).tolist()
        issue, maturity = first - before, last + after
        on = issue + int(random.integers(0, maturity - issue - 1))
        unadjusted = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward)
        dates = ql.Schedule(issue, maturity, ql.Period(frequency), *unadjusted, False, first, last)
        bond = ql.FixedRateBond(0, 100, dates, [0.08], EUROPEAN)
        rate = ql.InterestRate(0.065, EUROPEAN, ql.Compounded, ql.Semiannual)
        day = [each - date(0) for each in (on, maturity, issue, first, last)]
        terms, theirs = (*day[:2], GOVERNMENT, frequency, *day[2:]), ql.BondFunctions
        left = [flow for flow in bond.cashflows()[:-1] if flow.date() > on]

        assert date(bonds.previous_coupon_date(*terms)[0]) == theirs.accrualStartDate(bond, on)
        assert date(bonds.next_coupon_date(*terms)[0]) == left[0].date()
        assert bonds.coupons_left(*terms) == len(left)
        assert bonds.next_coupon(8, *terms) == approx(left[0].amount(), abs=1e-10)
        assert accrued_interest(8, *terms) == approx(bond.accruedAmount(on), abs=1e-10)
        assert clean_price(6.5, 8, *terms) == approx(theirs.cleanPrice(bond, rate, on), abs=1e-9)
        duration = theirs.duration(bond, rate, ql.Duration.Modified, on)
        assert bonds.modified_duration(6.5, 8, *terms) == approx(duration, abs=1e-10)
        assert bonds.convexity(6.5, 8, *terms) == approx(theirs.convexity(bond, rate, on), abs=1e-9)
        fall = -theirs.basisPointValue(bond, rate, on)  # which also counts convexity
        assert bonds.pv01(6.5, 8, *terms) == approx(fall, rel=5e-4)

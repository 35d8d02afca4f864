"""Synthetic T-bill and CD markets, about as busy at each tenor as CCIL's papers report."""

from __future__ import annotations

import numpy as np

from ratespec.demo.economy import (
    Column,
    Columns,
    Economy,
    as_dates,
    as_times,
    lots,
    positions,
    sorted_by,
)

# By tenor, 14D to 12M: residual days, the share of days with any deal, and deals on such a day.
_SHORTEST = np.array([2, 17, 46, 72, 116, 201, 301])
_LONGEST = np.array([16, 45, 71, 115, 200, 300, 364])
_BILL_DAYS = np.array([0.81, 0.90, 0.79, 0.98, 0.84, 0.61, 0.62])
_BILL_DEALS = np.array([5, 6, 5, 20, 8, 5, 5])
_DEPOSIT_DAYS = np.array([0.93, 0.90, 0.90, 0.88, 0.72, 0.60, 0.72])
_DEPOSIT_DEALS = np.array([16, 11, 17, 15, 5, 5, 10])

_OPENING_DEALS = 12  # at every tenor on the first day, which has no earlier rate to fall back on
_SILENT_EVERY = 37  # days between those on which no bill trades, and rates are repeated
# A drought is a week without T-bill deals, once a year. All three are in business days.
_DROUGHT_FROM, _DROUGHT_DAYS, _YEAR = 120, 5, 245


def bill_tables(economy: Economy) -> dict[str, Columns]:
    days = np.arange(len(economy.dates))
    silent = ((days + 1) % _SILENT_EVERY == 0) | np.isin(_drought_day(days), range(_DROUGHT_DAYS))
    return {
        "tbill_trades": _bill_deals(economy, silent),
        "tbill_orders": _bill_orders(economy, silent),
    }


def deposit_tables(economy: Economy) -> dict[str, Columns]:
    overnight = economy.government_yield(np.arange(len(economy.dates)), 0) - 0.1
    return {
        "cd_trades": _deposit_deals(economy),
        "mibor": {"date": as_dates(economy.dates), "rate": overnight.round(2)},
    }


def _bill_deals(economy: Economy, silent: Column) -> Columns:
    random = economy.random("bill deals")
    counts = _deal_counts(economy, "bill", _BILL_DAYS, _BILL_DEALS)
    day, tenor = positions(counts * ~silent[:, None])
    settlement = economy.next_dates[day]
    maturity = _bill_maturity(random, settlement, tenor)
    constituent = random.random(len(day)) < 0.1
    fair = economy.government_yield(day, (maturity - settlement) / 365)
    yields = fair + _noise(random, len(day), 0.012) - 0.06 * constituent
    deals = _deals(economy, random, day, settlement, maturity, yields)
    return _numbered("TB", deals | {"constituent": constituent})


def _bill_orders(economy: Economy, silent: Column) -> Columns:
    random = economy.random("bill orders")
    day, tenor = positions(random.poisson(1.3, (len(silent), len(_SHORTEST))) * ~silent[:, None])
    maturity = _bill_maturity(random, economy.next_dates[day], tenor)
    mid = economy.government_yield(day, (maturity - economy.next_dates[day]) / 365)
    offer = (mid + random.normal(0, 0.01, len(day))).round(2)
    half_spread = random.integers(1, 8, len(day)) / 100
    return {
        "date": as_dates(economy.dates[day]),
        "maturity_date": as_dates(maturity),
        "bid_yield": (offer + half_spread).round(2),
        "offer_yield": (offer - half_spread).round(2),
        "bid_amount_cr": lots(random, len(day), 15),
        "offer_amount_cr": lots(random, len(day), 15),
    }


def _deposit_deals(economy: Economy) -> Columns:
    random = economy.random("deposit deals")
    counts = _deal_counts(economy, "deposit", _DEPOSIT_DAYS, _DEPOSIT_DEALS)
    # Late in a drought the long CDs dry up too, and for one day all of them.
    drought_day = _drought_day(np.arange(len(counts)))
    only_short = np.isin(drought_day, (_DROUGHT_DAYS - 2, _DROUGHT_DAYS))
    counts[only_short, :4], counts[only_short, 4:] = _OPENING_DEALS, 0
    counts[drought_day == _DROUGHT_DAYS - 1] = 0
    day, tenor = positions(counts)
    size = len(day)
    settlement = np.where(random.random(size) < 0.2, economy.next_dates[day], economy.dates[day])
    residual = random.integers(_SHORTEST[tenor], _LONGEST[tenor] + 1)
    maturity = economy.calendar.preceding(economy.dates[day] + residual + 1)
    maturity = np.maximum(maturity, economy.calendar.following(settlement))
    years = (maturity - settlement) / 365
    issuers = ["bank", "financial_institution", "small_finance_bank"]
    issuer_type = random.choice(issuers, size, p=[0.85, 0.11, 0.04])
    rating = random.choice(["A1+", "A1"], size, p=[0.97, 0.03])
    spread = 0.15 + 0.4 * np.sqrt(years) + economy.random_walk("deposit spread", 0.012, 0.97)[day]
    spread += 0.2 * ((issuer_type == "small_finance_bank") | (rating == "A1"))
    yields = economy.government_yield(day, years) + spread + _noise(random, size, 0.025)
    deals = _deals(economy, random, day, settlement, maturity, yields)
    deals |= {"issuer_type": issuer_type, "rating": rating}
    return _numbered("CD", deals | {"inter_scheme": random.random(size) < 0.08})


def _drought_day(days: Column) -> Column:
    """Days since the latest drought began; negative before the first."""
    return np.where(days < _DROUGHT_FROM, -1, (days - _DROUGHT_FROM) % _YEAR)


def _deal_counts(economy: Economy, market: str, days_traded: Column, deals: Column) -> Column:
    random = economy.random(f"{market} counts")
    shape = (len(economy.dates), len(deals))
    busy = economy.activity(f"{market} activity", 11)[:, None] * random.gamma(4, 1 / 4, shape)
    counts = random.poisson(economy.scale * 1.2 * deals * busy)
    counts *= random.random(shape) < days_traded
    counts[0] = np.maximum(counts[0], _OPENING_DEALS)
    return np.asarray(counts)


def _bill_maturity(random: np.random.Generator, settlement: Column, tenor: Column) -> Column:
    """A Thursday in the tenor's bucket. Day 0, 1 January 1970, was one."""
    first = np.ceil((settlement + _SHORTEST[tenor]) / 7).astype(int)
    last = np.floor((settlement + _LONGEST[tenor]) / 7).astype(int)
    return np.asarray(7.0 * random.integers(first, last + 1))


def _noise(random: np.random.Generator, size: int, sd: float) -> Column:
    """Scatter around the fair yield, with one deal in a hundred far off it."""
    far = (random.random(size) < 0.01) * random.choice([-1, 1], size)
    return np.asarray(random.normal(0, sd, size) + far * random.uniform(0.2, 0.45, size))


def _deals(
    economy: Economy,
    random: np.random.Generator,
    day: Column,
    settlement: Column,
    maturity: Column,
    yields: Column,
) -> Columns:
    size = len(day)
    small = random.random(size) < 0.06
    return {
        "trade_date": as_dates(economy.dates[day]),
        "trade_time": as_times(random.integers(9 * 60, 17 * 60 + 10, size)),
        "settlement_date": as_dates(settlement),
        "maturity_date": as_dates(maturity),
        "amount_cr": np.where(small, random.integers(1, 5, size), lots(random, size, 35)),
        "yield": yields.round(4),
        "price": (100 / (1 + yields.round(4) * (maturity - settlement) / 36500)).round(4),
    }


def _numbered(prefix: str, deals: Columns) -> Columns:
    numbers = np.arange(1, len(deals["yield"]) + 1).astype(str)
    return {"deal_id": np.char.add(prefix, numbers)} | sorted_by(deals, "trade_date", "trade_time")

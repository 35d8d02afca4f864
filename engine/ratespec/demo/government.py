"""A synthetic G-sec market: about 50 bonds at any time, a few of them liquid."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ratespec.demo.economy import (
    Column,
    Columns,
    Economy,
    as_dates,
    as_times,
    date_number,
    lots,
    positions,
    sorted_by,
)
from ratespec.tables.cells import day_date


class _Series(NamedTuple):
    """Bonds of one term, issued at a steady pace so that the market keeps its size."""

    term: int
    every_years: int
    month: int
    newest_deals: float  # a day, until the next of the series is issued
    older_deals: float
    kind: str = "fixed"


_PROGRAMME = (
    _Series(7, 1, 11, 50, 11),
    _Series(10, 1, 1, 200, 9),
    _Series(14, 1, 5, 90, 2.5),
    _Series(20, 4, 8, 10, 0.7),
    _Series(30, 3, 6, 10, 0.7),
    _Series(40, 8, 9, 9, 0.7),
    _Series(12, 12, 3, 40, 40, "floating"),
)
_ALL_ISSUED_IN = 2015
_ROWS_A_DAY = 5  # for one bond; a busier bond's rows each stand for several deals
_NODAL_DEALS = 4  # a day
_QUOTE_HOURS = np.array([12, 14, 16])


def government_tables(economy: Economy) -> dict[str, Columns]:
    bonds = listed_bonds(economy)
    dates = economy.dates[:, None]
    live = (bonds["issue"] <= dates) & (economy.next_dates[:, None] < bonds["maturity"])
    deals_a_day = live * np.where(dates < bonds["next_issue"], bonds["newest"], bonds["older"])
    # The thinner a bond's trade, the more it yields.
    premium = 0.09 / (1 + (deals_a_day / 3) ** 2)
    days = np.arange(len(dates))[:, None]
    fair = economy.government_yield(days, (bonds["maturity"] - dates).clip(0) / 365) + premium
    fair += economy.random("bond yields").normal(0, 0.006, fair.shape)
    return {
        "gsec_securities": {
            "security": bonds["name"],
            "coupon": bonds["coupon"],
            "maturity_date": as_dates(bonds["maturity"]),
            "issue_date": as_dates(bonds["issue"]),
            "kind": bonds["kind"],
        },
        "gsec_nodal_points": _opening_nodal_points(economy, bonds, deals_a_day[0]),
        "gsec_trades": _deals(economy, bonds, deals_a_day, fair),
        "gsec_quotes": _quotes(economy, bonds, deals_a_day, fair),
    }


def listed_bonds(economy: Economy) -> Columns:
    """Every bond that is outstanding on some day of the span."""
    first, last = (day_date(economy.dates[end]).year for end in (0, -1))
    rows = []
    for number, series in enumerate(_PROGRAMME):
        for year in range(first - series.term, last + 1):
            if (year - _ALL_ISSUED_IN) % series.every_years:
                continue
            random = economy.random(f"bond {number} {year}")
            due = [date_number(y, series.month, 10) for y in (year, year + series.every_years)]
            issue, next_issue = economy.calendar.following(np.array(due))
            maturity = date_number(year + series.term, series.month, day_date(issue).day)
            # The last digit tells the series apart, so that no two bonds share a name.
            coupon = round(random.integers(70, 84) / 10 + number / 100, 2)
            fixed = series.kind == "fixed"
            matures = year + series.term
            if maturity > economy.dates[0] and issue <= economy.dates[-1]:
                rows.append(
                    {
                        "name": f"GS{matures}-{coupon:.2f}" if fixed else f"FRB{matures}",
                        "coupon": coupon,
                        "kind": series.kind,
                        "issue": issue,
                        "next_issue": next_issue,
                        "maturity": maturity,
                        "newest": series.newest_deals,
                        "older": series.older_deals * random.uniform(0.5, 1.4),
                    }
                )
    return sorted_by({name: np.array([row[name] for row in rows]) for name in rows[0]}, "maturity")


def _opening_nodal_points(economy: Economy, bonds: Columns, deals_a_day: Column) -> Columns:
    """The committee's nodal points for the first month, which has no earlier trading to go by."""
    today = day_date(economy.dates[0])
    years = np.array([day_date(day).year for day in bonds["maturity"]])
    # The ten-year point is named even before that year's new bond is issued.
    is_traded = (deals_a_day >= _NODAL_DEALS) | ((deals_a_day > 0) & (years == today.year + 10))
    liquid = (bonds["kind"] == "fixed") & (years > today.year) & is_traded
    ranked = [bond for bond in (-deals_a_day).argsort(kind="stable") if liquid[bond]]
    chosen = np.array(ranked)[np.unique(years[ranked], return_index=True)[1]]
    month = np.full(len(chosen), date_number(today.year, today.month, 1))
    return {"month": as_dates(month), "security": bonds["name"][chosen]}


def _deals(economy: Economy, bonds: Columns, deals_a_day: Column, fair: Column) -> Columns:
    random = economy.random("bond deals")
    # Liquid bonds trade steadily; the others in bursts, with silent days between.
    steadiness = np.where(deals_a_day >= 40, 20, 1.3)
    busy = random.gamma(steadiness, 1 / steadiness) * economy.activity("bond activity", 7)[:, None]
    busy[0] = np.maximum(busy[0], 2)  # the first day has no earlier yield for a proxy to start from
    counts = random.poisson(economy.scale * deals_a_day * busy)
    # A floating bond has no model price, so it trades enough to be valued every day.
    floating = (bonds["kind"] == "floating") & (deals_a_day > 0)
    counts = np.where(floating, np.maximum(counts, counts.max(axis=1)[:, None] // 5 + 8), counts)
    rows = np.minimum(counts, int(np.ceil(_ROWS_A_DAY * economy.scale)))
    day, bond = positions(rows)
    size = len(day)
    place = np.arange(size) - (rows.cumsum() - rows.ravel()).repeat(rows.ravel())
    trades = (counts[day, bond] + place) // rows[day, bond]
    deals = {
        "trade_date": as_dates(economy.dates[day]),
        "trade_time": as_times(random.integers(9 * 60, 17 * 60, size)),
        "security": bonds["name"][bond],
        "trades": trades,
        "amount_cr": trades * random.choice([5.0, 10.0, 15.0, 25.0], size, p=[0.2, 0.5, 0.2, 0.1]),
        "yield": (fair[day, bond] + random.normal(0, 0.004, size)).round(4),
        "venue": np.where(random.random(size) < 0.12, "reported", "nds_om"),
    }
    return sorted_by(deals, "trade_date", "trade_time")


def _quotes(economy: Economy, bonds: Columns, deals_a_day: Column, fair: Column) -> Columns:
    random = economy.random("bond quotes")
    quoted = random.random(fair.shape) < (deals_a_day / 40).clip(0, 0.6)
    day, bond, hour = np.nonzero(quoted[:, :, None] & (random.random((*fair.shape, 3)) < 0.95))
    size = len(day)
    mid = fair[day, bond] + random.normal(0, 0.004, size)
    half_spread = random.uniform(0.005, 0.054, size)
    return {
        "date": as_dates(economy.dates[day]),
        "time": as_times(60 * _QUOTE_HOURS[hour]),
        "security": bonds["name"][bond],
        "bid_yield": (mid + half_spread).round(4),
        "offer_yield": (mid - half_spread).round(4),
        "bid_amount_cr": lots(random, size, 15),
        "offer_amount_cr": lots(random, size, 15),
        "bids": random.integers(1, 4, size),
        "offers": random.integers(1, 4, size),
    }

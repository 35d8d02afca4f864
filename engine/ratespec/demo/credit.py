"""A synthetic corporate bond market: issuers, ratings, fortnightly polls and deals."""

from __future__ import annotations

import itertools

import numpy as np

from ratespec.demo.economy import Column, Columns, Economy, as_dates, lots, positions, sorted_by
from ratespec.finance.bonds import Convention, clean_price
from ratespec.finance.calendar import add_months, month_number, month_start

_SEGMENTS = np.array(["psu", "nbfc", "corporate"])
_SEGMENT_SPREADS = np.array([0.55, 0.95, 0.8])
_RATINGS = np.array(["AAA", "AA+", "AA", "AA-", "A+"])  # all but the last are polled
_RATING_SPREADS = np.array([0, 0.3, 0.6, 0.95])
_DEALS_A_DAY = np.array([0.9, 0.35, 0.2, 0.1])  # for one bond, by rating
_POLLED_TENORS = ([1, 3, 5, 7, 10, 15], [1, 3, 5, 10], [1, 3, 5, 10])  # by segment
_SUBMITTERS = 8
_FIXED_SPREADS = {"A+": 75, "A": 100, "A-": 135, "BBB+": 185, "BBB": 225, "BBB-": 275}
_PROGRAMME = ((3, 12), (10, 24), (15, 60))  # years to run, and months between an issuer's issues
_CONVENTION = Convention("ACT/365", 1, 1, "compound")
# Two issuers for each segment and rating. The first is the representative one.
_ISSUERS = list(itertools.product(range(len(_SEGMENTS)), range(len(_RATING_SPREADS)), (1, 2)))


def credit_tables(economy: Economy) -> dict[str, Columns]:
    bonds = _bonds(economy)
    since = month_start(month_number(economy.dates[:1]))
    return {
        "bond_polls": _polls(economy),
        "bond_securities": {
            "isin": bonds["isin"],
            "issuer": bonds["issuer"],
            "segment": _SEGMENTS[bonds["segment"]],
            "maturity_date": as_dates(bonds["maturity"]),
            "coupon": bonds["coupon"],
            "frequency": np.ones(len(bonds["isin"]), int),
            "issue_date": as_dates(bonds["issue"]),
            "has_option": bonds["oddity"] == "option",
            "tax_free": bonds["oddity"] == "tax_free",
            "at1": bonds["oddity"] == "at1",
        },
        "bond_ratings": _ratings(economy, bonds),
        "bond_trades": _deals(economy, bonds),
        "bond_issuers": _issuer_lists(since),
        "bond_fixed_spreads": {
            "effective_from": as_dates(since.repeat(len(_FIXED_SPREADS))),
            "rating": np.array(list(_FIXED_SPREADS)),
            "spread_bp": np.array(list(_FIXED_SPREADS.values())),
        },
    }


def _fair_yield(
    economy: Economy, day: Column, segment: Column, rating: Column, years: Column
) -> Column:
    drift = np.array([economy.random_walk(f"{name} spread", 0.008, 0.98) for name in _SEGMENTS])
    spread = _SEGMENT_SPREADS[segment] + _RATING_SPREADS[rating] + drift[segment, day]
    annualised: Column = 100 * ((1 + economy.government_yield(day, years) / 200) ** 2 - 1) + spread
    return annualised


def _issuer_name(segment: int, rating: int, number: int) -> str:
    return f"Synthetic {_SEGMENTS[segment]} {_RATINGS[rating]} issuer {number}"


def _issuer_lists(since: Column) -> Columns:
    rows = [("representative", _issuer_name(*i), _RATINGS[i[1]]) for i in _ISSUERS if i[2] == 1]
    rows += [("selected", _issuer_name(*i), "") for i in _ISSUERS if i[0] < 2 and i[1] == 0]
    role, issuer, rating = map(np.array, zip(*rows, strict=True))
    dates = as_dates(since.repeat(len(rows)))
    return {"effective_from": dates, "role": role, "issuer": issuer, "rating": rating}


def _bonds(economy: Economy) -> Columns:
    random = economy.random("credit bonds")
    first, last = month_number(economy.dates[[0, -1]]).astype(int)
    rows = [
        (issuer, term, month)
        for issuer in range(len(_ISSUERS))
        for term, every in _PROGRAMME
        for month in range(first - 12 * term + 1 + random.integers(every), last + 1, every)
    ]
    issuer, term, month = np.array(rows).T
    segment, rating, _ = np.array(_ISSUERS)[issuer].T
    issue = month_start(month.astype(float)) + random.integers(0, 28, len(rows))
    oddities = ["none", "option", "tax_free", "at1", "structured", "split_rating", "stale_rating"]
    return {
        "isin": np.array([f"SYN{number:09}" for number in range(1, len(rows) + 1)]),
        "issuer": np.array([_issuer_name(*_ISSUERS[number]) for number in issuer]),
        "segment": segment,
        "rating": rating,
        "issue": issue,
        "maturity": add_months(issue, 12.0 * term),
        "coupon": (random.uniform(7.6, 8.8, len(rows)) + _RATING_SPREADS[rating]).round(2),
        "oddity": random.choice(oddities, len(rows), p=[0.8, 0.06, 0.02, 0.02, 0.02, 0.05, 0.03]),
        # Most bonds trade near their cell; a few stay far enough off to be refused.
        "premium": 0.06 * random.standard_t(3, len(rows)).clip(-6, 6),
    }


def _ratings(economy: Economy, bonds: Columns) -> Columns:
    """Two agencies rate each bond at issue, and review it every 11 months."""
    dates = bonds["issue"][:, None, None] + 335 * np.arange(17)[:, None] + np.array([-20, -8])
    wanted = (dates > economy.dates[0] - 400) & (dates <= economy.dates[-1])
    wanted &= dates < bonds["maturity"][:, None, None]
    stale = bonds["oddity"] == "stale_rating"
    wanted[stale] = False
    wanted[stale, 0] = True
    bond, review, agency = np.nonzero(wanted)
    notch = bonds["rating"][bond] + ((bonds["oddity"][bond] == "split_rating") & (agency == 1))
    suffix = np.where(bonds["oddity"][bond] == "structured", "(SO)", "")
    return {
        "isin": bonds["isin"][bond],
        "agency": np.array(["Agency 1", "Agency 2"])[agency],
        "rating": np.char.add(_RATINGS[notch], suffix),
        "rated_on": as_dates(dates[bond, review, agency]),
    }


def _polls(economy: Economy) -> Columns:
    """Polled yields for the first day, and for the first business day of each half month."""
    random = economy.random("polls")
    months = month_number(economy.dates)
    half_month = 2 * months + (economy.dates - month_start(months) >= 15)
    cells = [
        (day, submitter, segment, rating, tenor)
        for day in np.unique(half_month, return_index=True)[1]
        for submitter in range(1, _SUBMITTERS + 1)
        for segment, tenors in enumerate(_POLLED_TENORS)
        for rating in range(len(_RATING_SPREADS))
        for tenor in tenors
    ]
    days, submitters, segments, ratings, years = np.array(cells).T
    far = (random.random(len(cells)) < 0.02) * random.choice([-0.4, 0.4], len(cells))
    yields = _fair_yield(economy, days, segments, ratings, years)
    return {
        "date": as_dates(economy.dates[days]),
        "submitter": np.char.add("Submitter ", submitters.astype(str)),
        "segment": _SEGMENTS[segments],
        "rating": _RATINGS[ratings],
        "tenor_years": years,
        "yield": (yields + random.normal(0, 0.035, len(cells)) + far).round(2),
    }


def _deals(economy: Economy, bonds: Columns) -> Columns:
    random = economy.random("credit deals")
    dates = economy.dates[:, None]
    live = (bonds["issue"] < dates) & (dates + 30 < bonds["maturity"])
    busy = random.gamma(0.3, 1 / 0.3, live.shape) * economy.activity("credit activity", 9)[:, None]
    day, bond = positions(
        random.poisson(economy.scale * live * busy * _DEALS_A_DAY[bonds["rating"]])
    )
    size = len(day)
    settlement = np.where(random.random(size) < 0.5, economy.next_dates[day], economy.dates[day])
    maturity = bonds["maturity"][bond]
    years = (maturity - economy.dates[day]) / 365
    fair = _fair_yield(economy, day, bonds["segment"][bond], bonds["rating"][bond], years)
    fair += bonds["premium"][bond] - 2.0 * (bonds["oddity"][bond] == "tax_free")
    far = (random.random(size) < 0.02) * random.choice([-0.5, 0.5], size)
    yields = (fair + random.normal(0, 0.02, size) + far).round(4)
    odd_lot = random.random(size) < 0.08
    prices = clean_price(yields, bonds["coupon"][bond], settlement, maturity, _CONVENTION)
    deals = {
        "trade_date": as_dates(economy.dates[day]),
        "settlement_date": as_dates(settlement),
        "isin": bonds["isin"][bond],
        "amount_cr": np.where(odd_lot, random.integers(1, 40, size) / 10, lots(random, size, 20)),
        "yield": yields,
        "price": prices.round(4),
        "inter_scheme": random.random(size) < 0.05,
        "odd_lot": odd_lot,
        "otc": random.random(size) < 0.97,
    }
    return sorted_by(deals, "trade_date")

"""Conventions and helpers shared by the bond and curve tests."""

import numpy as np

from ratespec.finance.bonds import Convention

GOVERNMENT = Convention("30E/360", 2, 2, "compound")
TRADED = Convention("30E/360", 2, 2, "simple")
CORPORATE = Convention("ACT/365", 1, 1, "compound")
NAN = float("nan")


def days(*dates):
    return np.array(dates, "M8[D]").astype(float)


def random_bonds(count, seed=1):
    """Synthetic yields, coupons, settlements and maturities, from a day to 50 years."""
    random = np.random.default_rng(seed)
    settlement = random.integers(16000, 22000, count).astype(float)
    life = np.ceil(18000 * random.random(count) ** 3)
    return (
        random.uniform(-1, 15, count),
        random.uniform(0, 12, count),
        settlement,
        settlement + life,
    )

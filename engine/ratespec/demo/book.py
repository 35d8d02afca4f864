"""A synthetic bank's book of G-secs, in several lots and categories, with a few T-bills."""

from __future__ import annotations

import numpy as np

from ratespec.demo.economy import Columns, Economy, lots
from ratespec.demo.government import listed_bonds

_LOTS = 90
_CATEGORIES = {"HTM": 0.6, "AFS": 0.3, "HFT": 0.1}  # each with its share of the lots
_BILLS = {"TB-182D": 96.6, "TB-364D": 93.2}  # each with its book price


def book_tables(economy: Economy) -> dict[str, Columns]:
    bonds, random = listed_bonds(economy), economy.random("holdings")
    throughout = (bonds["issue"] <= economy.dates[0]) & (bonds["maturity"] > economy.next_dates[-1])
    names = bonds["name"][throughout & (bonds["kind"] == "fixed")]
    held = np.sort(random.choice(names, _LOTS))
    categories = random.choice(list(_CATEGORIES), _LOTS, p=list(_CATEGORIES.values()))
    return {
        "holdings": {
            "security": np.append(held, list(_BILLS)),
            "category": np.append(categories, ["AFS"] * len(_BILLS)),
            "face_value_cr": lots(random, _LOTS + len(_BILLS), 400),
            "book_price": np.append(random.normal(98, 1.5, _LOTS).round(4), list(_BILLS.values())),
            "kind": np.array(["government"] * _LOTS + ["tbill"] * len(_BILLS)),
        }
    }

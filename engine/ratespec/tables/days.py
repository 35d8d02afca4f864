"""Sets of days.

numpy's own set functions import `numpy.ma`, which takes a noticeable share of a short run.
"""

from __future__ import annotations

import numpy as np

from ratespec.tables.types import Array, Mask


def distinct_days(*days: Array) -> Array:
    """Each day once, in order."""
    ordered = np.sort(np.concatenate(days))
    return ordered[np.diff(ordered, prepend=-np.inf) > 0]


def among(days: Array, others: Array) -> Mask:
    """Which of `days` are also in `others`."""
    ordered = np.sort(others)
    return ordered.searchsorted(days, "right") > ordered.searchsorted(days, "left")


def without(days: Array, others: Array) -> Array:
    return days[~among(days, others)]

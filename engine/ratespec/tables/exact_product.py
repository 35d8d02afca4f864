"""Multiply decimal values exactly, and round once. This is how amounts of money are made."""

from __future__ import annotations

import math
from decimal import Decimal
from functools import reduce

import numpy as np

from ratespec.tables.types import Array

_DIGITS = 15  # any decimal of so many significant digits survives being held as a double
_ERROR_PER_FACTOR = 6e-15  # a double is relatively this near to its first 15 digits, and more
_WITH_TWO_DECIMALS = 1e13  # from here, 15 digits would lose an amount's second decimal


def exact_product(decimals: int, *factors: Array) -> Array:
    """The product of the decimals that these doubles stand for, with halves away from zero.

    Doubles settle every row whose product is clearly on one side of a half. Whole numbers settle
    the rest.
    """
    scale = 10.0**decimals
    shape = np.broadcast_shapes(*map(np.shape, factors))
    product = np.atleast_1d(reduce(np.multiply, factors))
    units = np.abs(product) * scale
    below = np.floor(units)
    past_half = units - below - 0.5
    rounded = below + (past_half > 0)
    in_doubt = np.abs(past_half) <= units * (_ERROR_PER_FACTOR * len(factors))
    if len(rows := np.flatnonzero(in_doubt)):
        columns = [_ratios(np.broadcast_to(factor, product.shape)[rows]) for factor in factors]
        rounded[rows] = [_whole_units(decimals, row) for row in zip(*columns, strict=True)]
    result: Array = np.copysign(rounded, product) / scale + 0.0  # adding zero turns -0.0 into 0.0
    return result.reshape(shape)


def _ratios(values: Array) -> list[tuple[int, int]]:
    """The size of the decimal that each double stands for, as a numerator and a denominator."""
    distinct, places = np.unique(np.abs(values), return_inverse=True)
    texts = (f"{x:.{_DIGITS}g}" if x < _WITH_TWO_DECIMALS else repr(x) for x in distinct.tolist())
    ratios = [Decimal(text).as_integer_ratio() for text in texts]
    return [ratios[place] for place in places.tolist()]


def _whole_units(decimals: int, ratios: tuple[tuple[int, int], ...]) -> float:
    above, below = map(math.prod, zip(*ratios, strict=True))
    return float((2 * above * 10**decimals + below) // (2 * below))

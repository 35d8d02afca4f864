"""The one place where numbers are compared, rounded and summed, in numpy and in SQL.

Numbers are doubles. Two that differ by less than half a unit in the 10th decimal are equal, which
recovers the decimal value behind a tie or a limit. Sums are exact to 2**-52, so no order of rows
or count of threads can change them.
"""

from __future__ import annotations

import numpy as np

from ratespec.tables.types import Array, Index

DECIMALS = 10
TOLERANCE = 5e-11
_SCALE = 1e10
_HALF_BITS = 2.0**26
_FRACTION_BITS = 2.0**52


def settle(values: Array) -> Array:
    """The nearest value with 10 decimals, so that equal numbers make equal keys."""
    return np.floor(values * _SCALE + 0.5) / _SCALE


def settle_sql(value: str) -> str:
    return f"(floor({value} * 1e10 + 5e-1) / 1e10)"


def round_half_away(values: Array, decimals: int) -> Array:
    scale = 10.0**decimals
    magnitude = np.floor(np.abs(values) * scale + _half(decimals))
    # Adding zero turns -0.0 into 0.0.
    return np.copysign(magnitude, values) / scale + 0.0


def round_sql(value: str, decimals: int) -> str:
    return f"round_half_away({value}, {number_sql(10.0**decimals)}, {number_sql(_half(decimals))})"


def _half(decimals: int) -> float:
    return 0.5 + (TOLERANCE * 10.0**decimals if decimals < DECIMALS else 0.0)


def exact_sums(values: Array, groups: Index, count: int) -> Array:
    """Sum values with no NaN by group. Each piece is a whole number, which doubles add exactly."""
    whole = np.trunc(values)
    fraction = np.rint((values - whole) * _FRACTION_BITS)
    high = np.trunc(fraction / _HALF_BITS)
    fractions = np.bincount(groups, high, count) * _HALF_BITS
    fractions += np.bincount(groups, fraction - high * _HALF_BITS, count)
    return np.add(np.bincount(groups, whole, count), fractions / _FRACTION_BITS, dtype=np.float64)


def number_sql(value: float) -> str:
    """A DOUBLE literal. Without an exponent DuckDB would read it as a DECIMAL."""
    written = repr(float(value)).removesuffix(".0")
    written = written if "e" in written else f"{written}e0"
    return f"({written})" if written.startswith("-") else written


def number_text(value: float, decimals: int | None = None) -> str:
    """A number with at least `decimals` decimals, and never fewer than it really has."""
    whole, _, fraction = f"{value:.{DECIMALS if abs(value) < 1e5 else 6}f}".partition(".")
    fraction = fraction.rstrip("0").ljust(decimals or 0, "0")
    written = f"{whole}.{fraction}" if fraction else whole
    return written.removeprefix("-") if float(written) == 0 else written


SQL_MACROS = f"""
CREATE MACRO round_half_away(x, scale, half) AS sign(x) * floor(abs(x) * scale + half) / scale + 0;
CREATE MACRO exact_sum(x) AS sum(trunc(x))
    + CAST(sum(CAST((x - trunc(x)) * {number_sql(_FRACTION_BITS)} AS BIGINT)) AS DOUBLE)
    / {number_sql(_FRACTION_BITS)};
"""

"""The one place where numbers are compared, rounded, summed and written as text.

Numbers are doubles. Two that differ by less than half a unit in the 10th decimal are equal, which
recovers the decimal value behind a limit. Rounding recovers the one behind a tie in the same way,
but always looks at least six decimals past those that it keeps. Sums are exact to 2**-52, so no
order of rows or count of threads can change them.
"""

from __future__ import annotations

import math

import numpy as np

from ratespec.tables.types import Array, Index

DECIMALS = 10
TOLERANCE = 5e-11
_SCALE = 1e10
_HALF_BITS = 2.0**26
_FRACTION_BITS = 2.0**52

_GUARD_DECIMALS = 6
_NOISE = 5e-16  # a double's relative error after a few operations
_MOST_SLACK = 0.05  # of the last decimal kept
_MOST_UNITS = 1e15  # of the last decimal kept; a larger number has no digit left to round
# Amounts with up to two decimals go further: a total of them this large, in units of its last
# decimal, is still within half a unit of the true total.
MOST_EXACT_UNITS = 1.7e15

NO_VALUE = "n/a"


def settle(values: Array) -> Array:
    """The nearest value with 10 decimals, so that equal numbers make equal keys."""
    return np.floor(values * _SCALE + 0.5) / _SCALE


def settle_sql(value: str) -> str:
    return f"(floor({value} * 1e10 + 5e-1) / 1e10)"


def round_half_away(values: Array, decimals: int) -> Array:
    """Round the decimal values that these doubles stand for, with halves away from zero."""
    scale = 10.0**decimals
    units = np.abs(values) * scale
    slack = np.minimum(np.maximum(units * _NOISE, _least_slack(decimals)), _MOST_SLACK)
    rounded = np.copysign(np.floor(units + (0.5 + slack)), values) / scale
    # Adding zero turns -0.0 into 0.0.
    return np.where(units < _most_units(decimals), rounded, values) + 0.0


def round_number(value: float, decimals: int) -> float:
    """`round_half_away` for one number. Python's `round` goes by the binary value instead."""
    return float(round_half_away(np.array(value), decimals))


def round_sql(value: str, decimals: int) -> str:
    scale, slack = number_sql(10.0**decimals), number_sql(_least_slack(decimals))
    return f"round_half_away({value}, {scale}, {slack}, {number_sql(_most_units(decimals))})"


def _most_units(decimals: int) -> float:
    return MOST_EXACT_UNITS if decimals <= 2 else _MOST_UNITS


def _least_slack(decimals: int) -> float:
    """How far short of a half still counts as one, in units of the last decimal kept."""
    return TOLERANCE * 10.0 ** min(decimals, DECIMALS - _GUARD_DECIMALS)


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
    if decimals == 2 and abs(value) >= 1e5 and float(digits := f"{value:.2f}") == value:
        return digits  # a large amount of money, of which there may be millions to write
    places = DECIMALS if abs(value) < 1e5 else max(6, decimals or 0)
    digits = f"{value:.{places}f}"
    if float(digits) != value or abs(value) >= 1e5:
        # A format string goes by the binary value, at a tie and past the 15th digit.
        digits = np.format_float_positional(round_number(value, places), places)
    whole, _, fraction = digits.partition(".")
    fraction = fraction.rstrip("0").ljust(decimals or 0, "0")
    written = f"{whole}.{fraction}" if fraction else whole
    return written.removeprefix("-") if float(written) == 0 else written


def rounded_text(value: float | None, decimals: int | None, *, signed: bool = False) -> str:
    """A number rounded to `decimals`. With `signed`, one that has no minus sign gets a plus."""
    if value is None:
        return ""
    if math.isnan(value):
        return NO_VALUE
    text = number_text(value if decimals is None else round_number(value, decimals), decimals)
    return f"+{text}" if signed and not text.startswith("-") else text


def figure_text(value: float, decimals: int, *, signed: bool = False) -> str:
    """`rounded_text`, except that only nil reads as nil: a smaller figure keeps its first digit."""
    if value and not round_number(value, decimals):
        return rounded_text(float(f"{value:.1g}"), None, signed=signed and value > 0)
    return rounded_text(value, decimals, signed=signed and value > 0)


def share_text(count: int, total: int) -> str:
    """A whole percentage. A few never read as 0%, and most never read as 100%."""
    share = 100 * count / total
    return "<1%" if 0 < share < 1 else ">99%" if 99 < share < 100 else f"{rounded_text(share, 0)}%"


SQL_MACROS = f"""
CREATE MACRO round_half_away(x, scale, slack, most) AS
    CASE WHEN abs(x) * scale >= most THEN x
    ELSE sign(x) * floor(abs(x) * scale + (5e-1 + least(
        greatest(abs(x) * scale * {number_sql(_NOISE)}, slack), {number_sql(_MOST_SLACK)}
    ))) / scale + 0 END;
CREATE MACRO exact_sum(x) AS sum(trunc(x))
    + CAST(sum(CAST((x - trunc(x)) * {number_sql(_FRACTION_BITS)} AS BIGINT)) AS DOUBLE)
    / {number_sql(_FRACTION_BITS)};
"""

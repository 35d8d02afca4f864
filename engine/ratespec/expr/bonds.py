"""Bond arithmetic and fitted curves, as functions that a spec can call."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ratespec.expr.function import Function, RowError
from ratespec.finance import bonds
from ratespec.finance.arrays import FinanceError
from ratespec.finance.curve import Curve
from ratespec.tables.texts import text_of
from ratespec.tables.types import DATE, NUMBER, RATE, WHOLE, Array, Type

_DATES = (
    "settlement: date, maturity: date, convention: convention!, [frequency: number], "
    "[issue_date: date], [first_coupon_date: date], [last_coupon_date: date]"
)
_TERMS = f"coupon: number, {_DATES}"
# Several functions read each day's curve in turn, so this holds more than a year of them.
_read_curve = lru_cache(maxsize=512)(Curve.from_text)


def _on_rows(compute: Callable[..., Array]) -> Callable[..., Array]:
    def numpy(*args: Any) -> Array:
        try:
            result = compute(*args)
        except FinanceError as error:
            raise RowError(str(error), error.index or 0) from None
        return result.reshape(np.broadcast_shapes(*map(np.shape, args)))

    return numpy


def _on_curves(compute: Callable[..., Array]) -> Callable[..., Array]:
    """Call a method of `Curve` once for each distinct curve, on the rows that hold it."""

    def numpy(*args: Any) -> Array:
        shape = np.broadcast_shapes(*map(np.shape, args)) or (1,)
        codes = np.broadcast_to(args[0], shape)
        result = np.full(shape, np.nan)
        order = codes.argsort(kind="stable")[: np.count_nonzero(~np.isnan(codes))]
        for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
            if len(rows):
                given = [arg[rows] if np.ndim(arg) else arg for arg in args[1:]]
                try:
                    result[rows] = compute(_read_curve(text_of(codes[rows[0]])), *given)
                except FinanceError as error:
                    raise RowError(str(error), int(rows[error.index or 0])) from None
        return result

    return _on_rows(numpy)


def _function(
    name: str, signature: str, says: str, numpy: Callable[..., Array], returns: Type = NUMBER
) -> Function:
    return Function(name, signature, returns, says, numpy, can_fail=True)


BONDS = [
    _function("bond_price", f"yield: number, {_TERMS}",
              "The clean price at a yield. Coupons are counted back from maturity, or from "
              "`last_coupon_date`, the last regular one before it. A short or long first or last "
              "coupon goes by the day count. Write `null` to skip a term.",
              _on_rows(bonds.clean_price)),
    _function("bond_yield", f"price: number, {_TERMS}", "The yield at a clean price.",
              _on_rows(bonds.bond_yield), RATE),
    _function("accrued_interest", _TERMS, "Interest earned since the last coupon, per 100.",
              _on_rows(bonds.accrued_interest)),
    _function("modified_duration", f"yield: number, {_TERMS}",
              "The percentage of the price with accrued interest that is lost per point of yield.",
              _on_rows(bonds.modified_duration)),
    _function("convexity", f"yield: number, {_TERMS}",
              "The second derivative of the price with accrued interest, over that price, "
              "in years squared.",
              _on_rows(bonds.convexity)),
    _function("pv01", f"yield: number, {_TERMS}",
              "The fall in price per basis point of yield, per 100 of face value.",
              _on_rows(bonds.pv01)),
    _function("next_coupon", _TERMS, "The amount of the first coupon after settlement, per 100.",
              _on_rows(bonds.next_coupon)),
    _function("previous_coupon_date", _DATES,
              "The last coupon date on or before settlement; the issue date until there is one.",
              _on_rows(bonds.previous_coupon_date), DATE),
    _function("next_coupon_date", _DATES,
              "The first coupon date after settlement; empty if `frequency` is 0.",
              _on_rows(bonds.next_coupon_date), DATE),
    _function("coupons_left", _DATES, "The number of coupons after settlement.",
              _on_rows(bonds.coupons_left), WHOLE),
    _function("year_fraction", "start: date, end: date, convention: convention!",
              "Years between two dates by the convention's day count.",
              _on_rows(bonds.year_fraction)),
    _function("zero_rate", "curve: curve, years: number", "A fitted curve's zero rate.",
              _on_curves(Curve.zero_rate), RATE),
    _function("par_yield", "curve: curve, years: number", "The coupon of a new bond worth 100.",
              _on_curves(Curve.par_yield), RATE),
    _function("forward_rate", "curve: curve, years: number", "The instantaneous forward rate.",
              _on_curves(Curve.forward_rate), RATE),
    _function("curve_price", f"curve: curve, {_TERMS}", "A bond's clean price on a fitted curve.",
              _on_curves(Curve.clean_price)),
]  # fmt: skip

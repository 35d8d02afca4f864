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
from ratespec.tables.types import NUMBER, Array

_TERMS = "coupon: number, settlement: date, maturity: date, convention: convention!"
_MORE_TERMS = f"{_TERMS}, [frequency: number], [issue_date: date]"
_read_curve = lru_cache(maxsize=64)(Curve.from_text)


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


def _function(name: str, signature: str, says: str, numpy: Callable[..., Array]) -> Function:
    return Function(name, signature, NUMBER, says, numpy, can_fail=True)


BONDS = [
    _function("bond_price", f"yield: number, {_MORE_TERMS}", "The clean price at a yield.",
              _on_rows(bonds.clean_price)),
    _function("bond_yield", f"price: number, {_MORE_TERMS}", "The yield at a clean price.",
              _on_rows(bonds.bond_yield)),
    _function("accrued_interest", _MORE_TERMS, "Interest earned since the last coupon, per 100.",
              _on_rows(bonds.accrued_interest)),
    _function("year_fraction", "start: date, end: date, convention: convention!",
              "Years between two dates by the convention's day count.",
              _on_rows(bonds.year_fraction)),
    _function("zero_rate", "curve: curve, years: number", "A fitted curve's zero rate.",
              _on_curves(Curve.zero_rate)),
    _function("par_yield", "curve: curve, years: number", "The coupon of a new bond worth 100.",
              _on_curves(Curve.par_yield)),
    _function("forward_rate", "curve: curve, years: number", "The instantaneous forward rate.",
              _on_curves(Curve.forward_rate)),
    _function("curve_price", f"curve: curve, {_TERMS}", "A bond's clean price on a fitted curve.",
              _on_curves(Curve.clean_price)),
]  # fmt: skip

"""Python values to and from array cells.

Every column in memory is float64 with NaN for empty: a date is days since 1970, a time is seconds,
true is 1, and a text is its number in a pool. One representation means one rule for empties.
"""

from __future__ import annotations

import datetime as dt
import math
from typing import Any

import numpy as np

from ratespec.tables.money import grouped
from ratespec.tables.numbers import number_text, settle
from ratespec.tables.texts import current_scope, text_of
from ratespec.tables.types import Array, Type

Cell = bool | float | str | dt.date | dt.time | None
_EPOCH = dt.date(1970, 1, 1).toordinal()


def day_number(date: dt.date) -> int:
    return date.toordinal() - _EPOCH


def day_date(day: float) -> dt.date:
    return dt.date.fromordinal(int(day) + _EPOCH)


def encode(value: Cell) -> float:
    """The number that stands for a value in an array."""
    if value is None or isinstance(value, str):
        return current_scope()[value]
    if isinstance(value, dt.date):
        return day_number(value)
    if isinstance(value, dt.time):
        return value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6
    return float(value)


def decode(cell: float, column: Type) -> Cell:
    """The value that a number in an array stands for."""
    if math.isnan(cell):
        return None
    if column.is_text:
        return text_of(cell)
    if column.kind == "date":
        return day_date(cell)
    if column.kind == "time":
        return (dt.datetime.min + dt.timedelta(seconds=float(cell))).time()
    return bool(cell) if column.kind == "boolean" else float(cell)


def decode_all(cells: Array, column: Type) -> list[Any]:
    distinct, places = np.unique(cells, return_inverse=True)
    values = [decode(cell, column) for cell in distinct.tolist()]
    return [values[place] for place in places.tolist()]


def show(value: Cell, decimals: int | None = None) -> str:
    """A value as it is written in CSV and in messages."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return number_text(value, decimals)
    if isinstance(value, dt.time):
        return value.isoformat("seconds").removesuffix(":00")
    return str(value)


def show_cell(cell: float, column: Type) -> str:
    return show(decode(cell, column), column.decimals)


def readable_cell(cell: float, column: Type) -> str:
    """A cell as people are shown it: like `show_cell`, but with commas in an amount of rupees."""
    text = show_cell(cell, column)
    return grouped(text) if column.is_money else text


def sort_key(cells: Array, column: Type) -> Array:
    """Numbers that order a column: texts by their list if they have one, else alphabetically."""
    if not column.is_text:
        return settle(cells)
    codes, places = np.unique(cells, return_inverse=True)
    texts = decode_all(codes, column)
    order = dict.fromkeys([*column.labels, *sorted(text for text in texts if text is not None)])
    rank = {text: place for place, text in enumerate(order)}
    return np.array([rank.get(text, np.nan) for text in texts], np.float64)[places]

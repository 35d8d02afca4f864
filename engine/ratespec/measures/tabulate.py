"""Group rows, average them, and make a table of the figures."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ratespec.tables.cells import Cell, decode, encode, show, sort_key
from ratespec.tables.grouping import group_rows
from ratespec.tables.numbers import round_half_away
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import BOOLEAN, TEXT, Array, Index, Schema, Type

Row = dict[str, Any]
PERIOD, WHOLE_PERIOD = "period", "all"
PERIOD_LENGTHS = ("year", "fiscal_year", "month")
_MONTHS_BEFORE_APRIL = 3
_DECIMALS = {"bp": 2, "pct": 1, "df": 1, "daily": 1}  # by a name's last word; else 4


def group_places(rows: Table, by: Sequence[str]) -> Iterator[tuple[tuple[Cell, ...], Index]]:
    """Each combination of `by`, in order, with the places of its rows."""
    found = group_rows([sort_key(rows.frame[n], rows.schema[n]) for n in by], len(rows))
    members = np.split(found.ids.argsort(kind="stable"), np.bincount(found.ids).cumsum()[:-1])
    for first, places in zip(found.first, members, strict=False):
        yield tuple(decode(rows.frame[name][first], rows.schema[name]) for name in by), places


def groups(rows: Table, by: Sequence[str]) -> Iterator[tuple[Row, Table]]:
    """Each combination of `by`, in order, with its rows."""
    for cells, places in group_places(rows, by):
        yield dict(zip(by, cells, strict=True)), rows.take(places)


def periods(rows: Table, clock: str, length: str) -> Iterator[tuple[str, Table]]:
    """The rows of each period of one of the `PERIOD_LENGTHS`, and then all of them."""
    months = rows.frame[clock].astype("datetime64[D]").astype("datetime64[M]")
    is_fiscal = length == "fiscal_year"
    shifted = months - np.timedelta64(_MONTHS_BEFORE_APRIL if is_fiscal else 0, "M")
    starts = shifted if length == "month" else shifted.astype("datetime64[Y]")
    for start in np.unique(starts):
        # With 'FY', Excel cannot take 2011-12 for a month.
        name = f"FY{start}-{str(start + 1)[2:]}" if is_fiscal else str(start)
        yield name, rows.where(starts == start)
    yield WHOLE_PERIOD, rows


def figures_table(rows: Sequence[Mapping[str, Any]], known: Schema, *, in_bp: bool = True) -> Table:
    """A table of figures, each rounded as its name's last word implies.

    `known` types the columns that are not figures. Without `in_bp`, names lose their `_bp`.
    """
    if not in_bp:
        rows = [{name.removesuffix("_bp"): cell for name, cell in row.items()} for row in rows]
    names = dict.fromkeys(name for row in rows for name in row)
    schema = {n: known.get(n) or _type(n, [row.get(n) for row in rows]) for n in names}
    table = table_from_rows(schema, rows)
    rounded = {
        name: round_half_away(np.where(np.isinf(cells), np.nan, cells), decimals)
        for name, cells in table.frame.columns.items()
        if name not in known and (decimals := schema[name].decimals) is not None
    }
    return Table(schema, table.frame.with_columns(rounded))


def _type(name: str, cells: list[Cell]) -> Type:
    given = [cell for cell in cells if cell is not None]
    if any(isinstance(cell, str) for cell in given):
        return TEXT
    if given and all(isinstance(cell, bool) for cell in given):
        return BOOLEAN
    whole = all(isinstance(cell, int) for cell in given)
    return Type("number", 0 if whole else _DECIMALS.get(name.rpartition("_")[2], 4))


def with_columns(rows: Table, **columns: Array) -> Table:
    """The table with further columns of numbers."""
    schema = rows.schema | dict.fromkeys(columns, Type("number"))
    return Table(schema, rows.frame.with_columns(columns))


def having(table: Table, column: str, text: str) -> Table:
    """The rows with this text in a column, without that column."""
    rows = table.where(table.frame[column] == encode(text))
    return rows.select(name for name in table.schema if name != column)


def label(row: Mapping[str, Any], by: Sequence[str]) -> str:
    """The name of a row's group, from its cells in `by`."""
    return " ".join(show(row[name]) or "(none)" for name in by) or WHOLE_PERIOD


def mean(values: Array) -> float:
    return math.fsum(values.tolist()) / len(values) if len(values) else math.nan


def weighted_mean(values: Array, weights: Array) -> float:
    """The weighted mean of the values that are known."""
    known = ~np.isnan(values)
    total = math.fsum(weights[known].tolist())
    return math.fsum((values * weights)[known].tolist()) / total if total else math.nan


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else math.nan


def rmse(errors: Array) -> float:
    return math.sqrt(mean(errors**2))

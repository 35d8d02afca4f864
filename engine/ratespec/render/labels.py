"""Labels for columns, keys, rows and what-ifs. A name such as `term_years` ends in its unit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ratespec.tables.cells import Cell, decode, show, sort_key
from ratespec.tables.table import Table
from ratespec.tables.types import Index

_TIME_UNITS = ("years", "months", "days")


def name_label(name: str) -> str:
    """A column's name as a label: `term_years` gives "Term (years)"."""
    stem, unit = _split_unit(name)
    return stem.replace("_", " ").capitalize() + (unit and f" ({unit})")


def key_label(names: Sequence[str], cells: Sequence[Cell]) -> str:
    """The cells of these columns as one label, such as "AAA 5 years"."""
    pieces = []
    for name, cell in zip(names, cells, strict=True):
        unit = _split_unit(name)[1] if isinstance(cell, float) else ""
        pieces += [show(cell), unit.removesuffix("s") if cell == 1 else unit]
    return " ".join(filter(None, pieces))


def row_label(table: Table, names: list[str], row: int) -> str:
    """The label of one row, from its cells in these columns."""
    return key_label(names, [decode(table.frame[name][row], table.schema[name]) for name in names])


def settings_label(settings: Mapping[str, object]) -> str:
    """Parameters with their values, as in "min_trades=5, outlier_sd=2"."""
    return ", ".join(f"{name}={value}" for name, value in settings.items())


def what_if_banner(settings: Mapping[str, str]) -> str:
    """The line that marks a what-if; empty if nothing is set."""
    return f"What-if, not the approved methodology: {settings_label(settings)}" if settings else ""


def distinct(table: Table, names: list[str]) -> tuple[Index, Index]:
    """Group rows by these columns, in order. Gives each group's first row, and each row's group."""
    combined = np.zeros(len(table), np.intp)
    for name in names:
        rank = np.unique(sort_key(table.frame[name], table.schema[name]), return_inverse=True)[1]
        combined = np.unique(combined * len(table) + rank, return_inverse=True)[1]
    _, first, places = np.unique(combined, return_index=True, return_inverse=True)
    return first, places


def _split_unit(name: str) -> tuple[str, str]:
    stem, _, unit = name.rpartition("_")
    return (stem, unit) if stem and unit in _TIME_UNITS else (name, "")

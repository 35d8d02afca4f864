"""Column names and keys as words. A name that ends in a unit of time, as `term_years`, has it."""

from __future__ import annotations

from collections.abc import Sequence

from ratespec.tables.cells import Cell, show

_TIME_UNITS = ("years", "months", "days")


def words(name: str) -> str:
    stem, unit = _split(name)
    return stem.replace("_", " ").capitalize() + (unit and f" ({unit})")


def key_words(names: Sequence[str], cells: Sequence[Cell]) -> str:
    pieces = []
    for name, cell in zip(names, cells, strict=True):
        unit = _split(name)[1] if isinstance(cell, float) else ""
        pieces += [show(cell), unit.removesuffix("s") if cell == 1 else unit]
    return " ".join(filter(None, pieces))


def _split(name: str) -> tuple[str, str]:
    stem, _, unit = name.rpartition("_")
    return (stem, unit) if stem and unit in _TIME_UNITS else (name, "")

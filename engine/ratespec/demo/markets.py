"""Which tables each benchmark needs, and writing them as CSV."""

from __future__ import annotations

import csv
import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ratespec.demo.book import book_tables
from ratespec.demo.credit import credit_tables
from ratespec.demo.economy import Columns, Economy
from ratespec.demo.government import government_tables
from ratespec.demo.money import bill_tables, deposit_tables
from ratespec.errors import UsageError, suggest
from ratespec.tables.cells import show

_MAKERS = {
    "tbcurve": [bill_tables],
    "cdcurve": [bill_tables, deposit_tables],
    "gsec": [bill_tables, government_tables],
    "corpmatrix": [bill_tables, government_tables, credit_tables],
    "book": [bill_tables, government_tables, book_tables],
}
BENCHMARKS = tuple(name for name in _MAKERS if name != "book")  # a book is written only by name


@dataclass(frozen=True)
class Period:
    """A span of business days, and the benchmarks to run on it."""

    start: dt.date
    days: int
    benchmarks: tuple[str, ...]

    def write(self, folder: Path) -> list[Path]:
        """Write the market that the demo and the workbench show for this span."""
        return write_market(
            folder, start=self.start, days=self.days, seed=1, benchmarks=self.benchmarks
        )


PERIODS = {
    # T-bills and CDs, across the CD curve's change of version on 2 July 2018.
    "money-market": Period(dt.date(2018, 5, 2), 80, ("tbcurve", "cdcurve")),
    # G-secs, new issues and a book, across the change of proxy rule on 1 January 2016.
    "government-bonds": Period(dt.date(2015, 10, 1), 85, ("gsec", "book")),
    # Corporate bond polls and deals, with the G-secs that spreads are measured over.
    "corporate-bonds": Period(dt.date(2019, 1, 1), 30, ("corpmatrix",)),
}


def write_market(
    folder: Path | str,
    *,
    start: dt.date,
    days: int,
    seed: int,
    benchmarks: Iterable[str] = BENCHMARKS,
    scale: float = 1,
) -> list[Path]:
    """Write the input tables for `days` business days from `start`, and give their paths.

    `scale` multiplies the number of deals. A table does not depend on which others are written.
    """
    names = list(benchmarks)
    for name in names:
        if name not in _MAKERS:
            raise UsageError(
                f"there is no synthetic market for '{name}'", remedy=suggest(name, _MAKERS)
            )
    if days < 1 or seed < 0 or not scale > 0:
        cause = f"no market has {days} days, seed {seed} and scale {scale}"
        raise UsageError(cause, remedy="Give days and a scale above 0, and a seed of 0 or more.")
    economy = Economy(start, days, seed, scale)
    Path(folder).mkdir(parents=True, exist_ok=True)
    return [
        _write(Path(folder) / f"{table}.csv", columns)
        for maker in dict.fromkeys(maker for name in names for maker in _MAKERS[name])
        for table, columns in maker(economy).items()
    ]


def _write(path: Path, columns: Columns) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*map(_texts, columns.values()), strict=True))
    return path


def _texts(column: np.ndarray) -> list[str]:
    distinct, places = np.unique(column, return_inverse=True)
    return list(np.array([show(cell) for cell in distinct.tolist()], object)[places])

"""Finds dates whose day and month Excel may have swapped.

Excel set to month first makes 12/10/2026 a date in December, and leaves 17/07/2026 as text.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping

from ratespec.errors import Argument, Problem
from ratespec.parsing.cells import RawCell

_MONTHS = 12
_NUMERIC_DATE = re.compile(r"\s*(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)(\s|$)")


class SwappedDates:
    """Gathers the date cells and the text dates of a file's columns."""

    def __init__(self) -> None:
        self.suspects: dict[str, tuple[int, dt.date]] = {}  # each column's first, and its row
        self.left_as_text: dict[str, str] = {}  # a text that only one order can read
        self.cleared: set[str] = set()  # columns with a cell that the accident cannot leave

    def see(self, name: str, numbers: Iterable[int], cells: Iterable[RawCell]) -> None:
        for number, cell in zip(numbers, cells, strict=True):
            if name in self.cleared:
                return
            if isinstance(cell, dt.date):
                if cell.day > _MONTHS:
                    self.cleared.add(name)
                elif cell.day != cell.month:
                    self.suspects.setdefault(name, (number, cell))
            elif isinstance(cell, str) and (parts := _NUMERIC_DATE.match(cell)):
                if max(int(parts[1]), int(parts[2])) > _MONTHS:
                    self.left_as_text.setdefault(name, cell)
                else:
                    self.cleared.add(name)

    def columns(self) -> list[str]:
        """The columns that seem swapped. One with no text date is judged by the file's others."""
        is_whole_file = bool(self.left_as_text) and not self.cleared
        suspects = [name for name in self.suspects if name not in self.cleared]
        return [name for name in suspects if name in self.left_as_text or is_whole_file]

    def problems(self, file: str, headers: Mapping[str, str]) -> list[Problem]:
        remedy = (
            f"To swap them back, use {Argument('excel_dates', 'swapped')}. "
            f"If the date cells are right, use {Argument('excel_dates', 'right')}."
        )
        problems = []
        for name in self.columns():
            number, day = self.suspects[name]
            text = self.left_as_text.get(name) or next(iter(self.left_as_text.values()))
            other = day.replace(month=day.day, day=day.month)
            cause = (
                f"Excel seems to have swapped day and month: {day.day} {day:%B %Y} may be "
                f"{other.day} {other:%B}. No date cell here has a day over {_MONTHS}, "
                f"and dates like '{text}' were left as text"
            )
            where = f"{file}, row {number}, column '{headers[name]}'"
            problems.append(Problem(cause, where, remedy))
        return problems


def swapped(cell: RawCell) -> RawCell:
    """A date cell with its day and month exchanged. Any other cell stays as it is."""
    return cell.replace(month=cell.day, day=cell.month) if isinstance(cell, dt.date) else cell

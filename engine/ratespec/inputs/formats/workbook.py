"""What old and new Excel workbooks have in common."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from ratespec.errors import RatespecError
from ratespec.inputs.formats.sheet import Sheet, refusal
from ratespec.parsing.cells import Cell, Percent

Area = tuple[int, int, int]  # first row, last row and first column, from 0


def is_percent_format(code: str) -> bool:
    """A % in quotes or after a backslash is only a label: it does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def workbook_sheet(kind: str, name: str, grid: list[list[Cell]], merged: Iterable[Area]) -> Sheet:
    # A label or date merged down a column holds for each row; a number must not count twice.
    filled_to: dict[int, int] = {}
    for first, last, column in sorted(merged):
        if filled_to.get(column, -1) < first < len(grid) and column < len(grid[first]):
            filled_to[column] = last
            if not isinstance(value := grid[first][column], float | Percent):
                for row in grid[first + 1 : last + 1]:
                    row[column] = value
    return Sheet(kind, lambda: enumerate(grid, 1), name)


def unreadable_workbook(path: Path) -> RatespecError:
    cause = "is damaged, needs a password, or is not an XLSX or XLS workbook"
    return refusal(path, cause, "Unpack it if it is a zip file; else save it as XLSX or CSV.")

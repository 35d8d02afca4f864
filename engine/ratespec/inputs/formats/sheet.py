"""A grid of cells from any kind of file, and the limits and errors that all formats share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from ratespec.errors import InputError, RatespecError
from ratespec.files import shown_path
from ratespec.parsing.cells import Percent, RawCell, Row

HEAD_ROWS = 50  # a header is looked for in this many rows that are not blank
MAX_COLUMNS = 2_000
MAX_CELLS = 10_000_000  # for formats that are held in memory whole
MAX_BYTES = 300_000_000  # the same, after a workbook is unzipped
_USE_CSV = "Save the table as CSV or Parquet, which have no such limit."

Area = tuple[int, int, int]  # first row, last row and first column, from 0


@dataclass
class Sheet:
    """One grid of a file. `rows` starts from the top each time that it is called."""

    format: str
    rows: Callable[[], Iterator[Row]]
    name: str = ""
    caption: str = ""  # text that belongs above the table but is in no row
    separator: str = ""  # for delimited text
    utf8: bool = False
    types: list[str] = field(default_factory=list)  # for Parquet, in DuckDB's names
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that are not blank, among which the header is looked for."""
        filled = (row for row in self.rows() if any(cell != "" for cell in row[1]))
        return list(islice(filled, HEAD_ROWS))


def file_error(path: Path, cause: str, remedy: str, row: int = 0) -> RatespecError:
    return InputError(cause, shown_path(path) + (f", row {row}" if row else ""), remedy)


def limit_bytes(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise file_error(path, f"holds more than {MAX_BYTES // 10**6} MB of data", _USE_CSV)


def limit_cells(path: Path, cells: int) -> None:
    if cells > MAX_CELLS:
        remedy = f"Delete stray cells far below or beside the table. {_USE_CSV}"
        raise file_error(path, f"spans more than {MAX_CELLS:,} cells", remedy)


def is_percent_format(code: str) -> bool:
    """Whether an Excel format multiplies by 100. A quoted or escaped % is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def workbook_sheet(
    kind: str, name: str, grid: list[list[RawCell]], merged: Iterable[Area]
) -> Sheet:
    """A sheet of an XLS or XLSX workbook, with its merged cells filled in."""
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
    return file_error(path, cause, "Unpack it if it is a zip file; else save it as XLSX or CSV.")

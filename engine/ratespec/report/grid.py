"""Numbers by row and column, and their text for the terminal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ratespec.report.cells import rounded_text
from ratespec.report.terminal import aligned, lines, wrapped
from ratespec.tables.cells import Cell, show


@dataclass(frozen=True)
class Grid:
    """Numbers by row and column. NaN is a value that is unavailable; None, no cell at all."""

    title: str
    rows: Sequence[Cell]
    columns: Sequence[Cell]
    values: Sequence[Sequence[float | None]]  # by row, then column
    corner: str = ""  # what the rows are
    decimals: int | None = 1
    note: str = ""
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by (row, column)
    legend: Mapping[str, str] = field(default_factory=dict)  # what each mark means
    name: str = ""  # grids of one name share a sheet of their own in a workbook
    limit: int | None = None  # show only so many last rows; a workbook has them all


def legend_text(grid: Grid) -> str:
    return "; ".join(f"{mark}: {meaning}" for mark, meaning in grid.legend.items())


def last_rows(grid: Grid) -> tuple[range, str]:
    """The rows that fit, and the grid's note with a word on any that do not."""
    count = len(grid.rows)
    if grid.limit is None or count <= grid.limit:
        return range(count), grid.note
    cut = f"The last {grid.limit:,} of {count:,} rows are shown; `--out FILE.xlsx` gives them all."
    return range(count - grid.limit, count), f"{grid.note} {cut}".strip()


def grid_text(grid: Grid) -> str:
    # Every cell leaves room for a mark, so that the decimal points line up.
    room = max(map(len, grid.marks.values()), default=0)
    shown, note = last_rows(grid)
    rows = [
        [
            show(grid.rows[row]),
            *(
                rounded_text(value, grid.decimals) + grid.marks.get((row, column), "").ljust(room)
                for column, value in enumerate(grid.values[row])
            ),
        ]
        for row in shown
    ]
    header = [grid.corner, *(show(label) + " " * room for label in grid.columns)]
    body = aligned(header, rows, [False] + [True] * len(grid.columns))
    return lines(grid.title) + body + wrapped(legend_text(grid)) + wrapped(note)

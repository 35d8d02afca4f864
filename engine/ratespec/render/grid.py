"""Numbers by row and column, and their text for the terminal."""

from __future__ import annotations

from ratespec.render.document import Grid
from ratespec.render.terminal import aligned, lines, wrapped
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text


def legend_text(grid: Grid) -> str:
    return "; ".join(f"{mark}: {meaning}" for mark, meaning in grid.legend.items())


def last_rows(grid: Grid) -> tuple[range, str]:
    """The rows that fit, and the grid's note with a word on any that do not."""
    count = len(grid.rows)
    if grid.limit is None or count <= grid.limit:
        return range(count), grid.note
    cut = f"The last {grid.limit:,} of {count:,} rows are shown; a workbook (.xlsx) has them all."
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

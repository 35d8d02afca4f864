"""Text for a terminal. Lines of a table are never wrapped or cut, so no digit is lost."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ratespec.errors import printable
from ratespec.render.table_files import shown_columns
from ratespec.tables.table import Table

_WIDTH = 100


def table_text(table: Table, title: str = "") -> str:
    numeric = [table.schema[name].kind == "number" for name in table.columns]
    rows = list(zip(*shown_columns(table), strict=True))
    return (f"{printable(title)}\n" if title else "") + aligned(table.columns, rows, numeric)


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[bool]) -> str:
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join(
            cell.rjust(width) if to_right else cell.ljust(width)
            for cell, width, to_right in zip(row, widths, right, strict=True)
        )
        for row in cells
    )
    return "".join(f"{line.rstrip()}\n" for line in lines)


def wrapped(text: str, lead: str = "") -> str:
    found = []
    for number, line in enumerate(text.splitlines()):
        indent = " " * len(lead)
        found += textwrap.wrap(
            line,
            _WIDTH,
            initial_indent=indent if number else lead,
            subsequent_indent=indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
    return lines(*found)


def lines(*texts: str) -> str:
    return "".join(f"{line.rstrip()}\n" for line in texts if line)

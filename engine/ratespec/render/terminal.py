"""Documents and tables as text for a terminal. Rows are never wrapped or cut: no digit is lost."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ratespec.errors import printable
from ratespec.render.document import (
    Block,
    Bullets,
    ChangeItem,
    ChangeList,
    Document,
    Figure,
    GridBlock,
    KeyFigures,
    Paragraph,
    Preformatted,
    TableBlock,
)
from ratespec.render.table_files import numeric_columns, shown_columns
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text
from ratespec.tables.table import Table

_WIDTH = 100


def document_text(document: Document) -> str:
    head = [document.title, document.subtitle, *document.banners]
    pieces = [_lines(*head), wrapped(document.finding), _figures(document.figures)]
    for section in document.sections:
        if body := "\n".join(filter(None, map(_block, section.blocks))):
            rule = ("=" if section.level == 1 else "-") * len(section.title)
            pieces.append(_lines(section.title, rule) + body)
    return printable("\n".join(filter(None, pieces)))


def _block(block: Block) -> str:
    match block:
        case Paragraph():
            return wrapped(block.text)
        case Bullets():
            items = (
                wrapped(item, f"{number}. " if block.numbered else "- ")
                for number, item in enumerate(block.items, 1)
            )
            return _lines(block.title) + "".join(items)
        case Preformatted():
            return _lines(textwrap.indent(block.text, "  "))
        case KeyFigures():
            return _figures(block.figures)
        case TableBlock() if block.in_terminal:
            rows, note = block.shown_rows()
            body = "" if block.limit == 0 else aligned(block.table.columns, rows, block.numeric)
            return _lines(block.title) + body + wrapped(note)
        case GridBlock():
            return grid_text(block)
        case ChangeList():
            return "".join(map(_change, block.changes))
    return ""


def table_text(table: Table, title: str = "") -> str:
    rows = list(zip(*shown_columns(table), strict=True))
    heading = f"{printable(title)}\n" if title else ""
    return heading + aligned(table.columns, rows, numeric_columns(table))


def grid_text(grid: GridBlock) -> str:
    # Every cell leaves room for a mark, so that the decimal points line up.
    room = max(map(len, grid.marks.values()), default=0)
    shown, note = grid.shown_rows()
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
    return _lines(grid.title) + body + wrapped(grid.legend_text) + wrapped(note)


def _figures(figures: Sequence[Figure]) -> str:
    width = max((len(figure.label) for figure in figures), default=0)
    return _lines(
        *(
            f"  {figure.label:<{width}}  {figure.value}" + (figure.note and f"  ({figure.note})")
            for figure in figures
        )
    )


def _change(change: ChangeItem) -> str:
    text = wrapped(change.sentence + (change.tag and f" [{change.tag}]"), "* ")
    sides = (
        f"    {sign} {line}"
        for sign, side in (("-", change.old), ("+", change.new))
        for line in side.splitlines()
    )
    return text + _lines(change.where and f"    {change.where}", *sides)


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[bool]) -> str:
    """Rows in padded columns under a ruled header. `right` says which columns align right."""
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
    """Text wrapped to the terminal's width. `lead`, such as a bullet, starts its first line."""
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
    return _lines(*found)


def _lines(*texts: str) -> str:
    """Each text that is not empty, on a line of its own."""
    return "".join(f"{line.rstrip()}\n" for line in texts if line)

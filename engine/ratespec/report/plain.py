"""A document as text for the terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ratespec.report import document as parts
from ratespec.report.cells import (
    last_rows,
    legend_text,
    limited_rows,
    numeric_columns,
    rounded_text,
)
from ratespec.report.controls import printable
from ratespec.report.terminal import aligned
from ratespec.tables.cells import show

_WIDTH = 100


def plain_text(document: parts.Document) -> str:
    head = [document.title, document.subtitle, *document.banners]
    pieces = [_lines(*head), wrapped(document.finding), _figures(document.figures)]
    for section in document.sections:
        if body := "\n".join(filter(None, map(block_text, section.blocks))):
            rule = ("=" if section.level == 1 else "-") * len(section.title)
            pieces.append(_lines(section.title, rule) + body)
    return printable("\n".join(filter(None, pieces)))


def block_text(block: parts.Block) -> str:
    match block:
        case parts.Paragraph():
            return wrapped(block.text)
        case parts.Bullets():
            items = (
                wrapped(item, f"{number}. " if block.numbered else "- ")
                for number, item in enumerate(block.items, 1)
            )
            return _lines(block.title) + "".join(items)
        case parts.Preformatted():
            return _lines(block.title, textwrap.indent(block.text, "  "))
        case parts.KeyFigures():
            return _figures(block.figures)
        case parts.TableBlock() if block.in_terminal:
            rows, note = limited_rows(block)
            body = aligned(block.table.columns, rows, numeric_columns(block.table))
            return _lines(block.title) + body * (block.limit != 0) + wrapped(note)
        case parts.Grid():
            return _lines(block.title) + _grid(block)
        case parts.Changes():
            return _lines(block.title) + "".join(map(_change, block.changes))
    return ""


def wrapped(text: str, lead: str = "") -> str:
    lines = []
    for number, line in enumerate(text.splitlines()):
        indent = " " * len(lead)
        lines += textwrap.wrap(
            line,
            _WIDTH,
            initial_indent=indent if number else lead,
            subsequent_indent=indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
    return _lines(*lines)


def _lines(*lines: str) -> str:
    return "".join(f"{line.rstrip()}\n" for line in lines if line)


def _figures(figures: Sequence[parts.Figure]) -> str:
    width = max((len(figure.label) for figure in figures), default=0)
    return _lines(
        *(
            f"  {figure.label:<{width}}  {figure.value}" + (figure.note and f"  ({figure.note})")
            for figure in figures
        )
    )


def _grid(grid: parts.Grid) -> str:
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
    return body + wrapped(legend_text(grid)) + wrapped(note)


def _change(change: parts.Change) -> str:
    text = wrapped(change.sentence + (change.tag and f" [{change.tag}]"), "* ")
    sides = (
        f"    {sign} {line}"
        for sign, side in (("-", change.old), ("+", change.new))
        for line in side.splitlines()
    )
    return text + _lines(change.where and f"    {change.where}", *sides)

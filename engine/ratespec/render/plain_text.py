"""A document as text for the terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ratespec.errors import printable
from ratespec.render import document as parts
from ratespec.render.cells import limited_rows, numeric_columns
from ratespec.render.grid import grid_text
from ratespec.render.terminal import aligned, lines, wrapped


def document_text(document: parts.Document) -> str:
    head = [document.title, document.subtitle, *document.banners]
    pieces = [lines(*head), wrapped(document.finding), _figures(document.figures)]
    for section in document.sections:
        if body := "\n".join(filter(None, map(block_text, section.blocks))):
            rule = ("=" if section.level == 1 else "-") * len(section.title)
            pieces.append(lines(section.title, rule) + body)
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
            return lines(block.title) + "".join(items)
        case parts.Preformatted():
            return lines(block.title, textwrap.indent(block.text, "  "))
        case parts.KeyFigures():
            return _figures(block.figures)
        case parts.TableBlock() if block.in_terminal:
            rows, note = limited_rows(block)
            body = aligned(block.table.columns, rows, numeric_columns(block.table))
            return lines(block.title) + body * (block.limit != 0) + wrapped(note)
        case parts.Grid():
            return grid_text(block)
        case parts.ChangeList():
            return lines(block.title) + "".join(map(_change, block.changes))
    return ""


def _figures(figures: Sequence[parts.Figure]) -> str:
    width = max((len(figure.label) for figure in figures), default=0)
    return lines(
        *(
            f"  {figure.label:<{width}}  {figure.value}" + (figure.note and f"  ({figure.note})")
            for figure in figures
        )
    )


def _change(change: parts.ChangeItem) -> str:
    text = wrapped(change.sentence + (change.tag and f" [{change.tag}]"), "* ")
    sides = (
        f"    {sign} {line}"
        for sign, side in (("-", change.old), ("+", change.new))
        for line in side.splitlines()
    )
    return text + lines(change.where and f"    {change.where}", *sides)

"""A document as Markdown, for a pull request or a wiki. Charts are left out."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ratespec.errors import printable
from ratespec.render.document import (
    Block,
    Bullets,
    ChangeItem,
    ChangeList,
    Document,
    GridBlock,
    KeyFigures,
    Paragraph,
    Preformatted,
    TableBlock,
)
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text

# An underscore inside a word has no meaning in Markdown, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|~&$]|(?<![^\W_])_|_(?![^\W_])|^[#=]|^[+-](?=[\s-])")


def document_markdown(document: Document) -> str:
    pieces = [
        f"# {_prose(document.title)}",
        _prose(document.subtitle),
        *(f"> **{_prose(banner)}**" for banner in document.banners),
        _prose(document.finding),
        *_block(KeyFigures(document.figures)),
    ]
    for title, messages in (("Warnings", document.warnings), ("Notes", document.notes)):
        pieces += _block(Bullets(messages, title)) if messages else []
    for section in document.sections:
        if body := [piece for block in section.blocks for piece in _block(block) if piece]:
            pieces += [section.title and f"#{'#' * section.level} {_prose(section.title)}", *body]
    return printable("\n\n".join(filter(None, pieces)) + "\n")


def _block(block: Block) -> list[str]:
    match block:
        case Paragraph():
            return [_prose(block.text)]
        case Bullets():
            lead = "1." if block.numbered else "-"
            return [_title(block.title), "\n".join(f"{lead} {_prose(i)}" for i in block.items)]
        case Preformatted():
            return [_fenced(block.text)]
        case KeyFigures():
            lines = (
                f"- {_escaped(f.label)}: {_title(f.value)}" + (f.note and f" ({_prose(f.note)})")
                for f in block.figures
            )
            return ["\n".join(lines)]
        case TableBlock():
            rows, note = block.shown_rows()
            body = "" if block.limit == 0 else _table(block.table.columns, rows, block.numeric)
            return [_title(block.title), body, _prose(note)]
        case GridBlock():
            return [
                _title(block.title),
                _grid(block),
                _escaped(block.legend_text),
                _prose(block.shown_rows()[1]),
            ]
        case ChangeList():
            return list(map(_change, block.changes))
    return []


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _prose(text: str) -> str:
    pieces = re.split(r"(`[^`]+`)", " ".join(text.split()))
    return "".join(
        piece if place % 2 else _MARKUP.sub(r"\\\g<0>", piece) for place, piece in enumerate(pieces)
    )


def _title(text: str) -> str:
    return text and f"**{_prose(text)}**"


def _fenced(text: str, language: str = "") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[bool]) -> str:
    lines = [[_escaped(cell) for cell in row] for row in (header, *rows)]
    lines.insert(1, ["--:" if to_right else "---" for to_right in right])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _grid(grid: GridBlock) -> str:
    rows = [
        [show(grid.rows[row])]
        + [
            rounded_text(value, grid.decimals) + grid.marks.get((row, column), "")
            for column, value in enumerate(grid.values[row])
        ]
        for row in grid.shown_rows()[0]
    ]
    header = [grid.corner, *map(show, grid.columns)]
    return _table(header, rows, [False] + [True] * len(grid.columns))


def _change(change: ChangeItem) -> str:
    about = _prose("; ".join(filter(None, (change.tag, change.where))))
    head = f"- {_prose(change.sentence)}" + (about and f" ({about})")
    sides = [
        f"{sign} {line}"
        for sign, side in (("-", change.old), ("+", change.new))
        for line in side.splitlines()
    ]
    body = _fenced("\n".join(sides), "diff").splitlines() if sides else []
    return "\n".join([head, *(f"  {line}" for line in body)])

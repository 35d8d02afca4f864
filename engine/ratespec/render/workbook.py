"""A document as a workbook: a sheet for each table, and one for the words. No charts.

The first sheet is the first named table, for programs; the workbook opens at the words, for people.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ratespec.files import replacing
from ratespec.render import document as parts
from ratespec.render.grid import legend_text
from ratespec.render.sheets import Book, number_format
from ratespec.tables.cells import show
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import TEXT

MAX_ROWS = 1_048_575  # what Excel holds under a header; more go on to another sheet
_WORDS_WIDTH = 110
_WIDEST = 60
_CODE = re.compile(r"`([^`]+)`")


def write_workbook(path: Path, document: parts.Document) -> None:
    options = {"constant_memory": True, "nan_inf_to_errors": True}
    with replacing(path) as scratch:
        workbook = xlsxwriter.Workbook(str(scratch), options)
        workbook.set_properties({"title": document.title[:255]})
        book = Book(workbook, bool(document.what_if))
        _words(book, document, _data_sheets(book, document))
        try:
            workbook.close()
        except FileCreateError as error:
            raise OSError(str(error)) from None


def _data_sheets(book: Book, document: parts.Document) -> dict[int, list[str]]:
    """Write the tables and grids. Gives the sheets that each block went to, by its identity."""
    blocks = [(section.title, block) for section in document.sections for block in section.blocks]
    blocks.sort(key=lambda pair: not (isinstance(pair[1], parts.TableBlock) and pair[1].name))
    sheets: dict[int, list[str]] = {}
    grids: dict[str, list[parts.Grid]] = {}
    for section, block in blocks:
        if isinstance(block, parts.TableBlock):
            sheets[id(block)] = _table(book, block.name or block.title or section, block.table)
        elif isinstance(block, parts.ChangeList) and block.changes:
            sheets[id(block)] = _table(book, block.title or section, _changes_table(block))
        elif isinstance(block, parts.Grid):
            grids.setdefault(block.name or section, []).append(block)
    for name, group in grids.items():
        sheets[id(group[0])] = [_grids(book, name, group, document.banners)]
    return sheets


def _changes_table(block: parts.ChangeList) -> Table:
    rows = [
        {"change": c.sentence, "kind": c.tag, "old": c.old, "new": c.new, "where": c.where}
        for c in block.changes
    ]
    return table_from_rows(dict.fromkeys(rows[0], TEXT), rows)


def _table(book: Book, name: str, table: Table) -> list[str]:
    names = []
    for start in range(0, max(len(table), 1), MAX_ROWS):
        rows = np.arange(start, min(start + MAX_ROWS, len(table)))
        sheet = book.sheet(name)
        _rows(book, sheet, Table(table.schema, table.frame.take(rows)))
        names.append(sheet.name)
    return names


def _rows(book: Book, sheet: Any, table: Table) -> None:
    columns = [table.cells(name) for name in table.columns]
    styles = []
    for place, (name, cells) in enumerate(zip(table.columns, columns, strict=True)):
        kind = table.schema[name]
        width = max((len(show(cell, kind.decimals)) for cell in set(cells)), default=0)
        sheet.set_column(place, place, min(max(width + 3, len(name) + 5), _WIDEST))
        indent = "indent " * kind.is_text  # or it would touch a number to its left
        book.write(sheet, 0, place, name, f"{indent}header")
        styles.append((indent + "wrap" * (width > _WIDEST), number_format(kind.decimals)))
    for row, values in enumerate(zip(*columns, strict=True), 1):
        for place, cell in enumerate(values):
            cell = round_number(cell, DECIMALS) if isinstance(cell, float) else cell
            book.write(sheet, row, place, cell, *styles[place])
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(table), max(len(columns) - 1, 0))


def _grids(book: Book, name: str, grids: Sequence[parts.Grid], banners: Sequence[str]) -> str:
    sheet = book.sheet(name)
    labels = [len(show(label)) for grid in grids for label in (grid.corner, *grid.rows)]
    heads = [len(show(label)) for grid in grids for label in grid.columns]
    sheet.set_column(0, 0, min(max(labels) + 3, _WIDEST))
    sheet.set_column(1, max(len(grid.columns) for grid in grids), max([9, *heads]) + 2)
    row = 0
    for grid in grids:
        above = [(text, "banner") for text in banners if grid is grids[0]]
        above += [(grid.title, "heading"), (legend_text(grid), "note"), (grid.note, "note")]
        for text, style in above:
            if text:
                book.write(sheet, row, 0, text, style)
                row += 1
        for column, label in enumerate([grid.corner, *grid.columns]):
            book.write(sheet, row, column, label, "header right" if column else "header")
        if len(grids) == 1:
            sheet.freeze_panes(row + 1, 1)
        for place, label in enumerate(grid.rows):
            book.write(sheet, row + 1 + place, 0, label, "left")
            for column, value in enumerate(grid.values[place]):
                mark = grid.marks.get((place, column), "")
                digits = number_format(grid.decimals, mark)
                digits += "_ _a" if grid.marks and not mark else ""  # as wide as a mark
                book.write(sheet, row + 1 + place, column + 1, value, mark and "marked", digits)
        row += len(grid.rows) + 2
    return str(sheet.name)


def _words(book: Book, document: parts.Document, sheets: dict[int, list[str]]) -> None:
    sheet = book.sheet("Summary")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _WORDS_WIDTH)
    sheet.set_landscape()
    sheet.activate()
    lines = [(document.title, "title"), (document.subtitle, "note")]
    lines += [*((text, "banner") for text in document.banners), (document.finding, "")]
    lines += [(text, "") for text in _sentences(parts.KeyFigures(document.figures), sheets)]
    groups = [("Warnings", list(document.warnings))]
    for section in document.sections:
        groups.append((section.title, [t for b in section.blocks for t in _sentences(b, sheets)]))
    for title, texts in [*groups, ("Notes", list(document.notes))]:
        if any(texts):
            lines += [(" ", ""), (title, "heading"), *((text, "") for text in texts)]
    for row, (text, style) in enumerate(line for line in lines if line[0]):
        height = sum(math.ceil(len(part) / _WORDS_WIDTH) for part in text.splitlines())
        if height > 1:
            sheet.set_row(row, min(15 * height, 409))
        book.write(sheet, row, 0, _CODE.sub(r"\1", text.strip() and text), f"{style} wrap")


def _sentences(block: parts.Block, sheets: dict[int, list[str]]) -> Iterator[str]:
    match block:
        case parts.Paragraph():
            yield block.text
        case parts.Bullets():
            yield block.title
            for number, item in enumerate(block.items, 1):
                yield f"{number}. {item}" if block.numbered else f"• {item}"
        case parts.Preformatted():
            yield from (block.title, *block.text.splitlines())
        case parts.KeyFigures():
            for figure in block.figures:
                yield f"{figure.label}: {figure.value}" + (figure.note and f" ({figure.note})")
        case parts.TableBlock() | parts.ChangeList() | parts.Grid() if id(block) in sheets:
            names = ", continued on ".join(f"'{name}'" for name in sheets[id(block)])
            yield (block.title and f"{block.title}: ") + f"see the sheet {names}."
            if isinstance(block, parts.TableBlock):
                yield block.note

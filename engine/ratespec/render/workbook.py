"""A document as a workbook: a sheet for each table, and a summary for the text. No charts.

The first sheet is the first named table, for programs; people see the summary on opening.
"""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ratespec.errors import printable
from ratespec.files import replacing
from ratespec.render.document import (
    Block,
    Bullets,
    ChangeList,
    Document,
    GridBlock,
    KeyFigures,
    Paragraph,
    Preformatted,
    TableBlock,
)
from ratespec.tables.cells import Cell, show
from ratespec.tables.money import excel_format
from ratespec.tables.numbers import DECIMALS, NO_VALUE, round_number
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import TEXT

MAX_ROWS = 1_048_575  # what Excel holds under a header; more go on to another sheet
_SUMMARY_WIDTH = 110
_WIDEST = 60
_CODE = re.compile(r"`([^`]+)`")

_MAX_TEXT = 32_767
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": "#123A5E"},
    "heading": {"bold": True, "font_color": "#123A5E"},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#123A5E"},
    "banner": {"bold": True, "font_color": "#6B3C00", "bg_color": "#FFF4DC"},
    "marked": {"bg_color": "#FFF4DC"},
    "note": {"font_color": "#56616F"},
    "wrap": {"text_wrap": True, "valign": "top"},
    "indent": {"indent": 1},
    "left": {"align": "left"},
    "right": {"align": "right"},
}


def write_workbook(path: Path, document: Document) -> None:
    options = {"constant_memory": True, "nan_inf_to_errors": True}
    with replacing(path) as scratch:
        workbook = xlsxwriter.Workbook(str(scratch), options)
        workbook.set_properties({"title": document.title[:255]})
        book = _Book(workbook, bool(document.what_if))
        _summary_sheet(book, document, _data_sheets(book, document))
        try:
            workbook.close()
        except FileCreateError as error:
            raise OSError(str(error)) from None


def _data_sheets(book: _Book, document: Document) -> dict[int, list[str]]:
    """Write the tables and grids. Gives the sheets that each block went to, by its identity."""
    blocks = [(section.title, block) for section in document.sections for block in section.blocks]
    blocks.sort(key=lambda pair: not (isinstance(pair[1], TableBlock) and pair[1].name))
    sheets: dict[int, list[str]] = {}
    grids: dict[str, list[GridBlock]] = {}
    for section, block in blocks:
        if isinstance(block, TableBlock):
            sheets[id(block)] = _table_sheets(
                book, block.name or block.title or section, block.table
            )
        elif isinstance(block, ChangeList) and block.changes:
            sheets[id(block)] = _table_sheets(book, section, _changes_table(block))
        elif isinstance(block, GridBlock):
            grids.setdefault(block.name or section, []).append(block)
    for name, group in grids.items():
        sheets[id(group[0])] = [_grid_sheet(book, name, group, document.banners)]
    return sheets


def _changes_table(block: ChangeList) -> Table:
    rows = [
        {"change": c.sentence, "kind": c.tag, "old": c.old, "new": c.new, "where": c.where}
        for c in block.changes
    ]
    return table_from_rows(dict.fromkeys(rows[0], TEXT), rows)


def _table_sheets(book: _Book, name: str, table: Table) -> list[str]:
    names = []
    for start in range(0, max(len(table), 1), MAX_ROWS):
        rows = np.arange(start, min(start + MAX_ROWS, len(table)))
        sheet = book.sheet(name)
        _write_rows(book, sheet, table.take(rows))
        names.append(sheet.name)
    return names


def _write_rows(book: _Book, sheet: Any, table: Table) -> None:
    columns = [table.cells(name) for name in table.columns]
    styles = []
    for place, (name, cells) in enumerate(zip(table.columns, columns, strict=True)):
        kind = table.schema[name]
        width = max((len(show(cell, kind.decimals)) for cell in set(cells)), default=0)
        width += width // 2 if kind.is_money else 0  # for its commas
        sheet.set_column(place, place, min(max(width + 3, len(name) + 5), _WIDEST))
        indent = "indent " if kind.is_text else ""  # or it would touch a number to its left
        book.write(sheet, 0, place, name, f"{indent}header")
        wrap = "wrap" if width > _WIDEST else ""
        styles.append((indent + wrap, _number_format(kind.decimals)))
    kinds = [table.schema[name] for name in table.columns]
    for row, values in enumerate(zip(*columns, strict=True), 1):
        for place, cell in enumerate(values):
            cell = round_number(cell, DECIMALS) if isinstance(cell, float) else cell
            style, digits = styles[place]
            if kinds[place].is_money and cell is not None:
                digits = excel_format(cell, 2 if (kept := kinds[place].decimals) is None else kept)
            book.write(sheet, row, place, cell, style, digits)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(table), max(len(columns) - 1, 0))


def _grid_sheet(book: _Book, name: str, grids: Sequence[GridBlock], banners: Sequence[str]) -> str:
    sheet = book.sheet(name)
    labels = [len(show(label)) for grid in grids for label in (grid.corner, *grid.rows)]
    heads = [len(show(label)) for grid in grids for label in grid.columns]
    sheet.set_column(0, 0, min(max(labels) + 3, _WIDEST))
    sheet.set_column(1, max(len(grid.columns) for grid in grids), max([9, *heads]) + 2)
    row = 0
    for grid in grids:
        above = [(text, "banner") for text in banners if grid is grids[0]]
        above += [(grid.title, "heading"), (grid.legend_text, "note"), (grid.note, "note")]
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
                digits = _number_format(grid.decimals, mark)
                digits += "_ _a" if grid.marks and not mark else ""  # as wide as a mark
                book.write(sheet, row + 1 + place, column + 1, value, mark and "marked", digits)
        row += len(grid.rows) + 2
    return str(sheet.name)


def _summary_sheet(book: _Book, document: Document, sheets: dict[int, list[str]]) -> None:
    sheet = book.sheet("Summary")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _SUMMARY_WIDTH)
    sheet.set_landscape()
    sheet.activate()
    lines = [(document.title, "title"), (document.subtitle, "note")]
    lines += [*((text, "banner") for text in document.banners), (document.finding, "")]
    lines += [(text, "") for text in _sentences(KeyFigures(document.figures), sheets)]
    groups = [("Warnings", list(document.warnings))]
    for section in document.sections:
        groups.append((section.title, [t for b in section.blocks for t in _sentences(b, sheets)]))
    for title, texts in [*groups, ("Notes", list(document.notes))]:
        if any(texts):
            lines += [(" ", ""), (title, "heading"), *((text, "") for text in texts)]
    for row, (text, style) in enumerate(line for line in lines if line[0]):
        height = sum(math.ceil(len(line) / _SUMMARY_WIDTH) for line in text.splitlines())
        if height > 1:
            sheet.set_row(row, min(15 * height, 409))
        book.write(sheet, row, 0, _CODE.sub(r"\1", text.strip() and text), f"{style} wrap")


def _sentences(block: Block, sheets: dict[int, list[str]]) -> Iterator[str]:
    match block:
        case Paragraph():
            yield block.text
        case Bullets():
            yield block.title
            for number, item in enumerate(block.items, 1):
                yield f"{number}. {item}" if block.numbered else f"• {item}"
        case Preformatted():
            yield from block.text.splitlines()
        case KeyFigures():
            for figure in block.figures:
                yield f"{figure.label}: {figure.value}" + (figure.note and f" ({figure.note})")
        case TableBlock() | ChangeList() | GridBlock() if id(block) in sheets:
            names = ", continued on ".join(f"'{name}'" for name in sheets[id(block)])
            title = "" if isinstance(block, ChangeList) else block.title
            yield (title and f"{title}: ") + f"see the sheet {names}."
            if isinstance(block, TableBlock):
                yield block.note


class _Book:
    """An xlsxwriter workbook, with its sheet names and formats."""

    def __init__(self, workbook: Any, is_what_if: bool) -> None:
        self._workbook, self._is_what_if = workbook, is_what_if
        self._taken = {"history"}  # Excel keeps this name for itself
        self._formats: dict[tuple[str, str], Any] = {}

    def sheet(self, wanted: str) -> Any:
        """Add a sheet, under the nearest name to `wanted` that Excel allows."""
        stem = re.sub(r"[\[\]:*?/\\'`\n]", " ", printable(wanted)).strip() or "Sheet"
        name, copy = stem[:31].strip(), 1
        while name.lower() in self._taken:
            copy += 1
            name = f"{stem[:25].strip()} ({copy})"
        self._taken.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        if self._is_what_if:
            sheet.set_tab_color("#E69F00")
            sheet.set_header("&CWhat-if")
        return sheet

    def write(
        self, sheet: Any, row: int, column: int, cell: Cell, style: str = "", digits: str = ""
    ) -> None:
        """Write a cell as its own type. `style` holds style names; `digits` is a number format."""
        if isinstance(cell, str):
            as_text = "@" if len(cell) < 256 else ""  # Excel shows a longer text cell as ####
            self._text(sheet, row, column, cell, self._format(style, as_text))
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, self._format(style))
        elif isinstance(cell, dt.date | dt.time):
            form = "yyyy-mm-dd" if isinstance(cell, dt.date) else "hh:mm:ss"
            sheet.write_datetime(row, column, cell, self._format(f"{style} left", form))
        elif cell is not None and math.isnan(cell):
            sheet.write_string(row, column, NO_VALUE, self._format(f"{style} right"))
        elif cell is not None:
            sheet.write_number(row, column, cell, self._format(style, digits))

    def _text(self, sheet: Any, row: int, column: int, text: str, form: Any) -> None:
        text = text if len(text) <= _MAX_TEXT else text[: _MAX_TEXT - 1] + "…"
        if text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter would take this for its own markup, and write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], form)
        else:
            sheet.write_string(row, column, text, form)

    def _format(self, style: str, digits: str = "") -> Any:
        if (style, digits) not in self._formats:
            settings = {k: v for name in style.split() for k, v in _STYLES[name].items()}
            settings |= {"num_format": digits} if digits else {}
            self._formats[style, digits] = self._workbook.add_format(settings)
        return self._formats[style, digits]


def _number_format(decimals: int | None, mark: str = "") -> str:
    """An Excel number format. It includes the mark, so that a marked cell is still a number."""
    digits = "General" if decimals is None else f"0.{'0' * decimals}".rstrip(".")
    return digits + "".join(f"\\{letter}" for letter in mark and f" {mark}")

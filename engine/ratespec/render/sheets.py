"""Cells of a workbook: real dates and numbers, and text that stays text."""

from __future__ import annotations

import datetime as dt
import math
import re
from typing import Any

from ratespec.errors import printable
from ratespec.tables.cells import Cell
from ratespec.tables.numbers import UNAVAILABLE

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


class Book:
    """An xlsxwriter workbook, with its sheet names and formats."""

    def __init__(self, workbook: Any, is_what_if: bool) -> None:
        self._workbook, self._is_what_if = workbook, is_what_if
        self._taken = {"history"}  # Excel keeps this name for itself
        self._formats: dict[tuple[str, str], Any] = {}

    def sheet(self, wanted: str) -> Any:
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
        """`style` is any of the style names; `digits` is the format that a number takes."""
        if isinstance(cell, str):
            self._text(sheet, row, column, cell, self._format(style, "@" * (len(cell) < 256)))
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, self._format(style))
        elif isinstance(cell, dt.date | dt.time):
            form = "yyyy-mm-dd" if isinstance(cell, dt.date) else "hh:mm:ss"
            sheet.write_datetime(row, column, cell, self._format(f"{style} left", form))
        elif cell is not None and math.isnan(cell):
            sheet.write_string(row, column, UNAVAILABLE, self._format(f"{style} right"))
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


def number_format(decimals: int | None, mark: str = "") -> str:
    """A mark is part of the format, so that the cell is still a number."""
    digits = "General" if decimals is None else f"0.{'0' * decimals}".rstrip(".")
    return digits + "".join(f"\\{letter}" for letter in mark and f" {mark}")

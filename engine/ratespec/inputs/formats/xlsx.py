"""XLSX workbooks.

calamine reads the values. It gives no formats, reads an error as an empty cell and allocates the
whole rectangle of a sheet, so the XML is surveyed first for percentages, errors and size.
"""

from __future__ import annotations

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ratespec.inputs.formats.sheet import (
    Sheet,
    is_percent_format,
    limit_bytes,
    limit_cells,
    unreadable_workbook,
    workbook_sheet,
)
from ratespec.parsing.cells import Percent, RawCell

Attributes = dict[str, str]
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    ValueError,
)


class _Survey:
    """Where one sheet's values, percentages, errors and uncalculated formulas are."""

    def __init__(self, path: Path, percent_styles: set[str], cells_before: int) -> None:
        self.path, self.percent_styles, self.cells_before = path, percent_styles, cells_before
        self.percents: list[tuple[int, int]] = []
        self.errors: dict[tuple[int, int], str] = {}
        self.row = self.column = -1
        self.height = self.width = 0
        self.cell: Attributes = {}

    def visit(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell, self.column = attributes, self.column + 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self.row, self.column = int(place[len(letters) :]) - 1, _column(letters)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag in ("v", "is", "f"):
            self._value(tag)

    def _value(self, tag: str) -> None:
        if self.row >= self.height or self.column >= self.width:
            self.height = max(self.height, self.row + 1)
            self.width = max(self.width, self.column + 1)
            limit_cells(self.path, self.cells_before + self.height * self.width)
        if self.cell.get("t") == "e":
            self.errors[self.row, self.column] = "#ERROR!"
        elif tag == "f" and self.cell.get("t") != "str":
            self.errors[self.row, self.column] = "#UNCALCULATED!"  # if it proves to be empty
        if tag == "v" and self.cell.get("s", "0") in self.percent_styles:
            self.percents.append((self.row, self.column))

    def mark(self, grid: list[list[RawCell]]) -> None:
        grid += [[] for _ in range(self.height - len(grid))]
        for cells in grid:
            cells += [""] * (self.width - len(cells))
        for row, column in self.percents:
            if isinstance(value := grid[row][column], float):
                grid[row][column] = Percent(value)
        for (row, column), error in self.errors.items():
            if grid[row][column] == "":
                grid[row][column] = error


def xlsx_sheets(path: Path) -> list[Sheet]:
    try:
        with zipfile.ZipFile(path) as archive, path.open("rb") as file:
            limit_bytes(path, sum(member.file_size for member in archive.infolist()))
            archive.testzip()  # the sizes that it states must be true
            surveys = _surveys(path, archive)
            book = CalamineWorkbook.from_filelike(file)
            return [
                _sheet(book.get_sheet_by_name(about.name), surveys[about.name])
                for about in book.sheets_metadata
                if (about.typ, about.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
            ]
    except _DAMAGE:
        raise unreadable_workbook(path) from None


def _sheet(sheet: Any, survey: _Survey) -> Sheet:
    grid = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    survey.mark(grid)
    merged = [(start[0], end[0], start[1]) for start, end in sheet.merged_cell_ranges or []]
    return workbook_sheet("XLSX", sheet.name, grid, merged)


def _cell(value: Any) -> RawCell:
    if isinstance(value, str | dt.date | dt.time):
        return value
    if isinstance(value, bool | dt.timedelta):
        return str(value).lower()
    return float(f"{value:.15g}")  # all that Excel shows: a formula's 6.5200000000000005 is 6.52


def _surveys(path: Path, archive: zipfile.ZipFile) -> dict[str, _Survey]:
    relations = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {found["Id"]: re.sub("^/?(xl/)?", "xl/", found["Target"]) for _, found in relations}
    percent_styles = _percent_styles(archive)
    surveys: dict[str, _Survey] = {}
    cells = 0
    for _, sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        survey = surveys[sheet["name"]] = _Survey(path, percent_styles, cells)
        if sheet.get("state", "visible") == "visible":
            relation = {key.rpartition(":")[2]: value for key, value in sheet.items()}["id"]
            _parse(archive, targets[relation], survey.visit)
            cells += survey.height * survey.width
    return surveys


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    codes, formats, in_cell_styles = dict(_BUILT_IN_FORMATS), [], False
    for tag, found in _elements(archive, "xl/styles.xml", "numFmt", "cellXfs", "xf"):
        in_cell_styles |= tag == "cellXfs"
        if tag == "numFmt" and not in_cell_styles:
            codes[found["numFmtId"]] = found.get("formatCode", "")
        elif tag == "xf" and in_cell_styles:
            formats.append(codes.get(found.get("numFmtId", ""), ""))
    return {str(style) for style, code in enumerate(formats) if is_percent_format(code)}


def _elements(archive: zipfile.ZipFile, member: str, *tags: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def visit(tag: str, attributes: Attributes) -> None:
        if tag in tags:
            found.append((tag, attributes))
        if len(found) > 200_000:  # Excel allows 65,490 styles
            raise ValueError(member)

    _parse(archive, member, visit)
    return found


def _parse(archive: zipfile.ZipFile, member: str, visit: Callable[[str, Attributes], None]) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError(member)

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, found: visit(tag.rpartition(":")[2], found)
    parser.StartDoctypeDeclHandler = refuse_entities
    with archive.open(member) as file:
        while block := file.read(1 << 20):
            parser.Parse(block)
        parser.Parse(b"", True)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**place * (ord(c) - 64) for place, c in enumerate(reversed(letters.upper()))) - 1

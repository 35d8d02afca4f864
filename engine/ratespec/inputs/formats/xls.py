"""Workbooks from Excel 97 to 2003. xlrd reads them, since it gives each cell's format."""

from __future__ import annotations

import datetime as dt
import io
from pathlib import Path
from typing import Any

import xlrd

from ratespec.errors import RatespecError
from ratespec.inputs.formats.sheet import (
    Sheet,
    is_percent_format,
    limit_bytes,
    limit_cells,
    unreadable_workbook,
    workbook_sheet,
)
from ratespec.parsing.cells import Percent, RawCell


def xls_sheets(path: Path) -> list[Sheet]:
    limit_bytes(path, path.stat().st_size)
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        sheets, cells = [], 0
        for sheet in book:
            cells += sheet.nrows * sheet.ncols
            limit_cells(path, cells)
            if sheet.visibility == 0:
                sheets.append(_sheet(book, sheet))
        return sheets
    except RatespecError:
        raise
    except Exception:  # xlrd reports damage with whichever error it runs into
        raise unreadable_workbook(path) from None


def _sheet(book: Any, sheet: Any) -> Sheet:
    percent = [
        is_percent_format(book.format_map[xf.format_key].format_str or "") for xf in book.xf_list
    ]
    grid = [[_cell(cell, book.datemode, percent) for cell in row] for row in sheet.get_rows()]
    for row in grid:
        row += [""] * (sheet.ncols - len(row))
    merged = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
    return workbook_sheet("XLS", sheet.name, grid, merged)


def _cell(cell: Any, date_mode: int, percent: list[bool]) -> RawCell:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_958_466:
        moment: dt.datetime = xlrd.xldate_as_datetime(cell.value, date_mode)
        if cell.value < 1:
            return moment.time()
        return moment if cell.value % 1 else moment.date()
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return Percent(cell.value) if percent[cell.xf_index] else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if cell.value else "false"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    return str(cell.value)

"""Opens a file as sheets of cells. Its content decides the format, never its extension."""

from __future__ import annotations

import re
from pathlib import Path

import duckdb

from ratespec.inputs.formats.parquet import parquet_sheet
from ratespec.inputs.formats.sheet import Sheet, file_error
from ratespec.inputs.formats.text import TextFile, delimited_sheet
from ratespec.inputs.options import ReadOptions

_SAVE_AS = "Save the table as CSV, XLSX, JSON or Parquet."
_NOT_TABLES = {
    b"%PDF": ("is a PDF", _SAVE_AS),
    b"\x1f\x8b": ("is compressed with gzip", "Unpack it first."),
}


def open_sheets(
    path: Path, options: ReadOptions, connection: duckdb.DuckDBPyConnection | None = None
) -> list[Sheet]:
    """The tables in a file. Parquet is opened only when there is a connection to read it with."""
    try:
        with path.open("rb") as file:
            start = file.read(8192)
    except OSError as error:
        remedy = "Close it in other programs, and check that you may read it."
        raise file_error(path, f"cannot be read: {error.strerror}", remedy) from None
    if start.startswith(b"PAR1"):
        return [parquet_sheet(path, connection)] if connection else []
    if start.startswith(b"PK\x03\x04"):
        from ratespec.inputs.formats.xlsx import xlsx_sheets

        return xlsx_sheets(path)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        from ratespec.inputs.formats.xls import xls_sheets

        return xls_sheets(path)
    for magic, (cause, remedy) in _NOT_TABLES.items():
        if start.startswith(magic):
            raise file_error(path, cause, remedy)
    return _text_sheets(TextFile(path, start, options.encoding))


def _text_sheets(file: TextFile) -> list[Sheet]:
    start = file.start.lstrip()
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise file_error(file.path, "is not a table in any format that can be read", _SAVE_AS)
    if re.match(r"<[a-zA-Z!?]", start):
        from ratespec.inputs.formats.html_tables import html_sheets

        return html_sheets(file)
    if re.match(r'\{\s*["}]|\[\s*([\[{\]]|$)', start):
        from ratespec.inputs.formats.json_records import json_sheets

        return json_sheets(file)
    return [delimited_sheet(file)]

"""Tables as CSV, JSON and Parquet."""

from __future__ import annotations

import csv
import datetime as dt
import io
import json
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from ratespec.errors import OutputError
from ratespec.files import check_writable, replacing, write_text
from ratespec.tables.cells import Cell, readable_cell, show, show_cell
from ratespec.tables.database import Database
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.sql import literal
from ratespec.tables.table import Table
from ratespec.tables.types import Type

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]+)?")
TABLE_ENDINGS = (".csv", ".json", ".parquet")


def shown_columns(
    table: Table, write: Callable[[float, Type], str] = readable_cell
) -> list[list[str]]:
    """Each visible column's cells as text, for people unless `write` is another."""
    return [table.texts(name, write) for name in table.columns]


def numeric_columns(table: Table) -> list[bool]:
    """Whether each visible column holds numbers, which are aligned to the right."""
    return [table.schema[name].kind == "number" for name in table.columns]


def csv_text(table: Table) -> str:
    columns = [
        list(map(cache(_as_plain_text), cells)) if table.schema[name].is_text else cells
        for name, cells in zip(table.columns, shown_columns(table, show_cell), strict=True)
    ]
    text = io.StringIO()
    header = map(_as_plain_text, table.columns)
    csv.writer(text, lineterminator="\n").writerows([header, *zip(*columns, strict=True)])
    return text.getvalue()


def _as_plain_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    is_formula = text.lstrip(" ").startswith(_FORMULA_STARTS) and not _NEGATIVE.fullmatch(text)
    return f"'{text}" if is_formula else text


def json_rows(table: Table) -> list[dict[str, Any]]:
    return [{name: json_value(cell) for name, cell in row.items()} for row in table.rows()]


def json_value(cell: Cell) -> object:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else round_number(cell, DECIMALS)
    return show(cell) if isinstance(cell, dt.date | dt.time) else cell


def json_text(table: Table) -> str:
    """A JSON array of the rows, with one object a line."""
    lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in json_rows(table))
    return f"[\n{lines}\n]\n" if lines else "[]\n"


def check_table_path(path: Path) -> None:
    if path.suffix.lower() not in TABLE_ENDINGS:
        remedy = "Use .csv, .json or .parquet."
        raise OutputError(f"cannot write '{path.suffix}' files here", str(path), remedy)
    check_writable(path.parent)


def write_table(path: Path, table: Table) -> None:
    """One table as CSV, JSON or Parquet, by the path's ending."""
    check_table_path(path)
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        _write_parquet(path, table.select(table.columns))
    elif suffix == ".csv":
        text = csv_text(table)
        # Without a byte-order mark, Excel reads UTF-8 in the computer's code page.
        write_text(path, text if text.isascii() else f"\ufeff{text}")
    else:
        write_text(path, json_text(table))


def _write_parquet(path: Path, table: Table) -> None:
    import duckdb

    database = Database()
    relation = database.send("rows", table.frame, table.schema)
    with replacing(path) as scratch:
        try:
            database.connection.execute(
                f"COPY {relation} TO {literal(str(scratch))} (FORMAT parquet)"
            )
        except duckdb.IOException as error:
            raise OSError(str(error)) from None

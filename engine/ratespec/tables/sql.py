"""Names and values written as SQL. Nothing from a spec or a file reaches a query another way."""

from __future__ import annotations

import datetime as dt

from ratespec.tables.cells import Cell
from ratespec.tables.numbers import number_sql

SQL_TYPES = {
    "number": "DOUBLE",
    "text": "VARCHAR",
    "curve": "VARCHAR",
    "date": "DATE",
    "time": "TIME",
    "boolean": "BOOLEAN",
    "any": "DOUBLE",
}


def quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: Cell) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return "'" + value.replace("'", "''").replace("\0", "' || chr(0) || '") + "'"
    if isinstance(value, dt.date):
        return f"DATE '{value.isoformat()}'"
    if isinstance(value, dt.time):
        return f"TIME '{value.isoformat()}'"
    return number_sql(value)

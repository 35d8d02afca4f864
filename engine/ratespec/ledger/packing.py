"""Tables and calendars as JSON that means the same in any process."""

from __future__ import annotations

import dataclasses
import datetime as dt
import json
import math
from typing import Any

import numpy as np

from ratespec.finance.calendar import Calendar
from ratespec.ledger.records import to_json
from ratespec.tables.cells import day_date, day_number, decode_all, sort_key
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.texts import encode_texts
from ratespec.tables.types import Array, Schema, Type


def pack_table(table: Table) -> bytes:
    """Python writes a double with the fewest digits that read back exactly."""
    values = {name: _values(table.frame[name], column) for name, column in table.schema.items()}
    return to_json({"columns": pack_schema(table.schema), "values": values})


def unpack_table(content: bytes) -> Table:
    packed = json.loads(content)
    schema = unpack_schema(packed["columns"])
    arrays = {name: _cells(packed["values"][name], column) for name, column in schema.items()}
    return Table(schema, Frame(arrays, max(map(len, arrays.values()), default=0)))


def in_fixed_order(table: Table) -> Table:
    """The same rows always pack to the same bytes, whatever order they were made in."""
    keys = [
        sort_key(table.frame[name], dataclasses.replace(column, labels=()))
        if column.is_text
        else table.frame[name]
        for name, column in reversed(table.schema.items())
    ]
    return Table(table.schema, table.frame.take(np.lexsort(keys)))


def pack_schema(schema: Schema) -> dict[str, Any]:
    return {name: _pack_type(column) for name, column in schema.items()}


def _pack_type(column: Type) -> dict[str, Any]:
    """A field that is not set is left out."""
    fields = {
        "kind": column.kind,
        "decimals": column.decimals,
        "labels": list(column.labels),
        "needs_inputs": sorted(column.needs_inputs),
        "spelling": column.spelling,
    }
    return {name: value for name, value in fields.items() if value or value == 0}


def unpack_schema(packed: dict[str, Any]) -> Schema:
    return {
        name: Type(
            column["kind"],
            column.get("decimals"),
            tuple(column.get("labels", ())),
            frozenset(map(tuple, column.get("needs_inputs", ()))),
        )
        for name, column in packed.items()
    }


def pack_calendar(calendar: Calendar) -> bytes:
    fields = {
        "name": calendar.name,
        "first_year": calendar.first_year,
        "last_year": calendar.last_year,
        "weekend": calendar.weekend,
        "holidays": [day.isoformat() for day in calendar.holidays],
    }
    if calendar.other_years:
        fields["other_years"] = calendar.other_years
    return to_json(fields)


def unpack_calendar(content: bytes) -> Calendar:
    fields = json.loads(content)
    return Calendar(
        name=fields["name"],
        first_year=fields["first_year"],
        last_year=fields["last_year"],
        weekend=tuple(fields["weekend"]),
        holidays=tuple(map(dt.date.fromisoformat, fields["holidays"])),
        other_years=tuple(fields.get("other_years", ())),
    )


def _values(cells: Array, column: Type) -> list[Any]:
    if column.is_text or column.kind == "boolean":
        return decode_all(cells, column)
    write = (lambda day: day_date(day).isoformat()) if column.kind == "date" else float
    return [None if math.isnan(cell) else write(cell) for cell in cells.tolist()]


def _cells(values: list[Any], column: Type) -> Array:
    if column.is_text:
        return encode_texts(values)
    if column.kind == "date":
        values = [text and day_number(dt.date.fromisoformat(text)) for text in values]
    return np.array(values, np.float64)

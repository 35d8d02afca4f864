"""The stored form of records, tables and calendars: JSON that means the same in any process.

A field of a record that names stored content holds that content's SHA-256.
"""

from __future__ import annotations

import dataclasses
import datetime as dt
import hashlib
import json
import math
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict

import numpy as np

from ratespec.finance.calendar import Calendar
from ratespec.tables.cells import day_date, day_number, decode_all, sort_key
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.texts import encode_texts
from ratespec.tables.types import Array, Schema, Type

Kind = Literal["publish", "opening", "override", "restate", "receive"]


class Override(TypedDict):
    table: str
    key: dict[str, str]  # each key column's value, as it is printed
    value: float
    reason: str
    by: str
    approver: str


class Tail(TypedDict):
    """The old rows of a table that its `last:` windows can still reach."""

    windows: list[str]
    through: str
    rows: str


@dataclass(frozen=True)
class Record:
    """One revision of one day of one benchmark, whole."""

    kind: Kind
    benchmark: str
    date: dt.date
    revision: int = 1
    by: str = ""
    reason: str = ""
    approver: str = ""
    accepted: list[str] = field(default_factory=list)
    version: str = ""
    spec: str = ""
    calendar: str = ""
    software: str = ""
    upstream: dict[str, str] = field(default_factory=dict)  # their outputs' columns, by benchmark
    inputs: dict[str, str] = field(default_factory=dict)
    outputs: dict[str, str] = field(default_factory=dict)  # as they are shown
    state: dict[str, str] = field(default_factory=dict)  # as later days read them
    tails: dict[str, Tail] = field(default_factory=dict)
    overrides: list[Override] = field(default_factory=list)  # all that stand in this revision
    basis: int = 0  # the values were computed from the records up to this one
    # Filled in when the record is appended.
    number: int = 0
    at: str = ""
    previous: str = ""
    adds: list[str] = field(default_factory=list)  # the content that is first stored with it

    @property
    def label(self) -> str:
        return f"{self.benchmark} {self.date}, revision {self.revision}"

    def body(self) -> str:
        """The text that is stored and hashed. Its names are the file format's: never rename one."""
        fields = {
            "kind": self.kind,
            "benchmark": self.benchmark,
            "date": self.date.isoformat(),
            "revision": self.revision,
            "by": self.by,
            "reason": self.reason,
            "approver": self.approver,
            "accepted": self.accepted,
            "version": self.version,
            "spec": self.spec,
            "calendar": self.calendar,
            "software": self.software,
            "upstream": self.upstream,
            "inputs": self.inputs,
            "outputs": self.outputs,
            "state": self.state,
            "tails": self.tails,
            "overrides": self.overrides,
            "basis": self.basis,
            "number": self.number,
            "at": self.at,
            "previous": self.previous,
            "adds": self.adds,
        }
        return to_json(fields).decode()


def parse_record(body: bytes) -> Record:
    fields = json.loads(body)
    return Record(
        kind=fields["kind"],
        benchmark=fields["benchmark"],
        date=dt.date.fromisoformat(fields["date"]),
        revision=fields["revision"],
        by=fields["by"],
        reason=fields["reason"],
        approver=fields["approver"],
        accepted=fields["accepted"],
        version=fields["version"],
        spec=fields["spec"],
        calendar=fields["calendar"],
        software=fields["software"],
        upstream=fields["upstream"],
        inputs=fields["inputs"],
        outputs=fields["outputs"],
        state=fields["state"],
        tails=fields["tails"],
        overrides=fields["overrides"],
        basis=fields["basis"],
        number=fields["number"],
        at=fields["at"],
        previous=fields["previous"],
        adds=fields["adds"],
    )


def received(benchmark: str) -> str:
    """The name under which another administrator's values of a benchmark are kept."""
    return f"published_{benchmark}"


def to_json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def pack_table(table: Table) -> bytes:
    """A table as JSON. Each double has the fewest digits that read back exactly."""
    values = {name: _values(table.frame[name], column) for name, column in table.schema.items()}
    return to_json({"columns": pack_schema(table.schema), "values": values})


def unpack_table(content: bytes) -> Table:
    packed = json.loads(content)
    schema = unpack_schema(packed["columns"])
    arrays = {name: _cells(packed["values"][name], column) for name, column in schema.items()}
    return Table(schema, Frame(arrays, max(map(len, arrays.values()), default=0)))


def in_fixed_order(table: Table) -> Table:
    """Sort rows by every column, so that the same rows always pack to the same bytes."""
    keys = [
        sort_key(table.frame[name], dataclasses.replace(column, labels=()))
        if column.is_text
        else table.frame[name]
        for name, column in reversed(table.schema.items())
    ]
    return table.take(np.lexsort(keys))


def pack_schema(schema: Schema) -> dict[str, Any]:
    return {name: _pack_type(column) for name, column in schema.items()}


def _pack_type(column: Type) -> dict[str, Any]:
    """A column's type as JSON, without the fields that are not set."""
    fields = {
        "kind": column.kind,
        "decimals": column.decimals,
        "labels": list(column.labels),
        "needs_inputs": sorted(column.needs_inputs),
        "spelling": column.spelling,
        "is_money": column.is_money or None,
    }
    return {name: value for name, value in fields.items() if value or value == 0}


def unpack_schema(packed: dict[str, Any]) -> Schema:
    return {
        name: Type(
            column["kind"],
            column.get("decimals"),
            tuple(column.get("labels", ())),
            frozenset(map(tuple, column.get("needs_inputs", ()))),
            column.get("is_money", False),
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

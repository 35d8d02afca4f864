"""One entry of the ledger. A field that names stored content holds that content's SHA-256."""

from __future__ import annotations

import datetime as dt
import hashlib
import json
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict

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
        return to_json(vars(self) | {"date": self.date.isoformat()}).decode()


def parse_record(body: bytes) -> Record:
    fields = json.loads(body)
    return Record(**fields | {"date": dt.date.fromisoformat(fields["date"])})


def received(benchmark: str) -> str:
    """The name under which another administrator's values of a benchmark are kept."""
    return f"published_{benchmark}"


def to_json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

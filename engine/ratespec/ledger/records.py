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

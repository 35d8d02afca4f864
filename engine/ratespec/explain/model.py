"""An explanation as plain data. Its field names are the keys of `explain --format json`."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

from ratespec.tables.cells import Cell


@dataclass
class Dropped:
    step: str
    reason: str


@dataclass
class Rows:
    """Rows side by side. `shared` holds the columns in which they all agree."""

    columns: list[str]
    rows: list[list[Cell]]
    shared: dict[str, Cell] = field(default_factory=dict)
    dropped: list[Dropped | None] = field(default_factory=list)  # one for each row
    across: bool = False  # a worked table, which reads best with a column for each row


@dataclass
class LevelTried:
    name: str
    outcome: str  # "gave the value", "gave no value" or "not reached"
    says: str = ""
    clause: str = ""
    workings: list[str] = field(default_factory=list)


@dataclass
class Entry:
    """What one step did to the rows that matter. One with no `step` only shows rows."""

    step: str
    says: str = ""
    clause: str = ""
    workings: list[str] = field(default_factory=list)
    levels: list[LevelTried] = field(default_factory=list)
    rows: Rows | None = None


@dataclass
class TableWorkings:
    """One table's share in the value."""

    table: str
    date: dt.date
    version: str
    says: str
    clause: str
    entries: list[Entry]


@dataclass
class Explanation:
    benchmark: str
    version: str
    date: dt.date
    table: str
    key: dict[str, Cell]
    column: str  # the one that holds the value
    value: Cell
    method: str | None
    row: dict[str, str]  # every column of the row, written as `run` writes it
    given: str  # says so if the value was published or overridden, and not computed
    what_if: dict[str, str]
    parts: list[TableWorkings]
    record: list[str] = field(default_factory=list)  # what a ledger says of the day

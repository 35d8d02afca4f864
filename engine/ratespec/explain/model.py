"""An explanation as plain data. `reports/explain.py` writes it as text and as JSON."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

from ratespec.steps.explaining import LevelTried, Rows
from ratespec.tables.cells import Cell
from ratespec.tables.table import Table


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
class InputValue:
    """A number that went into the value, and where it came from."""

    name: str
    value: str
    origin: str  # as in "from rates, by the level traded"
    says: str = ""  # what that table holds
    workings: list[str] = field(default_factory=list)
    inputs: list[InputValue] = field(default_factory=list)


@dataclass
class ValueSummary:
    """The shortest account of a value."""

    levels: list[LevelTried]  # those that were tried
    workings: list[str]  # the arithmetic that no level holds, such as a last rounding
    inputs: list[InputValue]


@dataclass
class Breakdown:
    """The rows of another output that a total adds up."""

    table: str
    keys: list[str]
    rows: Table
    lacking: int  # how many have no value; they come first


@dataclass
class Explanation:
    """One row's value, and each table's share in it."""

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
    tables: list[TableWorkings]
    record: list[str] = field(default_factory=list)  # what a ledger says of the day
    is_inferred: bool = False  # the version is
    summary: ValueSummary | None = None  # None for a value that was not computed
    money: list[str] = field(default_factory=list)  # the row's columns that are in rupees
    breakdown: Breakdown | None = None
    upstream: list[Explanation] = field(default_factory=list)  # of other benchmarks' rows it read

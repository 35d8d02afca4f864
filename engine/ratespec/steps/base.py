"""An operation: what a step compiles to. It computes rows, and explains what it did."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from ratespec.errors import Location
from ratespec.expr.context import Along, Context, Workings
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import Node
from ratespec.expr.row_values import RowValues
from ratespec.expr.to_sql import has_sql
from ratespec.steps.explaining import (
    Explainer,
    LevelTried,
    Lookup,
    RowLine,
    RowStep,
    Working,
    cells_text,
)
from ratespec.steps.matching import same_rows
from ratespec.steps.query import Query
from ratespec.steps.source import TableSource
from ratespec.tables.frame import Frame
from ratespec.tables.types import Array, Index, Mask, Schema


@dataclass
class OpTrace:
    """What an operation did, recorded while it ran. Its frames may hold several days."""

    table: str
    version: str
    op: Op
    before: Frame
    after: Frame = field(init=False)  # set once the operation has run
    workings: Workings = field(default_factory=Workings)  # by row of `before`
    records: list[Any] = field(default_factory=list)  # whatever else it keeps to explain itself

    def values(self, row: int) -> RowValues:
        return RowValues(self.before, self.workings, row)


class AbsentColumns(dict[tuple[str, str], Array]):
    """The optional columns, as (table, column), that some or all of a table's files lack.

    Each has the `_row` of the empty cells in those files that do have it.
    """

    partly: frozenset[tuple[str, str]] = frozenset()  # those that some files have


class Environment(Protocol):
    """What an operation may ask of the run."""

    absent: AbsentColumns
    trace: OpTrace | None  # the record for the operation being applied, when tracing
    used: set[str]  # the columns that are used after that operation

    def context(self, frame: Frame, per: Sequence[str] = (), along: Along = None) -> Context: ...
    def same_day(self, frame: Frame, keys: Sequence[str]) -> list[str]: ...
    def read(self, source: TableSource) -> Frame: ...
    def relation(self, source: TableSource) -> str: ...
    def previous(self, frame: Frame, column: str, back: int = 1) -> Array: ...
    def apply(self, op: Op, frame: Frame, used: set[str]) -> Frame: ...
    def warn(self, op: Op, frame: Frame, row: int, cause: str) -> None: ...
    def set_aside(self, op: Op, frame: Frame, row: int, cause: str) -> None: ...
    def note(self, text: str) -> None: ...


class Op:
    """A checked operation on a table's rows. All have a numpy form, and most an SQL form too.

    A new one needs only `apply`. The methods from `computes` on serve `explain` and the trail, and
    their defaults suit an operation that adds columns or drops rows.
    """

    settles = method_column = ""  # a waterfall's value, and the column that names its level
    per: Sequence[str] = ()  # the group, within a day, that its expressions see
    along: Along = None
    group_keys: Sequence[str] | None = None  # if it makes one row from each group
    appends: TableSource | None = None  # the table whose rows it adds
    bucket_list = ""  # the list whose buckets its step places rows in
    only_adds_columns = False  # True if it may be skipped when nothing uses them
    changes_rows = True  # False if it gives the rows that it was given, or else fails

    # Filled in by the scope when the operation is added.
    step: str = ""
    at: Location | None = None
    before: Schema
    after: Schema

    def __init__(self, nodes: Iterable[Node], reads: Iterable[str] = ()) -> None:
        self.nodes = list(nodes)
        self.reads = {*reads, *(name for node in self.nodes for name in node.columns())}
        self.writes: set[str] = set()
        self.columns: dict[str, Evaluator] = {}  # those that it computes by a formula
        self.sources: list[TableSource] = []
        self.earlier_columns = {  # its own table's, which `previous` reads
            part.args[0].name
            for top in self.nodes
            for part in top.walk()
            if part.reach == "history"
        }
        self.looks_back = int(bool(self.earlier_columns))
        writes_sql = type(self).write_sql is not Op.write_sql
        self.has_sql = writes_sql and all(map(has_sql, self.nodes))

    @property
    def keeps_rows(self) -> bool:
        """Whether it gives just the rows that it was given, as a waterfall does too."""
        return bool(self.settles) or not self.changes_rows

    def apply(self, frame: Frame, env: Environment) -> Frame:
        """Compute the outgoing rows in numpy."""
        raise NotImplementedError

    def write_sql(self, query: Query, env: Environment) -> None:
        """Add the same work to a query. An operation without this always runs in numpy."""
        raise NotImplementedError

    def is_needed(self, wanted_after: set[str]) -> bool:
        """False when it only adds columns that nothing uses. SQL and numpy then both skip it."""
        return not self.only_adds_columns or not self.writes.isdisjoint(wanted_after)

    def needs(self, wanted_after: set[str]) -> set[str]:
        """The incoming columns needed to give the wanted ones."""
        return (wanted_after - self.writes) | self.reads

    def needs_of_source(self, wanted_after: set[str]) -> set[str]:
        """The columns needed of the other table that it reads."""
        return wanted_after

    @property
    def computes(self) -> set[str]:
        """The columns whose values it works out, and does not just pass on."""
        return self.writes

    @property
    def naming_columns(self) -> Sequence[str]:
        """The columns that it tells rows apart by. They name rows that have no keys yet."""
        return self.group_keys or self.per

    def origins(self, trace: OpTrace, overridden: Collection[str]) -> Index:
        """The incoming row behind each outgoing one, or -1 for a new row.

        `overridden` holds the columns that an override may have changed afterwards.
        """
        if self.group_keys is not None:
            return np.full(trace.after.size, -1)
        same = [name for name in self.before if name not in self.writes and name not in overridden]
        return same_rows(trace.after, trace.before, same)

    def dropped_rows(self, trace: OpTrace, overridden: Collection[str]) -> list[int]:
        """The incoming rows that it dropped, in order."""
        if self.group_keys is not None or trace.after.size >= trace.before.size:
            return []
        return sorted(set(range(trace.before.size)) - set(self.origins(trace, overridden).tolist()))

    def why_dropped(self, trace: OpTrace, row: int) -> str:
        """The reason for one of `dropped_rows`, with the values that decided it."""
        cells = cells_text(trace.before, self.before, row, self.reads)
        return f"did not pass, with {cells}" if cells else "did not pass"

    def cells_read(self, trace: OpTrace, row: RowStep) -> Iterator[tuple[int, str]]:
        """The incoming cells, by row and column, that decided a row's columns or its fate."""
        if row.columns or row.after is None:
            yield from ((row.before, name) for name in self.reads)

    def lookup(self, trace: OpTrace, row: RowStep) -> Lookup | None:
        """What a row sought in another table, which the explanation may then follow."""
        return None

    def formula(self, trace: OpTrace, row: int, column: str) -> tuple[Node, RowValues] | None:
        """The expression that gave a row's column, if one did, with the values that it met."""
        return (self.columns[column].node, trace.values(row)) if column in self.columns else None

    def working(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> Working:
        """How it computed `row.columns`, in a row that it kept."""
        assert row.after is not None
        cells = cells_text(trace.after, self.after, row.after, row.columns)
        return Working([f"{explainer.sentence()} Here {cells}"] if cells else [])

    def verdict(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> list[str]:
        """Why it dropped or kept the value's own row."""
        if row.after is not None:
            return []
        return [RowLine(f"dropped: {self.why_dropped(trace, row.before)}")]

    def rule(self, trace: OpTrace, rows: Sequence[RowStep], explainer: Explainer) -> list[str]:
        """What it did to many rows at once; nothing, if it mattered to none of them."""
        mattered = any(row.columns or row.after is None for row in rows)
        return [explainer.sentence()] if mattered else []

    def headings(self, needed: set[str]) -> dict[str, str]:
        """Its columns to show in a table of rows, each with a heading, when some are `needed`."""
        return {name: name for name in self.writes}

    def totals(self) -> list[Node]:
        """The functions of a group to show beside its columns in a worked table."""
        return []

    def levels_tried(self, trace: OpTrace, rows: Mask) -> Iterator[tuple[int, LevelTried]]:
        """Each level that it tried on one of these rows, in the order tried."""
        return iter(())


def live_columns(ops: Sequence[Op], wanted: set[str]) -> list[set[str]]:
    """The columns used from before each operation on, and after the last."""
    live = [wanted | {"date"}]
    for op in reversed(ops):
        live.append(op.needs(live[-1]) | {"date"} if op.is_needed(live[-1]) else live[-1])
    return live[::-1]


def columns_read(columns: Mapping[str, Evaluator], wanted: set[str]) -> set[str]:
    return {read for name, value in columns.items() if name in wanted for read in value.reads}


def compute_columns(
    columns: Mapping[str, Evaluator], context: Context, env: Environment
) -> dict[str, Array]:
    """The columns that are used. A trace has the others too, but they cannot fail."""
    return {
        name: value(context) if name in env.used else value.or_empty(context)
        for name, value in columns.items()
        if name in env.used or env.trace
    }

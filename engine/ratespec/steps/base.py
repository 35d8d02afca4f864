"""What every step and every operation has in common."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Protocol

from ratespec.errors import Location
from ratespec.expr.context import Context
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import Node
from ratespec.expr.to_sql import has_sql
from ratespec.syntax.fields import Filled, Worded
from ratespec.tables.frame import Frame
from ratespec.tables.types import Array, Schema, Type

if TYPE_CHECKING:
    from ratespec.steps.query import Query
    from ratespec.steps.scope import Scope
    from ratespec.steps.source import TableSource
    from ratespec.steps.trace import OpTrace

Along = tuple[str, Type] | None


class Step(Worded, Filled):
    """A step as its owner writes it. `verb` is the key that tells its kind."""

    verb: ClassVar[str]

    def bind(self, scope: Scope) -> None:
        """Check the step against the columns in scope, and add its operations there."""
        raise NotImplementedError

    def sentence(self) -> str:
        """What the step does, for documents. Names and expressions stand in backticks."""
        raise NotImplementedError


class Environment(Protocol):
    """What an operation may ask of the run."""

    absent: frozenset[tuple[str, str]]
    trace: OpTrace | None  # the record for the operation being applied, when tracing
    used: set[str]  # the columns that are used after that operation

    def context(self, frame: Frame, per: Sequence[str] = (), along: Along = None) -> Context: ...
    def same_day(self, frame: Frame, keys: Sequence[str]) -> list[str]: ...
    def read(self, source: TableSource) -> Frame: ...
    def relation(self, source: TableSource) -> str: ...
    def previous(self, frame: Frame, column: str, back: int = 1) -> Array: ...
    def apply(self, op: Op, frame: Frame, used: set[str]) -> Frame: ...
    def warn(self, op: Op, frame: Frame, row: int, cause: str) -> None: ...
    def note(self, text: str) -> None: ...


class Op:
    """A checked operation on a table's rows. All have a numpy form, and most an SQL form too."""

    settles = ""  # the column that a waterfall settles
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
        self.sources: list[TableSource] = []
        self.earlier_columns = {  # its own table's, which `previous` reads
            part.args[0].name
            for top in self.nodes
            for part in top.walk()
            if part.reach == "history"
        }
        self.looks_back = int(bool(self.earlier_columns))
        self.has_sql = all(map(has_sql, self.nodes))

    @property
    def keeps_rows(self) -> bool:
        """Whether it gives just the rows that it was given, as a waterfall does too."""
        return bool(self.settles) or not self.changes_rows

    def apply(self, frame: Frame, env: Environment) -> Frame:
        raise NotImplementedError

    def write_sql(self, query: Query, env: Environment) -> None:
        raise NotImplementedError

    def is_needed(self, wanted_after: set[str]) -> bool:
        """False when it only adds columns that nothing uses. SQL and numpy then both skip it."""
        return not self.only_adds_columns or not self.writes.isdisjoint(wanted_after)

    def needs(self, wanted_after: set[str]) -> set[str]:
        """The incoming columns needed to give the wanted ones."""
        return (wanted_after - self.writes) | self.reads

    def needs_of_source(self, wanted_after: set[str]) -> set[str]:
        """The same, of the other table that it reads."""
        return wanted_after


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


def listing(names: Iterable[object], last: str = "and") -> str:
    quoted = [f"`{name}`" for name in names]
    return f" {last} ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def within(per: Sequence[str]) -> str:
    return f" for each {listing(per)}" if per else ""

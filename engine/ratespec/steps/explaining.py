"""What an operation is given and gives back when it explains itself, and the shared wording."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Protocol

from ratespec.expr.context import Along
from ratespec.expr.neighbours import STRAIGHT_LINES
from ratespec.expr.node import Node
from ratespec.expr.row_values import RowValues, cell_text, with_parameters
from ratespec.steps.matching import Selector, day_of, selected, selector_of
from ratespec.steps.source import TableSource
from ratespec.tables.cells import Cell
from ratespec.tables.frame import Frame
from ratespec.tables.types import Schema, Type, visible

GAVE_THE_VALUE, GAVE_NO_VALUE, NOT_REACHED = "gave the value", "gave no value", "not reached"
_MOST_NAMED = 6  # rows of a group that are named one by one


class Role(Flag):
    """How far a row is followed. Without limits, every value would lead to the whole market."""

    OWN = auto()  # the value's own row: through every step, join and starting table
    NEIGHBOUR = auto()  # a row that it drew on: through this table's steps and joins only
    GROUP = auto()  # one of many, shown side by side: only into tables whose rows have no keys


class RowLine(str):
    """A line about a dropped or neighbouring row. Unlike others, it is repeated in each table."""

    __slots__ = ()


@dataclass
class RowStep:
    """One row's passage through an operation."""

    before: int  # its place in the incoming frame
    after: int | None  # and in the outgoing one; None if it was dropped
    role: Role
    columns: set[str]  # those that the operation computed and that matter to the value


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
    outcome: str
    says: str = ""
    clause: str = ""
    workings: list[str] = field(default_factory=list)


@dataclass
class Working:
    """How an operation computed one row's columns."""

    lines: list[str] = field(default_factory=list)
    levels: list[LevelTried] = field(default_factory=list)
    rows: Rows | None = None


@dataclass(frozen=True)
class Lookup:
    """What one row sought in another table."""

    source: TableSource
    selector: Selector
    columns: list[str] | None  # theirs that were read; None if nothing that was taken matters
    copied: dict[str, str]  # their name for each of our columns that was taken as it stood
    combines: bool  # the matching rows were added up, or the like
    repeats: bool  # our row was repeated for each match
    rows: Callable[[], Frame]  # the matching rows


class Explainer(Protocol):
    """What an operation may ask of the explanation that it is writing for."""

    def sentence(self) -> str:
        """The step's sentence, with each parameter's value."""

    def label(self, row: int) -> str:
        """An incoming row's name: its keys, or else its file and row."""

    def file_place(self, frame: Frame, row: int) -> str:
        """As in "deals.csv, row 4"; empty for a row that came from no file."""

    def is_output(self, source: TableSource) -> bool:
        """Whether the table is published, by this benchmark or another."""

    def is_explained(self, source: TableSource) -> bool:
        """Whether the explanation goes on to show the table's own workings."""


def cells_text(frame: Frame, schema: Schema, row: int, names: Iterable[str]) -> str:
    """Some of a row's cells, as in "tenor 3M, rate 6.1"."""
    shown = [name for name in visible(schema) if name in set(names) and name in frame]
    return ", ".join(f"{name} {cell_text(frame[name][row], schema[name])}" for name in shown)


def formula_lines(name: str, node: Node, values: RowValues) -> list[str]:
    """A column's formula as a rule for many rows. A `case` gets a line for each branch."""
    if node.op != "case":
        return [f"{name} = {with_parameters(node)}"]
    tests = node.args[:-1:2]
    taken, why = values.branch(node)
    if len(why) == 1 and not any(test.columns() for test in tests):  # the same in every row
        return [f"{name} = {with_parameters(taken)}, as {why[0]}"]
    branches = zip(tests, node.args[1::2], strict=True)
    lines = [f"- if {with_parameters(test)}: {with_parameters(value)}" for test, value in branches]
    if len(node.args) % 2:
        lines.append(f"- else: {with_parameters(node.args[-1])}")
    return [f"{name} is given by the first of these that holds:", *lines]


def cells_used(
    values: RowValues, node: Node, role: Role, per: Sequence[str], settling: str = ""
) -> Iterator[tuple[int, str]]:
    """The cells that an expression read and that are worth following, by row and column.

    Of a group, only a sole contributor is followed. A neighbour's value in the column being
    settled is not followed either: it has an explanation of its own.
    """
    if role == Role.GROUP:
        read = {name for operand in values.used(node) for name in operand.columns()}
        yield from ((values.row, name) for name in read.union(per))
        return
    for operand in values.used(node):
        if operand.op == "column":
            yield values.row, operand.name
        elif operand.reach == "neighbours" and settling not in operand.columns():
            for row in values.neighbours(operand):
                yield from cells_used(values.at(row), operand.args[0], role, per)
        elif operand.reach == "group" and len(rows := _rows_used(values, operand, per)) == 1:
            yield from cells_used(values.at(rows[0]), operand.args[0], role, per)


def other_rows_lines(
    values: RowValues, nodes: Iterable[Node], per: Sequence[str], along: Along, explainer: Explainer
) -> list[str]:
    """A line for each neighbour, or each row of a small group, that the expressions drew on."""
    lines = []
    for operand in (operand for node in nodes for operand in values.used(node)):
        rows = _rows_used(values, operand, per)
        if operand.reach == "neighbours" and operand in values.workings.neighbours and not rows:
            lines.append(f"{operand.name}() found no such row")
        elif rows != [values.row] and len(rows) <= _MOST_NAMED:
            lines += (
                RowLine(f"at {explainer.label(row)}: {values.at(row).equation(operand.args[0])}")
                for row in rows
            )
        if along and operand.name in STRAIGHT_LINES and len(rows) == 2:
            lines.append(_straight_line(values, operand, rows, *along))
    return list(dict.fromkeys(lines))


def _straight_line(values: RowValues, node: Node, ends: list[int], name: str, column: Type) -> str:
    here, start, end = (cell_text(values.frame[name][row], column) for row in (values.row, *ends))
    first, second = (values.at(row).text(node.args[0]) for row in ends)
    rise = f"({second} - {first}) * ({here} - {start}) / ({end} - {start})"
    return f"along {name}: {first} + {rise} = {values.text(node)}"


def _rows_used(values: RowValues, node: Node, per: Sequence[str]) -> list[int]:
    """The rows that gave something to a function of neighbours, or of a group."""
    if node.reach == "neighbours":
        return values.neighbours(node)
    if node.reach != "group" or not node.args or values.cell(node.args[0]) is None:
        return []
    frame = values.frame
    peers = selected(frame, selector_of(frame, values.row, per), day_of(frame, values.row))
    cells = {row: values.at(row).cell(node.args[0]) for row in peers}
    return [row for row, cell in cells.items() if cell is not None and not math.isnan(cell)]

"""Rows that cannot be true: which are set aside, and which stop the run."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import duckdb

from ratespec.errors import Argument, Problem
from ratespec.inputs.problem_list import MAX_COUNTED, ProblemList
from ratespec.tables.sql import quote
from ratespec.words import counted, listed

_CAUSES_SHOWN = 5
_ROWS_NAMED = 20


@dataclass(frozen=True)
class DroppedRow:
    """A row of a file that was left out of its table, and why."""

    row: int  # its `_row`
    day: dt.date | None
    reason: str


def is_most(bad: int, rows: int) -> bool:
    """Whether so many of a file's rows fail that it is the wrong file."""
    return 2 * bad > rows


def skip_advice() -> str:
    return f"To set bad rows aside, use {Argument('skip_bad_rows')}."


def with_skip_advice(problem: Problem) -> Problem:
    return replace(problem, remedy=f"{problem.remedy} {skip_advice()}".lstrip())


def set_aside_warning(file: str, reasons: Sequence[tuple[int, str]]) -> str:
    """Name a file's bad rows, given the number of each with what is wrong."""
    lines = [f"row {number}, {reason}" for number, reason in reasons[:_CAUSES_SHOWN]]
    if others := [number for number, _ in reasons[_CAUSES_SHOWN:]]:
        lines.append(f"and {listed(others, _ROWS_NAMED)}, whose causes are in the trail")
    head = f"{file}: set aside {counted(len(reasons), 'row')} that cannot be true:"
    return "\n  ".join([head, *lines])


def without_rows(
    connection: duckdb.DuckDBPyConnection, store: str, query: str, rows: Sequence[DroppedRow]
) -> str:
    """A query for the other rows of a relation. The table `store` is made for it."""
    numbers = ",".join(str(dropped.row) for dropped in rows)
    connection.execute(
        f"CREATE TEMP TABLE {quote(store)} AS SELECT unnest(string_split(?, ','))::BIGINT AS _row",
        [numbers],
    )
    return f"FROM {query} WHERE _row NOT IN (FROM {quote(store)})"


class BadRows:
    """The faults in one file's rows. Where rows may be set aside, they wait for the file's end."""

    def __init__(self, file: str, problems: ProblemList, *, may_set_aside: bool) -> None:
        self.file, self.problems, self.may_set_aside = file, problems, may_set_aside
        self.reasons: dict[int, str] = {}  # by row number
        self._held: list[tuple[Problem, str]] = []

    def add(self, number: int, column: str, cause: str, remedy: str) -> None:
        """`column` is words like "column yield", or empty for a fault of the whole row."""
        place = f", {column}" if column else ""
        problem = Problem(cause, f"{self.file}, row {number}{place}", remedy)
        if not self.may_set_aside:
            self.problems.add(with_skip_advice(problem), self.file + place)
            return
        self.reasons.setdefault(number, f"{column or 'the row'}: {cause}")
        if len(self._held) < MAX_COUNTED:
            self._held.append((problem, self.file + place))

    def refuse_if_most(self, good_rows: int) -> None:
        if is_most(len(self.reasons), len(self.reasons) + good_rows):
            for problem, kind in self._held:
                self.problems.add(problem, kind)

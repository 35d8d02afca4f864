"""An input's defaults, checks and keys, applied in DuckDB after its cells are read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import duckdb
import numpy as np

from ratespec.errors import InputError, Problem, RatespecError
from ratespec.expr.dates import business_day_joins
from ratespec.expr.to_sql import to_sql
from ratespec.finance.calendar import Calendar
from ratespec.inputs.bad_rows import DroppedRow, is_most, with_skip_advice
from ratespec.inputs.read import TableRead
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.notices import Notice
from ratespec.parsing.names import name_key_sql
from ratespec.plan.model import InputPlan
from ratespec.steps.filter import Filter, fill_message
from ratespec.steps.query import Query
from ratespec.tables.cells import day_date, show_cell
from ratespec.tables.database import Database
from ratespec.tables.frame import Frame
from ratespec.tables.sql import quote
from ratespec.tables.types import DATE, ROW, WHOLE, Schema
from ratespec.words import counted

MOST_SHOWN = 20
MOST_WARNED = 3
_LARGE_BYTES = 1_000_000


def with_defaults(database: Database, table: InputPlan, raw: str, read: TableRead) -> str:
    """Make a relation of a table's rows with its defaults filled in, and return its name.

    A small table is copied, so that DuckDB plans it once. A large one is a view.
    """
    is_large = sum(file.stat().st_size for file in read.files) > _LARGE_BYTES
    query = Query(raw, [*table.declaration.columns, ROW])
    for name, value in table.defaults.items():
        # An absent column stays unknown, so that the rules that read it can tell.
        if name not in read.absent or table.declaration.columns[name].default is not None:
            moves, joins = business_day_joins(value) if is_large else ({}, "")
            filled = to_sql(value, moves)
            if name in read.lacking:
                filled = f"CASE WHEN {read.has_column_sql(name)} THEN {filled} END"
            query.select({name: filled}, query.current + joins)
    if clock := table.declaration.date_column:
        query.select({"date": quote(clock)})
    relation, form = database.new_name(f"{table.name}_filled"), "VIEW" if is_large else "TABLE"
    try:
        database.connection.execute(f"CREATE TEMP {form} {relation} AS {query.text()}")
    except (duckdb.DataError, duckdb.InvalidInputException) as error:
        raise _expression_error(table, error) from None
    return relation


@dataclass(frozen=True)
class DeclaredChecks:
    """Applies the checks that a spec declares to the tables in one database."""

    database: Database
    place: Callable[[float], str]  # names the file and row that a `_row` stands for

    def bad_rows(self, table: InputPlan, relation: str, read: TableRead) -> list[DroppedRow]:
        """The rows to set aside for failing a check. A file in which most rows fail gives none."""
        stopping = {n: check for n, check in table.checks.items() if check.otherwise == "stop"}
        if not (stopping and read.lenient_files):
            return []
        file = f"{ROW} // {ROWS_PER_FILE}"
        rows = f"{relation} WHERE {file} IN ({', '.join(map(str, read.lenient_files))})"
        found: dict[int, DroppedRow] = {}
        for name, check in stopping.items():
            query = f"(FROM {rows} AND NOT {to_sql(check.condition)})"
            try:
                failed = self.database.fetch(query, table.schema)
            except (duckdb.DataError, duckdb.InvalidInputException) as error:
                raise _expression_error(table, error) from None
            column = table.declaration.checks[name].column
            for n, row in enumerate(map(int, failed[ROW])):
                is_dated = "date" in failed and not np.isnan(failed["date"][n])
                day = day_date(failed["date"][n]) if is_dated else None
                reason = f"column {column}: {fill_message(check.message, failed, table.schema, n)}"
                found.setdefault(row, DroppedRow(row, day, reason))
        if not found:
            return []
        query = f"SELECT {file}, count(DISTINCT {ROW}) FROM {rows} GROUP BY 1"
        sizes = Counter(dict(self.database.connection.execute(query).fetchall()))
        sizes.update(dropped.row // ROWS_PER_FILE for dropped in read.bad_rows + read.copies)
        bad = Counter(row // ROWS_PER_FILE for row in [*found, *(d.row for d in read.bad_rows)])
        wrong_files = {number for number in bad if is_most(bad[number], sizes[number])}
        return [found[row] for row in sorted(found) if row // ROWS_PER_FILE not in wrong_files]

    def count_by_day(
        self, table: InputPlan, relation: str, read: TableRead
    ) -> tuple[Frame, list[Notice]]:
        """Count each day's rows and test every check, in one pass."""
        declared = table.declaration.checks
        checks = {
            name: check
            for name, check in table.checks.items()
            if check.otherwise == "stop" or declared[name].column not in read.absent
        }
        faults = {
            f"fault_{n}": f"NOT {to_sql(check.condition)}"
            + (f" AND {read.has_column_sql(declared[name].column)}" if declared[name].warn else "")
            for n, (name, check) in enumerate(checks.items())
        }
        day = '"date"' if "date" in table.schema else "CAST(NULL AS DATE)"
        counts = "".join(f", count(*) FILTER ({sql}) AS {name}" for name, sql in faults.items())
        query = (
            f'(SELECT {day} AS "date", count(*) AS n, min({ROW}) AS {ROW}{counts} '
            f"FROM {relation} GROUP BY 1 ORDER BY 1)"
        )
        try:
            days = self.database.fetch(
                query, {"date": DATE} | dict.fromkeys(["n", ROW, *faults], WHOLE)
            )
        except (duckdb.DataError, duckdb.InvalidInputException) as error:
            raise _expression_error(table, error) from None
        problems = self.repeated_keys(relation, table.declaration.unique, table.schema, read)
        notices: list[Notice] = []
        for (name, check), (fault, sql) in zip(checks.items(), faults.items(), strict=True):
            if count := int(days[fault].sum()):
                rows = f"{relation} WHERE {sql}"
                found = self._failures(table, name, check, rows, count, read)
                if check.otherwise == "stop":
                    problems += found
                else:
                    notices.append(Notice("\n  ".join(map(str, found))))
        if problems:
            raise InputError.of(problems)
        return days, notices

    def repeated_keys(
        self, relation: str, keys: Sequence[str], schema: Schema, read: TableRead
    ) -> list[Problem]:
        """The rows whose keys an earlier row has, in any case and spacing."""
        if not keys:
            return []
        listed = ", ".join(f"arg_max({quote(key)}, {ROW}) AS {quote(key)}" for key in keys)
        groups = ", ".join(
            name_key_sql(quote(key)) if schema[key].is_text and read.is_strict else quote(key)
            for key in keys
        )
        query = (
            f"(SELECT {listed}, min({ROW}) AS _first, max({ROW}) AS _last FROM {relation} "
            f"GROUP BY {groups} HAVING count(*) > 1 ORDER BY _first LIMIT {MOST_SHOWN})"
        )
        found = self.database.fetch(
            query, {k: schema[k] for k in keys} | {"_first": WHOLE, "_last": WHOLE}
        )
        problems = []
        for row in range(found.size):
            shared = ", ".join(
                f"{k} {show_cell(found[k][row], schema[k]) or '(empty)'}" for k in keys
            )
            cause = f"repeats {shared}, given already in {self.place(found['_first'][row])}"
            problems.append(
                Problem(cause, self.place(found["_last"][row]), "Keep one of the rows.")
            )
        return problems

    def closed_day_notices(self, name: str, days: Frame, calendar: Calendar) -> list[Notice]:
        closed = days.where(~np.isnan(days["date"]) & ~calendar.is_open(days["date"]))
        return [
            Notice(
                f"{day_date(day)} has {counted(int(count), 'row')}, from {self.place(row)}",
                topic=f"{name} is dated on a closed day, and those rows are left out",
            )
            for day, count, row in zip(
                *(closed[key].tolist() for key in ("date", "n", ROW)), strict=True
            )
        ]

    def _failures(
        self, table: InputPlan, name: str, check: Filter, rows: str, count: int, read: TableRead
    ) -> list[Problem]:
        shown = MOST_SHOWN if check.otherwise == "stop" else MOST_WARNED
        failed = self.database.fetch(f"(FROM {rows} ORDER BY {ROW} LIMIT {shown})", table.schema)
        column = table.declaration.checks[name].column
        problems = [
            Problem(
                fill_message(check.message, failed, table.schema, row),
                f"{self.place(failed[ROW][row])}, column {column}",
            )
            for row in range(failed.size)
        ]
        if check.otherwise == "stop" and failed[ROW][-1] // ROWS_PER_FILE not in read.lenient_files:
            problems[-1] = with_skip_advice(problems[-1])
        if more := count - failed.size:
            problems.append(Problem(f"{more:,} more rows fail the check '{name}'", table.name))
        return problems


def _expression_error(table: InputPlan, error: Exception) -> RatespecError:
    cause = f"a default or check cannot be worked out for some row ({str(error).splitlines()[0]})"
    return InputError(cause, table.name, "Guard any division in the input's declaration with if().")

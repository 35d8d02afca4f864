"""An input's defaults, checks and keys, applied in DuckDB after its cells are read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import duckdb
import numpy as np

from ratespec.errors import InputError, Problem, RatespecError
from ratespec.expr.dates import business_day_joins
from ratespec.expr.to_sql import to_sql
from ratespec.finance.calendar import Calendar
from ratespec.inputs.read import TableRead
from ratespec.notices import Notice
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
            query.select({name: to_sql(value, moves)}, query.current + joins)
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

    def count_by_day(
        self, table: InputPlan, relation: str, absent: frozenset[str]
    ) -> tuple[Frame, list[Notice]]:
        """Count each day's rows and test every check, in one pass."""
        checks = {
            name: check
            for name, check in table.checks.items()
            if check.otherwise == "stop" or table.declaration.checks[name].column not in absent
        }
        faults = {
            f"fault_{n}": f"NOT {to_sql(check.condition)}"
            for n, check in enumerate(checks.values())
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
        problems = self.repeated_keys(relation, table.declaration.unique, table.schema)
        notices: list[Notice] = []
        for (name, check), (fault, sql) in zip(checks.items(), faults.items(), strict=True):
            if count := int(days[fault].sum()):
                found = self._failures(table, name, check, f"{relation} WHERE {sql}", count)
                if check.otherwise == "stop":
                    problems += found
                else:
                    notices.append(Notice("\n  ".join(map(str, found))))
        if problems:
            raise InputError.of(problems)
        return days, notices

    def repeated_keys(self, relation: str, keys: Sequence[str], schema: Schema) -> list[Problem]:
        if not keys:
            return []
        listed = ", ".join(map(quote, keys))
        query = (
            f"(SELECT {listed}, min({ROW}) AS _first, max({ROW}) AS _last FROM {relation} "
            f"GROUP BY {listed} HAVING count(*) > 1 ORDER BY _first LIMIT {MOST_SHOWN})"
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
        self, table: InputPlan, name: str, check: Filter, rows: str, count: int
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
        if more := count - failed.size:
            problems.append(Problem(f"{more:,} more rows fail the check '{name}'", table.name))
        return problems


def _expression_error(table: InputPlan, error: Exception) -> RatespecError:
    cause = f"a default or check cannot be worked out for some row ({str(error).splitlines()[0]})"
    return InputError(cause, table.name, "Guard any division in the input's declaration with if().")

"""Checks of a whole table, such as for copied files, once each of its cells has been read."""

from __future__ import annotations

import duckdb

from ratespec.errors import Problem
from ratespec.inputs.file_plan import FilePlan
from ratespec.inputs.overlaps import are_daily_lists
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.spec.input_table import InputTable
from ratespec.tables.sql import quote
from ratespec.words import listed

_LARGEST_FRACTION = 0.2


class TableChecks:
    """The checks of one table. `plans` has the plan of each of its files, by the file's number."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        relation: str,
        declaration: InputTable,
        plans: dict[int, FilePlan],
    ) -> None:
        self.connection, self.relation = connection, quote(relation)
        self.declaration, self.plans = declaration, plans
        self.present = [
            name for name in declaration.columns if any(name in p.columns for p in plans.values())
        ]
        self.day = quote(declaration.date_column) if declaration.date_column else "NULL"
        self.file = f"_row // {ROWS_PER_FILE}"

    def copied_files(self) -> list[Problem]:
        """Files whose rows are the same, in whatever format or order."""
        if len(self.plans) < 2 or are_daily_lists(self.declaration, self.plans):
            return []
        cells = ", ".join(map(quote, self.present))
        groups = self.connection.execute(
            f"SELECT list(file ORDER BY file) AS files FROM (SELECT {self.file} AS file, "
            f"sum(hash({cells})) AS content FROM {self.relation} GROUP BY file) "
            "GROUP BY content HAVING count(*) > 1 ORDER BY files"
        ).fetchall()
        return [
            Problem(
                f"holds the same rows as {self.plans[first].shown}, so each would count twice",
                self.plans[copy].shown,
                "Remove one of the files.",
            )
            for ((first, *others),) in groups
            for copy in others
        ]

    def warnings(self) -> list[str]:
        return [
            *self.uneven_columns(likely_slips=True),
            *self._shared_days(),
            *self._repeated_ids(),
            *self._fractions(),
            *self._blank_values(),
        ]

    def lacking(self) -> dict[str, list[int]]:
        """For each optional column with no default, the numbers of the files without it."""
        found = {
            name: [number for number, plan in self.plans.items() if name not in plan.columns]
            for name, column in self.declaration.columns.items()
            if column.optional and column.default is None and column.spelling != "agency"
        }
        return {name: files for name, files in found.items() if files}

    def uneven_columns(self, *, likely_slips: bool) -> list[str]:
        """Name the columns that only some files have. Among the user's own, that may be a slip."""
        own = [plan for plan in self.plans.values() if not plan.feed]
        found = []
        for name in self.present:
            column = self.declaration.columns[name]
            is_in_own = any(name in plan.columns for plan in own)
            without = [
                plan.shown
                for plan in self.plans.values()
                if name not in plan.columns and (is_in_own and not plan.feed) == likely_slips
            ]
            quiet = name == self.declaration.id_column or name in self.declaration.needs_one_of
            if without and not column.required and not quiet:
                outcome = "its cells count as empty" if column.default else "it is taken as unknown"
                found.append(
                    f"{listed(without[:4], 3)}: there is no column {name}, though other files of "
                    f"this table have one, so {outcome}."
                )
        return found

    def _shared_days(self) -> list[str]:
        if len(self.plans) < 2 or not self.declaration.date_column or self.declaration.unique:
            return []  # rows that must be unique cannot overlap unnoticed
        groups = self.connection.execute(
            f"SELECT files, list(day::VARCHAR ORDER BY day) FROM (SELECT day, list(file ORDER BY "
            f"file) AS files FROM (SELECT DISTINCT {self.day} AS day, {self.file} AS file FROM "
            f"{self.relation}) GROUP BY day HAVING count(*) > 1) GROUP BY files ORDER BY files"
        ).fetchall()
        found = []
        for numbers, days in groups:
            plans = [self.plans[number] for number in numbers]
            exchanges = {plan.recognised.layout.exchange for plan in plans if plan.recognised}
            if len(exchanges - {""}) < len(plans):
                found.append(
                    f"{listed([plan.shown for plan in plans])}: each has rows dated "
                    f"{listed(days, 3)}. All are counted; if they overlap, remove the copies."
                )
        if len(found) > 5:
            found[5:] = [f"{len(found) - 5} more sets of files share a day."]
        return found

    def _repeated_ids(self) -> list[str]:
        name = self.declaration.id_column
        if name is None or name not in self.present:
            return []
        repeats = self.connection.execute(
            f"SELECT {quote(name)}, min(_row) AS earliest, max(_row), count(*) OVER () FROM "
            f"{self.relation} WHERE {quote(name)} IS NOT NULL GROUP BY {quote(name)}, "
            f"{self.day}::DATE HAVING count(*) > 1 ORDER BY earliest LIMIT 1"
        ).fetchall()
        return [
            f"{self._place(again)}, column {name}: '{value}' is also at {self._place(first)}"
            + (f", and {count - 1:,} more are repeated" if count > 1 else "")
            + ". Every row is counted; remove any that is a copy."
            for value, first, again, count in repeats
        ]

    def _fractions(self) -> list[str]:
        """Warn of percentages that look like fractions, unless their range rules that out."""
        found = []
        for name in self.present:
            column = self.declaration.columns[name]
            if column.unit != "percent" or (column.min or 0) >= _LARGEST_FRACTION:
                continue
            files = self.connection.execute(
                f"SELECT {self.file} AS file FROM {self.relation} GROUP BY file HAVING "
                f"max(abs({quote(name)})) BETWEEN 1e-9 AND {_LARGEST_FRACTION} ORDER BY 1 LIMIT 5"
            ).fetchall()
            found += [
                f"{self.plans[number].shown}, column {name}: every value is under "
                f"{_LARGEST_FRACTION} percent. If they are fractions, multiply them by 100."
                for (number,) in files
            ]
        return found

    def _blank_values(self) -> list[str]:
        """Warn of a file of dated values, such as published rates, that has only their keys."""
        keys = self.declaration.unique
        columns = self.declaration.columns
        values = [n for n in self.present if n not in keys and columns[n].type == "number"]
        if any(columns[name].required for name in values):
            return []
        if not (keys and values and self.declaration.date_column):
            return []
        counts = " + ".join(f"count({quote(name)})" for name in values)
        files = self.connection.execute(
            f"SELECT {self.file} AS file FROM {self.relation} GROUP BY file HAVING {counts} = 0 "
            "ORDER BY 1 LIMIT 5"
        ).fetchall()
        return [
            f"{self.plans[number].shown}, column {values[0]}: every cell is empty, "
            "so the file gives no values."
            for (number,) in files
        ]

    def _place(self, row: int) -> str:
        return f"{self.plans[row // ROWS_PER_FILE].shown}, row {row % ROWS_PER_FILE}"

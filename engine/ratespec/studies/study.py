"""What every study is given, and what it returns."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, Row, figures_table
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.studies.study_file import ShownTable
from ratespec.tables.cells import day_date
from ratespec.tables.table import Table
from ratespec.tables.types import Schema


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The figures of a study. Each study adds its own, in a subclass."""

    table: Table
    rows: list[Row]  # the table's figures before rounding
    by: list[str]  # the columns that group them
    tables: dict[str, Table] = field(default_factory=dict)  # further ones, by name
    period: str = "year"  # the length of the periods, where the figures have any

    def named_tables(self, study: str) -> dict[str, Table]:
        """Every table, the main one first, under the name that its file gets."""
        return {study: self.table} | {f"{study}_{n}": table for n, table in self.tables.items()}

    @property
    def whole_period(self) -> list[Row]:
        """The rows that cover every date, where the figures are also given by year or month."""
        return [row for row in self.rows if row[PERIOD] == WHOLE_PERIOD]


@dataclass
class Study:
    """What a study works on. It gathers the warnings and notes of the study's runs."""

    runner: Runner
    schedule: Schedule
    subject: Subject
    start: dt.date | None = None
    end: dt.date | None = None
    grouping: Sequence[str] = ()  # the `group_by` argument
    period: str | None = None  # if None, the study's own choice
    variants: Sequence[dict[str, str]] = ()  # the settings that the `vary` argument makes
    shows: Mapping[str, ShownTable] = field(default_factory=dict)  # from the study's file
    says: str = ""  # what that file adds to the method
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    span: str = ""  # the first and last dates of the run

    @property
    def plan(self) -> Plan:
        """The latest version that has the output; roles are found in it."""
        plans = map(self.runner.planner.plan, reversed(self.schedule.versions))
        return next(plan for plan in plans if self.subject.output.name in plan.outputs)

    def run(self, *others: str) -> tuple[Table, Run]:
        """Run the spec. Gives the subject's rows, and the run, which has the `others` too."""
        output = self.subject.output
        request = Request([output.name, *others], self.start, self.end)
        run = self.noted(self.runner.run(self.schedule, request))
        rows = self.subject.chosen(run.table())
        if np.isnan(rows.frame[output.value]).all():
            raise self.subject.unsuitable(
                "it has no value on these dates", "Check the data and dates."
            )
        dates = rows.cells(output.clock)
        self.span = f"{dates[0]} to {dates[-1]}"
        return rows, run

    def deal_rows(self, table: str) -> Table:
        """Compute a table of deals alone."""
        request = Request([table], self.start, self.end)
        rows = self.noted(self.runner.run(self.schedule, request)).table()
        if not len(rows):
            raise self.subject.unsuitable(f"'{table}' has no rows", "Check the data and the dates.")
        self.span = f"{day_date(rows.frame['date'][0])} to {day_date(rows.frame['date'][-1])}"
        return rows

    def noted(self, run: Run) -> Run:
        """Keep a run's warnings and notes for the report."""
        self.warnings += run.warnings
        self.notes += run.notes
        return run

    def by(self, rows: Table) -> list[str]:
        """The columns that group the figures: those of `group_by`, or else the output's keys."""
        output = self.subject.output
        offered = [n for n in rows.columns if n not in (output.clock, output.value, PERIOD)]
        for name in self.grouping:
            if name not in offered:
                raise UsageError(
                    f"cannot group by '{name}'", Argument("group_by"), suggest(name, offered)
                )
        return list(dict.fromkeys(self.grouping)) or [n for n in output.keys if n in offered]

    def table(self, rows: Sequence[Row], known: Schema) -> Table:
        return figures_table(rows, known, in_bp=self.subject.unit == "bp")


def types_of(rows: Table, names: Sequence[str]) -> Schema:
    return {name: rows.schema[name] for name in names}

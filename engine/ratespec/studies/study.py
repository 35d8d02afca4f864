"""What every study is given, and what it hands back."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, Row, figures_table, having
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.render.document import Block, Document, Paragraph, Section, TableBlock
from ratespec.tables.table import Table
from ratespec.tables.types import Schema

MOST_CHARTED = 30  # groups; more make a chart that nobody can read
_MOST_ROWS = 120


@dataclass(frozen=True)
class Findings:
    table: Table
    finding: str
    sections: Sequence[Section]
    method: str  # how the figures were made
    tables: dict[str, Table] = field(default_factory=dict)  # further ones, by name


@dataclass
class Study:
    runner: Runner
    schedule: Schedule
    subject: Subject
    start: dt.date | None = None
    end: dt.date | None = None
    grouping: Sequence[str] = ()  # as given to --group-by
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    span: str = ""

    @property
    def plan(self) -> Plan:
        """The latest version that has the output; roles are found in it."""
        plans = map(self.runner.planner.plan, reversed(self.schedule.versions))
        return next(plan for plan in plans if self.subject.output.name in plan.outputs)

    def run(self, *others: str) -> tuple[Table, Run]:
        """The output's chosen rows, and the run that has the `others` too."""
        output = self.subject.output
        request = Request([output.name, *others], self.start, self.end)
        result = self.runner.run(self.schedule, request)
        self.warnings += result.warnings
        self.notes += result.notes
        rows = self.subject.chosen(result.table())
        if np.isnan(rows.frame[output.value]).all():
            raise self.subject.misfit("it has no value on these dates", "Check the data and dates.")
        dates = rows.cells(output.clock)
        self.span = f"{dates[0]} to {dates[-1]}"
        return rows, result

    def by(self, rows: Table) -> list[str]:
        """The columns that group the figures: the output's keys, or those of `--group-by`."""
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

    def document(self, title: str, findings: Findings) -> Document:
        subject = self.subject
        return Document(
            f"{title}: {subject.label}",
            ", ".join([subject.output.name, *subject.keys, self.span]),
            findings.finding,
            [*findings.sections, Section("Method", [Paragraph(findings.method)])],
            what_if=self.schedule.settings,
            warnings=self.warnings,
            notes=self.notes,
        )


def types_of(rows: Table, names: Sequence[str]) -> Schema:
    return {name: rows.schema[name] for name in names}


def period_blocks(table: Table, each: str = "year") -> list[Block]:
    """The whole period's figures and, if there is more than one, each year's or month's."""
    whole, names = having(table, PERIOD, WHOLE_PERIOD), table.cells(PERIOD)
    blocks: list[Block] = [TableBlock(whole, "Whole period", limit=_MOST_ROWS)]
    if len(set(names)) > 2:
        parts = table.where(np.array(names) != WHOLE_PERIOD)
        blocks.append(TableBlock(parts, f"By {each}", limit=_MOST_ROWS))
    return blocks

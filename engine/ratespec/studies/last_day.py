"""A study that is written in a file: the tables that it shows, as they stand on the last day."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from ratespec.errors import SpecError, suggest
from ratespec.execution.run import Request
from ratespec.plan.model import Plan
from ratespec.studies.study import Findings, Study
from ratespec.studies.study_file import ShownTable
from ratespec.syntax.tree import place_of
from ratespec.tables.cells import day_date
from ratespec.tables.table import Table
from ratespec.tables.types import visible


@dataclass(frozen=True, kw_only=True)
class LastDayFindings(Findings):
    shown: dict[str, tuple[str, Table]]  # each table's heading and rows, by its name
    first: dt.date  # of the data
    last: dt.date

    def named_tables(self, study: str) -> dict[str, Table]:
        """Each under its own name, which may be that of the input that takes it."""
        return {name: rows for name, (_, rows) in self.shown.items()}


def measure(study: Study) -> LastDayFindings:
    shows = dict(study.shows)
    for shown in shows.values():
        _check(shown, study.plan)
    # A first run finds the last day, so that the second warns of that day alone.
    covered = study.runner.run(study.schedule, Request([study.plan.main], end=study.end))
    first, last = day_date(covered.segments[0].days[0]), day_date(covered.segments[-1].days[-1])
    sources = [shown.source for shown in shows.values()]
    run = study.noted(study.runner.run(study.schedule, Request(sources, last, last)))
    study.span = f"on {last}"
    tables = {
        str(name): (shown.says, run.table(shown.source).select(shown.columns))
        for name, shown in shows.items()
    }
    _, main = next(iter(tables.values()))
    return LastDayFindings(table=main, rows=[], by=[], shown=tables, first=first, last=last)


def _check(shown: ShownTable, plan: Plan) -> None:
    if shown.source not in plan.tables:
        cause = f"there is no table '{shown.source}'"
        raise SpecError(cause, place_of(shown.source), suggest(shown.source, plan.tables))
    output = plan.outputs.get(shown.source)
    known = visible(output.schema if output else plan.tables[shown.source].schema)
    for name in shown.columns:
        if name not in known:
            cause = f"'{shown.source}' has no column '{name}'"
            raise SpecError(cause, place_of(name), suggest(name, known))

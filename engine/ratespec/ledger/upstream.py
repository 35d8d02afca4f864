"""Upstream benchmarks: published in the ledger, or received as another administrator's values."""

from __future__ import annotations

import datetime as dt
import math

import numpy as np

from ratespec.execution.output_tables import as_output
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.ledger.differences import printed_rows
from ratespec.ledger.evidence import Evidence
from ratespec.ledger.history import reaches
from ratespec.ledger.records import Record, received
from ratespec.ledger.specs import DayRules, published_declarations, upstream_plan
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.plan.model import OutputPlan
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.table import Table


class Offered:
    """The values of one upstream benchmark that the user's folder gives as published."""

    def __init__(self, dataset: Dataset, rules: DayRules, benchmark: str) -> None:
        self.dataset, self.benchmark = dataset, benchmark
        self.plan = plan = upstream_plan(rules.planner, benchmark)
        self.calendar = dataset.calendar(plan.calendar)
        self.notices: list[Notice] = []
        self.tables = {
            name: as_output(plan, name, Table(plan.tables[name].schema, table.frame), -math.inf)
            for name, table in read_published(dataset, plan, self.calendar, self.notices).items()
            if plan.outputs[name].clock == "date"
        }

    def on(self, date: dt.date) -> dict[str, Table]:
        day = day_number(date)
        tables = {name: t.where(t.frame["date"] == day) for name, t in self.tables.items()}
        return {name: table for name, table in tables.items() if len(table)}

    def departs_from(self, view: View, record: Record) -> bool:
        return not all(
            name in record.outputs
            and _same(self.plan.outputs[name], view.table(record.outputs[name]), table)
            for name, table in self.on(record.date).items()
        )

    def receive(
        self, view: View, evidence: Evidence, first: float, last: dt.date, by: str
    ) -> list[Notice]:
        """Store those of these days that are news to the ledger."""
        name, ledger, notices = received(self.benchmark), view.ledger, list(self.notices)
        days = np.unique(np.concatenate([[], *(t.frame["date"] for t in self.tables.values())]))
        for date in map(day_date, days[(first <= days) & (days <= day_number(last))].tolist()):
            if own := view.on(self.benchmark, date):
                topic = f"{name} differs from the ledger's {self.benchmark}, which is used"
                notices += [Notice(str(date), topic=topic)] * self.departs_from(view, own)
                continue
            earlier = view.on(name, date)
            if earlier and not self.departs_from(view, earlier):
                continue
            if earlier:
                topic = f"{name} has changed, and its new values are used from now on"
                notices.append(Notice(str(date), topic=topic))
            outputs = {output: ledger.put_table(rows) for output, rows in self.on(date).items()}
            files = published_declarations(self.plan)
            record = Record(
                "receive",
                name,
                date,
                earlier.revision + 1 if earlier else 1,
                by,
                inputs=evidence.store(self.dataset, files, self.calendar, date, {}),
                outputs=(earlier.outputs if earlier else {}) | outputs,
            )
            ledger.append(record)
            notices.append(Notice(f"{self.benchmark} is taken from {name}, as given", False))
        return notices


def first_needed(rules: DayRules, dataset: Dataset, benchmark: str, date: dt.date) -> float:
    """The earliest day of an upstream benchmark that a day can read."""
    firsts = [
        -math.inf if reach.windows else reach.first
        for name, reach in reaches(rules, dataset.calendar(rules.plan.calendar), date).items()
        if name.startswith(f"{benchmark}.")
    ]
    return min(firsts, default=math.inf)


def _same(output: OutputPlan, stored: Table, offered: Table) -> bool:
    """A file of official values need not name methods as the ledger does."""
    names = [n for n in output.schema if n != output.method and n in stored.schema]
    names = [name for name in names if not np.isnan(offered.frame[name]).all()]
    ours, theirs = (
        sorted(tuple(row.values()) for row in printed_rows(table.select(names)))
        for table in (stored, offered)
    )
    return ours == theirs

"""Find the rows that a `published_` table should have on a day, and warn of those that it lacks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ratespec.errors import RatespecError
from ratespec.execution.coverage import dates_with_data
from ratespec.execution.execute import execute
from ratespec.execution.job import Job
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.respell import spelled_like
from ratespec.notices import Notice
from ratespec.plan.model import OutputPlan, Plan, Stage, TablePlan, by_benchmark
from ratespec.tables.cells import day_date, show_cell
from ratespec.tables.days import among, distinct_days
from ratespec.tables.grouping import match_rows
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_KEYS_SHOWN = 10


def missing_key_notices(dataset: Dataset, job: Job, shown: Array) -> list[Notice]:
    """Warn of each given day that lacks rows, except in the history before the first deal."""
    notices: list[Notice] = []
    for name in sorted(job.published.keys() & job.plan.reach(job.wanted)):
        given = job.published[name]
        first_deal = dates_with_data(dataset, job.plan, job.calendar, {}).min(initial=np.inf)
        days = shown if np.isinf(first_deal) else shown[shown >= first_deal]
        days = days[among(days, given.frame["date"])]
        if (expected := expected_rows(dataset, job.plan, job.calendar, name, days)) is not None:
            notices += keys_left_out(job.plan, job.plan.outputs[name], expected, given)
    return notices


def keys_left_out(plan: Plan, output: OutputPlan, expected: Table, given: Table) -> list[Notice]:
    """One warning for each day on which `given` lacks some of the expected rows."""
    given = spelled_like(given, expected, output.keys)
    columns, ours, theirs = ["date", *output.keys], expected.frame, given.frame
    matches = match_rows(
        [ours[c] for c in columns], [theirs[c] for c in columns], ours.size, theirs.size
    )
    lacking, notices = ours.where(matches.first() < 0), []
    topic = f"{plan.spec.benchmark}'s {output.name} are given as published, but rows are missing"
    for day in distinct_days(lacking["date"]).tolist():
        rows = lacking.where(lacking["date"] == day)
        keys = [
            " ".join(show_cell(rows[key][row], expected.schema[key]) for key in output.keys)
            for row in range(min(rows.size, _KEYS_SHOWN))
        ]
        more = f" and {rows.size - len(keys):,} more" if rows.size > len(keys) else ""
        notices.append(Notice(f"{day_date(day)} lacks {', '.join(keys)}{more}", True, topic, day))
    return notices


def expected_rows(
    dataset: Dataset, plan: Plan, calendar: Calendar, output: str, days: Array
) -> Table | None:
    """An output's keys on these days, or None unless lists and reference tables decide them."""
    if not len(days) or not (table := _deciding_steps(plan, output)):
        return None
    read = plan.reach({source.table for source in table.sources})
    tables = [each for stage in plan.stages for each in stage.tables if each.name in read]
    dated = {name for name, each in plan.inputs.items() if each.declaration.date_column}
    if table.looks_back or by_benchmark(read - plan.lists.keys()):
        return None
    if not read.isdisjoint({table.name, *dated, *plan.remembered, *plan.outputs}):
        return None
    tables.append(table)
    stages = [Stage([each], recurrent=False) for each in tables]
    cut = replace(plan, tables={each.name: each for each in tables}, outputs={}, stages=stages)
    job = Job(cut, calendar, days, {table.name}, use_sql=False)
    try:
        # With no cache, in which these rows would pass for the whole table.
        return execute(job, dataset).tables[table.name]
    except RatespecError:
        return None  # a day that is given needs none of the benchmark's inputs


def _deciding_steps(plan: Plan, output: str) -> TablePlan | None:
    """The table that an output's rows come from, up to its last step that decides their keys."""
    table, keys = plan.tables[output], set(plan.outputs[output].keys)
    while keys and not table.rule.every:
        ops = list(table.ops)
        while ops and ops[-1].keeps_rows and keys.isdisjoint(ops[-1].writes):
            ops.pop()
        source = table.start[0] if table.rule.source else None
        if ops or not source or source.kind != "today" or source.table not in plan.tables:
            schema = ops[-1].after if ops else table.start_schema
            if not {"date", *keys} <= schema.keys():
                return None
            rule = table.rule.model_copy(update={"keys": None})
            return replace(table, rule=rule, ops=ops, schema=schema)
        table = plan.tables[source.table]
    return None

"""Which days a run covers, and the notices about their data, versions and given rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ratespec.errors import Argument, InputError, RatespecError
from ratespec.execution.execute import execute
from ratespec.execution.job import Job
from ratespec.execution.run import Request
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.inputs.respell import spelled_like
from ratespec.inputs.stray_dates import refuse_stray_dates
from ratespec.notices import Notice
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import OutputPlan, Plan, Stage, TablePlan, by_benchmark
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import broken_seals, is_sealed
from ratespec.plan.slips import own_slips
from ratespec.spec.calendars import how_to_add_a_year
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.model import Spec
from ratespec.tables.cells import day_date, day_number, show_cell
from ratespec.tables.days import among, distinct_days, without
from ratespec.tables.grouping import match_rows
from ratespec.tables.table import Table
from ratespec.tables.types import Array

MAX_YEARS = 60  # a longer run comes from a mistyped year
CALENDAR_NOTICE_DAYS = 60  # how long before a calendar's end a run starts to mention it

_KEYS_SHOWN = 10


def has_own_inputs(dataset: Dataset, plans: Sequence[Plan]) -> bool:
    """Whether the dataset has any of the tables that these plans compute their values from."""
    return any(
        dataset.files(name, plan.spec.inputs[name])
        for plan in plans
        for name in leading_inputs(plan.spec)
    )


def leading_inputs(spec: Spec) -> list[str]:
    """The inputs that decide a spec's days, or else those that it cannot run without."""
    needed = [str(name) for name, table in spec.inputs.items() if not table.optional]
    return [str(name) for name in spec.covers if name in spec.inputs] or needed


def given_throughout(plan: Plan, published: Mapping[str, Table], days: Array) -> frozenset[str]:
    """The tables that are published on all the days, and that need no earlier day of their own."""
    names = {stage.tables[0].name for stage in plan.stages if not stage.recurrent} & set(published)
    return frozenset(n for n in names if not len(without(days, published[n].frame["date"])))


def covered_days(
    dataset: Dataset,
    schedule: Schedule,
    calendars: Mapping[Plan, Calendar],
    published: Mapping[Plan, Mapping[str, Table]],
    request: Request,
    *,
    may_be_empty: bool,
) -> Array:
    """The business days to compute: from the data's first date to the last one that is shown."""
    if request.days is not None:
        return np.array(sorted(map(day_number, request.days)), np.float64)
    dates = distinct_days(
        np.concatenate(
            [dates_with_data(dataset, *pair, published[pair[0]]) for pair in calendars.items()]
        )
    )
    where = str(dataset.folder or Argument("inputs"))
    if not len(dates):
        if may_be_empty:
            return dates
        plan, calendar = list(calendars.items())[-1]
        for name in leading_inputs(plan.spec):
            dataset.load(plan.inputs[name], calendar)  # a missing table says so itself
        for other in plan.covered_by:
            tables = [*other.spec.covers, published_names(other.spec, other.main)[0]]
            cause = f"{other.spec.benchmark}, which gives {plan.spec.benchmark} its days, has none"
            raise InputError(cause, where, f"Add {' or '.join(tables)}, dated on a business day.")
        cause = f"{' and '.join(plan.spec.covers)} has no rows on a business day"
        given = [Argument("inputs", key=name) for name in plan.spec.covers if name in dataset.paths]
        raise InputError(cause, ", ".join(map(str, given)) or where, "Check the dates in the file.")
    for plan, calendar in calendars.items():
        for name in plan.covering_inputs:
            if dataset.files(name, plan.spec.inputs[name]):
                refuse_stray_dates(dataset, plan.inputs[name], calendar)
    first, last = day_date(dates[0]), day_date(dates[-1])
    if last.year - first.year > MAX_YEARS:
        cause = f"the data runs from {first} to {last}, which is over {MAX_YEARS} years"
        raise InputError(cause, where, "Look for a mistyped year.")
    span = np.arange(dates[0], min(dates[-1], day_number(request.end or last)) + 1)
    is_open = {plan.loaded: calendar.is_open(span) for plan, calendar in calendars.items()}
    opens = [is_open[schedule.on(day_date(day))][n] for n, day in enumerate(span.tolist())]
    days = span[np.array(opens, np.bool_)]
    if not may_be_empty and not (days >= day_number(request.start or first)).any():
        asked = " to ".join(
            dict.fromkeys(str(d) for d in (request.start or first, request.end or last))
        )
        remedy = f"The data covers the business days from {first} to {last}."
        raise InputError(f"there is no business day with data in {asked}", remedy=remedy)
    return days


def dates_with_data(
    dataset: Dataset, plan: Plan, calendar: Calendar, published: Mapping[str, Table]
) -> Array:
    """The business days that have rows in what `covers` names, or in published values."""
    dates = [table.days for table in dataset.load_covers(plan, calendar).values()]
    dates += [
        rows.frame["date"] for name, rows in published.items() if not plan.tables[name].rule.every
    ]
    for other in plan.covered_by:
        theirs = dataset.calendar(other.calendar)
        given = read_published(dataset, other, theirs, [])
        dates.append(dates_with_data(dataset, other, theirs, given))
    joined = np.concatenate([np.empty(0), *dates])
    return joined[calendar.is_open(joined)]


def coverage_notices(job: Job, shown: Array) -> list[Notice]:
    """The plan's own remarks, and dates that are outside the calendar or near its end."""
    calendar, dates = job.calendar, list(map(day_date, shown.tolist()))
    notices = [Notice(problem.cause) for problem in job.plan.remarks]
    if years := sorted({date.year for date in dates if not calendar.covers(date)}):
        span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
        notices.append(
            Notice(
                f"the {calendar.name} calendar covers {calendar.years_text}, so in {span} only "
                f"weekends are known. {how_to_add_a_year(calendar)}"
            )
        )
    if dates and calendar.covers(dates[-1]):
        end = calendar.known_until(dates[-1])
        if (end - dates[-1]).days <= CALENDAR_NOTICE_DAYS:
            text = f"the {calendar.name} calendar ends on {end}. {how_to_add_a_year(calendar)}"
            notices.append(Notice(text, False))
    return notices


def out_of_force_notices(schedule: Schedule, job: Job, shown: Array) -> list[Notice]:
    """Warn of the days on which no version was in force."""
    dates = [date for date in map(day_date, shown.tolist()) if not schedule.in_force(date)]
    if schedule.pinned or not dates:
        return []
    cause = f"no version of {schedule.benchmark} was in force from {dates[0]} to {dates[-1]}"
    return [Notice(f"{cause}, so {job.plan.spec.version} is used")]


def quiet_day_notices(dataset: Dataset, job: Job, shown: Array) -> list[Notice]:
    """Note each business day with no rows, since a missing download looks like a quiet day."""
    quiet = without(shown, dates_with_data(dataset, job.plan, job.calendar, job.published))
    topic = f"{' and '.join(job.plan.spec.covers)} has no rows on a business day"
    return [Notice(str(day_date(day)), False, topic, day) for day in quiet.tolist()]


def seal_notices(loaded: LoadedSpec, library: Library) -> list[Notice]:
    """Warn if a sealed version has been edited. A what-if is marked as such already."""
    is_as_filed = loaded.files and not loaded.settings
    return [Notice(found.cause) for found in broken_seals(loaded, library)] if is_as_filed else []


def slip_notices(loaded: LoadedSpec, planner: Planner) -> list[Notice]:
    """Note the slips of a version that can still be mended. A ledger's copy has no files."""
    if not loaded.files or loaded.settings or is_sealed(loaded, planner.library):
        return []
    topic = f"validate warns of {loaded.spec.label}"
    return [Notice(f"{s.where}: {s.cause}", False, topic) for s in own_slips(loaded, planner)]


def correction_notices(loaded: LoadedSpec, library: Library, is_upstream: bool) -> list[Notice]:
    """Say that a correction is not used, or that an upstream benchmark uses one."""
    spec = loaded.spec
    if spec.corrects and is_upstream:
        text = f"{spec.label} is used upstream, as it corrects {spec.corrected_version}"
        return [Notice(text, False)]
    if not (found := library.correction_not_taken(loaded)):
        return []
    corrected, correction = (version.header.label for version in found)
    if corrected == spec.label:
        text = f"{correction} corrects {corrected}, which keeps its own rules here"
    else:
        text = f"{correction} corrects {corrected}, but {spec.label} extends it uncorrected"
    return [Notice(text, False)]


def history_notices(job: Job) -> list[Notice]:
    """Warn when a version looks back at something that the one before it did not keep."""
    plan = job.plan
    reached = plan.reach(job.wanted)
    read: dict[str, set[str]] = {name: set() for name in reached & plan.remembered}
    for table in (plan.tables[name] for name in reached & set(plan.tables)):
        for source in table.sources:
            if source.table in read:
                read[source.table] |= (source.columns or set()) & set(plan.schema_of(source.table))
        for op in table.ops:
            if op.earlier_columns:
                read[table.name] |= op.earlier_columns
    lost = []
    for name, columns in sorted(read.items()) if job.history else []:
        held = job.history.get(name)
        if held is not None:
            lost += [f"{name}.{column}" for column in sorted(columns - set(held.schema))]
        elif not (name in plan.tables and plan.tables[name].rule.every):
            lost.append(name)
    text = (
        f"{plan.spec.label} starts on {day_date(job.days[0])} with no history of {', '.join(lost)}"
    )
    return [Notice(text)] if lost else []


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

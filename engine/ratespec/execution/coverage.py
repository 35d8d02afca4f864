"""Which days a run covers, and what must be said about them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ratespec.errors import Argument, InputError
from ratespec.execution.job import Job
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.stray_dates import refuse_stray_dates
from ratespec.notices import Notice
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.plan.seals import broken_seals
from ratespec.spec.calendars import how_to_add_a_year
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.days import distinct_days, without
from ratespec.tables.table import Table
from ratespec.tables.types import Array

if TYPE_CHECKING:
    from ratespec.execution.run import Request

MAX_YEARS = 60  # a longer run comes from a mistyped year
CALENDAR_NOTICE_DAYS = 60  # how long before a calendar's end a run starts to mention it


def has_own_inputs(dataset: Dataset, plans: Sequence[Plan]) -> bool:
    return any(dataset.files(n, plan.spec.inputs[n]) for plan in plans for n in plan.spec.covers)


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
    if not len(dates):
        if may_be_empty:
            return dates
        plan, calendar = list(calendars.items())[-1]
        for name in plan.spec.covers:
            dataset.load(plan.inputs[name], calendar)  # a missing table says so itself
        cause = f"{' and '.join(plan.spec.covers)} has no rows on a business day"
        raise InputError(
            cause, str(dataset.folder or Argument("inputs")), "Check the dates in the file."
        )
    for plan, calendar in calendars.items():
        for name in plan.spec.covers:
            if dataset.files(name, plan.spec.inputs[name]):
                refuse_stray_dates(dataset, plan.inputs[name], calendar)
    first, last = day_date(dates[0]), day_date(dates[-1])
    if last.year - first.year > MAX_YEARS:
        cause = f"the data runs from {first} to {last}, which is over {MAX_YEARS} years"
        raise InputError(
            cause, str(dataset.folder or Argument("inputs")), "Look for a mistyped year."
        )
    span = np.arange(dates[0], min(dates[-1], day_number(request.end or last)) + 1)
    is_open = {plan.loaded: calendar.is_open(span) for plan, calendar in calendars.items()}
    days = (
        span[[is_open[schedule.on(day_date(day))][n] for n, day in enumerate(span.tolist())]]
        if len(span)
        else span
    )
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
    own = [
        plan.inputs[name]
        for name in plan.spec.covers
        if dataset.files(name, plan.spec.inputs[name])
    ]
    dates = [dataset.load(table, calendar).days for table in own]
    dates += [
        rows.frame["date"] for name, rows in published.items() if not plan.tables[name].rule.every
    ]
    joined = np.concatenate([np.empty(0), *dates])
    return joined[calendar.is_open(joined)]


def coverage_notices(job: Job, shown: Array) -> list[Notice]:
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
    dates = [date for date in map(day_date, shown.tolist()) if not schedule.in_force(date)]
    if schedule.pinned or not dates:
        return []
    cause = f"no version of {schedule.benchmark} was in force from {dates[0]} to {dates[-1]}"
    return [Notice(f"{cause}, so {job.plan.spec.version} is used")]


def quiet_day_notices(dataset: Dataset, job: Job, shown: Array) -> list[Notice]:
    """The fallbacks are there for a quiet day, but a missing download looks the same."""
    quiet = without(shown, dates_with_data(dataset, job.plan, job.calendar, job.published))
    topic = f"{' and '.join(job.plan.spec.covers)} has no rows on a business day"
    return [Notice(str(day_date(day)), False, topic, day) for day in quiet.tolist()]


def seal_notices(loaded: LoadedSpec, library: Library) -> list[Notice]:
    """An edited file must not pass for the approved version. A what-if is marked already."""
    is_as_filed = loaded.files and not loaded.settings
    return [Notice(found.cause) for found in broken_seals(loaded, library)] if is_as_filed else []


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
    """Say so when a version looks back at something that the one before it did not keep."""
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

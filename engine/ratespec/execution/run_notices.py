"""A run's warnings and notes about its calendar, its quiet days and the versions that it uses."""

from __future__ import annotations

from dataclasses import replace

from ratespec.execution.coverage import dates_with_data
from ratespec.execution.job import Demand, Job
from ratespec.inputs.dataset import Dataset
from ratespec.notices import Notice
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import broken_seals, is_sealed
from ratespec.plan.slips import own_slips
from ratespec.spec.calendars import how_to_add_a_year
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.tables.cells import day_date
from ratespec.tables.days import without
from ratespec.tables.types import ROW, Array

CALENDAR_NOTICE_DAYS = 60  # how long before a calendar's end a run starts to mention it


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
    if not job.history:
        return []
    plan = job.plan
    reached = plan.reach(job.wanted)
    read: dict[str, set[str]] = {name: set() for name in reached & plan.remembered}
    used = Demand(replace(job, traced_days=None)).source_columns
    periodic = {name for name, table in plan.tables.items() if table.rule.every}
    for table in (plan.tables[name] for name in reached & set(plan.tables)):
        for source in (source for source in table.sources if source.table in read):
            columns = source.columns or set()
            if source.columns is None and (source.reads_earlier or source.table in periodic):
                columns = set(used.get(source, ())) - {ROW}
            read[source.table] |= columns & set(plan.schema_of(source.table))
        for op in table.ops:
            if op.earlier_columns:
                read[table.name] |= op.earlier_columns
    lost = []
    for name, columns in sorted(read.items()):
        held = job.history.get(name)
        if held is not None:
            lost += [f"{name}.{column}" for column in sorted(columns - set(held.schema))]
        elif name not in periodic:
            lost.append(name)
    text = (
        f"{plan.spec.label} starts on {day_date(job.days[0])} with no history of {', '.join(lost)}"
    )
    return [Notice(text)] if lost else []

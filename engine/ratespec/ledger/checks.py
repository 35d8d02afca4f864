"""The checks before a day is stored.

A `check_` function raises an error. Most others list cases of a finding that may be accepted.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from ratespec.errors import Argument, LedgerError, Problem, RatespecError
from ratespec.execution.missing_rows import expected_rows, keys_left_out
from ratespec.execution.output_tables import missing_values
from ratespec.execution.source_rows import period_start
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.ledger.day import ComputedDay, compute_day
from ratespec.ledger.records import Record
from ratespec.ledger.specs import CompiledSpec, lineage, stored_spec
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.stored_inputs import (
    is_daily,
)
from ratespec.ledger.view import View
from ratespec.measures.gaps import date_span
from ratespec.notices import Notice
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import broken_seals, lost_versions
from ratespec.spec.calendars import how_to_add_a_year
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.tables.cells import day_date, day_number, show, show_cell
from ratespec.tables.frame import gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.numbers import rounded_text, settle
from ratespec.tables.table import Table
from ratespec.tables.types import Array

# A file runs past a day if it has a date this near to it, or this many dates. Less may be a typo.
_NEARBY_BUSINESS_DAYS = 5
_SEVERAL_DATES = 3


def check_publishable(schedule: Schedule, library: Library) -> None:
    """Refuse a what-if, a draft or a broken seal."""
    if schedule.settings:
        remedy = (
            f"Leave out {Argument('parameters')}. To change a parameter, approve a new version."
        )
        raise LedgerError("a what-if cannot be published", remedy=remedy)
    check_approved(schedule.versions, library)


def check_approved(versions: Iterable[LoadedSpec], library: Library) -> None:
    """Refuse a draft, or a broken seal of these versions or of those that they correct."""
    problems = []
    for loaded in versions:
        if loaded.spec.status == "draft":
            remedy = "Once it is approved, give it that status and an 'effective_from' date."
            raise LedgerError(
                f"{loaded.spec.label} is a draft, so it cannot be published", None, remedy
            )
        benchmark = loaded.spec.benchmark
        problems += lost_versions(library, benchmark) + broken_seals(loaded, library)
        for corrected in lineage(library, benchmark, loaded.spec.corrected_version):
            problems += broken_seals(library.load(f"{benchmark}@{corrected}"), library)
    if problems:
        raise LedgerError.of(problems)


def check_year(calendar: Calendar, date: dt.date) -> None:
    if not calendar.covers(date):
        years = calendar.years_text
        cause = f"{date} is outside the {calendar.name} calendar, which covers {years}"
        raise LedgerError(cause, remedy=how_to_add_a_year(calendar))


def today() -> dt.date:
    return dt.date.today()


def future_day(date: dt.date) -> list[str]:
    return [f"{date} is after today, {today()}"] if date > today() else []


def is_closed(calendar: Calendar, date: dt.date) -> bool:
    return not calendar.is_open(np.array([float(day_number(date))]))[0]


def check_follows(latest: Record, calendar: Calendar, date: dt.date) -> None:
    """Refuse any date but the business day after the latest published one."""
    due = day_date(calendar.following(np.array([float(day_number(latest.date))]))[0])
    if date < due:
        cause = f"{latest.benchmark} is published up to {latest.date}, so {date} cannot be added"
        raise LedgerError(cause, remedy=f"Days are published in order, and the next is {due}.")
    if date > due:
        cause = f"{due} would be skipped: {latest.benchmark} is published up to {latest.date}"
        remedy = (
            "Publish it first, "
            f"or back-fill with {Argument('start', due)} {Argument('end', date)}. "
            "If the market was closed, add the day to the holidays table."
        )
        raise LedgerError(cause, remedy=remedy)


def out_of_force(planner: Planner, schedule: Schedule, date: dt.date) -> list[str]:
    """Find whether a pinned version is not the one in force on a date."""
    spec, library = schedule.on(date).spec, planner.library
    if not schedule.pinned:
        return []
    if spec.is_inferred:
        return [f"{date}: {spec.label} is inferred. To adopt it: ratespec new {spec.label}"]
    if not schedule.in_force(date):
        start, end = spec.effective_from, spec.effective_to
        span = f"from {start or 'no date'}" + (f" to {end}" if end else "")
        return [f"{date}: {spec.label} is in force {span}"]
    others = library.timeline(spec.benchmark) if spec.benchmark in library.benchmarks() else []
    return [
        f"{date}: {other.header.label} took over from {spec.label} on {start}"
        for other in others
        if (start := other.header.effective_from)
        and other.header.version != spec.version
        and (spec.effective_from or start) < start <= date
    ][:1]


def earlier_version(
    ledger: LedgerStore, earlier: Record | None, compiled: CompiledSpec, library: Library
) -> list[str]:
    """Find whether a day would go back to an older version, as when a folder is forgotten."""
    spec = compiled.plan.spec
    if earlier is None or earlier.version == spec.version:
        return []
    was = stored_spec(ledger, earlier).spec
    if was.version not in (path.stem for path in library.files(spec.benchmark)):
        why = "is in none of the folders of methodologies"
    elif spec.is_inferred:
        return []  # it has no dates, and `out_of_force` objects to it
    elif (was.effective_from or dt.date.min) > (spec.effective_from or dt.date.min):
        why = f"took effect later, on {was.effective_from}"
    else:
        return []
    return [f"{spec.label} would be used, but {earlier.date} has {was.label}, which {why}"]


def same_logic(ledger: LedgerStore, record: Record, compiled: CompiledSpec) -> bool:
    """Whether a record was computed with this spec's logic.

    The stored text is hashed again, in case this release hashes in another way.
    """
    if ledger.get(record.spec) == compiled.text:
        return True
    return stored_spec(ledger, record).logic_hash == compiled.plan.loaded.logic_hash


def edited_spec(ledger: LedgerStore, earlier: Record | None, compiled: CompiledSpec) -> list[str]:
    """Find whether a version's logic has changed since an earlier record."""
    spec = compiled.plan.spec
    if earlier is None or earlier.version != spec.version or same_logic(ledger, earlier, compiled):
        return []
    return [f"{spec.label} differs from the {spec.label} that {earlier.date} was published with"]


def missing_deals(
    dataset: Dataset, plan: Plan, calendar: Calendar, date: dt.date
) -> tuple[bool, list[str]]:
    """Whether the day has no rows, and any sign that this is a mistake and not a quiet day."""
    if not (present := dataset.load_covers(plan, calendar)):
        return True, [f"{date}: there is no {' or '.join(plan.spec.covers)} table"]
    days = np.concatenate([table.days for table in present.values()])
    day = day_number(date)
    if day in days or not len(days) or _runs_through(days, date, calendar):
        return day not in days, []
    if days.max() < day:
        edge = f"ends on {day_date(days.max())}"
    elif days.min() > day:
        edge = "starts later"
    else:
        before, after = day_date(days[days < day].max()), day_date(days[days > day].min())
        edge = f"has nothing between {before} and {after}, one of which may be mistyped"
    return True, [f"{date}: {' and '.join(present)} {edge}"]


def _runs_through(days: Array, date: dt.date, calendar: Calendar) -> bool:
    """Whether a table's dates show that it runs through a day on which it has no rows."""
    day = day_number(date)
    first = last = np.array([float(day)])
    for _ in range(_NEARBY_BUSINESS_DAYS):
        first, last = calendar.preceding(first), calendar.following(last)
    if date <= today():
        days = days[days <= day_number(today())]  # no deal has been done after today
    return all(
        ((first <= dates) & (dates <= last)).any() or len(set(dates.tolist())) >= _SEVERAL_DATES
        for dates in (days[days < day], days[days > day])
    )


def other_days_only(day: ComputedDay) -> list[Notice]:
    """Point out optional tables that have rows only for other days, and so may be left over."""
    notices = []
    for name, table in day.compiled.plan.inputs.items():
        is_given = name in day.compiled.reached and name not in day.dataset.stored
        if not (is_given and table.declaration.optional and is_daily(table.declaration)):
            continue
        days = day.dataset.load(table, day.calendar).days
        if len(days) and day_number(day.date) not in days:
            topic = f"{name} has rows only for other days ({date_span(days)})"
            is_stale = not _runs_through(days, day.date, day.calendar)
            notices.append(Notice(f"none on {day.date}", is_stale, topic))
    return notices


def why_unavailable(day: ComputedDay) -> Iterator[Notice]:
    """The spec's reasons, the tables that are absent, and the run's other warnings."""
    plan, state = day.compiled.plan, day.run.state
    for name, output in plan.outputs.items():
        if column := output.model.reason:
            empty = state[name].where(np.isnan(state[name].frame[output.value]))
            yield from (Notice(f"{name}: {why}") for why in empty.cells(column) if why)
    for name, table in plan.inputs.items():
        if name in day.compiled.reached and not day.dataset.files(name, table.declaration):
            yield Notice(f"there is no {name} table")
    listed = {n for name in plan.outputs for n in missing_values(plan, name, state[name])}
    yield from (n for n in day.run.notices if n.is_warning and n not in listed)
    yield from other_days_only(day)


def unavailable(day: ComputedDay) -> list[str]:
    """List the day's rows that have no value."""
    plan = day.compiled.plan
    return [
        f"{name} {notice.text}"
        for name in plan.outputs
        for notice in missing_values(plan, name, day.run.state[name])
    ]


def large_moves(view: View, day: ComputedDay, replaced: Record | None = None) -> list[str]:
    """List the values that move by more than the spec's limit.

    A move is from the day or period before. On a benchmark's first day it is from the revision
    `replaced`.
    """
    return [
        f"{name} {day.date} {move}"
        for name, output in day.compiled.plan.outputs.items()
        if output.max_move_bp is not None and len(day.run.tables[name])
        for record in _records_before(view, day, name) or filter(None, [replaced])
        if name in record.outputs
        for move in _moves(output, view.table(record.outputs[name]), day.run.tables[name])
    ]


def _records_before(view: View, day: ComputedDay, output: str) -> list[Record]:
    """The day before; or each day of the period before, since any one may have its rows."""
    benchmark, every = day.compiled.plan.spec.benchmark, day.compiled.plan.tables[output].rule.every
    if not every:
        return list(filter(None, [view.latest(benchmark, day.date)]))
    last = period_start(day_number(day.date), every) - 1
    return view.between(benchmark, day_date(period_start(last, every)), day_date(last))


def _moves(output: OutputPlan, old: Table, new: Table) -> list[str]:
    keys, value, limit = output.keys, output.value, output.max_move_bp or 0
    was, now = old.frame.select([*keys, value]), new.frame
    rows = match_rows([now[k] for k in keys], [was[k] for k in keys], now.size, was.size).first()
    earlier = gather(was[value], rows)
    moves = settle((now[value] - earlier) * output.bp_per_unit)
    return [
        f"{' '.join(show_cell(now[key][row], new.schema[key]) for key in keys)}: "
        f"{show_cell(earlier[row], new.schema[value])} to "
        f"{show_cell(now[value][row], new.schema[value])}, "
        f"{'+' if moves[row] > 0 else ''}{rounded_text(moves[row], 2)} bp "
        f"against a limit of {show(limit)}"
        for row in np.flatnonzero(np.abs(moves) > limit)
    ]


def typed_outputs(day: ComputedDay) -> list[str]:
    """The outputs for which the day is typed: its rows come from a `published_` table."""
    plan, found = day.compiled.plan, []
    for name, table in read_published(day.dataset, plan, day.calendar, []).items():
        every = plan.tables[name].rule.every
        periods = {period_start(given, every) for given in table.frame["date"].tolist()}
        if period_start(day_number(day.date), every) in periods and len(day.run.state[name]):
            found.append(name)
    return found


def typed_cases(day: ComputedDay, outputs: list[str]) -> list[str]:
    """One line for each of these outputs, naming the table that gave it."""
    return [f"{day.date}: {_table_name(day, name)} gives the day's {name}" for name in outputs]


def check_complete(view: View, day: ComputedDay, outputs: list[str]) -> None:
    """Refuse typed values that would make some of an output's rows vanish."""
    plan, problems = day.compiled.plan, []
    remedy = (
        "Nothing is stored. Give every row of the day, leaving a value empty if there is none. "
        "To set one value, take the day out of that table and use `ratespec override`."
    )
    for name in outputs:
        if (expected := _expected_rows(view, day, name)) is not None:
            lacking = keys_left_out(plan, plan.outputs[name], expected, day.run.state[name])
            problems += [Problem(n.text, _table_name(day, name), remedy) for n in lacking]
    if problems:
        raise LedgerError.of(problems)


def _expected_rows(view: View, day: ComputedDay, name: str) -> Table | None:
    """The rows that an output should have. If deals decide the main table's, compute them."""
    plan, today = day.compiled.plan, np.array([float(day_number(day.date))])
    expected = expected_rows(day.dataset, plan, day.calendar, name, today)
    if expected is None and name == plan.main:
        with suppress(RatespecError):  # values may be typed because the day cannot be computed
            computed = compute_day(view, day.compiled, day.dataset, day.date, typed="ignored")
            return computed.run.state[name]
    return expected


def _table_name(day: ComputedDay, output: str) -> str:
    names = published_names(day.compiled.plan.spec, output)
    return next(name for name in names if day.dataset.files(name, day.compiled.declarations[name]))

"""What is looked at before a day is stored."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

import numpy as np

from ratespec.errors import RatespecError, mistake
from ratespec.finance.calendar import Calendar
from ratespec.ledger.day import Day
from ratespec.ledger.evidence import is_daily
from ratespec.ledger.markets import DayMarket
from ratespec.ledger.records import Record
from ratespec.ledger.specs import Rules
from ratespec.ledger.store import Ledger
from ratespec.ledger.view import View
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import broken_seals, lost_versions
from ratespec.running.notices import Notice
from ratespec.running.present import missing_values
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec, load_text
from ratespec.tables.cells import day_date, day_number, show, show_cell
from ratespec.tables.frame import gather
from ratespec.tables.keys import match_rows
from ratespec.tables.numbers import settle
from ratespec.tables.table import Table

_BP_IN = {"percent": 100, "bp": 1}


def check_publishable(schedule: Schedule, library: Library) -> None:
    if schedule.settings:
        remedy = "Leave out --set. To change a parameter, approve a new version."
        raise mistake("a what-if cannot be published", remedy=remedy)
    problems = lost_versions(library, schedule.benchmark)
    for loaded in schedule.versions:
        if loaded.spec.status == "draft":
            remedy = "Once it is approved, give it that status and an 'effective_from' date."
            raise mistake(
                f"{loaded.spec.label} is a draft, so it cannot be published", None, remedy
            )
        problems += broken_seals(loaded, library)
    if problems:
        raise RatespecError(*problems)


def check_year(calendar: Calendar, date: dt.date) -> None:
    if not calendar.covers(date):
        years = f"{calendar.first_year} to {calendar.last_year}"
        cause = f"{date} is outside the {calendar.name} calendar, which covers {years}"
        remedy = f"Add that year to calendars/{calendar.name}.yaml in your --methodologies folder."
        raise mistake(cause, remedy=remedy)


def is_closed(calendar: Calendar, date: dt.date) -> bool:
    return not calendar.is_open(np.array([float(day_number(date))]))[0]


def check_follows(latest: Record, calendar: Calendar, date: dt.date) -> None:
    due = day_date(calendar.following(np.array([float(day_number(latest.date))]))[0])
    if date < due:
        cause = f"{latest.benchmark} is published up to {latest.date}, so {date} cannot be added"
        raise mistake(cause, remedy=f"Days are published in order, and the next is {due}.")
    if date > due:
        cause = f"{due} would be skipped: {latest.benchmark} is published up to {latest.date}"
        remedy = (
            f"Publish it first, or back-fill with --from {due} --to {date}. "
            "If the market was closed, add the day to the holidays table."
        )
        raise mistake(cause, remedy=remedy)


def out_of_force(planner: Planner, schedule: Schedule, date: dt.date) -> list[str]:
    """For a pinned version. An unpinned run chooses its own, and says so if none is in force."""
    spec, library = schedule.on(date).spec, planner.library
    if not schedule.pinned:
        return []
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
    ledger: Ledger, earlier: Record | None, rules: Rules, library: Library
) -> list[str]:
    """A forgotten folder of methodologies must not put an old version back in force."""
    spec = rules.plan.spec
    if earlier is None or earlier.version == spec.version:
        return []
    was = load_text(ledger.get(earlier.spec).decode(), earlier.label).spec
    if was.version not in (path.stem for path in library.files(spec.benchmark)):
        why = "is in none of the folders of methodologies"
    elif (was.effective_from or dt.date.min) > (spec.effective_from or dt.date.min):
        why = f"took effect later, on {was.effective_from}"
    else:
        return []
    return [f"{spec.label} would be used, but {earlier.date} has {was.label}, which {why}"]


def same_logic(ledger: Ledger, record: Record, rules: Rules) -> bool:
    """The stored text is hashed afresh, so a release that hashes another way changes nothing."""
    text = ledger.get(record.spec)
    if text == rules.text:
        return True
    stored: LoadedSpec = load_text(text.decode(), record.label)
    return stored.logic_hash == rules.plan.loaded.logic_hash


def edited_spec(ledger: Ledger, earlier: Record | None, rules: Rules) -> list[str]:
    spec = rules.plan.spec
    if earlier is None or earlier.version != spec.version or same_logic(ledger, earlier, rules):
        return []
    return [f"{spec.label} differs from the {spec.label} that {earlier.date} was published with"]


def missing_deals(
    market: DayMarket, plan: Plan, calendar: Calendar, date: dt.date
) -> tuple[bool, list[str]]:
    """Whether the day has no rows, and why that looks like a slip and not a quiet market."""
    covers = plan.spec.covers
    present = [name for name in covers if market.files(name, plan.spec.inputs[name])]
    if not present:
        return True, [f"{date}: there is no {' or '.join(covers)} table"]
    days = np.concatenate([market.load(plan.inputs[name], calendar).days for name in present])
    day = day_number(date)
    if day in days or not len(days) or days.min() < day < days.max():
        return day not in days, []
    edge = f"ends on {day_date(days.max())}" if days.max() < day else "starts later"
    return True, [f"{date}: {' and '.join(present)} {edge}"]


def other_days_only(day: Day) -> list[Notice]:
    """An optional table may be left over from another day, and then looks like an empty one."""
    notices, today = [], day_number(day.date)
    for name, table in day.rules.plan.inputs.items():
        is_given = name in day.rules.reached and name not in day.market.stored
        if not (is_given and table.declaration.optional and is_daily(table.declaration)):
            continue
        days = day.market.load(table, day.calendar).days
        if len(days) and today not in days:
            span = " to ".join(dict.fromkeys(str(day_date(d)) for d in (days.min(), days.max())))
            topic = f"{name} has rows only for other days ({span})"
            notices.append(
                Notice(f"none on {day.date}", not days.min() < today < days.max(), topic)
            )
    return notices


def why_unavailable(day: Day) -> Iterator[Notice]:
    """The spec's reasons, the tables that are absent, and the run's other warnings."""
    plan, state = day.rules.plan, day.result.state
    for name, output in plan.outputs.items():
        if column := output.model.reason:
            empty = state[name].where(np.isnan(state[name].frame[output.value]))
            yield from (Notice(f"{name}: {why}") for why in empty.cells(column) if why)
    for name, table in plan.inputs.items():
        if name in day.rules.reached and not day.market.files(name, table.declaration):
            yield Notice(f"there is no {name} table")
    listed = {n for name in plan.outputs for n in missing_values(plan, name, state[name])}
    yield from (n for n in day.result.notices if n.is_warning and n not in listed)
    yield from other_days_only(day)


def unavailable(day: Day) -> list[str]:
    plan = day.rules.plan
    return [
        f"{name} {notice.text}"
        for name in plan.outputs
        for notice in missing_values(plan, name, day.result.state[name])
    ]


def large_moves(view: View, day: Day, replaced: Record | None = None) -> list[str]:
    """From the day before; on a benchmark's first day, from the revision that is `replaced`."""
    plan = day.rules.plan
    before = view.latest(plan.spec.benchmark, day.date) or replaced
    return [
        f"{name} {day.date} {move}"
        for name, output in plan.outputs.items()
        if output.max_move_bp is not None and before and name in before.outputs
        for move in _moves(output, view.table(before.outputs[name]), day.result.tables[name])
    ]


def _moves(output: OutputPlan, old: Table, new: Table) -> list[str]:
    keys, value, limit = output.keys, output.value, output.max_move_bp or 0
    was, now = old.frame.select([*keys, value]), new.frame
    rows = match_rows([now[k] for k in keys], [was[k] for k in keys], now.size, was.size).first()
    earlier = gather(was[value], rows)
    moves = settle((now[value] - earlier) * _BP_IN[output.model.unit or "bp"])
    return [
        f"{' '.join(show_cell(now[key][row], new.schema[key]) for key in keys)}: "
        f"{show_cell(earlier[row], new.schema[value])} to "
        f"{show_cell(now[value][row], new.schema[value])}, "
        f"{moves[row]:+.2f} bp against a limit of {show(limit)}"
        for row in np.flatnonzero(np.abs(moves) > limit)
    ]

"""Add days to the ledger, in order."""

from __future__ import annotations

import datetime as dt
from pathlib import Path

from ratespec.errors import Argument, LedgerError
from ratespec.execution.coverage import covered_days
from ratespec.execution.run import Request
from ratespec.finance.calendar import Calendar
from ratespec.inputs.published_values import read_published
from ratespec.ledger import checks
from ratespec.ledger.acceptance import Accept
from ratespec.ledger.day import compute_day, typed_rows_of
from ratespec.ledger.publisher import Publication, Publisher, PublishRequest
from ratespec.ledger.records import Record
from ratespec.ledger.replay import any_differences
from ratespec.ledger.store import LedgerStore, write
from ratespec.ledger.stored_inputs import DayDatasets, is_daily, open_datasets
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.table import stack


def publish(path: Path, request: PublishRequest) -> Publication:
    """Compute and store the requested days: all of them, or none."""
    request.check()
    return write(path, lambda ledger: _publish(ledger, request), create=True)


def _publish(ledger: LedgerStore, request: PublishRequest) -> Publication:
    with open_datasets(ledger, request.source) as datasets, open_datasets(ledger) as stored:
        publisher = Publisher(ledger, datasets, request)
        publisher.publication.is_new_ledger = not ledger.size
        dates = _business_days(publisher)
        if publisher.view.latest(publisher.benchmark) is None:
            _store_opening_history(publisher, dates[0])
        for done, date in enumerate(dates):
            if request.progress:
                request.progress(f"publish {publisher.benchmark}", done, len(dates))
            if record := publisher.view.on(publisher.benchmark, date):
                _check_unchanged(publisher, record, stored)
            else:
                _add_day(publisher, date)
        publication, plan = publisher.finish(), publisher.compiled_on(dates[-1]).plan
        days = publisher.view.between(publisher.benchmark, dates[0], dates[-1])
        tables = [ledger.table(day.outputs[plan.main]) for day in days if plan.main in day.outputs]
        publication.values = (plan.outputs[plan.main], stack(tables))
        publication.versions = {day.date: day.version for day in (*publication.stored, *days)}
        return publication


def _business_days(publisher: Publisher) -> list[dt.date]:
    request, latest = publisher.request, publisher.view.latest(publisher.benchmark)

    def calendar(date: dt.date) -> Calendar:
        compiled = publisher.compiled_on(date)
        return publisher.dataset_after(compiled, latest).calendar(compiled.plan.calendar)

    checks.check_year(calendar(request.end), request.end)
    checks.check_year(calendar(request.start), request.start)
    span = list(map(day_date, range(day_number(request.start), day_number(request.end) + 1)))
    open_days = {
        version: set(calendar(date).business_days(day_number(span[0]), day_number(span[-1])))
        for version, date in {request.schedule.on(date): date for date in span}.items()
    }
    dates = [date for date in span if day_number(date) in open_days[request.schedule.on(date)]]
    if not dates:
        when = f"on {request.start}" if len(span) == 1 else f"from {request.start} to {request.end}"
        raise LedgerError(f"the market is closed {when}", remedy="Give a business day.")
    return dates


def _store_opening_history(publisher: Publisher, first: dt.date) -> None:
    """Store the folder's earlier given days as opening history, as a full run would use them."""
    request, dataset, benchmark = publisher.request, publisher.datasets.given, publisher.benchmark
    plans = [request.planner.plan(loaded) for loaded in request.schedule.versions]
    calendars = {plan: dataset.calendar(plan.calendar) for plan in plans}
    published = {plan: read_published(dataset, plan, calendars[plan], []) for plan in plans}
    before = Request(end=first - dt.timedelta(1))
    days = covered_days(dataset, request.schedule, calendars, published, before, may_be_empty=True)
    earlier = list(map(day_date, days.tolist()))
    computed = [d for d in earlier if not publisher.is_given(publisher.compiled_on(d), dataset, d)]
    if computed:
        case = f"the data starts on {earlier[0]}, and `run` would build {first} on the days since"
        remedy = (
            f"Back-fill them with {Argument('start', computed[0])} {Argument('end', request.end)}."
        )
        publisher.publish_checks.note(Accept.no_history, [case], remedy)
        publisher.publish_checks.refuse_any()
    opening = [date for date in earlier if not computed or date > computed[-1]]
    earlier_notices = len(publisher.publication.notices)
    for done, date in enumerate(opening):
        if request.progress:
            request.progress("opening history", done, len(opening))
        day = publisher.compute(publisher.compiled_on(date), dataset, date, typed="with_methods")
        publisher.store(Record("opening", benchmark, date), day)
    # As in a run that shows only the later days, gaps in the opening history are not news.
    notices = publisher.publication.notices
    notices[earlier_notices:] = [
        notice for notice in notices[earlier_notices:] if notice.day is None
    ]


def _add_day(publisher: Publisher, date: dt.date) -> None:
    """Compute, check and store the next day."""
    compiled, latest = publisher.compiled_on(date), publisher.view.latest(publisher.benchmark)
    dataset = publisher.dataset_after(compiled, latest)
    if latest:
        checks.check_follows(latest, dataset.calendar(compiled.plan.calendar), date)
    day = publisher.compute(compiled, dataset, date, typed="without_methods")
    publisher.check(day, latest)
    if publisher.is_given(compiled, dataset, date):
        topic = f"{publisher.benchmark} is given as published, so it is stored and not computed"
        publisher.publication.notices.append(Notice(str(date), False, topic))
    publisher.store(Record("publish", publisher.benchmark, date), day)


def _check_unchanged(publisher: Publisher, record: Record, stored: DayDatasets) -> None:
    """Check that nothing about an already published day has changed.

    Reference tables grow with time, so they count only where they would change the day's values.
    """
    ledger, date = publisher.ledger, record.date
    compiled = publisher.compiled_on(date)
    remedy = (
        "Nothing is stored. To correct the day, "
        f"use `ratespec restate` with a {Argument('reason')}."
    )
    if record.version != compiled.plan.loaded.version or not checks.same_logic(
        ledger, record, compiled
    ):
        cause = f"{record.label}, was published with other rules: {record.version} as it then stood"
        raise LedgerError(cause, str(ledger.path), remedy)
    dataset = publisher.dataset_after(compiled, record)
    changed, tables = publisher.changed_inputs(record, dataset, stored), compiled.declarations
    differs = any(name not in tables or is_daily(tables[name]) for name in changed)
    if not differs:
        view = View(ledger, record.basis)
        day = compute_day(
            view, compiled, dataset, date, record.overrides, typed=typed_rows_of(record)
        )
        differs = bool(any_differences(view, record, day))
    if differs:
        what = f"different inputs: {', '.join(changed) or 'its columns or the calendar'}"
        raise LedgerError(f"{record.label}, was published from {what}", str(ledger.path), remedy)
    publisher.publication.unchanged.append(date)
    publisher.publication.notices += [
        Notice(f"{name} has changed since, but gives the same values", False) for name in changed
    ]

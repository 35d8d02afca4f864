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
from ratespec.ledger.datasets import Datasets, open_datasets
from ratespec.ledger.day import compute_day, typed_as_stored
from ratespec.ledger.evidence import is_daily
from ratespec.ledger.file import write
from ratespec.ledger.publish_checks import Accept
from ratespec.ledger.publisher import Publication, Publisher, PublishRequest
from ratespec.ledger.records import Record
from ratespec.ledger.replay import departures
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.table import stack


def publish(path: Path, order: PublishRequest) -> Publication:
    """All the days are stored, or none."""
    order.check()
    return write(path, lambda ledger: _publish(ledger, order), create=True)


def _publish(ledger: LedgerStore, order: PublishRequest) -> Publication:
    with open_datasets(ledger, order.source) as datasets, open_datasets(ledger) as stored:
        publisher = Publisher(ledger, datasets, order)
        publisher.outcome.is_new_ledger = not ledger.size
        dates = _business_days(publisher)
        if publisher.view.latest(publisher.benchmark) is None:
            _open(publisher, dates[0])
        for done, date in enumerate(dates):
            if order.progress:
                order.progress(f"publish {publisher.benchmark}", done, len(dates))
            if record := publisher.view.on(publisher.benchmark, date):
                _repeat(publisher, record, stored)
            else:
                _add(publisher, date)
        outcome, plan = publisher.finish(), publisher.rules_on(dates[-1]).plan
        days = publisher.view.between(publisher.benchmark, dates[0], dates[-1])
        tables = [ledger.table(day.outputs[plan.main]) for day in days if plan.main in day.outputs]
        outcome.values = (plan.outputs[plan.main], stack(tables))
        outcome.versions = {day.date: day.version for day in (*outcome.stored, *days)}
        return outcome


def _business_days(publisher: Publisher) -> list[dt.date]:
    order, latest = publisher.order, publisher.view.latest(publisher.benchmark)

    def calendar(date: dt.date) -> Calendar:
        rules = publisher.rules_on(date)
        return publisher.dataset_after(rules, latest).calendar(rules.plan.calendar)

    checks.check_year(calendar(order.end), order.end)
    checks.check_year(calendar(order.start), order.start)
    span = list(map(day_date, range(day_number(order.start), day_number(order.end) + 1)))
    open_days = {
        version: set(calendar(date).business_days(day_number(span[0]), day_number(span[-1])))
        for version, date in {order.schedule.on(date): date for date in span}.items()
    }
    dates = [date for date in span if day_number(date) in open_days[order.schedule.on(date)]]
    if not dates:
        when = f"on {order.start}" if len(span) == 1 else f"from {order.start} to {order.end}"
        raise LedgerError(f"the market is closed {when}", remedy="Give a business day.")
    return dates


def _open(publisher: Publisher, first: dt.date) -> None:
    """A full run would build on the folder's earlier days, so the first publish must too."""
    order, dataset, benchmark = publisher.order, publisher.datasets.given, publisher.benchmark
    plans = [order.planner.plan(loaded) for loaded in order.schedule.versions]
    calendars = {plan: dataset.calendar(plan.calendar) for plan in plans}
    published = {plan: read_published(dataset, plan, calendars[plan], []) for plan in plans}
    before = Request(end=first - dt.timedelta(1))
    days = covered_days(dataset, order.schedule, calendars, published, before, may_be_empty=True)
    earlier = list(map(day_date, days.tolist()))
    computed = [d for d in earlier if not publisher.is_given(publisher.rules_on(d), dataset, d)]
    if computed:
        case = f"the data starts on {earlier[0]}, and `run` would build {first} on the days since"
        remedy = (
            f"Back-fill them with {Argument('start', computed[0])} {Argument('end', order.end)}."
        )
        publisher.publish_checks.note(Accept.no_history, [case], remedy)
        publisher.publish_checks.refuse_any()
    opening = [date for date in earlier if not computed or date > computed[-1]]
    said = len(publisher.outcome.notices)
    for done, date in enumerate(opening):
        if order.progress:
            order.progress("opening history", done, len(opening))
        day = publisher.compute(publisher.rules_on(date), dataset, date, typed="with_methods")
        publisher.store(Record("opening", benchmark, date), day)
    # As in a run that shows only the later days, gaps in the opening history are not news.
    notices = publisher.outcome.notices
    notices[said:] = [notice for notice in notices[said:] if notice.day is None]


def _add(publisher: Publisher, date: dt.date) -> None:
    rules, latest = publisher.rules_on(date), publisher.view.latest(publisher.benchmark)
    dataset = publisher.dataset_after(rules, latest)
    if latest:
        checks.check_follows(latest, dataset.calendar(rules.plan.calendar), date)
    day = publisher.compute(rules, dataset, date, typed="without_methods")
    publisher.check(day, latest)
    if publisher.is_given(rules, dataset, date):
        topic = f"{publisher.benchmark} is given as published, so it is stored and not computed"
        publisher.outcome.notices.append(Notice(str(date), False, topic))
    publisher.store(Record("publish", publisher.benchmark, date), day)


def _repeat(publisher: Publisher, record: Record, stored: Datasets) -> None:
    """A published day is left as it is, provided that nothing about it has changed.

    Reference tables grow with time, so they count only where they would change the day's values.
    """
    ledger, date = publisher.ledger, record.date
    rules = publisher.rules_on(date)
    remedy = (
        "Nothing is stored. To correct the day, "
        f"use `ratespec restate` with a {Argument('reason')}."
    )
    if record.version != rules.plan.loaded.version or not checks.same_logic(ledger, record, rules):
        cause = f"{record.label}, was published with other rules: {record.version} as it then stood"
        raise LedgerError(cause, str(ledger.path), remedy)
    dataset = publisher.dataset_after(rules, record)
    changed, tables = publisher.changed_inputs(record, dataset, stored), rules.declarations
    differs = any(name not in tables or is_daily(tables[name]) for name in changed)
    if not differs:
        view = View(ledger, record.basis)
        day = compute_day(
            view, rules, dataset, date, record.overrides, typed=typed_as_stored(record)
        )
        differs = bool(departures(view, record, day))
    if differs:
        what = f"different inputs: {', '.join(changed) or 'its columns or the calendar'}"
        raise LedgerError(f"{record.label}, was published from {what}", str(ledger.path), remedy)
    publisher.outcome.unchanged.append(date)
    publisher.outcome.notices += [
        Notice(f"{name} has changed since, but gives the same values", False) for name in changed
    ]

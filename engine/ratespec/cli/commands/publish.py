from __future__ import annotations

from ratespec.cli import ledger_options as shared
from ratespec.cli import options
from ratespec.cli.console import progress, tell
from ratespec.errors import mistake
from ratespec.ledger.accept import told
from ratespec.ledger.markets import Source
from ratespec.ledger.publish import publish
from ratespec.ledger.publisher import Order
from ratespec.running.setup import open_planner


def command(
    spec: options.Spec,
    ledger: shared.Ledger,
    data: options.Data = None,
    date: shared.Date = None,
    start: shared.From = None,
    end: shared.To = None,
    inputs: options.Inputs = None,
    accept: shared.Accepts = None,
    by: shared.By = None,
    settings: shared.Settings = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Compute a day from its files and the ledger's history, and store it for good."""
    start, end = shared.days_named(start, end, date)
    if data is None and not inputs:
        raise mistake("no data is given", remedy="Give --data DIR, or --input TABLE=PATH.")
    reading = options.read_options(date_order, decimal, encoding)
    planner, reading = open_planner(spec, data, methodologies or [], reading)
    schedule = planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
    source = Source(data, options.input_paths(inputs), reading)
    with progress() as update:
        order = Order(
            planner, schedule, source, start, end, shared.person(by), accept or [], update
        )
        outcome = publish(ledger, order)
    tell(*told(outcome.notices))
    for verb, dates in (
        ("stored the opening history of", [r.date for r in outcome.stored if r.kind == "opening"]),
        ("already published from these inputs:", outcome.unchanged),
        ("published", [r.date for r in outcome.stored if r.kind == "publish"]),
    ):
        if dates:
            print(f"{verb} {schedule.benchmark}{',' * (len(dates) > 1)} {shared.span(dates)}")
    print(f"head {outcome.head}")

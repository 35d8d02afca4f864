from __future__ import annotations

from itertools import groupby

from ratespec.cli import ledger_options as shared
from ratespec.cli import options
from ratespec.cli.console import progress, say, tell
from ratespec.cli.output import print_table
from ratespec.errors import mistake
from ratespec.ledger.accept import told
from ratespec.ledger.markets import Source
from ratespec.ledger.publish import publish
from ratespec.ledger.publisher import Order
from ratespec.running.setup import open_planner

_VERBS = {"opening": "stored the opening history of", "publish": "published"}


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
    approver: shared.Approver = None,
    form: options.OutputFormat = options.Format.table,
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
            planner,
            schedule,
            source,
            start,
            end,
            shared.person(by),
            shared.accepted(accept),
            update,
            "" if approver is None else shared.words(approver, "--approver"),
        )
        outcome = publish(ledger, order)
    tell(*told(outcome.notices))
    in_terminal = form is options.Format.table
    if outcome.values and not in_terminal:
        print_table(outcome.values[1], form)
    elif outcome.values and start == end:
        from ratespec.report.grids import output_text

        output, table = outcome.values
        print(output_text(table, output, f"{schedule.benchmark} {output.name}"))
    line = print if in_terminal else say
    if outcome.is_new_ledger:
        line(f"started a new ledger, {ledger}")
    done = [(_VERBS[record.kind], record.date) for record in outcome.stored]
    done += [("already published from these inputs:", date) for date in outcome.unchanged]
    done.sort(key=lambda day: day[1])
    for (verb, version), days in groupby(done, lambda day: (day[0], outcome.versions[day[1]])):
        dates = [date for _, date in days]
        comma = "," if len(dates) > 1 else ""
        line(f"{verb} {schedule.benchmark}@{version}{comma} {shared.span(dates)}")
    line(f"head {outcome.head}")

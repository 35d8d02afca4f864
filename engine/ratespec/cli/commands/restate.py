from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from ratespec.cli import ledger_options as shared
from ratespec.cli import options
from ratespec.cli.console import progress
from ratespec.ledger.markets import Source
from ratespec.ledger.publisher import Order
from ratespec.ledger.restate import restate
from ratespec.running.setup import open_planner


class Standing(StrEnum):
    keep = "keep"
    drop = "drop"


def command(
    spec: options.Spec,
    ledger: shared.Ledger,
    reason: shared.Reason,
    data: options.Data = None,
    date: shared.Date = None,
    start: shared.From = None,
    end: shared.To = None,
    inputs: options.Inputs = None,
    overrides: Annotated[
        Standing | None, typer.Option(help="What becomes of the day's overrides, if it has any.")
    ] = None,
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
    """Correct a published day with a new revision, and show what else would have differed.

    Any table that you do not give is the one stored with the day.
    """
    start, end = shared.days_named(start, end, date)
    reason = shared.words(reason, "--reason")
    keep = None if overrides is None else overrides is Standing.keep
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
        outcome, changes = restate(ledger, order, reason, keep)
    shared.report_revision(ledger, schedule.benchmark, outcome, changes, form)

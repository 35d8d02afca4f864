from __future__ import annotations

import datetime as dt
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ratespec.analysis.explain.answer import explain
from ratespec.analysis.explain.days import day_tracer
from ratespec.analysis.explain.text import explanation_json, explanation_text
from ratespec.cli import options
from ratespec.cli.console import progress, tell
from ratespec.errors import mistake
from ratespec.running.runner import Request
from ratespec.running.setup import open_runner


class Form(StrEnum):
    table = "table"
    json = "json"


Keys = Annotated[
    list[str] | None,
    typer.Option(
        "--key",
        metavar="KEY",
        help="The row: a tenor, a security, or several keys as in psu,AAA,5.",
    ),
]


def command(
    spec: options.Spec,
    date: Annotated[dt.date, options.date_option("--date", "The value's date.")],
    key: Keys = None,
    data: options.Data = None,
    ledger: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Explain a published value, from this ledger alone."),
    ] = None,
    table: options.TableName = None,
    settings: options.Settings = None,
    inputs: options.Inputs = None,
    form: Annotated[Form, typer.Option("--format", help="How to print it.")] = Form.table,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Show how one value came about."""
    write = explanation_json if form is Form.json else explanation_text
    if ledger:
        if any([data, settings, inputs, methodologies, date_order, decimal, encoding]):
            remedy = "Leave out --data, --input, --set and the like, or leave out --ledger."
            raise mistake("a ledger holds its own data and rules", f"--ledger {ledger}", remedy)
        from ratespec.analysis.explain.stored import explain_stored

        sys.stdout.write(write(explain_stored(ledger, spec, date, table, key or [])))
        return
    reading = options.read_options(date_order, decimal, encoding)
    with progress() as update:
        runner = open_runner(
            spec, data, options.input_paths(inputs), methodologies or [], reading, update
        )
        schedule = runner.planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
        run = runner.run(schedule, Request([table] if table else [], date, date))
    runner.progress = None
    trace_day = day_tracer(runner, schedule, run)
    result, market = trace_day(date) or (run, runner.market)
    sys.stdout.write(write(explain(result, market, date, table, key or [], trace_day)))
    tell(run.warnings, run.notes, run.what_if)

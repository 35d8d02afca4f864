from __future__ import annotations

import datetime as dt
import sys
from enum import StrEnum
from typing import Annotated

import typer

from ratespec.analysis.explain.answer import explain
from ratespec.analysis.explain.days import day_tracer
from ratespec.analysis.explain.text import explanation_json, explanation_text
from ratespec.cli import options
from ratespec.cli.console import progress, tell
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
    reading = options.read_options(date_order, decimal, encoding)
    with progress() as update:
        runner = open_runner(
            spec, data, options.input_paths(inputs), methodologies or [], reading, update
        )
        schedule = runner.planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
        run = runner.run(schedule, Request([table] if table else [], date, date))
    runner.progress = None
    trace_day = day_tracer(runner, schedule, run)
    explanation = explain(trace_day(date) or run, runner.market, date, table, key or [], trace_day)
    sys.stdout.write((explanation_json if form is Form.json else explanation_text)(explanation))
    tell(run.warnings, run.notes, run.what_if)

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED, progress, say, tell
from ratespec.cli.output import print_table
from ratespec.report.files import write_table
from ratespec.running.runner import Request
from ratespec.running.setup import open_runner


def command(
    spec: options.Spec,
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: options.TableName = None,
    settings: options.Settings = None,
    inputs: options.Inputs = None,
    form: options.OutputFormat = options.Format.table,
    out: options.Out = None,
    trail: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write every dropped row and every level tried."),
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on any warning.")] = False,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Compute a benchmark from a folder of data."""
    start, end = options.date_range(start, end, date)
    reading = options.read_options(date_order, decimal, encoding)
    with progress() as update:
        runner = open_runner(
            spec, data, options.input_paths(inputs), methodologies or [], reading, update
        )
        schedule = runner.planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
        result = runner.run(
            schedule, Request([table] if table else [], start, end, trace=bool(trail))
        )
    if out:
        write_table(out, result.table())
        say(f"wrote {out}")
    else:
        print_table(result.table(), form)
    if trail:
        from ratespec.analysis.trail import trail_table

        write_table(trail, trail_table(result, runner.market))
        say(f"wrote {trail}")
    tell(result.warnings, result.notes, result.what_if)
    if strict and result.warnings:
        raise typer.Exit(CHECK_FAILED)

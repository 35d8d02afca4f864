from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED, progress, say, tell
from ratespec.cli.output import Destination
from ratespec.plan.schedule import Planner, Schedule
from ratespec.report.files import check_replaceable, check_table_path, write_table
from ratespec.running.runner import Request
from ratespec.running.setup import open_runner

if TYPE_CHECKING:
    from ratespec.report.document import Document
    from ratespec.running.result import Result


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
    destination = Destination(form, out, [trail] if trail else [])
    if trail:
        check_table_path(trail)
    with progress() as update:
        runner = open_runner(
            spec, data, options.input_paths(inputs), methodologies or [], reading, update
        )
        schedule = runner.planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
        names = [table] if table else []
        if destination.writes_document and not table:
            names = every_output(runner.planner, schedule)
        result = runner.run(schedule, Request(names, start, end, trace=bool(trail)))
    if trail:
        check_replaceable(trail)
    destination.deliver(
        lambda: _document(result),
        result.table(),
        result.benchmark,
        tables=result.tables,
        text=lambda: _text(result),
    )
    if trail:
        from ratespec.analysis.trail import trail_table

        write_table(trail, trail_table(result, runner.market))
        say(f"wrote {trail}")
    tell(result.warnings, result.notes, result.what_if)
    if strict and result.warnings:
        raise typer.Exit(CHECK_FAILED)


def every_output(planner: Planner, schedule: Schedule) -> list[str]:
    """The latest version's outputs, then any that only an earlier one has."""
    plans = map(planner.plan, reversed(schedule.versions))
    return list(dict.fromkeys(name for plan in plans for name in plan.outputs))


def _document(result: Result) -> Document:
    from ratespec.report.run_document import run_document

    return run_document(result)


def _text(result: Result) -> str:
    from ratespec.report.grids import output_text

    name, table = next(iter(result.tables.items()))
    return output_text(table, result.output(name), f"{result.benchmark} {name}", result.what_if)

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ratespec.analysis.compare.limit import check_limit
from ratespec.analysis.compare.reconciliation import reconcile
from ratespec.analysis.compare.reconciliation_document import reconciliation_document, verdict
from ratespec.analysis.compare.sides import Side
from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED, progress, say, tell
from ratespec.cli.output import Destination
from ratespec.running.setup import open_runner


def command(
    spec: options.Spec,
    against: Annotated[
        Path, typer.Option(metavar="FILE", help="The official values: date, keys and value.")
    ],
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The table that the file holds, if its columns don't say."
        ),
    ] = None,
    settings: options.Settings = None,
    inputs: options.Inputs = None,
    limit_bp: Annotated[
        float | None,
        typer.Option(
            metavar="BP",
            help="Exit with 1 if a gap is larger, rounding aside, or an official value is not "
            "computed.",
        ),
    ] = None,
    form: options.OutputFormat = options.Format.table,
    out: options.Out = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Set computed values against official ones, and show where the misses cluster."""
    start, end = options.date_range(start, end, date)
    reading = options.read_options(date_order, decimal, encoding)
    destination = Destination(form, out)
    runner = open_runner(spec, data, options.input_paths(inputs), methodologies or [], reading)
    side = Side(spec, runner.planner.schedule(spec), runner)
    side = side.with_settings(options.pairs(settings, "--set"))
    with progress() as update:
        found = reconcile(side, against, table, start, end, update)
    check_limit(limit_bp, found.rows)
    destination.deliver(
        lambda: reconciliation_document(found, limit_bp), found.table(), "reconcile"
    )
    tell(
        [*found.official.warnings, *found.result.warnings], found.result.notes, found.result.what_if
    )
    if limit_bp is not None and found.failures(limit_bp):
        say(f"failed: {verdict(found, limit_bp)}")
        raise typer.Exit(CHECK_FAILED)

from __future__ import annotations

from typing import Annotated

import typer

from ratespec.analysis.compare.comparison import compare
from ratespec.analysis.compare.comparison_document import comparison_document, verdict
from ratespec.analysis.compare.limit import check_limit
from ratespec.analysis.compare.opening import open_sides
from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED, progress, say, tell
from ratespec.cli.output import Destination

_OLD = "The old side: tbcurve, tbcurve@v1 or a YAML file; or one of those in git, as HEAD~1:SPEC."


def command(
    old: Annotated[str, typer.Argument(metavar="A", help=_OLD)],
    new: Annotated[str, typer.Argument(metavar="B", help="The new side, to which --set applies.")],
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: options.TableName = None,
    settings: options.Settings = None,
    inputs: options.Inputs = None,
    limit_bp: Annotated[
        float | None,
        typer.Option(
            metavar="BP", help="Exit with 1 if a gap is larger, or a value is on one side only."
        ),
    ] = None,
    form: options.OutputFormat = options.Format.table,
    out: options.Out = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Run two specs on the same data: the gaps, and the changes behind them."""
    start, end = options.date_range(start, end, date)
    reading = options.read_options(date_order, decimal, encoding)
    destination = Destination(form, out)
    paths, what_if = options.input_paths(inputs), options.pairs(settings, "--set")
    sides = open_sides(old, new, data, paths, methodologies or [], reading, what_if)
    with progress() as update:
        found = compare(*sides, table, start, end, update)
        check_limit(limit_bp, found.gaps)
        if destination.writes_document or (out is None and form is options.Format.table):
            _ = found.attribution, found.downstream  # while there is a line to show progress on
    destination.deliver(lambda: comparison_document(found, limit_bp), found.gaps.table(), "compare")
    tell(found.warnings, found.notes, found.what_if)
    if limit_bp is not None and found.gaps.beyond(limit_bp).any():
        say(f"failed: {verdict(found.gaps, limit_bp)}")
        raise typer.Exit(CHECK_FAILED)

"""The commands for compliance staff, who ask what changed and what was published."""

from __future__ import annotations

import datetime as dt
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import console, options
from ratespec.cli.options import Format, check_output, pairs, workspace


class DiffFormat(StrEnum):
    table = "table"
    json = "json"
    markdown = "markdown"
    html = "html"


def diff(
    old: Annotated[
        str,
        typer.Argument(
            metavar="A", help="A spec, or one at a git revision, such as HEAD~1:tbcurve@v1."
        ),
    ],
    new: Annotated[str, typer.Argument(metavar="B", help="The spec to compare it with.")],
    form: Annotated[
        DiffFormat, typer.Option("--format", help="How to print the result.")
    ] = DiffFormat.table,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write an .html, .xlsx, .md, .json or .txt file."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PARAMETER=VALUE", help="Change B, as a what-if."),
    ] = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Say what changed in meaning between two specs, and what it reaches."""
    result = workspace(methodologies).diff(old, new, parameters=pairs(settings, "--set"))
    console.print_or_write(result, form, out)


def history(
    benchmark: Annotated[
        str, typer.Argument(metavar="BENCHMARK", help="Its name, or one of its YAML files.")
    ],
    on: Annotated[
        dt.date | None, options.date_option("--on", "Only the version in force on this day.")
    ] = None,
    form: options.OutputFormat = Format.table,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write an .html, .md, .xlsx, .json, .csv or .txt file."),
    ] = None,
    methodologies: options.Methodologies = None,
) -> None:
    """List a benchmark's versions, and every commit that changed one."""
    check_output(out)
    console.print_or_write(workspace(methodologies).history(benchmark, on=on), form, out)


def show(
    benchmark: options.Benchmark,
    ledger: options.Ledger,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: options.TableName = None,
    as_of: Annotated[
        str | None, typer.Option(metavar="TIME", help="The values known at this time.")
    ] = None,
    revisions: Annotated[
        bool, typer.Option("--revisions", help="Every revision, with who made it, when and why.")
    ] = False,
    form: options.OutputFormat = Format.table,
    out: options.Out = None,
) -> None:
    """Print published values, as they stand or as they stood."""
    stored = workspace().ledger(ledger)
    result = stored.show(
        benchmark,
        start=start,
        end=end,
        date=date,
        table=table,
        every_table=check_output(out),
        as_of=as_of,
        revisions=revisions,
    )
    console.print_and_write(result, form, out)


def verify(
    ledger: options.Ledger,
    head: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="A head hash kept from earlier, which must still hold."),
    ] = None,
) -> None:
    """Check that nothing stored has been altered or removed, and print the head hash."""
    console.print_or_write(workspace().ledger(ledger).verify(head))


def replay(
    ledger: options.Ledger,
    benchmark: Annotated[
        str | None, typer.Argument(metavar="[BENCHMARK]", help="All of them, if none is named.")
    ] = None,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    form: options.OutputFormat = Format.table,
) -> None:
    """Compute stored days again from their stored specs and inputs, and report any difference."""
    result = workspace().ledger(ledger).replay(benchmark, start=start, end=end, date=date)
    console.print_ledger_result(result, form)

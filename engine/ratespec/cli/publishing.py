"""The commands for publishers, who store days in a ledger."""

from __future__ import annotations

import datetime as dt
from enum import StrEnum
from typing import Annotated

import typer

from ratespec.cli import console, options
from ratespec.cli.options import Format, pairs, reading, workspace


class Overrides(StrEnum):
    keep = "keep"
    drop = "drop"


Date = Annotated[dt.date | None, options.date_option("--date", "The one day.")]
From = Annotated[dt.date | None, options.date_option("--from", "The first day of a range.")]
To = Annotated[dt.date | None, options.date_option("--to", "The last day of a range.")]
By = Annotated[
    str | None, typer.Option("--by", metavar="NAME", help="Who does this; else your login name.")
]
Approver = Annotated[
    str | None,
    typer.Option("--approver", metavar="NAME", help="The second person, for --accept given."),
]
Reason = Annotated[str, typer.Option("--reason", metavar="TEXT", help="Why, for the record.")]
Accepts = Annotated[
    list[str] | None,
    typer.Option(
        "--accept",
        metavar="WHAT",
        help="Go ahead despite any of: unavailable, moves, no-deals, bad-rows, no-upstream, "
        "other-upstream, no-history, out-of-force, edited-spec, future, given. "
        "Join several with commas.",
    ),
]
# Taken only so that a what-if is refused with its reason, and not as an unknown option.
Settings = Annotated[list[str] | None, typer.Option("--set", hidden=True)]


def publish(
    spec: options.Spec,
    ledger: options.Ledger,
    data: options.Data = None,
    date: Date = None,
    start: From = None,
    end: To = None,
    inputs: options.Inputs = None,
    accept: Accepts = None,
    by: By = None,
    approver: Approver = None,
    form: options.OutputFormat = Format.table,
    settings: Settings = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Compute a day from its files and the ledger's history, and store it for good."""
    stored = workspace(methodologies).ledger(ledger)
    result = stored.publish(
        spec,
        data,
        date=date,
        start=start,
        end=end,
        accept=accept or (),
        by=by,
        approver=approver,
        parameters=pairs(settings, "--set"),
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_ledger_result(result, form)


def restate(
    spec: options.Spec,
    ledger: options.Ledger,
    reason: Reason,
    data: options.Data = None,
    date: Date = None,
    start: From = None,
    end: To = None,
    inputs: options.Inputs = None,
    overrides: Annotated[
        Overrides | None, typer.Option(help="What becomes of the day's overrides, if it has any.")
    ] = None,
    accept: Accepts = None,
    by: By = None,
    approver: Approver = None,
    form: options.OutputFormat = Format.table,
    settings: Settings = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Correct a published day with a new revision, and show what else would have differed.

    Any table that you do not give is the one stored with the day.
    """
    stored = workspace(methodologies).ledger(ledger)
    result = stored.restate(
        spec,
        data,
        reason=reason,
        date=date,
        start=start,
        end=end,
        overrides=overrides,
        accept=accept or (),
        by=by,
        approver=approver,
        parameters=pairs(settings, "--set"),
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_ledger_result(result, form)


def override(
    benchmark: options.Benchmark,
    ledger: options.Ledger,
    date: Annotated[dt.date, options.date_option("--date", "The published day.")],
    value: Annotated[str, typer.Option(metavar="NUMBER", help="The value that is to stand.")],
    reason: Reason,
    approver: Annotated[str, typer.Option(metavar="NAME", help="The second person, who agrees.")],
    key: options.Key = None,
    table: options.TableName = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(metavar="moves", help="Go ahead despite a move beyond the spec's limit."),
    ] = None,
    by: By = None,
    form: options.OutputFormat = Format.table,
) -> None:
    """Set one published value by expert judgement.

    Later days build on it if the methodology reads that table again; a warning says if not.
    """
    stored = workspace().ledger(ledger)
    result = stored.override(
        benchmark,
        date=date,
        value=value,
        key=key,
        table=table,
        reason=reason,
        approver=approver,
        accept=accept or (),
        by=by,
    )
    console.print_ledger_result(result, form)

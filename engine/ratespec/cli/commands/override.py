from __future__ import annotations

import datetime as dt
from typing import Annotated

import typer

from ratespec.cli import ledger_options as shared
from ratespec.cli import options
from ratespec.errors import mistake
from ratespec.ledger.accept import Accept
from ratespec.ledger.override import Judgement, override


def command(
    benchmark: shared.Benchmark,
    ledger: shared.Ledger,
    date: Annotated[dt.date, options.date_option("--date", "The published day.")],
    value: Annotated[str, typer.Option(metavar="NUMBER", help="The value that is to stand.")],
    reason: shared.Reason,
    approver: Annotated[str, typer.Option(metavar="NAME", help="The second person, who agrees.")],
    key: Annotated[
        list[str] | None, typer.Option(metavar="K", help="The row, such as 3M or psu,AAA,5.")
    ] = None,
    table: options.TableName = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(metavar="moves", help="Go ahead despite a move beyond the spec's limit."),
    ] = None,
    by: shared.By = None,
    form: options.OutputFormat = options.Format.table,
) -> None:
    """Set one published value by expert judgement.

    Later days build on it if the methodology reads that table again; a warning says if not.
    """
    try:
        number = float(value.strip().removesuffix("%"))
    except ValueError:
        raise mistake(f"'{value}' is not a number", "--value", "Write it like 6.41.") from None
    reason, approver = shared.words(reason, "--reason"), shared.words(approver, "--approver")
    judgement = Judgement(
        benchmark,
        date,
        table,
        key or [],
        number,
        reason,
        shared.person(by),
        approver,
        shared.accepted(accept, [Accept.moves]),
        in_percent="%" in value,
    )
    shared.report_revision(ledger, benchmark, *override(ledger, judgement), form)

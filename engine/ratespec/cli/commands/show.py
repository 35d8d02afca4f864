from __future__ import annotations

import datetime as dt
from typing import TYPE_CHECKING, Annotated

import typer

from ratespec.cli import ledger_options as shared
from ratespec.cli import options
from ratespec.cli.console import tell
from ratespec.cli.output import Destination
from ratespec.errors import mistake
from ratespec.ledger.show import Question, stored_result

if TYPE_CHECKING:
    from ratespec.report.document import Document
    from ratespec.running.result import Result


def parse_moment(written: str) -> dt.datetime:
    """A date stands for its end, and a time with no zone is this machine's."""
    try:
        try:
            moment = dt.datetime.combine(dt.date.fromisoformat(written), dt.time.max)
        except ValueError:
            moment = dt.datetime.fromisoformat(written)
        return moment if moment.tzinfo else moment.astimezone()
    except (ValueError, OverflowError, OSError):
        example = "2024-03-28, 2024-03-28T18:00 or 2024-03-28T18:00+05:30"
        raise typer.BadParameter(f"'{written}' is not a time. Write it as {example}.") from None


def command(
    benchmark: shared.Benchmark,
    ledger: shared.Ledger,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: options.TableName = None,
    as_of: Annotated[
        dt.datetime | None,
        typer.Option(parser=parse_moment, metavar="TIME", help="The values known at this time."),
    ] = None,
    revisions: Annotated[
        bool, typer.Option("--revisions", help="Every revision, with who made it, when and why.")
    ] = False,
    form: options.OutputFormat = options.Format.table,
    out: options.Out = None,
) -> None:
    """Print published values, as they stand or as they stood."""
    start, end = options.date_range(start, end, date)
    destination = Destination(form, out)
    if revisions and destination.writes_document:
        raise mistake("revisions are a plain table", "--out", "Write .csv, .json or .parquet.")
    question = Question(benchmark, table, start, end, as_of, revisions, destination.writes_document)
    result = stored_result(ledger, question)
    destination.deliver(
        lambda: _document(result),
        result.table(),
        result.benchmark,
        tables=result.tables,
        text=lambda: _text(result, revisions),
    )
    tell(result.warnings, result.notes)


def _document(result: Result) -> Document:
    from ratespec.report.run_document import run_document

    return run_document(result)


def _text(result: Result, revisions: bool) -> str:
    from ratespec.report.grids import output_text

    name, table = next(iter(result.tables.items()))
    layout = None if revisions else result.output(name)
    return output_text(table, layout, f"{result.benchmark} {name}")

from __future__ import annotations

from typing import Annotated

import typer

from ratespec.cli import ledger_options as shared
from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED, progress, say
from ratespec.cli.output import print_table
from ratespec.ledger.differences import differences_table
from ratespec.ledger.replay import replay
from ratespec.ledger.store import Damaged


def command(
    ledger: shared.Ledger,
    benchmark: Annotated[
        str | None, typer.Argument(metavar="[BENCHMARK]", help="All of them, if none is named.")
    ] = None,
    date: shared.Date = None,
    start: shared.From = None,
    end: shared.To = None,
    form: options.OutputFormat = options.Format.table,
) -> None:
    """Compute stored days again from their stored specs and inputs, and report any difference."""
    start, end = options.date_range(start, end, date)
    line = print if form is options.Format.table else say
    try:
        with progress() as update:
            replayed = replay(ledger, benchmark, start, end, update)
    except Damaged as error:
        line(f"FAILED: {error}")
        raise typer.Exit(CHECK_FAILED) from None
    if replayed.differences or form is not options.Format.table:
        print_table(differences_table(replayed.differences), form)
    if replayed.other_software:
        say(f"note: published with {', '.join(sorted(replayed.other_software))}")
    count = f"{replayed.count:,} revision{'s' * (replayed.count != 1)}"
    if replayed.failures:
        line("\n".join([*replayed.failures, f"FAILED: {len(replayed.failures):,} of {count}"]))
        raise typer.Exit(CHECK_FAILED)
    line(f"ok: {count} replayed, with no difference")

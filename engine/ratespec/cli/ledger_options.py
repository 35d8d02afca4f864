"""What the ledger's commands share: their arguments, and how they report."""

from __future__ import annotations

import datetime as dt
import getpass
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import progress, say, tell
from ratespec.cli.output import print_table
from ratespec.errors import mistake, suggest
from ratespec.ledger.accept import Accept, told

if TYPE_CHECKING:
    from ratespec.ledger.differences import Difference
    from ratespec.ledger.publisher import Outcome

_ROWS_SHOWN = 40

Ledger = Annotated[Path, typer.Option("--ledger", metavar="FILE", help="The ledger's file.")]
Benchmark = Annotated[str, typer.Argument(metavar="BENCHMARK", help="Its name, with no version.")]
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
        help=f"Go ahead despite any of: {', '.join(Accept)}. Join several with commas.",
    ),
]
# Taken only so that a what-if is refused with its reason, and not as an unknown option.
Settings = Annotated[list[str] | None, typer.Option("--set", hidden=True)]


def days_named(
    start: dt.date | None, end: dt.date | None, date: dt.date | None
) -> tuple[dt.date, dt.date]:
    start, end = options.date_range(start, end, date)
    if start is None or end is None:
        raise mistake("no day is named", remedy="Give --date, or both --from and --to.")
    return start, end


def accepted(given: Sequence[str] | None, known: Sequence[Accept] = tuple(Accept)) -> list[Accept]:
    names = [name for item in given or [] for name in item.replace(",", " ").split()]
    for name in names:
        if name not in known:
            remedy = suggest(name, map(str, known))
            raise mistake(f"'{name}' cannot be accepted", "--accept", remedy)
    return list(map(Accept, names))


def words(given: str, option: str) -> str:
    if not given.strip():
        raise mistake("cannot be empty", option, "It is kept in the record.")
    return " ".join(given.encode(errors="replace").decode().split())


def person(given: str | None) -> str:
    try:
        return words(getpass.getuser() if given is None else given, "--by")
    except (KeyError, OSError):
        raise mistake("your login name is unknown", remedy="Give --by NAME.") from None


def span(dates: Sequence[dt.date]) -> str:
    return str(dates[0]) if len(dates) == 1 else f"{len(dates):,} days, {dates[0]} to {dates[-1]}"


def report_revision(
    path: Path, benchmark: str, outcome: Outcome, changes: list[Difference], form: options.Format
) -> None:
    """What changed, and what else would have. A table of both goes to standard output."""
    from ratespec.ledger.differences import differences_table
    from ratespec.ledger.impact import impact_of

    in_terminal = form is options.Format.table
    line = print if in_terminal else say
    tell(*told(outcome.notices))
    if outcome.unchanged:
        line(f"{benchmark} {span(outcome.unchanged)}: no change, so no new revision")
    if stored := outcome.stored:
        what = stored[0].label if len(stored) == 1 else f"new revisions of {benchmark}"
        line(f"stored {what}" + f", {span([r.date for r in stored])}" * (len(stored) > 1))
        line(f"head {outcome.head}")
        if in_terminal:
            _print_some(changes, "Changed:", "No published value changes.")
    with progress() as update:
        days = [*outcome.unchanged, *(record.date for record in stored)]
        impact = impact_of(path, benchmark, days, update)
    if not in_terminal:
        print_table(differences_table(changes + impact.differences), form)
    elif impact.differences or (impact.later and not impact.stale and not impact.failures):
        heading = "Would have differed, but stand as published until they are restated:"
        nothing = "No value of a later day or a dependent benchmark would have differed."
        _print_some(impact.differences, heading, nothing)
    for name in dict.fromkeys(found.benchmark for found in impact.differences):
        dates = sorted({found.date for found in impact.differences if found.benchmark == name})
        line(f"{name} would have differed on {span(dates)}")
    if impact.differences:
        line("To bring the values, and the history that new days build on, into line:")
    elif impact.stale:
        line("New days would build on workings that this has put out of date. To renew them:")
    for name, dates in impact.stale.items():
        period = f"--from {dates[0]} --to {dates[-1]}"
        line(f"  ratespec restate {name} {period} --ledger {path} --reason TEXT")
    tell(f"could not be computed again: {failure}" for failure in impact.failures)


def _print_some(differences: list[Difference], heading: str, if_none: str) -> None:
    from ratespec.ledger.differences import differences_table

    print()
    if not differences:
        print(if_none)
        return
    print_table(differences_table(differences[:_ROWS_SHOWN]), options.Format.table, heading)
    if len(differences) > _ROWS_SHOWN:
        print(f"and {len(differences) - _ROWS_SHOWN:,} more")

"""Arguments that several commands share, and what they turn into."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratespec.cli.console import progress
from ratespec.errors import Argument, UsageError

if TYPE_CHECKING:
    from ratespec import api

_FLAGS = {"parameters": "--set", "inputs": "--input", "start": "--from", "end": "--to"}


def as_flag(argument: Argument) -> str:
    """An argument of the API, as it is typed on the command line."""
    flag = _FLAGS.get(argument.name) or f"--{argument.name.replace('_', '-')}"
    given = "=".join(str(part) for part in (argument.key, argument.value) if part is not None)
    return f"{flag} {given}".rstrip()


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class DateOrder(StrEnum):
    dmy = "dmy"
    mdy = "mdy"
    ymd = "ymd"


def parse_date(written: str) -> dt.date:
    try:
        return dt.date.fromisoformat(written)
    except ValueError:
        raise typer.BadParameter(f"'{written}' is not a date. Write it as YYYY-MM-DD.") from None


def date_option(name: str, says: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        name, parser=parse_date, metavar="DATE", help=says
    )
    return option


_READING = "Reading files"
SPEC_HELP = "A benchmark such as tbcurve, a version such as tbcurve@v1, or a YAML file."
Spec = Annotated[str, typer.Argument(metavar="SPEC", help=SPEC_HELP)]
Data = Annotated[
    Path | None, typer.Option("--data", metavar="DIR", help="The folder of input tables.")
]
Inputs = Annotated[
    list[str] | None,
    typer.Option("--input", metavar="TABLE=PATH", help="Read one table from this file or folder."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PARAMETER=VALUE", help="Change a parameter, as a what-if."),
]
Pins = Annotated[
    list[str] | None,
    typer.Option("--pin", metavar="SPEC", help="Use this version of an upstream benchmark."),
]
Methodologies = Annotated[
    list[Path] | None,
    typer.Option(
        "--methodologies",
        metavar="DIR",
        help="Your own folder of specs, searched first. Or set RATESPEC_METHODOLOGIES.",
    ),
]
From = Annotated[dt.date | None, date_option("--from", "The first date to show.")]
To = Annotated[dt.date | None, date_option("--to", "The last date to show.")]
Date = Annotated[dt.date | None, date_option("--date", "The one date to show.")]
TableName = Annotated[
    str | None, typer.Option("--table", metavar="NAME", help="A table other than the main one.")
]
OutputFormat = Annotated[Format, typer.Option("--format", help="How to print the result.")]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="PATH",
        help="Write a .csv, .json, .parquet, .xlsx, .html, .md or .txt file, or a folder.",
    ),
]
DateOrderOption = Annotated[
    DateOrder | None,
    typer.Option(
        "--date-order", help="The order in dates like 03/04/24.", rich_help_panel=_READING
    ),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar=".|,", help="The decimal mark.", rich_help_panel=_READING),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        help="The text encoding, such as cp1252.",
        rich_help_panel=_READING,
    ),
]
ExcelDates = Annotated[
    str | None,
    typer.Option(
        "--excel-dates",
        metavar="swapped|right",
        help="Whether Excel swapped day and month, where it seems so.",
        rich_help_panel=_READING,
    ),
]
SkipBadRows = Annotated[
    bool,
    typer.Option(
        "--skip-bad-rows",
        help="Set aside rows that cannot be true, with a warning.",
        rich_help_panel=_READING,
    ),
]


Specs = Annotated[
    list[str] | None, typer.Argument(metavar="[SPEC]...", help=f"{SPEC_HELP} All, if none.")
]
Key = Annotated[
    list[str] | None,
    typer.Option(
        "--key",
        metavar="KEY",
        help="The row: a tenor, a security, or several keys as in psu,AAA,5.",
    ),
]
Ledger = Annotated[Path, typer.Option("--ledger", metavar="FILE", help="The ledger's file.")]
Benchmark = Annotated[str, typer.Argument(metavar="BENCHMARK", help="Its name, with no version.")]


def pairs(given: Sequence[str] | None, option: str) -> dict[str, str]:
    """Repeated NAME=VALUE options."""
    found: dict[str, str] = {}
    for item in given or []:
        name, equals, value = item.partition("=")
        if not (name.strip() and equals and value.strip()):
            raise UsageError(
                "a name and a value are needed", f"{option} {item}", f"Write {option} NAME=VALUE."
            )
        if found.setdefault(name.strip(), value) != value:
            raise UsageError(f"'{name}' is given twice", f"{option} {item}", "Keep one of them.")
    return found


def workspace(methodologies: Sequence[Path] | None = None) -> api.Workspace:
    from ratespec.api import Workspace  # not sooner: --help has no need of the engine

    return Workspace(methodologies, progress=progress, reuse=False)


def reading(
    inputs: Sequence[str] | None,
    date_order: DateOrder | None,
    decimal: str | None,
    encoding: str | None,
    excel_dates: str | None,
    skip_bad_rows: bool,
) -> api.Reading:
    return {
        "inputs": pairs(inputs, "--input"),
        "date_order": date_order and date_order.value,
        "decimal": decimal,
        "encoding": encoding,
        "excel_dates": excel_dates,
        "skip_bad_rows": skip_bad_rows,
    }


def check_output(out: Path | None, trail: Path | None = None) -> bool:
    """Refuse a bad path before any long work. Gives whether `out` takes a whole document."""
    from ratespec import api

    return api.check_output(out, trail)

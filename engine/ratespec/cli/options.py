"""Arguments that several commands share, and what they turn into."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratespec.errors import mistake

if TYPE_CHECKING:
    from ratespec.inputs import ReadOptions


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
        help="Write a .csv, .json, .parquet, .xlsx or .html file, or a folder.",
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


def pairs(given: Sequence[str] | None, option: str) -> dict[str, str]:
    """Repeated NAME=VALUE options."""
    found: dict[str, str] = {}
    for item in given or []:
        name, equals, value = item.partition("=")
        if not (name.strip() and equals and value.strip()):
            raise mistake(
                "a name and a value are needed", f"{option} {item}", f"Write {option} NAME=VALUE."
            )
        if found.setdefault(name.strip(), value) != value:
            raise mistake(f"'{name}' is given twice", f"{option} {item}", "Keep one of them.")
    return found


def input_paths(given: Sequence[str] | None) -> dict[str, Path]:
    return {name: Path(path).expanduser() for name, path in pairs(given, "--input").items()}


def read_options(
    date_order: DateOrder | None, decimal: str | None, encoding: str | None
) -> ReadOptions:
    from ratespec.inputs import ReadOptions

    return ReadOptions(date_order.value if date_order else None, decimal, encoding)


def date_range(
    start: dt.date | None, end: dt.date | None, date: dt.date | None
) -> tuple[dt.date | None, dt.date | None]:
    if date and (start or end):
        raise mistake("--date cannot go with --from or --to", remedy="Give one or the other.")
    if start and end and start > end:
        raise mistake(f"--from {start} is after --to {end}", remedy="Swap them.")
    return date or start, date or end

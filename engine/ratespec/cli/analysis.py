"""The commands for analysts, who run benchmarks on data."""

from __future__ import annotations

import datetime as dt
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ratespec.api import Measure
from ratespec.cli import console, options
from ratespec.cli.options import Format, check_output, pairs, reading, workspace


class ExplainFormat(StrEnum):
    table = "table"
    json = "json"


Keys = Annotated[
    list[str] | None,
    typer.Option(
        "--key", metavar="KEY", help="Only this key, such as 9M or segment=psu,AAA. Repeatable."
    ),
]
Anchored = Annotated[
    bool,
    typer.Option(
        "--anchored", help="Compute each day from the official values of the days before."
    ),
]
Roles = Annotated[
    list[str] | None,
    typer.Option(
        "--role",
        metavar="ROLE=NAME",
        help="Name the level, table or column that plays a role: "
        "traded, deals, rate, amount, count, spread, auctions, upstream.",
    ),
]


def run(
    spec: options.Spec,
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: options.TableName = None,
    settings: options.Settings = None,
    pin: options.Pins = None,
    inputs: options.Inputs = None,
    form: options.OutputFormat = Format.table,
    out: options.Out = None,
    trail: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write every dropped row and every level tried."),
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on any warning.")] = False,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Compute a benchmark from a folder of data."""
    result = workspace(methodologies).run(
        spec,
        data,
        start=start,
        end=end,
        date=date,
        table=table,
        every_table=check_output(out, trail),
        parameters=pairs(settings, "--set"),
        pin=pin or (),
        trail=trail is not None,
        strict=strict,
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.wrote(result.write(out, trail=trail))
    console.print_rows(result, form, out)
    console.finish(result)


def explain(
    spec: options.Spec,
    date: Annotated[dt.date, options.date_option("--date", "The value's date.")],
    key: options.Key = None,
    data: options.Data = None,
    ledger: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Explain a published value, from this ledger alone."),
    ] = None,
    table: options.TableName = None,
    settings: options.Settings = None,
    pin: options.Pins = None,
    inputs: options.Inputs = None,
    full: Annotated[
        bool,
        typer.Option("--full", help="Show every step of a long explanation, after its summary."),
    ] = False,
    form: Annotated[
        ExplainFormat, typer.Option("--format", help="How to print it.")
    ] = ExplainFormat.table,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Show how one value came about."""
    result = workspace(methodologies).explain(
        spec,
        data,
        date=date,
        key=key,
        table=table,
        parameters=pairs(settings, "--set"),
        pin=pin or (),
        ledger=ledger,
        full=full,
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_or_write(result, form)


def check(
    spec: Annotated[
        str | None,
        typer.Argument(metavar="[SPEC]", help="Check only this spec's tables. Or give the folder."),
    ] = None,
    data: options.Data = None,
    inputs: options.Inputs = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Show how a folder of data is read, and every problem in it, without computing."""
    result = workspace(methodologies).check(
        spec, data, **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows)
    )
    console.show(result.text())  # which has the warnings, each under its table
    console.exit_unless_ok(result)


def compare(
    old: Annotated[
        str,
        typer.Argument(
            metavar="A",
            help="The old side: tbcurve, tbcurve@v1 or a YAML file; "
            "or one of those in git, as HEAD~1:SPEC.",
        ),
    ],
    new: Annotated[str, typer.Argument(metavar="B", help="The new side, to which --set applies.")],
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    date: options.Date = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A table other than the main one, or a downstream benchmark's, as book.totals.",
        ),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A numeric column, in place of the table's value."),
    ] = None,
    settings: options.Settings = None,
    pin: options.Pins = None,
    inputs: options.Inputs = None,
    limit_bp: Annotated[
        float | None,
        typer.Option(
            metavar="BP", help="Exit with 1 if a gap is larger, or a value is on one side only."
        ),
    ] = None,
    form: options.OutputFormat = Format.table,
    out: options.Out = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Run two specs on the same data: the gaps, and the changes behind them."""
    check_output(out)
    result = workspace(methodologies).compare(
        old,
        new,
        data,
        start=start,
        end=end,
        date=date,
        table=table,
        column=column,
        parameters=pairs(settings, "--set"),
        pin=pin or (),
        limit_bp=limit_bp,
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_and_write(result, form, out)


def reconcile(
    spec: options.Spec,
    against: Annotated[
        Path, typer.Option(metavar="FILE", help="The official values: date, keys and value.")
    ],
    data: options.Data = None,
    anchored: Anchored = False,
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
    pin: options.Pins = None,
    inputs: options.Inputs = None,
    limit_bp: Annotated[
        float | None,
        typer.Option(
            metavar="BP",
            help="Exit with 1 if a gap is larger, rounding aside, or an official value is not "
            "computed.",
        ),
    ] = None,
    form: options.OutputFormat = Format.table,
    out: options.Out = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Set computed values against official ones, and show where the misses cluster."""
    check_output(out)
    result = workspace(methodologies).reconcile(
        spec,
        data,
        against=against,
        anchored=anchored,
        start=start,
        end=end,
        date=date,
        table=table,
        parameters=pairs(settings, "--set"),
        pin=pin or (),
        limit_bp=limit_bp,
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_and_write(result, form, out)


def study(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="The study. Leave it out to list them.")
    ] = None,
    spec: Annotated[str | None, typer.Argument(metavar="SPEC", help=options.SPEC_HELP)] = None,
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    table: options.TableName = None,
    keys: Keys = None,
    group_by: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Group by this, not by the keys. Repeatable."),
    ] = None,
    period: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="Give the figures by year, fiscal_year or month."),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PARAMETER=V1,V2", help="For variants: the values to put side by side."
        ),
    ] = None,
    roles: Roles = None,
    settings: options.Settings = None,
    pin: options.Pins = None,
    inputs: options.Inputs = None,
    form: options.OutputFormat = Format.table,
    out: options.Out = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Test a methodology on data: its levels, fallbacks, turnover, correlations and more."""
    check_output(out)
    result = workspace(methodologies).study(
        name,
        spec,
        data,
        start=start,
        end=end,
        table=table,
        key=keys,
        group_by=group_by or (),
        period=period,
        vary=pairs(vary, "--vary"),
        role=pairs(roles, "--role"),
        parameters=pairs(settings, "--set"),
        pin=pin or (),
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_and_write(result, form, out)


def sweep(
    spec: options.Spec,
    data: options.Data = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PARAMETER=V1,V2",
            help="Values to try, or a range such as 2..4:0.5. Repeat it for a grid. "
            "A list's cell is named like tenors.9M.from. OTHER+1 follows another that is varied.",
        ),
    ] = None,
    measure: Annotated[
        Measure | None,
        typer.Option(
            help="Rank by the gap to published values (the default with --against) or to "
            "auctions, by the share of traded values (the default otherwise), or by volatility.",
        ),
    ] = None,
    against: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Published values to come close to.")
    ] = None,
    anchored: Anchored = False,
    keys: Keys = None,
    start: options.From = None,
    end: options.To = None,
    table: options.TableName = None,
    roles: Roles = None,
    settings: options.Settings = None,
    pin: options.Pins = None,
    inputs: options.Inputs = None,
    form: options.OutputFormat = Format.table,
    out: options.Out = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Processes to use; else every core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    excel_dates: options.ExcelDates = None,
    skip_bad_rows: options.SkipBadRows = False,
) -> None:
    """Try a grid of parameter values, and rank the variants."""
    check_output(out)
    result = workspace(methodologies).sweep(
        spec,
        data,
        vary=pairs(vary, "--vary"),
        measure=measure,
        against=against,
        anchored=anchored,
        start=start,
        end=end,
        table=table,
        key=keys,
        role=pairs(roles, "--role"),
        parameters=pairs(settings, "--set"),
        pin=pin or (),
        jobs=jobs,
        scheduler=scheduler,
        **reading(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows),
    )
    console.print_and_write(result, form, out)

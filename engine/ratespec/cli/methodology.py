"""The commands for methodology owners, who write specs."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import console, options
from ratespec.cli.options import Format, pairs, workspace


def list_(
    form: options.OutputFormat = Format.table,
    methodologies: options.Methodologies = None,
) -> None:
    """List the benchmarks and their versions."""
    console.print_or_write(workspace(methodologies).list(), form)


def new(
    benchmark: Annotated[
        str,
        typer.Argument(
            metavar="BENCHMARK", help="Its name, or BENCHMARK@VERSION to extend an older version."
        ),
    ],
    name: Annotated[
        str | None, typer.Option(metavar="VERSION", help="Its name, if not the next of v1, v2, ...")
    ] = None,
    correction: Annotated[
        bool, typer.Option("--correction", help="Correct that version, taking over its dates.")
    ] = False,
    methodologies: options.Methodologies = None,
) -> None:
    """Start the next version as a draft, in your own folder or else ./methodologies."""
    console.print_or_write(
        workspace(methodologies).new(benchmark, name=name, correction=correction)
    )


def validate(
    specs: options.Specs = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help="Also fail on a draft's warnings, or an approved version that is not sealed.",
        ),
    ] = False,
    methodologies: options.Methodologies = None,
) -> None:
    """Find every mistake in a spec, without reading any data."""
    console.print_or_write(workspace(methodologies).validate(specs or [], strict=strict))


def test(specs: options.Specs = None, methodologies: options.Methodologies = None) -> None:
    """Run the worked examples that are written beside a spec."""
    console.print_or_write(workspace(methodologies).test(specs or []))


def plan(
    spec: options.Spec,
    table: options.TableName = None,
    settings: options.Settings = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Show the SQL and numpy steps that a spec becomes."""
    result = workspace(methodologies).plan(spec, table=table, parameters=pairs(settings, "--set"))
    console.print_or_write(result)


def doc(
    spec: options.Spec,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an .md, .html, .xlsx or .txt file.")
    ] = None,
    settings: options.Settings = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Write a spec out as a methodology document."""
    result = workspace(methodologies).doc(spec, parameters=pairs(settings, "--set"))
    console.print_or_write(result, out=out)


def seal(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[DIR]", help="A methodologies folder; if none, your own or ./methodologies."
        ),
    ] = None,
    renew_reading: Annotated[
        bool,
        typer.Option("--renew-reading", help="Approve edits to the folder's aliases and layouts."),
    ] = False,
    methodologies: options.Methodologies = None,
) -> None:
    """Record the logic of a folder's approved versions, so that an edit to one fails `validate`."""
    console.print_or_write(workspace(methodologies).seal(folder, renew_reading=renew_reading))

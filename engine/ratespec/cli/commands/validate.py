from __future__ import annotations

from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED
from ratespec.plan.validate import paths_named, problems_with
from ratespec.spec.library import Library, is_path
from ratespec.spec.tree import shown_path


def command(
    specs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SPEC]...", help=f"{options.SPEC_HELP} All, if none."),
    ] = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Find every mistake in a spec, without reading any data."""
    library = Library(methodologies or [])
    told = set()
    for reference in specs or library.benchmarks():
        nearby = library.around(reference)
        for path in paths_named(reference, nearby):
            path.stat()  # a file that is not there is bad usage, not a failed check
            problems = problems_with(path, nearby)
            name = shown_path(path) if is_path(reference) else f"{path.parent.name}@{path.stem}"
            for problem in problems:
                if problem not in told:
                    print(f"{problem}\n")
            told |= set(problems)
            count = len(problems)
            print(f"{name}: {count} problem{'s' * (count > 1)}" if problems else f"{name}: ok")
    if told:
        raise typer.Exit(CHECK_FAILED)

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED, say, tell
from ratespec.errors import Problem, RatespecError
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import is_unsealed, lost_versions, reading_notes, upstream_versions
from ratespec.plan.validate import paths_named, problems_with
from ratespec.spec.library import Library, is_path
from ratespec.spec.tree import shown_path


def command(
    specs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SPEC]...", help=f"{options.SPEC_HELP} All, if none."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also fail an approved version that is not sealed.")
    ] = False,
    methodologies: options.Methodologies = None,
) -> None:
    """Find every mistake in a spec, without reading any data."""
    library = Library(methodologies or [])
    told: set[Problem] = set()
    unsealed: dict[str, None] = {}
    notes: list[str] = []
    for reference in specs or library.benchmarks():
        nearby = library.around(reference)
        for path in paths_named(reference, nearby):
            path.stat()  # a file that is not there is bad usage, not a failed check
            problems = problems_with(path, nearby)
            name = shown_path(path) if is_path(reference) else f"{path.parent.name}@{path.stem}"
            _tell(problems, told)
            if count := len(problems):
                print(f"{name}: {count} problem{'s' * (count > 1)}")
                continue
            loaded = nearby.load(path)
            upstream = upstream_versions(loaded, Planner(nearby))
            open_versions = [name] if is_unsealed(loaded, nearby) else []
            open_versions += [v.spec.label for v in upstream if is_unsealed(v, nearby)]
            unsealed |= dict.fromkeys(open_versions)
            notes += reading_notes(loaded, nearby)
            print(f"{name}: {'not sealed' if strict and open_versions else 'ok'}")
    if not specs:
        try:
            _tell(lost_versions(library), told)
        except RatespecError as error:
            _tell(error.problems, told)
    if unsealed:
        say(
            f"note: approved but not sealed, so an edit would go unnoticed: {', '.join(unsealed)}. "
            "Seal a folder with: ratespec seal DIR"
        )
    tell([], dict.fromkeys(notes))
    if told or (strict and unsealed):
        raise typer.Exit(CHECK_FAILED)


def _tell(problems: Sequence[Problem], told: set[Problem]) -> None:
    """A mistake that several versions share is told once."""
    for problem in problems:
        if problem not in told:
            print(f"{problem}\n")
    told.update(problems)

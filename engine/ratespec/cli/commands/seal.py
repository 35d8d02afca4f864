from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED
from ratespec.errors import mistake
from ratespec.review.folders import own_folder
from ratespec.review.seal import seal_folder
from ratespec.spec.library import Library
from ratespec.spec.lock import LOCK_FILE


def command(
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
    folder = folder or own_folder(methodologies or [])
    remedy = "Name the folder that holds BENCHMARK/VERSION.yaml: ratespec seal DIR"
    if not folder.is_dir():
        raise mistake("is not a folder of methodologies", str(folder), remedy)
    done = seal_folder(
        folder, Library([folder, *(methodologies or [])]), renew_reading=renew_reading
    )
    if done.problems:
        print(*done.problems, f"{folder / LOCK_FILE}: nothing was sealed", sep="\n\n")
        raise typer.Exit(CHECK_FAILED)
    if not (done.added or done.kept or done.drafts or done.readings):
        raise mistake("holds no version of any benchmark", str(folder), remedy)
    for label in done.kept:
        print(f"{label}: already sealed")
    for label in done.drafts:
        print(f"{label}: a draft, so not sealed")
    for label, seal in done.added.items():
        start = f", in force from {seal.effective_from}" if seal.effective_from else ""
        print(f"{label}: sealed with logic hash {seal.logic_hash[:12]}{start}")
    for label in (label for label in done.readings if label not in done.added):
        print(f"{label}: this folder's aliases and layouts are sealed")
    if done.added or done.readings:
        print(f"wrote {folder / LOCK_FILE}; commit it with the specs")

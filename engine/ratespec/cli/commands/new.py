from __future__ import annotations

import shlex
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import tell
from ratespec.review.draft import parent_of, write_draft
from ratespec.review.folders import own_folder
from ratespec.spec.library import Library


def command(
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
    folder = own_folder(methodologies or [])
    library = Library([*[folder] * folder.exists(), *(methodologies or [])[1:]])
    parent = parent_of(benchmark, library)
    path = write_draft(parent, name, folder, library, correction=correction)
    old, new = parent.spec.label, f"{parent.spec.benchmark}@{path.stem}"
    given = methodologies or ([] if folder.resolve() in Library().folders else [folder])
    where = "".join(f" --methodologies {shlex.quote(str(each))}" for each in given)
    print(
        f"wrote {path}, a draft that {'corrects' if correction else 'extends'} {old}. "
        "Edit it, then:"
    )
    for step in (f"validate {new}", f"diff {old} {new}", f"compare {old} {new} --data DIR"):
        print(f"  ratespec {step}{where}")
    others = [version.header for version in library.versions(parent.spec.benchmark)]
    tell([], [f"{other.label} is a draft too" for other in others if other.status == "draft"])

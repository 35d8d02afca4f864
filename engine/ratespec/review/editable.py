"""Which files may be edited: unsealed drafts in the user's own folders."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ratespec.errors import UsageError
from ratespec.files import shown_path
from ratespec.plan.seals import seals
from ratespec.review.draft import reads_as_draft
from ratespec.spec.library import Library, named_folders, own_folder
from ratespec.syntax.tree import read_source


def own_folders(given: Sequence[Path]) -> list[Path]:
    """The folders that hold your drafts. The first, where `new` writes, need not exist yet."""
    return named_folders(given) or [own_folder(given)]


def check_inside(path: Path, folders: Sequence[Path]) -> None:
    homes = [folder.resolve() for folder in own_folders(folders)]
    if path.resolve().parent.parent not in homes:
        remedy = "Start a draft of your own, which extends it."
        raise UsageError("is outside your folders of methodologies", shown_path(path), remedy)


def check_editable(path: Path, library: Library, folders: Sequence[Path]) -> None:
    label, remedy = f"{path.parent.name}@{path.stem}", "Make the change in a new draft."
    if any(sealed == label for sealed, _, _ in seals(library)):
        raise UsageError(f"{label} is sealed, and is never edited", remedy=remedy)
    check_inside(path, folders)
    if path.resolve() not in [file.resolve() for file in library.files(path.parent.name)]:
        raise UsageError("is not a version's file", shown_path(path), "Name it as BENCHMARK@NAME.")
    if not reads_as_draft(read_source(path)):
        raise UsageError(f"{label} is not a draft", remedy=remedy)

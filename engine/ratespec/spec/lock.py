"""Seals: what each approved version's logic was, kept in its methodologies folder."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StringConstraints

from ratespec.errors import Location, Problem
from ratespec.spec.fields import Date, Model, validated
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.tree import locate, read_tree, shown_path

LOCK_FILE = "ratespec.lock"
_Label = Annotated[str, StringConstraints(pattern=r"^\w+@[\w.-]+$")]


class Seal(Model):
    """What may not change once a version is approved."""

    logic_hash: str = Field(pattern=r"^[0-9a-f]{64}$", description="Of the resolved spec.")
    effective_from: Date | None = Field(None, description="Its first day in force, once known.")


class LockFile(Model):
    """`ratespec.lock`, which `ratespec seal` writes."""

    format: Annotated[Literal[1], BeforeValidator(lambda given: 1 if given == "1" else given)] = (
        Field(description="The version of this file's layout.")
    )
    sealed: Annotated[dict[_Label, Seal], BeforeValidator(lambda given: given or {})] = Field(
        description="The seals, by `benchmark@version`."
    )


def read_lock(folder: Path) -> dict[str, Seal]:
    path = folder / LOCK_FILE
    return dict(validated(LockFile, read_tree(path)).sealed) if path.exists() else {}


def seals(library: Library) -> Iterator[tuple[str, Seal, str]]:
    """Every folder's seals bind, so a copy that shadows a version is held to its seal."""
    for folder in library.folders:
        for label, seal in read_lock(folder).items():
            yield label, seal, shown_path(folder / LOCK_FILE)


def broken_seals(loaded: LoadedSpec, library: Library) -> list[Problem]:
    spec = loaded.spec
    if spec.status == "draft" and not _is_filed(loaded, library):
        return []  # a scratch copy, which nothing runs unless it is named by its path
    new = f"make the change in a new version: ratespec new {spec.benchmark}"
    problems = []

    def place(key: str) -> Location | None:
        return locate(loaded.tree, [key if key in loaded.tree else "version"])

    for _, seal, lock in (found for found in seals(library) if found[0] == spec.label):
        sealed = f"{spec.label} is sealed in {lock}, but"
        if seal.logic_hash != loaded.logic_hash and not loaded.problems:
            cause = (
                f"{sealed} its logic has been edited, here or in a part or parent that it reads "
                f"(hash {seal.logic_hash[:12]}, now {loaded.logic_hash[:12]})"
            )
            remedy = f"Undo the edit (in git, 'ratespec history {spec.benchmark}' finds it), and "
            problems.append(Problem(cause, place("version"), remedy + new))
        if spec.status == "draft":
            remedy = f"Put its status back, and {new}"
            problems.append(Problem(f"{sealed} is now a draft", place("status"), remedy))
        if seal.effective_from not in (None, spec.effective_from):
            cause = (
                f"{sealed} its first day in force has moved from {seal.effective_from} "
                f"to {spec.effective_from or 'none'}"
            )
            problems.append(Problem(cause, place("effective_from"), f"Put it back, and {new}"))
    return problems


def lost_versions(library: Library, benchmark: str | None = None) -> list[Problem]:
    """Sealed versions that are gone, of one benchmark or of all."""
    problems = []
    for label, _, lock in seals(library):
        name, _, version = label.partition("@")
        if benchmark in (None, name) and all(f.stem != version for f in library.files(name)):
            remedy = (
                "Restore it: past values depend on it. To end it, mark it 'status: retired' "
                f"and start the next version: ratespec new {name}"
            )
            cause = f"{label} is sealed, but {name}/{version}.yaml is gone"
            problems.append(Problem(cause, lock, remedy))
    return problems


def is_unsealed(loaded: LoadedSpec, library: Library) -> bool:
    """Approved, with its logic or its first day still open to an edit in place."""
    spec = loaded.spec
    return spec.status != "draft" and not any(
        label == spec.label and seal.effective_from == spec.effective_from
        for label, seal, _ in seals(library)
    )


def _is_filed(loaded: LoadedSpec, library: Library) -> bool:
    """Whether it is the file that its name stands for."""
    return any(path.resolve() in loaded.files[:1] for path in library.files(loaded.spec.benchmark))

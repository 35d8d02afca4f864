"""Everything that can be found wrong with a spec before any data is read."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ratespec.errors import Problem, RatespecError, UsageError
from ratespec.files import shown_path
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import (
    broken_seals,
    is_sealed,
    is_unsealed,
    lost_versions,
    reading_notes,
    upstream_problems,
    upstream_versions,
)
from ratespec.plan.slips import own_slips
from ratespec.spec.library import Library, Version, date_problems, is_path, version_of
from ratespec.syntax.tree import place_of


def paths_named(reference: str, library: Library) -> list[Path]:
    """The files that a reference names. A bare benchmark stands for all its versions."""
    if is_path(reference):
        return [Path(reference)]
    return (
        [library.pinned_file(reference)] if "@" in reference else library.version_files(reference)
    )


def problems_with(path: Path, planner: Planner) -> list[Problem]:
    """Every mistake in one version's file, and every seal of it that is broken."""
    problems: list[Problem] = []
    library = planner.library
    try:
        loaded = library.load(path)
    except RatespecError as error:
        return list(error.problems)
    try:
        planner.plan(loaded)
    except RatespecError as error:
        problems += error.problems
    try:
        own, spec = version_of(loaded.tree, path), loaded.spec
        for filed in library.files(path.absolute().parent.name):
            if filed.resolve() == path.resolve():
                library.version_at(filed)  # it must be what its name says
        others = [v for v in _readable(spec.benchmark, library) if v.header.version != spec.version]
        problems += date_problems([v for v in (own, *others) if not v.header.corrects])
        problems += _correction_problems(own, others, library)
        problems += broken_seals(loaded, library) + lost_versions(library, spec.benchmark)
        problems += upstream_problems(loaded, planner)
    except RatespecError as error:
        problems += error.problems
    return list(dict.fromkeys(problems))


def _correction_problems(own: Version, others: list[Version], library: Library) -> list[Problem]:
    header = own.header
    corrected = next((v for v in others if v.header.version == header.corrected_version), None)
    if corrected is None or header.status == "draft":
        return []
    if corrected.header.status == "draft":
        cause = f"{corrected.header.label} is a draft, so it needs no correction"
        return [Problem(cause, place_of(header.corrects), "Edit the draft itself.")]
    library.corrections(corrected.header)  # refuses two corrections of one version
    return []


def _readable(benchmark: str, library: Library) -> list[Version]:
    """A benchmark's versions, but for those whose mistakes are told when they are validated."""
    versions = []
    for path in library.files(benchmark):
        with suppress(RatespecError):
            versions.append(library.version_at(path))
    return versions


@dataclass
class Validation:
    """The verdict on some versions."""

    problems: dict[str, list[Problem]] = field(default_factory=dict)  # by version, in order
    # For each sound version: itself and those upstream, where approved but not sealed.
    unsealed: dict[str, list[str]] = field(default_factory=dict)
    slips: dict[str, list[Problem]] = field(default_factory=dict)  # by sound version
    sealed: set[str] = field(default_factory=set)  # the versions whose slips can only be warned of
    folder_problems: list[Problem] = field(default_factory=list)  # those of no one version
    notes: list[str] = field(default_factory=list)

    @property
    def all_problems(self) -> list[Problem]:
        """Each once, although several versions may share it."""
        found = [problem for problems in self.problems.values() for problem in problems]
        return list(dict.fromkeys(found + self.folder_problems))

    @property
    def all_slips(self) -> list[Problem]:
        return list(dict.fromkeys(slip for slips in self.slips.values() for slip in slips))


def validate(references: Sequence[str], library: Library) -> Validation:
    """Check these specs, or else every benchmark."""
    found, planners = Validation(), dict[Library, Planner]()
    for reference in references or library.benchmarks():
        nearby = library.around(reference)
        planner = planners.setdefault(nearby, Planner(nearby))
        for path in paths_named(reference, nearby):
            if not path.exists():
                raise UsageError("there is no such file", str(path), "Check the path.")
            name = shown_path(path) if is_path(reference) else f"{path.parent.name}@{path.stem}"
            found.problems[name] = problems_with(path, planner)
            if not found.problems[name]:
                loaded = nearby.load(path)
                upstream = {v.spec.label: v for v in upstream_versions(loaded, planner)}
                versions = {name: loaded} | upstream
                found.unsealed[name] = [n for n, v in versions.items() if is_unsealed(v, nearby)]
                found.slips[name] = own_slips(loaded, planner)
                found.sealed |= {name} if is_sealed(loaded, nearby) else set()
                found.notes += reading_notes(loaded, nearby)
    if not references:
        try:
            found.folder_problems = lost_versions(library)
        except RatespecError as error:
            found.folder_problems = list(error.problems)
    return found

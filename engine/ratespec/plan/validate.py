"""Everything that can be found wrong with a spec before any data is read."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ratespec.errors import Problem, RatespecError
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import broken_seals, lost_versions, upstream_problems
from ratespec.spec.library import Library, Version, date_problems, is_path, version_of
from ratespec.spec.tree import place_of


def paths_named(reference: str, library: Library) -> list[Path]:
    """A bare benchmark stands for all its versions, drafts too."""
    if is_path(reference):
        return [Path(reference)]
    return (
        [library.pinned_file(reference)] if "@" in reference else library.version_files(reference)
    )


def problems_with(path: Path, library: Library) -> list[Problem]:
    problems: list[Problem] = []
    planner = Planner(library)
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
    """The mistakes of any other version are told when that one is validated."""
    versions = []
    for path in library.files(benchmark):
        with suppress(RatespecError):
            versions.append(library.version_at(path))
    return versions

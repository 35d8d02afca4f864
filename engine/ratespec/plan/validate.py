"""Everything that can be found wrong with a spec before any data is read."""

from __future__ import annotations

from pathlib import Path

from ratespec.errors import Problem, RatespecError
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library, date_problems, is_path, version_of
from ratespec.spec.lock import broken_seals, lost_versions


def paths_named(reference: str, library: Library) -> list[Path]:
    """A bare benchmark stands for all its versions, drafts too."""
    if is_path(reference) or "@" in reference:
        return [library.path_of(reference)]
    return [version.path for version in library.versions(reference)]


def problems_with(path: Path, library: Library) -> list[Problem]:
    problems: list[Problem] = []
    try:
        loaded = library.load(path)
    except RatespecError as error:
        return list(error.problems)
    try:
        Planner(library).plan(loaded)
    except RatespecError as error:
        problems += error.problems
    try:
        own, spec = version_of(loaded.tree, path), loaded.spec
        known = spec.benchmark in library.benchmarks()
        others = library.versions(spec.benchmark) if known else []
        problems += date_problems([own, *(v for v in others if v.header.version != spec.version)])
        problems += broken_seals(loaded, library) + lost_versions(library, spec.benchmark)
    except RatespecError as error:
        problems += error.problems
    return list(dict.fromkeys(problems))

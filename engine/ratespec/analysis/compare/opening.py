"""From what the user named to the two sides."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from ratespec.analysis.compare.sides import Side
from ratespec.inputs import ReadOptions
from ratespec.plan.schedule import Planner, Schedule
from ratespec.review.revisions import open_side, split_revision
from ratespec.running.cache import TableCache
from ratespec.running.runner import Runner
from ratespec.running.setup import open_runner
from ratespec.spec.library import Library, is_path


def open_sides(
    old: str,
    new: str,
    data: Path | None,
    inputs: Mapping[str, Path] | None = None,
    methodologies: Sequence[Path] = (),
    options: ReadOptions | None = None,
    settings: Mapping[str, str] | None = None,
) -> tuple[Side, Side]:
    """Each is a benchmark, a version or a path, perhaps at a git revision.

    `settings` apply to the new side alone.
    """
    market = open_runner(new, data, inputs, methodologies, options).market
    market.cache = TableCache(market.database)
    runners: dict[tuple[Path, ...], Runner] = {}
    sides = []
    for reference in (old, new):
        found = open_side(reference, Library(methodologies))
        folders, spec = tuple(found.library.folders), split_revision(reference)[1]
        runner = runners.setdefault(folders, Runner(Planner(found.library), market))
        is_pinned = is_path(spec) or "@" in spec
        schedule = Schedule([found.loaded]) if is_pinned else runner.planner.schedule(spec)
        sides.append(Side(reference, schedule, runner, found.notes))
    return sides[0], sides[1].with_settings(settings or {})

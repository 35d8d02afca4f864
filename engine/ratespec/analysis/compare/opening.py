"""From what the user named to the two sides."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from ratespec.analysis.compare.sides import Side
from ratespec.inputs import ReadOptions
from ratespec.plan.schedule import Planner, Schedule
from ratespec.review.revisions import open_side
from ratespec.running.cache import TableCache
from ratespec.running.market import Market
from ratespec.running.runner import Runner
from ratespec.running.setup import open_market, with_layouts
from ratespec.spec.library import Library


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
    runners: dict[tuple[Path, ...], Runner] = {}
    markets: dict[object, Market] = {}
    sides = []
    for reference in (old, new):
        found = open_side(reference, Library(methodologies))
        if (folders := tuple(found.library.folders)) not in runners:
            planner, reading = Planner(found.library), with_layouts(options, data, found.library)
            # Sides with the same layouts read each file once between them.
            layouts = repr(
                [
                    (f.name, f.path.parent in reading.layout_folders, f.layout)
                    for f in planner.layouts
                ]
            )
            if layouts not in markets:
                market = markets[layouts] = open_market(data, inputs, reading)
                market.cache = TableCache(market.database)
            runners[folders] = Runner(planner, markets[layouts])
        runner, benchmark = runners[folders], found.loaded.spec.benchmark
        schedule = (
            runner.planner.schedule(benchmark) if found.unpinned else Schedule([found.loaded])
        )
        sides.append(Side(reference, schedule, runner, found.notes))
    return sides[0], sides[1].with_settings(settings or {})

"""Put together what a run needs from what the user named."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ratespec.errors import mistake
from ratespec.inputs import ReadOptions
from ratespec.plan.schedule import Planner
from ratespec.running.execute import Progress
from ratespec.running.market import Market
from ratespec.running.runner import Runner
from ratespec.spec.library import Library


def open_runner(
    reference: str,
    data: Path | None,
    inputs: Mapping[str, Path] | None = None,
    methodologies: Sequence[Path] = (),
    options: ReadOptions | None = None,
    progress: Progress | None = None,
) -> Runner:
    planner, options = open_planner(reference, data, methodologies, options)
    return Runner(planner, open_market(data, inputs, options), progress)


def open_market(
    data: Path | None, inputs: Mapping[str, Path] | None, options: ReadOptions
) -> Market:
    if data is None and not inputs:
        raise mistake("no data is given", remedy="Give --data DIR, or --input TABLE=PATH.")
    return Market(data, inputs, options)


def open_planner(
    reference: str, data: Path | None, methodologies: Sequence[Path], options: ReadOptions | None
) -> tuple[Planner, ReadOptions]:
    """The options come back with the user's folders of layouts."""
    library = Library(methodologies).around(reference)
    return Planner(library), with_layouts(options, data, library)


def with_layouts(options: ReadOptions | None, data: Path | None, library: Library) -> ReadOptions:
    """The options with the data folder's own layouts first, and then the library's."""
    own, shipped = library.layout_folders
    if data and (data / "layouts").is_dir():
        own = (data / "layouts", *own)
    return replace(options or ReadOptions(), layout_folders=own, shipped_layouts=shipped)

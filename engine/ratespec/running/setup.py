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
from ratespec.shipped import SHIPPED
from ratespec.spec.library import Library


def open_runner(
    reference: str,
    data: Path | None,
    inputs: Mapping[str, Path] | None = None,
    methodologies: Sequence[Path] = (),
    options: ReadOptions | None = None,
    progress: Progress | None = None,
) -> Runner:
    if data is None and not inputs:
        raise mistake("no data is given", remedy="Give --data DIR, or --input TABLE=PATH.")
    planner, options = open_planner(reference, data, methodologies, options)
    return Runner(planner, Market(data, inputs, options), progress)


def open_planner(
    reference: str, data: Path | None, methodologies: Sequence[Path], options: ReadOptions | None
) -> tuple[Planner, ReadOptions]:
    """The options come back with the user's folders of layouts."""
    library = Library(methodologies).around(reference)
    own = [folder for folder in (data, *library.folders) if folder and folder != SHIPPED]
    layouts = tuple(folder / "layouts" for folder in own if (folder / "layouts").is_dir())
    return Planner(library), replace(options or ReadOptions(), layout_folders=layouts)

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
    library = Library(methodologies).around(reference)
    own = [folder for folder in (data, *library.folders) if folder and folder != SHIPPED]
    layouts = tuple(folder / "layouts" for folder in own if (folder / "layouts").is_dir())
    options = replace(options or ReadOptions(), layout_folders=layouts)
    return Runner(Planner(library), Market(data, inputs, options), progress)

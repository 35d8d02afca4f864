"""Put together what a run needs from what the user named."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ratespec.errors import Argument, UsageError
from ratespec.execution.cache import TableCache
from ratespec.execution.execute import Progress
from ratespec.execution.runner import Runner
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.options import ReadOptions
from ratespec.plan.schedule import Planner, pinned_planner
from ratespec.spec.library import Library

Opener = Callable[[Path | None, Mapping[str, Path] | None, ReadOptions], tuple[Dataset, TableCache]]


def open_runner(
    reference: str,
    data: Path | None,
    inputs: Mapping[str, Path] | None = None,
    methodologies: Sequence[Path] = (),
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    pins: Sequence[str] = (),
    opener: Opener | None = None,
) -> Runner:
    """Make a runner for the spec that `reference` names, on the user's files."""
    planner, options = open_planner(reference, data, methodologies, options, pins)
    if opener is None:
        return Runner(planner, open_dataset(data, inputs, options), progress)
    dataset, cache = opener(data, inputs, options)
    return Runner(planner, dataset, progress, cache)


def open_cached(
    data: Path | None, inputs: Mapping[str, Path] | None, options: ReadOptions
) -> tuple[Dataset, TableCache]:
    """A new dataset, with an empty cache for its runs to share."""
    dataset = open_dataset(data, inputs, options)
    return dataset, TableCache(dataset.database)


def open_dataset(
    data: Path | None, inputs: Mapping[str, Path] | None, options: ReadOptions
) -> Dataset:
    check_data_is_given(data, inputs)
    return Dataset(data, inputs, options)


def check_data_is_given(data: Path | None, inputs: Mapping[str, Path] | None) -> None:
    if data is None and not inputs:
        raise UsageError(
            "no data is given",
            remedy=f"Give {Argument('data', 'DIR')}, or {Argument('inputs', 'PATH', 'TABLE')}.",
        )


def open_planner(
    reference: str,
    data: Path | None,
    methodologies: Sequence[Path],
    options: ReadOptions | None,
    pins: Sequence[str] = (),
) -> tuple[Planner, ReadOptions]:
    """Make a planner that can find `reference`, and add its folders of layouts to the options."""
    library = Library(methodologies).around(reference)
    return pinned_planner(library, pins), with_layouts(options, data, library)


def with_layouts(options: ReadOptions | None, data: Path | None, library: Library) -> ReadOptions:
    """The options with the data folder's own layouts first, and then the library's."""
    own, shipped = library.layout_folders
    if data and (data / "layouts").is_dir():
        own = (data / "layouts", *own)
    return replace(options or ReadOptions(), layout_folders=own, shipped_layouts=shipped)

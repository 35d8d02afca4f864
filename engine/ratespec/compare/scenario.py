"""One side of a comparison: the versions that run, and where they find other benchmarks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ratespec.errors import UsageError, suggest
from ratespec.execution.cache import TableCache
from ratespec.execution.execute import Progress
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.execution.setup import Opener, open_cached, with_layouts
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.published_values import read_published
from ratespec.plan.dependencies import Dependencies
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Planner, Schedule, pinned_planner
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.revisions import open_pair
from ratespec.tables.types import Array


@dataclass(frozen=True, eq=False)
class Scenario:
    """A schedule of versions, with the runner that runs it.

    The two scenarios of a comparison share a dataset, and a runner too if they share their specs.
    """

    name: str
    schedule: Schedule
    runner: Runner
    notes: tuple[str, ...] = ()

    def with_settings(self, settings: Mapping[str, str]) -> Scenario:
        if not settings:
            return self
        name = f"{self.name} with {', '.join(f'{n}={value}' for n, value in settings.items())}"
        return replace(self, name=name, schedule=self.schedule.with_settings(settings))

    @property
    def plans(self) -> list[Plan]:
        return [self.runner.planner.plan(loaded) for loaded in self.schedule.versions]

    def dependencies(self, loaded: LoadedSpec) -> Dependencies:
        """What the outputs of one of its versions depend on."""
        return Dependencies.of(self.runner.planner, self.runner.planner.plan(loaded))

    def output(self, table: str) -> OutputPlan:
        """An output, as the latest version that has it declares it."""
        outputs = {name: output for plan in self.plans for name, output in plan.outputs.items()}
        if table not in outputs:
            cause = f"{self.name} publishes no table '{table}'"
            raise UsageError(cause, remedy=suggest(table, outputs))
        return outputs[table]

    def reader(self, reference: str, beside: Scenario | None = None) -> Scenario:
        """Another benchmark, made to read this scenario whatever version its own spec names.

        Its rules, and those of any benchmark in between, come from the folders of `beside`.
        """
        changed, home = self.schedule.benchmark, (beside or self).runner
        planner = Planner(
            home.planner.library,
            {changed: self.schedule},
            plans=self.plans,
            pins=home.planner.pins | {changed: changed},
        )
        runner = Runner(planner, home.dataset, cache=home.cache)
        return Scenario(reference, planner.schedule(reference), runner)

    def run(self, request: Request, progress: Progress | None = None, stage: str = "") -> Run:
        """Run it. `stage` says, in the progress line, what this run is for."""
        own = self.runner.progress
        if progress:
            self.runner.progress = lambda work, *far: progress(f"{stage}{work}, day", *far)
        try:
            return self.runner.compute(self.schedule, request)
        finally:
            self.runner.progress = own

    def given_dates(self, table: str) -> Array:
        """The dates that a `published_` table gives, and that a run therefore does not compute."""
        dataset, found = self.runner.dataset, [np.empty(0)]
        for plan in self.plans:
            published = read_published(dataset, plan, dataset.calendar(plan.calendar), [])
            found += [published[table].frame["date"]] if table in published else []
        return np.unique(np.concatenate(found))


def open_scenarios(
    old: str,
    new: str,
    data: Path | None,
    inputs: Mapping[str, Path] | None = None,
    methodologies: Sequence[Path] = (),
    options: ReadOptions | None = None,
    settings: Mapping[str, str] | None = None,
    pins: Sequence[str] = (),
    opener: Opener | None = None,
) -> tuple[Scenario, Scenario]:
    """Open the old and new scenarios. `settings` apply to the new one alone, and `pins` to both.

    Each is named by a benchmark, a version or a path, perhaps at a git revision.
    """
    runners: dict[tuple[Path, ...], Runner] = {}
    datasets: dict[object, tuple[Dataset, TableCache]] = {}
    scenarios = []
    for reference, found in zip(
        (old, new), open_pair(old, new, Library(methodologies)), strict=True
    ):
        if (folders := tuple(found.library.folders)) not in runners:
            planner = pinned_planner(found.library, pins)
            reading = with_layouts(options, data, found.library)
            # Scenarios with the same layouts read each file once between them.
            layouts = repr(
                [
                    (f.name, f.path.parent in reading.layout_folders, f.layout)
                    for f in planner.layouts
                ]
            )
            if layouts not in datasets:
                datasets[layouts] = (opener or open_cached)(data, inputs, reading)
            dataset, cache = datasets[layouts]
            runners[folders] = Runner(planner, dataset, cache=cache)
        runner, benchmark = runners[folders], found.loaded.spec.benchmark
        schedule = (
            runner.planner.schedule(benchmark) if found.unpinned else Schedule([found.loaded])
        )
        scenarios.append(Scenario(reference, schedule, runner, found.notes))
    return scenarios[0], scenarios[1].with_settings(settings or {})

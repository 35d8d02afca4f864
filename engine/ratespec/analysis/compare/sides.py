"""One side of a comparison: the versions that run, and where they find other benchmarks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ratespec.errors import mistake, suggest
from ratespec.plan.dependencies import Dependencies
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Schedule
from ratespec.running.execute import Progress
from ratespec.running.given import read_published
from ratespec.running.result import Result
from ratespec.running.runner import Request, Runner
from ratespec.spec.load import LoadedSpec
from ratespec.tables.types import Array


@dataclass(frozen=True, eq=False)
class Side:
    """The runners of two sides share one market, and are one runner if they share their specs."""

    name: str
    schedule: Schedule
    runner: Runner
    notes: tuple[str, ...] = ()

    def with_settings(self, settings: Mapping[str, str]) -> Side:
        if not settings:
            return self
        name = f"{self.name} with {', '.join(f'{n}={value}' for n, value in settings.items())}"
        return replace(self, name=name, schedule=self.schedule.with_settings(settings))

    @property
    def plans(self) -> list[Plan]:
        return [self.runner.planner.plan(loaded) for loaded in self.schedule.versions]

    def dependencies(self, loaded: LoadedSpec) -> Dependencies:
        """Those of all the outputs of one of its versions."""
        return Dependencies.of(self.runner.planner, self.runner.planner.plan(loaded))

    def output(self, table: str) -> OutputPlan:
        """As the latest version that has it declares it."""
        outputs = {name: output for plan in self.plans for name, output in plan.outputs.items()}
        if table not in outputs:
            cause = f"{self.name} publishes no table '{table}'"
            raise mistake(cause, remedy=suggest(table, outputs))
        return outputs[table]

    def run(self, request: Request, progress: Progress | None = None, stage: str = "") -> Result:
        """`stage` says, in the progress line, what this run is for."""
        own = self.runner.progress
        if progress:
            self.runner.progress = lambda work, *far: progress(f"{stage}{work}, day", *far)
        try:
            return self.runner.run(self.schedule, request)
        finally:
            self.runner.progress = own

    def given_dates(self, table: str) -> Array:
        """The dates that a `published_` table gives, and that a run therefore does not compute."""
        market, found = self.runner.market, [np.empty(0)]
        for plan in self.plans:
            published = read_published(market, plan, market.calendar(plan.calendar), [])
            found += [published[table].frame["date"]] if table in published else []
        return np.unique(np.concatenate(found))

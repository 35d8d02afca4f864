"""Which version of a benchmark runs on which days."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ratespec.errors import Argument, SpecError, UsageError, suggest
from ratespec.finance.calendar import Calendar
from ratespec.plan.compile import compile_spec
from ratespec.plan.model import Plan
from ratespec.spec.library import Library, date_problems, is_path
from ratespec.spec.load import LoadedSpec
from ratespec.spec.settings import settable, with_settings
from ratespec.tables.types import Schema

if TYPE_CHECKING:
    from ratespec.spec.layouts import LayoutFile


@dataclass(frozen=True)
class Schedule:
    """One version on every day, or each of several from its effective date."""

    versions: Sequence[LoadedSpec]
    pinned: bool = True

    @property
    def benchmark(self) -> str:
        return str(self.versions[0].spec.benchmark)

    @property
    def label(self) -> str:
        return self.versions[0].spec.label if self.pinned else self.benchmark

    @property
    def settings(self) -> dict[str, str]:
        return {name: value for loaded in self.versions for name, value in loaded.settings.items()}

    def on(self, date: dt.date) -> LoadedSpec:
        """The version for a date. Outside every version's dates: the last to end, or the first."""
        started = [v for v in self.versions if (v.spec.effective_from or dt.date.min) <= date]
        return started[-1] if started and not self.pinned else self.versions[0]

    def in_force(self, date: dt.date) -> bool:
        spec = self.on(date).spec
        start, end = spec.effective_from or dt.date.max, spec.effective_to or dt.date.max
        return not spec.runs_only_by_name and start <= date <= end

    def with_settings(self, settings: Mapping[str, str]) -> Schedule:
        """The same versions as a what-if, with these values set."""
        known = {name for loaded in self.versions for name in settable(loaded)}
        for name in settings:
            if name not in known:
                cause = f"{self.label} has no parameter '{name}'"
                raise UsageError(
                    cause, Argument("parameters", key=name), suggest(name, sorted(known))
                )
        return Schedule([with_settings(loaded, settings) for loaded in self.versions], self.pinned)


class Planner:
    """Finds and compiles specs, each once.

    `fixed` puts other versions in a benchmark's place, and `calendars` take the place of the
    library's. `plans` are compiled already.
    """

    def __init__(
        self,
        library: Library,
        fixed: Mapping[str, Schedule] | None = None,
        calendars: Mapping[str, Calendar] | None = None,
        plans: Sequence[Plan] = (),
    ) -> None:
        self.library = library
        self.fixed = dict(fixed or {})
        self._calendars = dict(calendars or {})
        self._plans = {plan.loaded: plan for plan in plans}
        self._compiling: list[str] = []

    def schedule(self, reference: str) -> Schedule:
        """The schedule that `benchmark`, `benchmark@version` or a path names."""
        if reference in self.fixed:
            return self.fixed[reference]
        if is_path(reference) or "@" in reference:
            return Schedule([self.library.load(reference)])
        timeline = self.library.timeline(reference)
        if problems := date_problems(timeline):
            raise SpecError.of(problems)
        if not timeline:
            latest = f"{reference}@{self.library.version_files(reference)[-1].stem}"
            raise SpecError(
                f"no version of {reference} has taken effect", remedy=f"Name one: {latest}."
            )
        return Schedule([self.library.load(version.path) for version in timeline], pinned=False)

    def plan(self, loaded: LoadedSpec) -> Plan:
        if loaded not in self._plans:
            self._compiling.append(loaded.spec.benchmark)
            try:
                self._plans[loaded] = compile_spec(loaded, self.calendar, self._outputs_of)
            finally:
                self._compiling.pop()
        return self._plans[loaded]

    def output_names(self, schedule: Schedule) -> list[str]:
        """The latest version's outputs, then any that only an earlier one has."""
        plans = map(self.plan, reversed(schedule.versions))
        return list(dict.fromkeys(name for plan in plans for name in plan.outputs))

    def forget(self, keep: Sequence[LoadedSpec]) -> None:
        """Let go of the plans of what-if specs other than these: a sweep makes thousands."""
        self._plans = {k: plan for k, plan in self._plans.items() if not k.settings or k in keep}

    def calendar(self, name: str) -> Calendar:
        return self._calendars.get(name) or self.library.calendar(name)

    @cached_property
    def layouts(self) -> list[LayoutFile]:
        from ratespec.spec.layouts import load_layouts

        return load_layouts(*self.library.layout_folders)

    def _outputs_of(self, benchmark: str) -> dict[str, Schema]:
        if benchmark in self._compiling:
            cycle = [*self._compiling[self._compiling.index(benchmark) :], benchmark]
            cause = f"these benchmarks form a cycle: {' needs '.join(cycle)}"
            raise SpecError(cause, remedy="A spec reads its own tables by their plain names.")
        outputs = self.plan(self.schedule(benchmark).versions[-1]).outputs
        return {name: output.schema for name, output in outputs.items() if output.clock == "date"}

"""Which version of a benchmark runs on which days."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ratespec.errors import Argument, SpecError, UsageError, suggest
from ratespec.finance.calendar import Calendar
from ratespec.plan.compile import compile_spec
from ratespec.plan.kept_plans import KEPT_PLANS
from ratespec.plan.model import Plan, by_benchmark
from ratespec.spec.library import Library, date_problems, is_path
from ratespec.spec.load import LoadedSpec
from ratespec.spec.settings import settable, with_settings
from ratespec.tables.table import Table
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

    `fixed` gives the schedules of some references, and `calendars` take the place of the library's.
    `plans` are compiled already. `pins` say what stands for some upstream benchmarks, whatever the
    specs say.
    """

    def __init__(
        self,
        library: Library,
        fixed: Mapping[str, Schedule] | None = None,
        calendars: Mapping[str, Calendar] | None = None,
        plans: Sequence[Plan] = (),
        pins: Mapping[str, str] | None = None,
    ) -> None:
        self.library = library
        self.fixed = dict(fixed or {})
        self.pins = dict(pins or {})
        self._calendars = dict(calendars or {})
        self._given_plans = plans
        self._plans = {plan.loaded: plan for plan in plans}
        self._dated_plans: dict[tuple[LoadedSpec, ...], Plan] = {}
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

    def upstream_reference(self, reader: LoadedSpec, benchmark: str) -> str:
        """What a spec reads under another benchmark's name: a version of it, or the benchmark."""
        return self.pins.get(benchmark) or reader.spec.upstream_label(benchmark)

    def upstream(self, reader: LoadedSpec, benchmark: str) -> Schedule:
        """The versions of another benchmark that a spec reads."""
        return self.schedule(self.upstream_reference(reader, benchmark))

    def plan(self, loaded: LoadedSpec) -> Plan:
        """Compile a version against the latest versions of the benchmarks that it reads."""
        if loaded not in self._plans:
            self._plans[loaded] = self._compile(loaded, dt.date.max)
        return self._plans[loaded]

    def plan_on(self, loaded: LoadedSpec, date: dt.date) -> Plan:
        """The same, but any other benchmark's lists are those of its version on a date."""
        if (plan := self.plan(loaded)) in self._given_plans:
            return plan
        owners = [self.upstream(loaded, benchmark) for benchmark in by_benchmark(plan.lists)]
        if all(owner.on(date) is owner.versions[-1] for owner in owners):
            return plan
        if (key := (loaded, *(owner.on(date) for owner in owners))) not in self._dated_plans:
            self._dated_plans[key] = self._compile(loaded, date)
        return self._dated_plans[key]

    def _compile(self, loaded: LoadedSpec, date: dt.date) -> Plan:
        self._compiling.append(loaded.spec.benchmark)
        try:
            compile_plan = kept.compile if (kept := KEPT_PLANS.get()) else compile_spec
            plan = compile_plan(loaded, self.calendar, partial(self._offered_by, loaded, date))
            others = [name for name in loaded.spec.covers if name not in plan.inputs]
            plan.covered_by = [self.plan(self.upstream(loaded, n).versions[-1]) for n in others]
            return plan
        finally:
            self._compiling.pop()

    def output_names(self, schedule: Schedule) -> list[str]:
        """The latest version's outputs, then any that only an earlier one has."""
        plans = map(self.plan, reversed(schedule.versions))
        return list(dict.fromkeys(name for plan in plans for name in plan.outputs))

    def forget(self, keep: Sequence[LoadedSpec]) -> None:
        """Let go of the plans of what-if specs other than these: a sweep makes thousands."""
        self._plans = {k: plan for k, plan in self._plans.items() if not k.settings or k in keep}
        self._dated_plans = {k: p for k, p in self._dated_plans.items() if k[0] in self._plans}

    def calendar(self, name: str) -> Calendar:
        return self._calendars.get(name) or self.library.calendar(name)

    @cached_property
    def layouts(self) -> list[LayoutFile]:
        from ratespec.spec.layouts import load_layouts

        return load_layouts(*self.library.layout_folders)

    def _offered_by(
        self, reader: LoadedSpec, date: dt.date, benchmark: str
    ) -> dict[str, Schema | Table]:
        if benchmark in self._compiling:
            cycle = [*self._compiling[self._compiling.index(benchmark) :], benchmark]
            cause = f"these benchmarks form a cycle: {' needs '.join(cycle)}"
            raise SpecError(cause, remedy="A spec reads its own tables by their plain names.")
        schedule = self.upstream(reader, benchmark)
        lists = self.plan(schedule.on(date)).lists
        return {name: lists[name] for name in lists if "." not in name} | {
            name: output.schema | output.curves
            for name, output in self.plan(schedule.versions[-1]).outputs.items()
            if output.clock == "date"
        }


def pinned_planner(library: Library, pins: Sequence[str]) -> Planner:
    """A planner in which each of these versions, or files, stands for its benchmark upstream."""
    chosen: dict[str, str] = {}
    for reference in pins:
        if not is_path(reference) and "@" not in reference:
            remedy = f"Write it like {library.load(reference).spec.label}."
            raise UsageError("names no version", Argument("pin", reference), remedy)
        benchmark = str(library.load(reference).spec.benchmark)
        if chosen.setdefault(benchmark, reference) != reference:
            cause = f"{chosen[benchmark]} is pinned too"
            raise UsageError(cause, Argument("pin", reference), "Keep one of them.")
    return Planner(library, pins=chosen)

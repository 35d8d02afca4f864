"""What a change does to the benchmarks that read this one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ratespec.compare.scenario import Scenario
from ratespec.errors import RatespecError
from ratespec.execution.coverage import has_own_inputs
from ratespec.execution.execute import Progress
from ratespec.execution.output_tables import with_published_values
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.measures.gaps import Gaps, align
from ratespec.plan.schedule import Planner
from ratespec.tables.table import Table


@dataclass(frozen=True)
class Effect:
    """What a change does to another benchmark, in the versions of it that are in force."""

    benchmark: str
    tables: Sequence[Gaps] = ()  # each output that the change can reach
    why_not: str = ""  # when it could not be run


def follow_downstream(
    scenarios: tuple[Scenario, Scenario],
    runs: tuple[Run, Run],
    request: Request,
    progress: Progress | None = None,
) -> list[Effect]:
    """Run each benchmark that reads the changed one, once on each scenario's values."""
    changed, home = scenarios[1].schedule.benchmark, scenarios[1].runner
    library = home.planner.library
    pins = home.planner.pins | {changed: changed}
    runners = [
        Runner(Planner(library, {changed: s.schedule}, pins=pins), home.dataset, cache=home.cache)
        for s in scenarios
    ]
    for runner, scenario in zip(runners, scenarios, strict=True):
        runner.delegates[changed] = (scenario.runner, scenario.schedule)
    effects = []
    for benchmark in library.benchmarks():
        try:
            if benchmark == changed or not library.timeline(benchmark):
                continue
            reader = Scenario(benchmark, home.planner.schedule(benchmark), home)
            if not (tables := _reached_outputs(reader, changed)):
                continue
            if not has_own_inputs(home.dataset, reader.plans):
                if needed := " or ".join(reader.plans[-1].covering_inputs):
                    effects.append(Effect(benchmark, why_not=f"the data has no {needed} table"))
                continue
            old, new = (
                replace(reader, runner=runner).run(
                    replace(request, tables=tables, upstream=_already_computed(run)),
                    progress,
                    "downstream, ",
                )
                for runner, run in zip(runners, runs, strict=True)
            )
            gaps = [align(old.table(name), new.table(name), reader.output(name)) for name in tables]
            effects.append(Effect(benchmark, gaps))
        except RatespecError as error:
            effects.append(Effect(benchmark, why_not=str(error.problems[0]).splitlines()[0]))
    return effects


def _reached_outputs(reader: Scenario, changed: str) -> list[str]:
    """The outputs that read the changed benchmark, directly or through another."""
    reached = (
        name
        for version in map(reader.dependencies, reversed(reader.schedule.versions))
        for name in version.plan.outputs
        if version.only(name).reads(changed)
    )
    return list(dict.fromkeys(reached))


def _already_computed(run: Run) -> dict[str, Table]:
    """The outputs that every version of the run computed, so that they are not computed again."""
    wanted = set(run.tables)
    return {
        f"{run.benchmark}.{name}": with_published_values(run.plan, name, table)
        for name, table in run.state.items()
        if all(name in s.plan.reach(wanted) & set(s.plan.outputs) for s in run.segments)
    }

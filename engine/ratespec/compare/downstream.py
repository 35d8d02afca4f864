"""What a change does to the benchmarks that read this one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ratespec.compare.scenario import Scenario
from ratespec.errors import RatespecError
from ratespec.execution.coverage import has_own_inputs
from ratespec.execution.execute import Progress
from ratespec.execution.output_tables import with_filled_methods
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.measures.gaps import Gaps, align
from ratespec.plan.schedule import Planner
from ratespec.tables.table import Table


@dataclass(frozen=True)
class Effect:
    """On another benchmark, as it stands in force."""

    benchmark: str
    tables: Sequence[Gaps] = ()  # each output that the change can reach
    why_not: str = ""  # when it could not be run


def follow_downstream(
    sides: tuple[Scenario, Scenario],
    results: tuple[Run, Run],
    request: Request,
    progress: Progress | None = None,
) -> list[Effect]:
    changed, home = sides[1].schedule.benchmark, sides[1].runner
    library = home.planner.library
    runners = [
        Runner(Planner(library, {changed: s.schedule}), home.dataset, cache=home.cache)
        for s in sides
    ]
    for runner, side in zip(runners, sides, strict=True):
        runner.delegates[changed] = (side.runner, side.schedule)
    effects = []
    for benchmark in library.benchmarks():
        try:
            if benchmark == changed or not library.timeline(benchmark):
                continue
            reader = Scenario(benchmark, home.planner.schedule(benchmark), home)
            if not (tables := _reached_outputs(reader, changed)):
                continue
            if not has_own_inputs(home.dataset, reader.plans):
                needed = " or ".join(reader.plans[-1].spec.covers)
                effects.append(Effect(benchmark, why_not=f"the data has no {needed} table"))
                continue
            old, new = (
                replace(reader, runner=runner).run(
                    replace(request, tables=tables, upstream=_already_computed(result)),
                    progress,
                    "downstream, ",
                )
                for runner, result in zip(runners, results, strict=True)
            )
            gaps = [align(old.table(name), new.table(name), reader.output(name)) for name in tables]
            effects.append(Effect(benchmark, gaps))
        except RatespecError as error:
            effects.append(Effect(benchmark, why_not=str(error.problems[0]).splitlines()[0]))
    return effects


def _reached_outputs(reader: Scenario, changed: str) -> list[str]:
    """Those that read the changed benchmark, directly or through another."""
    reached = (
        name
        for version in map(reader.dependencies, reversed(reader.schedule.versions))
        for name in version.plan.outputs
        if version.only(name).reads(changed)
    )
    return list(dict.fromkeys(reached))


def _already_computed(result: Run) -> dict[str, Table]:
    """The outputs that every version of the run computed, so that they are not computed again."""
    wanted = set(result.tables)
    return {
        f"{result.benchmark}.{name}": with_filled_methods(result.plan, name, table)
        for name, table in result.state.items()
        if all(name in s.plan.reach(wanted) & set(s.plan.outputs) for s in result.segments)
    }

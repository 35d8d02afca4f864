"""What one scenario gives: its own run, and the runs of the benchmarks that read it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ratespec.compare.scenario import Scenario
from ratespec.compare.target import Target
from ratespec.execution.execute import Progress
from ratespec.execution.output_tables import as_output, with_curves
from ratespec.execution.run import Request, Run
from ratespec.measures.gaps import Gaps, align
from ratespec.tables.days import among
from ratespec.tables.table import Table, stack


@dataclass(frozen=True, eq=False)
class Outcome:
    """One scenario's runs. Each is made when it is first needed, and only once.

    A reader is a benchmark downstream of the changed one. It takes its values from `own`.
    """

    scenario: Scenario
    compared: Target
    request: Request  # the dates shown
    progress: Progress | None = None
    stage: str = ""  # what the runs are for, in the progress line
    # By reader's name; the scenario's own are under None.
    _runs: dict[str | None, list[Run]] = field(default_factory=dict, init=False, repr=False)

    def under(self, scenario: Scenario, stage: str) -> Outcome:
        """The same target and dates, under other rules."""
        return replace(self, scenario=scenario, stage=stage)

    @cached_property
    def own(self) -> Run:
        """The changed benchmark's run, with all that the compared table needs of it."""
        schedule, compared = self.scenario.schedule, self.compared
        if not compared.reader:
            return self._run(None, [compared.table, *compared.along])
        outputs = self.scenario.runner.planner.output_names(schedule)
        read = compared.tables_read(schedule.benchmark)
        return self._run(None, [name for name in read if name in outputs])

    def run(self, target: Target) -> Run:
        """A run that has the target's table."""
        made = self._runs.get(target.reader.name, []) if target.reader else [self.own]
        found = next((run for run in made if target.table in run.tables), None)
        return found or self._run(target.reader, [target.table, *target.along])

    def table(self, target: Target) -> Table:
        return self.run(target).table(target.table)

    def _run(self, reader: Scenario | None, tables: list[str]) -> Run:
        scenario, stage = self.scenario, self.stage
        if reader:
            scenario = self.scenario.reader(reader.name, beside=reader)
            scenario.runner.delegates[self.scenario.schedule.benchmark] = self._as_upstream
            stage += "downstream, "
        run = scenario.run(replace(self.request, tables=tables), self.progress, stage)
        self._runs.setdefault(reader.name if reader else None, []).append(run)
        return run

    def _as_upstream(self, outputs: Sequence[str]) -> Run:
        """The scenario's outputs on all its days. Only those that no run has yet are computed."""
        own = self.own
        found = {n: run for run in self._runs[None] for n in outputs if _has_computed(run, n)}
        if missing := [name for name in outputs if name not in found]:
            found |= dict.fromkeys(missing, self._run(None, missing))
        notices = [notice for run in dict.fromkeys(found.values()) for notice in run.notices]
        tables = {name: _on_all_days(found[name], name) for name in outputs}
        return replace(own, tables=tables, notices=notices)


def gaps_between(outcomes: tuple[Outcome, Outcome], target: Target) -> Gaps:
    """Line up a target's values on the two sides."""
    return align(outcomes[0].table(target), outcomes[1].table(target), target.output)


def by_side(old: list[str], new: list[str]) -> list[str]:
    """Merge two lists of messages, marking those of one side "old:" or "new:"."""
    messages = [text if text in new else f"old: {text}" for text in old]
    return messages + [f"new: {text}" for text in new if text not in old]


def _has_computed(run: Run, output: str) -> bool:
    """Whether every version of the run computed an output, if only on the way to another."""
    reached = (s.plan.reach(set(run.tables)) & set(s.plan.outputs) for s in run.segments)
    return output in run.state and all(output in names for names in reached)


def _on_all_days(run: Run, output: str) -> Table:
    """An output as its readers get it, the days before the first one shown included."""
    whole = run.state[output]
    pieces = [
        as_output(s.plan, output, whole.where(among(whole.frame["date"], s.days)), -np.inf)
        for s in run.segments
        if output in s.plan.outputs
    ]
    return with_curves(stack(pieces), whole)

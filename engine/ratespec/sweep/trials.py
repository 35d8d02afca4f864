"""Run and score variants, here or in another process."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ratespec.errors import RatespecError
from ratespec.execution.cache import TableCache
from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.library import Library
from ratespec.sweep.grid import Variant
from ratespec.sweep.scoring import Score, Scorer

Outcome = Score | str  # or why the variant could not be run


@dataclass(frozen=True)
class Trial:
    """What all variants have in common. The request holds the upstream benchmarks' values."""

    schedule: Schedule
    request: Request
    scorer: Scorer

    def outcomes(self, runner: Runner, variants: Sequence[Variant]) -> Iterator[Outcome]:
        for variant in variants:
            runner.planner.forget(keep=self.schedule.versions)
            try:
                run = runner.run(self.schedule.with_settings(variant), self.request)
            except RatespecError as error:
                yield error.problems[0].cause
            else:
                yield self.scorer.score(run.table())


def pack(trial: Trial, runner: Runner) -> bytes:
    """Pickle a trial with the data, upstream specs and calendars that it needs."""
    upstream: dict[str, Schedule] = {}
    calendars: dict[str, Calendar] = {}
    pending = list(trial.schedule.versions)
    while pending:
        plan = runner.planner.plan(pending.pop())
        calendars[plan.spec.calendar] = plan.calendar
        for benchmark in set(plan.upstream()) - set(upstream):
            upstream[benchmark] = runner.planner.schedule(benchmark)
            pending += upstream[benchmark].versions
    return pickle.dumps((trial, upstream, calendars, runner.dataset.pack()))


def run_batch(packed: bytes, variants: Sequence[Variant], threads: int) -> list[Outcome]:
    """Score some variants in a worker. It reads none of the client's files, and keeps nothing."""
    trial, upstream, calendars, tables = pickle.loads(packed)
    planner, dataset = Planner(Library.of([]), upstream, calendars), Dataset.unpack(tables, threads)
    with dataset.database.connection:
        runner = Runner(planner, dataset, cache=TableCache(dataset.database))
        return list(trial.outcomes(runner, variants))

"""Run and score variants, here or in another process."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ratespec.errors import RatespecError
from ratespec.execution.cache import TableCache
from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.plan.schedule import Schedule
from ratespec.sweep.grid import Variant
from ratespec.sweep.portable import PackedDataset, PackedSpecs, ReplayedDataset, ReplayedPlanner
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
                result = runner.run(self.schedule.with_settings(variant), self.request)
            except RatespecError as error:
                yield error.problems[0].cause
            else:
                yield self.scorer.score(result.table())


def pack(trial: Trial, specs: PackedSpecs, dataset: PackedDataset) -> bytes:
    return pickle.dumps((trial, specs, dataset))


def run_batch(parcel: bytes, variants: Sequence[Variant], threads: int) -> list[Outcome]:
    """A worker's whole job. It reads none of the client's files, and keeps nothing after."""
    trial, specs, packed = pickle.loads(parcel)
    dataset = ReplayedDataset(packed, threads)
    dataset.cache = TableCache(dataset.database)
    with dataset.database.connection:
        return list(trial.outcomes(Runner(ReplayedPlanner(specs), dataset), variants))

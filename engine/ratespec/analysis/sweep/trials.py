"""Run and score variants, here or in another process."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ratespec.analysis.sweep.grid import Variant
from ratespec.analysis.sweep.measures import Judge, Score
from ratespec.analysis.sweep.portable import (
    PackedMarket,
    PackedSpecs,
    ReplayedMarket,
    ReplayedPlanner,
)
from ratespec.errors import RatespecError
from ratespec.plan.schedule import Schedule
from ratespec.running.cache import TableCache
from ratespec.running.runner import Request, Runner

Outcome = Score | str  # or why the variant could not be run


@dataclass(frozen=True)
class Trial:
    """What all variants have in common. The request holds the upstream benchmarks' values."""

    schedule: Schedule
    request: Request
    judge: Judge

    def outcomes(self, runner: Runner, variants: Sequence[Variant]) -> Iterator[Outcome]:
        for variant in variants:
            runner.planner.forget(keep=self.schedule.versions)
            try:
                result = runner.run(self.schedule.with_settings(variant), self.request)
            except RatespecError as error:
                yield error.problems[0].cause
            else:
                yield self.judge.score(result.table())


def pack(trial: Trial, specs: PackedSpecs, market: PackedMarket) -> bytes:
    return pickle.dumps((trial, specs, market))


def run_batch(parcel: bytes, variants: Sequence[Variant], threads: int) -> list[Outcome]:
    """A worker's whole job. It reads none of the client's files, and keeps nothing after."""
    trial, specs, packed = pickle.loads(parcel)
    market = ReplayedMarket(packed, threads)
    market.cache = TableCache(market.database)
    with market.database.connection:
        return list(trial.outcomes(Runner(ReplayedPlanner(specs), market), variants))

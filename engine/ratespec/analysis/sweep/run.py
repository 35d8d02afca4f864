"""A whole sweep: the spec as written first, then every variant."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ratespec.analysis.studies.auction_data import DAYS, read_auctions
from ratespec.analysis.studies.study import upstream_tables
from ratespec.analysis.studies.subject import Subject
from ratespec.analysis.sweep.grid import Variant
from ratespec.analysis.sweep.measures import Judge, Measure, Score
from ratespec.analysis.sweep.portable import PackedMarket, RecordingMarket, pack_specs
from ratespec.analysis.sweep.trials import Outcome, Trial, pack
from ratespec.analysis.sweep.workers import cores, on_cluster, on_cores
from ratespec.errors import mistake
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.running.cache import TableCache
from ratespec.running.given import read_values
from ratespec.running.market import Market
from ratespec.running.notices import Notice, condensed
from ratespec.running.result import Result
from ratespec.running.runner import Request, Runner
from ratespec.spec.settings import settable
from ratespec.tables.cells import day_date
from ratespec.tables.keys import group_rows
from ratespec.tables.table import Table

_WORTH_SHARING_SECONDS = 3  # less work than this is done before other processes could start


@dataclass(frozen=True)
class Sweep:
    judge: Judge
    written: Result  # the spec as written, with any `--set`
    written_score: Score
    variants: Sequence[Variant]
    outcomes: Sequence[Outcome]
    warnings: Sequence[str]


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None  # processes on this machine; every core if there is work for them
    cluster: Any = None  # or a Dask client


def run_sweep(
    runner: Runner,
    schedule: Schedule,
    request: Request,
    variants: Sequence[Variant],
    subject: Subject,
    measure: Measure,
    against: Path | None,
    workers: Workers,
) -> Sweep:
    plan = runner.planner.plan(schedule.versions[-1])
    reference, warnings = _reference(runner, plan, subject, measure, against)
    market = RecordingMarket(runner.market)
    market.cache = TableCache(market.database)
    progress, runner = runner.progress, Runner(runner.planner, market)
    written = runner.run(schedule, request)
    judge = Judge(measure, subject, written.table(), reference)
    days = [day_date(day) for segment in written.segments for day in segment.days]
    request = replace(request, days=days, upstream=upstream_tables(written))
    trial = Trial(_versions_run(schedule, written, variants[0]), request, judge)
    outcomes: list[Outcome] = []
    for outcome in _outcomes(trial, runner, market, variants, workers):
        outcomes.append(outcome)
        if progress:
            progress("variants", len(outcomes), len(variants))
    if not any(isinstance(outcome, Score) for outcome in outcomes):
        causes = "; ".join(list(dict.fromkeys(map(str, outcomes)))[:3])
        raise mistake(f"no variant can be run: {causes}", "--vary", "Try other values.")
    score = judge.score(written.table())
    return Sweep(judge, written, score, variants, outcomes, warnings + written.warnings)


def _versions_run(schedule: Schedule, written: Result, varied: Variant) -> Schedule:
    """Compiling is much of a variant's cost, so versions that cover no day are left out."""
    ran = list(dict.fromkeys(segment.plan.loaded for segment in written.segments))
    for name in varied:
        if not any(name in settable(loaded) for loaded in ran):
            cause = f"no version that runs on these dates has the parameter '{name}'"
            remedy = f"Name a version that has it, as in {schedule.versions[0].spec.label}."
            raise mistake(cause, f"--vary {name}", remedy)
    return Schedule(ran, schedule.pinned)


def _outcomes(
    trial: Trial,
    runner: Runner,
    market: RecordingMarket,
    variants: Sequence[Variant],
    workers: Workers,
) -> Iterator[Outcome]:
    def parcel() -> bytes:
        return pack(trial, pack_specs(runner.planner, trial.schedule), PackedMarket(market))

    if workers.cluster:
        yield from on_cluster(parcel(), variants, workers.cluster)
        return
    jobs = workers.jobs or cores()
    while variants:
        started = time.monotonic()
        yield from trial.outcomes(runner, variants[:1])
        variants = variants[1:]
        to_come = (time.monotonic() - started) * len(variants)
        if min(jobs, len(variants)) > 1 and (workers.jobs or to_come > _WORTH_SHARING_SECONDS):
            yield from on_cores(parcel(), variants, jobs)
            return


def _reference(
    runner: Runner, plan: Plan, subject: Subject, measure: Measure, against: Path | None
) -> tuple[Table | None, list[str]]:
    """The values that variants should come close to, and the warnings from reading them."""
    if measure is Measure.auctions:
        auctions = read_auctions(runner, plan, subject)
        return _usual(auctions.rows, subject.output.keys[0]), auctions.warnings
    if against is None:
        return None, []
    name, notices = published_names(plan.spec, subject.output.name)[0], list[Notice]()
    market = Market(None, {name: against}, runner.market.options)
    return read_values(market, name, plan, subject.output, notices), condensed(notices)


def _usual(auctions: Table, key: str) -> Table:
    """A key has one value a day, so of two auctions in one bucket the more usual tenor counts."""
    _, tenors, counts = np.unique(auctions.frame[DAYS], return_inverse=True, return_counts=True)
    rows = auctions.frame.take((-counts[tenors]).argsort(kind="stable"))
    return Table(auctions.schema, rows.take(group_rows([rows["date"], rows[key]], rows.size).first))

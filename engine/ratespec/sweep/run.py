"""A whole sweep: the spec as written first, then every variant."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.execution.anchoring import anchors_of
from ratespec.execution.cache import TableCache
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.inputs.published_values import read_official
from ratespec.inputs.respell import spelled_like
from ratespec.measures.auctions import DAYS, read_auctions
from ratespec.measures.subject import Subject
from ratespec.plan.schedule import Schedule
from ratespec.spec.settings import settable
from ratespec.sweep.grid import Variant
from ratespec.sweep.measure import Measure
from ratespec.sweep.scoring import Score, Scorer
from ratespec.sweep.workers import Outcome, Trial, cores, on_cluster, on_cores, pack
from ratespec.tables.cells import day_date
from ratespec.tables.grouping import group_rows
from ratespec.tables.table import Table

_WORTH_SHARING_SECONDS = 3  # less work than this is done before other processes could start


@dataclass(frozen=True)
class Sweep:
    """A finished sweep. `outcomes` are in the order of `variants`."""

    scorer: Scorer
    written: Run  # the spec as written, with any parameters that are set for the whole sweep
    written_score: Score
    variants: Sequence[Variant]
    outcomes: Sequence[Outcome]
    warnings: Sequence[str]
    anchored: bool


@dataclass(frozen=True)
class Workers:
    """Where the variants run."""

    jobs: int | None = None  # processes on this machine; every core if there is work for them
    cluster: Any = None  # or a Dask client


def choose_measure(name: str | None, *, has_official_values: bool, anchored: bool) -> Measure:
    """The measure that is named, or else the default for whether there are official values."""
    if anchored and not has_official_values:
        remedy = f"Give them with {Argument('against', 'FILE')}."
        raise UsageError("there are no official values to anchor on", Argument("anchored"), remedy)
    if name is None:
        return Measure.published if has_official_values else Measure.traded
    if name not in list(Measure):
        raise UsageError(
            f"there is no measure '{name}'", Argument("measure"), suggest(name, Measure)
        )
    if (name == Measure.published) != has_official_values:
        cause = f"{Argument('measure', 'published')} and {Argument('against')} go together"
        raise UsageError(cause, remedy="Give both or neither.")
    return Measure(name)


def run_sweep(
    runner: Runner,
    schedule: Schedule,
    request: Request,
    variants: Sequence[Variant],
    subject: Subject,
    measure: Measure,
    against: Path | None,
    workers: Workers,
    anchored: bool,
) -> Sweep:
    """Run the spec as written, then score every variant on the same days."""
    plan = runner.planner.plan(schedule.versions[-1])
    reference, warnings = None, []
    if measure is Measure.auctions:
        auctions = read_auctions(runner, plan, subject)
        reference, warnings = _usual(auctions.rows, subject.output.keys[0]), auctions.warnings
    elif against:
        official = read_official(against, plan, subject.output, runner.dataset.options)
        reference, warnings = official.table, official.warnings
        if anchored:
            plans = [runner.planner.plan(loaded) for loaded in schedule.versions]
            request = replace(request, anchors=anchors_of(official, plans))
    dataset, progress = runner.dataset, runner.progress
    runner = Runner(runner.planner, dataset, cache=runner.cache or TableCache(dataset.database))
    written = runner.run(schedule, request)
    if reference is not None:
        reference = spelled_like(reference, written.table(), subject.output.keys)
    scorer = Scorer(measure, subject, written.table(), reference)
    days = [day_date(day) for segment in written.segments for day in segment.days]
    request = replace(request, days=days, upstream=written.upstream_tables)
    trial = Trial(_versions_run(schedule, written, variants[0]), request, scorer)
    outcomes: list[Outcome] = []
    for outcome in _outcomes(trial, runner, variants, workers):
        outcomes.append(outcome)
        if progress:
            progress("variants", len(outcomes), len(variants))
    if not any(isinstance(outcome, Score) for outcome in outcomes):
        causes = "; ".join(list(dict.fromkeys(map(str, outcomes)))[:3])
        raise UsageError(f"no variant can be run: {causes}", Argument("vary"), "Try other values.")
    score = scorer.score(written.table())
    return Sweep(scorer, written, score, variants, outcomes, warnings + written.warnings, anchored)


def _versions_run(schedule: Schedule, written: Run, varied: Variant) -> Schedule:
    """Leave out the versions that cover no day, since compiling is much of a variant's cost."""
    ran = list(dict.fromkeys(segment.plan.loaded for segment in written.segments))
    for name in varied:
        if not any(name in settable(loaded) for loaded in ran):
            cause = f"no version that runs on these dates has the parameter '{name}'"
            remedy = f"Name a version that has it, as in {schedule.versions[0].spec.label}."
            raise UsageError(cause, Argument("vary", key=name), remedy)
    return Schedule(ran, schedule.pinned)


def _outcomes(
    trial: Trial,
    runner: Runner,
    variants: Sequence[Variant],
    workers: Workers,
) -> Iterator[Outcome]:
    """Score variants here, until it is clear that other processes would be quicker."""
    if workers.cluster:
        yield from on_cluster(pack(trial, runner), variants, workers.cluster)
        return
    jobs = workers.jobs or cores()
    while variants:
        started = time.monotonic()
        yield from trial.outcomes(runner, variants[:1])
        variants = variants[1:]
        to_come = (time.monotonic() - started) * len(variants)
        if min(jobs, len(variants)) > 1 and (workers.jobs or to_come > _WORTH_SHARING_SECONDS):
            yield from on_cores(pack(trial, runner), variants, jobs)
            return


def _usual(auctions: Table, key: str) -> Table:
    """Keep one auction for each day and key: the one whose tenor is auctioned most often."""
    _, tenors, counts = np.unique(auctions.frame[DAYS], return_inverse=True, return_counts=True)
    rows = auctions.frame.take((-counts[tenors]).argsort(kind="stable"))
    return Table(auctions.schema, rows.take(group_rows([rows["date"], rows[key]], rows.size).first))

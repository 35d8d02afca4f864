"""Run and score variants: in this process, on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import itertools
import logging
import math
import multiprocessing
import os
import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from ratespec.errors import Argument, RatespecError, UsageError
from ratespec.execution.cache import TableCache
from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.library import Library
from ratespec.sweep.grid import Variant
from ratespec.sweep.scoring import Score, Scorer

_LARGEST_BATCH = 25  # a batch pays once to unpack the data, and reports progress once
_WAIT_SECONDS = 10
_MOST_JOBS = 61  # Windows can wait on no more

Outcome = Score | str  # or why the variant could not be run


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise UsageError(
            f"is from 1 to {_MOST_JOBS}", Argument("jobs"), "Leave it out for every core."
        )
    if jobs and scheduler is not None:
        cause = f"{Argument('jobs')} cannot go with {Argument('scheduler')}"
        raise UsageError(cause, remedy="Give one or the other.")


def batches(variants: Sequence[Variant], workers: int) -> list[Sequence[Variant]]:
    """Split variants evenly. Neighbours stay together, since they share the most tables."""
    count = min(len(variants), workers * math.ceil(len(variants) / workers / _LARGEST_BATCH))
    edges = [len(variants) * place // count for place in range(count + 1)]
    return [variants[start:end] for start, end in itertools.pairwise(edges)]


def on_cores(packed: bytes, variants: Sequence[Variant], jobs: int) -> Iterator[Outcome]:
    """Score variants in new processes on this machine, and yield the outcomes in order."""
    jobs = min(jobs, len(variants))
    # Spawned, never forked: a copy of a live DuckDB would lack its threads.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        threads = max(cores() // jobs, 1)
        for work in [pool.submit(run_batch, packed, b, threads) for b in batches(variants, jobs)]:
            yield from work.result()
    except BrokenExecutor:
        remedy = f"Each process holds a copy of the data, so try fewer: {Argument('jobs', '1')}."
        raise UsageError(
            "a worker process died, perhaps for want of memory", None, remedy
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster_at(address: str) -> Iterator[Any]:
    """Connect to a Dask scheduler, and check that its workers have this release of ratespec."""
    where = Argument("scheduler", address)
    if not address.strip():  # Dask would pick a cluster by itself
        raise UsageError(
            "no address is given", Argument("scheduler"), "Write it as tcp://HOST:PORT."
        )
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise UsageError(
            "Dask is not installed",
            where,
            "Install the extra, from the source: pip install '.[dask]'",
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    connect: Any = Client
    # Dask's own setting, where the user has made one.
    wait = os.environ.get("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", _WAIT_SECONDS)
    try:
        client = connect(address, timeout=dask.utils.parse_timedelta(wait), set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        remedy = "Check that it is running, and write its address as tcp://HOST:PORT."
        raise UsageError("no Dask scheduler answers there", where, remedy) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=wait)
        except TimeoutError:
            raise UsageError("the cluster has no workers", where, "Start some.") from None
        _check_release(client, where)
        yield client


def _check_release(client: Any, where: Argument) -> None:
    ours = version("ratespec")
    for worker, theirs in client.run(version, "ratespec", on_error="return").items():
        if theirs != ours:
            has = (
                "no ratespec" if isinstance(theirs, PackageNotFoundError) else f"ratespec {theirs}"
            )
            remedy = f"Install ratespec {ours} on every worker."
            raise UsageError(f"the worker {worker} has {has}", where, remedy)


def on_cluster(packed: bytes, variants: Sequence[Variant], client: Any) -> Iterator[Outcome]:
    """Score variants on a Dask cluster, and yield the outcomes in order."""
    from distributed import KilledWorker

    try:
        workers = max(sum(client.nthreads().values()), 1)
        shared = client.scatter(packed, broadcast=True, hash=False)
        shares = batches(variants, workers)
        for work in [client.submit(run_batch, shared, b, 1, pure=False) for b in shares]:
            yield from work.result()
    except (KilledWorker, CancelledError, OSError) as error:
        cause = f"the cluster did not finish the sweep ({type(error).__name__})"
        raise UsageError(
            cause, Argument("scheduler"), "Look at its workers' logs and memory."
        ) from None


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
        for benchmark in plan.benchmarks_read:
            reference = runner.planner.upstream_reference(plan.loaded, benchmark)
            if reference not in upstream:
                upstream[reference] = runner.planner.schedule(reference)
                pending += upstream[reference].versions
    return pickle.dumps((trial, upstream, calendars, runner.planner.pins, runner.dataset.pack()))


def run_batch(packed: bytes, variants: Sequence[Variant], threads: int) -> list[Outcome]:
    """Score some variants in a worker. It reads none of the client's files, and keeps nothing."""
    trial, upstream, calendars, pins, tables = pickle.loads(packed)
    planner = Planner(Library.of([]), upstream, calendars, pins=pins)
    dataset = Dataset.unpack(tables, threads)
    with dataset.database.connection:
        runner = Runner(planner, dataset, cache=TableCache(dataset.database))
        return list(trial.outcomes(runner, variants))

"""Run one version's plan over its days."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import duckdb
import numpy as np

from ratespec.errors import CalculationError, RatespecError
from ratespec.execution.anchoring import AnchoredTable
from ratespec.execution.cache import Fingerprints, TableCache
from ratespec.execution.environment import TableEnvironment
from ratespec.execution.given_rows import apply_overrides, published_rows
from ratespec.execution.job import Demand, Hooks, Job
from ratespec.execution.source_rows import SourceReader
from ratespec.execution.store import Store, Timeline
from ratespec.expr.function import FAILED
from ratespec.inputs.dataset import Dataset
from ratespec.notices import Notice
from ratespec.plan.backends import build_query, split_tables
from ratespec.plan.model import Stage, TablePlan
from ratespec.steps.base import OpTrace
from ratespec.tables.days import among
from ratespec.tables.frame import MAX_ROWS, Frame, concatenate, empty_frame
from ratespec.tables.grouping import group_rows
from ratespec.tables.table import Table, stack
from ratespec.tables.types import ROW

Progress = Callable[[str, int, int], None]  # what is being done, how far it is, and out of how much

# Below this many rows, DuckDB takes longer to plan the queries than numpy takes to do the work.
SQL_FROM_ROWS = 2000
ENGINE_FAULT = "ratespec engine fault"
_OUT_OF_MEMORY = (MemoryError, duckdb.OutOfMemoryException)


@dataclass
class JobResult:
    """What one job gives."""

    tables: dict[str, Table]  # the wanted, published and remembered tables, for the job's days
    notices: list[Notice]
    traces: list[OpTrace]
    totalled: dict[str, set[str]]  # by table, the columns that go into a total
    own: dict[str, Table]  # an anchored output as it was computed; `tables` has what was seen


class _QueryFailed(Exception):
    """A rule failed on some row in DuckDB."""


def execute(
    job: Job, dataset: Dataset, progress: Progress | None = None, cache: TableCache | None = None
) -> JobResult:
    """Compute a job's tables. `cache` must belong to the dataset's database."""
    hooks = job.hooks or Hooks()
    if job.overrides or hooks.rows or any(op.has_sql for op in hooks.operations):
        job = replace(job, use_sql=False)  # these take effect between numpy's operations
    if job.hooks:
        cache = None  # a fingerprint cannot tell what a hook does
    with np.errstate(all="ignore"):
        if job.traced_days is not None and len(job.traced_days):
            return _traced(job, job.traced_days[0], dataset, progress, cache)
        return _untraced(replace(job, traced_days=None), dataset, progress, cache)


def _untraced(
    job: Job, dataset: Dataset, progress: Progress | None, cache: TableCache | None
) -> JobResult:
    """Run in SQL if there are enough rows. If that fails, run in numpy to find the row."""
    if job.use_sql is None:
        tables = dataset.load_covers(job.plan, job.calendar).values()
        rows = sum(table.rows[among(table.days, job.days)].sum() for table in tables)
        job = replace(job, use_sql=rows >= SQL_FROM_ROWS)
    execution = _Execution(job, dataset, progress, cache)
    if not job.use_sql:
        return execution.run()
    if any(map(len, execution.store.absent.values())):  # only numpy keeps each row's place
        execution.store.clear()
        return _Execution(replace(job, use_sql=False), dataset, progress, cache).run()
    try:
        return execution.run()
    except (_QueryFailed, RatespecError) as error:
        if isinstance(error.__cause__, _OUT_OF_MEMORY):
            raise
        cause = str(error).splitlines()[0]
    # DuckDB keeps rows in no order, and cannot say which one failed. numpy names the first.
    done = _Execution(replace(job, use_sql=False), dataset, progress, cache).run()
    warnings.warn(
        f"{ENGINE_FAULT}: {job.plan.spec.label} failed in SQL but not in numpy, whose results are "
        f"given. Please report this. ({cause})",
        RuntimeWarning,
        stacklevel=1,
    )
    return done


def _traced(
    job: Job, first: float, dataset: Dataset, progress: Progress | None, cache: TableCache | None
) -> JobResult:
    """Trace the days from `first`. They run in numpy, which records every value in a rule."""
    traced = replace(job, days=job.days[job.days >= first], use_sql=False)
    if len(traced.days) == len(job.days):
        return _Execution(traced, dataset, progress).run()
    before = replace(job, days=job.days[job.days < first], traced_days=None)
    earlier = _untraced(before, dataset, progress, cache)
    dated = {name: rows for name, rows in earlier.tables.items() if "date" in rows.schema}
    history = dict(job.history)
    for name, rows in dated.items():
        history[name] = stack([history[name], rows]) if name in history else rows
    later = _Execution(replace(traced, history=history), dataset, progress).run()
    tables = {name: stack([rows, later.tables[name]]) for name, rows in dated.items()}
    return replace(later, tables=later.tables | tables, notices=earlier.notices + later.notices)


class _Execution:
    """One attempt at a job."""

    def __init__(
        self, job: Job, dataset: Dataset, progress: Progress | None, cache: TableCache | None = None
    ) -> None:
        self.dataset, self.progress, self.cache = dataset, progress, cache
        self.notices: list[Notice] = []
        self.traces: list[OpTrace] = []
        self.demand = Demand(job)
        self.store = Store(job, self.demand, dataset, self.notices)
        self.job = self.store.job  # with one spelling for each name
        self.reader = SourceReader(job.calendar, job.days)
        self.splits = split_tables(job.plan)
        self.anchored: dict[str, AnchoredTable] = {}
        if job.anchors:
            anchored = self.anchored[job.anchors.output] = AnchoredTable(job, job.anchors)
            self.splits[job.anchors.output] = anchored.daily_from_anchor(self.splits)

    def run(self) -> JobResult:
        plan, store, cache = self.job.plan, self.store, self.cache
        self.dataset.use_calendar(self.job.calendar)
        fingerprints = Fingerprints(store)
        try:
            for stage in (s for s in plan.stages if s.tables[0].name in self.demand.live):
                compute = partial(self.compute, stage)
                fingerprint = fingerprints.of(stage) if cache else None
                # The cache would not keep an anchored table's own rows.
                if cache and fingerprint and not self.is_anchored(stage):
                    cache.fill(fingerprint, stage, store, self.notices, compute)
                else:
                    compute()
            tables = {
                name: Table(plan.schema_of(name), store.frame(name)) for name in self.demand.whole
            }
        except _OUT_OF_MEMORY as error:
            remedy = "Run fewer dates, or look for a join, union or window that multiplies rows."
            raise CalculationError(f"{plan.spec.label} ran out of memory", remedy=remedy) from error
        finally:
            store.clear()
            if cache:
                cache.trim()
        own = {name: anchored.own_rows() for name, anchored in self.anchored.items()}
        return JobResult(tables, self.notices, self.traces, dict(self.demand.totalled.columns), own)

    def is_anchored(self, stage: Stage) -> bool:
        return any(table.name in self.anchored for table in stage.tables)

    def compute(self, stage: Stage) -> None:
        envs = [
            TableEnvironment(table, self.store, self.reader, self.dataset, self.notices)
            for table in stage.tables
        ]
        if stage.recurrent or self.is_anchored(stage):
            self.recur(envs)
        else:
            self.all_at_once(envs[0])

    def all_at_once(self, env: TableEnvironment) -> None:
        """Compute a table that does not depend on its own earlier rows."""
        name = env.table.name
        frame = self.ahead(env) if len(env.days) else empty_frame(self.store.schema(name))
        if frame is not None:
            frame = self.with_hook(name, frame)
            given = published_rows(self.job, env.table)
            self.store.frames[name] = concatenate([frame, given], self.store.schema(name))
        self.check_rows(env)

    def ahead(self, env: TableEnvironment) -> Frame | None:
        """Apply the steps that run for all dates at once. Gives None if the rows stay in DuckDB."""
        table, split = env.table, self.splits[env.table.name]
        in_sql = split.sql if self.job.use_sql else 0
        if not in_sql:
            return self.apply(env, self.start(env), 0, split.ahead)
        query = build_query(table, in_sql, self.demand.live[table.name], env)
        try:
            if split.stays_in_sql:
                self.store.relations[table.name] = (
                    self.store.keep(table.name, query.text()),
                    env.days,
                )
                frame = None
            else:
                schema = {name: table.ops[in_sql - 1].after[name] for name in query.columns}
                frame = self.store.database.fetch(f"({query.text()})", schema)
        except duckdb.Error as error:
            if FAILED in str(error) or isinstance(error, duckdb.DataError):
                raise _QueryFailed(error) from None
            raise
        return None if frame is None else self.apply(env, frame, in_sql, split.ahead)

    def start(self, env: TableEnvironment) -> Frame:
        """The rows before the first step: the `from` table, or the `for_each` grid."""
        if env.table.rule.source:
            return env.read(env.table.start[0])
        grid = Frame({"date": env.days}, len(env.days))
        axes = [env.read(source) for source in env.table.start]
        if (size := grid.size * math.prod(rows.size for rows in axes)) > MAX_ROWS:
            cause = f"the grid of '{env.table.name}' has {size:,} rows, over {MAX_ROWS:,}"
            raise CalculationError(
                cause, env.table.start[0].at, "Use shorter lists, or fewer dates."
            )
        for rows in axes:
            grid = grid.take(np.repeat(np.arange(grid.size), rows.size)).with_columns(
                {name: np.tile(cells, grid.size) for name, cells in rows.columns.items()}
            )
        return grid

    def apply(self, env: TableEnvironment, frame: Frame, first: int, last: int | None) -> Frame:
        """Apply the table's operations from `first` up to `last`, in numpy."""
        table, live = env.table, self.demand.live[env.table.name]
        tracing = self.job.traced_days is not None
        overrides = self.job.overrides.get(table.name)
        for place, op in enumerate(table.ops[first:last], first):
            env.trace = (
                OpTrace(table.name, self.job.plan.loaded.version, op, frame) if tracing else None
            )
            frame = env.attempt(op, frame, live[place + 1])
            if overrides is not None:
                frame = apply_overrides(self.job.plan, table, op, frame, overrides)
            if op in self.demand.totalled.waterfalls:
                for row in np.isnan(frame[op.settles]).nonzero()[0].tolist():
                    env.warn(op, frame, row, f"{op.settles} is unavailable, so a total lacks it")
            if env.trace:
                env.trace.after = frame
                self.traces.append(env.trace)
            elif len(env.days) > 1:
                frame = frame.select(n for n in frame.columns if n in live[place + 1] or n == ROW)
        return frame

    def recur(self, envs: list[TableEnvironment]) -> None:
        """Compute tables that depend on their own earlier rows, one day at a time."""
        job, store = self.job, self.store
        prepared: dict[str, tuple[Timeline, list[str]]] = {}
        for env in envs:
            given, anchored = published_rows(job, env.table), self.anchored.get(env.table.name)
            store.timeline(env.table.name, anchored.given(given) if anchored else given)
            if self.splits[env.table.name].ahead is not None and len(env.days):
                ahead = self.ahead(env)
                assert ahead is not None
                prepared[env.table.name] = (Timeline(ahead), list(ahead.columns))
        due, all_days = [set(env.days.tolist()) for env in envs], [env.days for env in envs]
        ends = [self.daily_until(env.table, [each.table for each in envs]) for env in envs]
        for done, day in enumerate(job.days.tolist()):
            if self.progress:
                self.progress(job.plan.spec.label, done, len(job.days))
            for env, days, end in zip(envs, due, ends, strict=True):
                if day in days:
                    env.days = job.days[done : done + 1]
                    self.advance(env, day, prepared.get(env.table.name), end)
        for env, own_days, end in zip(envs, all_days, ends, strict=True):
            name, env.days = env.table.name, own_days
            if end < len(env.table.ops):
                store.timeline(name).add_columns(partial(self.apply, env, first=end, last=None))
            store.frames[name] = store.timeline(name).between(
                job.days[0], job.days[-1], env.table.schema
            )
            self.check_rows(env)

    def daily_until(self, table: TablePlan, loop: list[TablePlan]) -> int:
        """Where a table's daily work ends. The rest adds columns that no other day reads."""
        job, end = self.job, len(table.ops)
        if job.hooks or job.anchors or job.overrides or job.traced_days is not None:
            return end  # these watch or change each day's finished rows
        sources = (source for each in loop for source in each.sources if source.table == table.name)
        read = {name for source in sources for name in self.demand.source_columns[source]}
        read = read.union(table.keys, *(op.earlier_columns for op in table.ops))
        while end > (self.splits[table.name].ahead or 0):
            op = table.ops[end - 1]
            is_formula = op.only_adds_columns and not (op.sources or op.settles or op.looks_back)
            if not (is_formula and read.isdisjoint(op.writes)):
                break
            end -= 1
        return end

    def advance(
        self,
        env: TableEnvironment,
        day: float,
        prepared: tuple[Timeline, list[str]] | None,
        end: int,
    ) -> None:
        """Compute one day of a table, up to `end`. `prepared` has the rows that `ahead` made."""
        table = env.table
        timeline = self.store.timeline(table.name)
        if (
            table.rule.every
            and timeline.between(*self.reader.period(day, table.rule.every), []).size
        ):
            return
        if prepared:
            rows, first = prepared[0].between(day, day, prepared[1]), self.splits[table.name].ahead
        else:
            rows, first = self.start(env), 0
        if anchored := self.anchored.get(table.name):
            settled = self.apply(env, rows, first or 0, anchored.place)
            own, quiet = self.apply(env, settled, anchored.place, None), copy.copy(env)
            quiet.notices = []  # the warnings are about our rows, and have been given
            again = partial(self.apply, quiet, first=anchored.place, last=None)
            rows = anchored.computed(day, settled, own, again)
        else:
            rows = self.apply(env, rows, first or 0, end)
        timeline.add(day, self.with_hook(table.name, rows))

    def with_hook(self, table: str, frame: Frame) -> Frame:
        hook = self.job.hooks.rows.get(table) if self.job.hooks else None
        return hook.change(frame) if hook else frame

    def check_rows(self, env: TableEnvironment) -> None:
        """Refuse repeated or empty keys, and infinite numbers."""
        table = env.table
        if table.rule.keys is None:
            return
        frame = self.store.frame(table.name)
        keys = [frame[name] for name in ("date", *table.keys) if name in frame]
        groups = group_rows(keys, frame.size)
        faults = {
            "two rows have these keys": np.bincount(groups.ids)[groups.ids] > 1,
            "a key is empty": np.isnan(sum(keys, np.zeros(frame.size))),
        }
        for name in (name for name in frame.columns if name in self.demand.columns[table.name]):
            faults[f"'{name}' is too large"] = np.isinf(frame[name])
        for cause, rows in faults.items():
            if rows.any():
                where = env.describe(frame, table.schema, int(rows.argmax()))
                remedy = "Check the table's keys against its steps and its data."
                raise CalculationError(f"in the table '{table.name}', {cause}", where, remedy)

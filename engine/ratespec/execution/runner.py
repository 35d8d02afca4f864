"""A whole run: its days, its upstream benchmarks, and each version in turn."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from ratespec.errors import Argument, SpecError, UsageError, suggest
from ratespec.execution.anchoring import anchor_notices, with_anchors
from ratespec.execution.cache import TableCache
from ratespec.execution.coverage import (
    covered_days,
    dates_with_data,
    given_throughout,
    has_own_inputs,
)
from ratespec.execution.execute import Progress, execute
from ratespec.execution.job import Job
from ratespec.execution.missing_rows import missing_key_notices
from ratespec.execution.output_tables import as_output, missing_values, unlikely_values, with_curves
from ratespec.execution.run import Request, Run, Segment
from ratespec.execution.run_notices import (
    correction_notices,
    coverage_notices,
    history_notices,
    out_of_force_notices,
    quiet_day_notices,
    seal_notices,
    slip_notices,
)
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.notices import Notice, within
from ratespec.plan.dependencies import file_tables, tables_by_version, versions_read
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.inferred import inferred_notes, observed_notes
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.days import among, without
from ratespec.tables.frame import empty_frame
from ratespec.tables.table import Table, stack
from ratespec.tables.types import ROW, Array


class Runner:
    """Runs benchmarks on one dataset. Runners that share a dataset may share a `cache`."""

    def __init__(
        self,
        planner: Planner,
        dataset: Dataset,
        progress: Progress | None = None,
        cache: TableCache | None = None,
    ) -> None:
        self.planner, self.dataset, self.progress, self.cache = planner, dataset, progress, cache
        self._upstream: dict[object, list[Run]] = {}
        # Upstream references that are computed elsewhere: each gives a run with the outputs named.
        self.delegates: dict[str, Callable[[Sequence[str]], Run]] = {}

    def run(self, schedule: Schedule, request: Request | None = None) -> Run:
        """Check that the schedule reads every file that was named, and compute the request."""
        self.check_paths(schedule)
        return self.compute(schedule, request or Request())

    def compute(self, schedule: Schedule, request: Request) -> Run:
        """Compute a request, without the check of the named files."""
        run = self._run(schedule, request, is_upstream=False)
        for benchmark, reference in self.planner.pins.items():
            if reference != benchmark:
                run.notices.append(Notice(f"{benchmark} is pinned to {reference}", False))
        run.notices += [Notice(str(problem)) for problem in self.dataset.misnamed.values()]
        return run

    def run_as_upstream(
        self, reference: str, outputs: Sequence[str], end: dt.date, use_sql: bool | None = None
    ) -> Run:
        """Compute the outputs that a run up to `end` takes from another benchmark or version."""
        if reference in self.delegates:
            return self.delegates[reference](outputs)
        done = self._upstream.setdefault((reference, end, use_sql), [])
        for run in done:
            if run.tables.keys() >= set(outputs):
                return replace(run, tables={name: run.tables[name] for name in outputs})
        request = Request(outputs, end=end, use_sql=use_sql)
        run = self._run(self.planner.schedule(reference), request, is_upstream=True)
        run.tables = {n: with_curves(rows, run.state.get(n)) for n, rows in run.tables.items()}
        done.append(run)
        return run

    def _run(self, schedule: Schedule, request: Request, *, is_upstream: bool) -> Run:
        what_if, schedule = schedule.settings, self._needed_versions(schedule, request)
        plans = {loaded: self.planner.plan(loaded) for loaded in schedule.versions}
        latest = list(plans.values())[-1]
        names = _table_names(request, list(plans.values()))
        run = Run(schedule.benchmark, schedule.label, {}, what_if, latest)
        calendars = {plan: self.dataset.calendar(plan.calendar) for plan in plans.values()}
        published = {
            plan: read_published(self.dataset, plan, calendar, run.notices)
            for plan, calendar in calendars.items()
        }
        if is_upstream and not has_own_inputs(self.dataset, list(calendars)):
            run.tables = {name: _as_published(latest, name, published[latest]) for name in names}
            return run
        days = covered_days(
            self.dataset, schedule, calendars, published, request, may_be_empty=is_upstream
        )
        for plan, group in groupby(days.tolist(), partial(self._plan_on, schedule)):
            run.segments.append(Segment(plan, np.array(list(group))))
        first = day_number(request.start) if request.start else -math.inf
        if request.trace:
            span = (days[0], days[-1]) if request.days else (first, math.inf)
            run.traced = (
                max(first, span[0]),
                day_number(request.end) if request.end else span[1],
            )
        wanted = tables_by_version([segment.plan for segment in run.segments], names)
        whole: frozenset[str] = frozenset()
        if request.published is None and not has_own_inputs(self.dataset, list(calendars)):
            # A table that is itself asked for still needs the inputs, or it would only echo a file.
            each = (given_throughout(plan, published[plan], days) for plan in calendars)
            whole = frozenset.intersection(*each).difference(names)
        upstream = self._run_upstream(run, request, wanted, days[days >= first], whole)
        history, pieces = dict(request.history), {name: list[Table]() for name in names}
        for segment, tables in zip(run.segments, wanted, strict=True):
            plan, shown = segment.plan, segment.days[segment.days >= first]
            version = plans[plan.loaded]
            own_values = published[version] if request.published is None else request.published
            given = (history, own_values, request.overrides, upstream)
            traced = shown if request.trace else None
            options = (traced, request.use_sql, request.hooks)
            job = Job(plan, calendars[version], segment.days, tables, *given, *options)
            job.given = whole
            run.notices += history_notices(job) + coverage_notices(job, shown)
            run.notices += seal_notices(plan.loaded, self.planner.library)
            run.notices += slip_notices(plan.loaded, self.planner)
            run.notices += correction_notices(plan.loaded, self.planner.library, is_upstream)
            run.notices += [Notice(text, False) for text in inferred_notes([plan.spec])]
            # These are worth a warning only to those who asked for this benchmark.
            own = out_of_force_notices(schedule, job, shown)
            own += quiet_day_notices(self.dataset, job, shown) if request.days is None else []
            own += missing_key_notices(self.dataset, job, shown) if request.days is None else []
            if request.anchors:
                job = with_anchors(job, request.anchors, is_first=segment is run.segments[0])
                run.notices += anchor_notices(job)
                first = max(first, days[0])  # the opening days are not shown
            done = execute(job, self.dataset, self.progress, self.cache)
            _carry_forward(plan, done.tables, history, run.state)
            done.tables |= done.own
            run.plan = plan
            run.notices += within(done.notices, first)
            run.traces += done.traces
            for name, table in ((name, done.tables[name]) for name in names if name in done.tables):
                pieces[name].append(as_output(plan, name, table, max(first, days[0])))
                if name in plan.outputs:
                    run.notices += within(unlikely_values(plan, name, table), first)
            for name in (name for name in plan.outputs if name in done.tables):
                if plan.outputs[name].value in done.totalled.get(name, ()):
                    run.notices += missing_values(plan, name, done.tables[name], first)
                elif name in names:
                    own += missing_values(plan, name, done.tables[name], first)
            run.notices += _missing_upstream(run, done.totalled, shown)
            run.notices += [replace(n, is_warning=False) if is_upstream else n for n in own]
        if not (schedule.pinned or is_upstream) and len(days):
            last = day_date(days[-1])
            notes = observed_notes(schedule.on(last), self.planner.library, last)
            run.notices += [Notice(text, False) for text in notes]
        run.tables = {
            name: stack(pieces[name] or [_no_rows(list(calendars), name)]) for name in names
        }
        return run

    def _plan_on(self, schedule: Schedule, day: float) -> Plan:
        date = day_date(day)
        return self.planner.plan_on(schedule.on(date), date)

    def _needed_versions(self, schedule: Schedule, request: Request) -> Schedule:
        """Leave out the earlier versions if all the data falls in the latest, to save compiling."""
        *earlier, latest = schedule.versions
        plan = self.planner.plan(latest)
        bounds = {(tuple(v.spec.covers), tuple(v.spec.outputs)) for v in schedule.versions}
        if not earlier or len(bounds) > 1 or set(request.tables) - set(plan.tables):
            return schedule
        if request.days is not None:
            days = np.array([day_number(date) for date in request.days])
        else:
            calendar = self.dataset.calendar(plan.calendar)
            published = read_published(self.dataset, plan, calendar, [])
            days = dates_with_data(self.dataset, plan, calendar, published)
        if len(days) and schedule.on(day_date(days.min())) not in earlier:
            return Schedule([latest], schedule.pinned)
        return schedule

    def _run_upstream(
        self,
        run: Run,
        request: Request,
        wanted: list[set[str]],
        shown: Array,
        published: frozenset[str],
    ) -> dict[str, Table]:
        """Gather the upstream tables that are read, running those that the request lacks.

        Where versions name different upstream versions, each has its own on its own days.
        `published` are this benchmark's tables that are given on every day, and so read nothing.
        """
        needs: dict[str, dict[str, list[Array]]] = {}  # each output, with the days that read it
        for segment, tables in zip(run.segments, wanted, strict=True):
            for benchmark, names in segment.plan.upstream(tables, published).items():
                for name in names:
                    needs.setdefault(benchmark, {}).setdefault(name, []).append(segment.days)
        given = dict(request.upstream)
        # One that gives the days goes first: the others often read it too, and then share its run.
        for benchmark in sorted(needs, key=lambda name: name not in run.plan.spec.covers):
            outputs = needs[benchmark]
            missing = sorted(name for name in outputs if f"{benchmark}.{name}" not in given)
            pieces = {name: list[Table]() for name in missing}
            for reference, after, last in self._upstream_spans(run, benchmark) if missing else ():
                if not (offered := self._offered(reference, missing)):
                    continue
                other = self.run_as_upstream(reference, offered, day_date(last), request.use_sql)
                run.upstream[reference] = other
                first = max(after + 1, shown[0] if len(shown) else math.inf)
                run.notices += within(other.notices, first)
                for name, rows in other.tables.items():
                    # The first version that has a table gives its history too.
                    earlier = pieces[name]
                    earlier.append(rows.where(rows.frame["date"] > after) if earlier else rows)
            run.upstream_tables |= {f"{benchmark}.{n}": stack(rows) for n, rows in pieces.items()}
            given |= run.upstream_tables
            for name in sorted(outputs):
                if (table := f"{benchmark}.{name}") not in run.plan.spec.optional_upstream:
                    days = shown[among(shown, np.concatenate(outputs[name]))]
                    run.notices += _gap_notices(benchmark, name, given[table], days)
        return given

    def _offered(self, reference: str, outputs: Sequence[str]) -> list[str]:
        """Those of the outputs that an upstream reference has."""
        try:
            versions = self.planner.schedule(reference).versions
        except SpecError:
            return []  # nothing reads it on these days, or that spec would not have compiled
        return [name for name in outputs if any(name in each.spec.outputs for each in versions)]

    def _upstream_spans(self, run: Run, benchmark: str) -> Iterator[tuple[str, float, float]]:
        """What stands for an upstream benchmark in turn: after one day, and up to another."""

        def reference_of(segment: Segment) -> str:
            return self.planner.upstream_reference(segment.plan.loaded, benchmark)

        after = -math.inf
        for reference, segments in groupby(run.segments, reference_of):
            last = list(segments)[-1].days[-1]
            yield reference, after, last
            after = last

    def check_paths(self, *schedules: Schedule) -> None:
        """Refuse a file that is named for a table which no spec reads."""
        if not self.dataset.paths:
            return
        versions = [loaded for each in schedules for loaded in versions_read(self.planner, each)]
        known = {name for loaded in versions for name in file_tables(loaded.spec)}
        for name in set(self.dataset.paths) - known:
            raise UsageError(
                f"no table '{name}' is read",
                Argument("inputs", key=name),
                suggest(name, sorted(known)),
            )


def _table_names(request: Request, plans: list[Plan]) -> list[str]:
    known = dict.fromkeys(name for plan in plans for name in (*plan.outputs, *plan.tables))
    for name in request.tables:
        if name not in known:
            raise UsageError(
                f"{plans[0].spec.benchmark} has no table '{name}'", remedy=suggest(name, known)
            )
    return list(dict.fromkeys(request.tables)) or [plans[-1].main]


def _carry_forward(plan: Plan, tables: Mapping[str, Table], *stores: dict[str, Table]) -> None:
    """Add the rows that later days may read to each store."""
    for name in (plan.remembered | set(plan.outputs)) & set(tables):
        rows = tables[name].select(column for column in tables[name].schema if column != ROW)
        for held in stores:
            held[name] = stack([held[name], rows]) if name in held else rows


def _as_published(plan: Plan, name: str, published: Mapping[str, Table]) -> Table:
    if name not in published:
        return _no_rows([plan], name)
    return as_output(plan, name, Table(plan.tables[name].schema, published[name].frame), -math.inf)


def _no_rows(plans: list[Plan], name: str) -> Table:
    plan = next(plan for plan in reversed(plans) if name in plan.tables)
    schema = plan.tables[name].schema
    return as_output(plan, name, Table(schema, empty_frame(schema)), 0)


def _missing_upstream(run: Run, totalled: Mapping[str, set[str]], shown: Array) -> list[Notice]:
    """Warn of unavailable upstream values that go into a total here. Others are only notes."""
    return [
        notice
        for other in run.upstream.values()
        for name, table in other.tables.items()
        if (output := other.plan.outputs.get(name))
        and output.value in totalled.get(f"{other.benchmark}.{name}", ())
        for notice in missing_values(
            other.plan, name, table.where(among(table.frame["date"], shown))
        )
    ]


def _gap_notices(benchmark: str, name: str, table: Table, shown: Array) -> list[Notice]:
    """Warn if an upstream table has no rows on some of the days shown."""
    gaps = without(shown, table.frame["date"])
    if not len(gaps):
        return []
    when = f"on {len(gaps)} of the days, first {day_date(gaps[0])}" if len(table) else "at all"
    text = (
        f"{benchmark} has no {name} {when}, from its own inputs or as published values, "
        "so the rules that need it give nothing"
    )
    return [Notice(text)]

"""Where a job's tables are held: in DuckDB, in memory, or by day."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise

import numpy as np

from ratespec.errors import InputError, Problem, RatespecError
from ratespec.execution.job import Demand, Job
from ratespec.execution.spellings import unify_spellings
from ratespec.inputs.blank_columns import absent_columns, blank_column_notices
from ratespec.inputs.dataset import Dataset, LoadedInput
from ratespec.notices import Notice
from ratespec.tables.cells import day_date
from ratespec.tables.days import among, without
from ratespec.tables.frame import Frame, concatenate, empty_frame
from ratespec.tables.sql import literal
from ratespec.tables.types import Array, Schema


class Store:
    """The tables of one job. Each moves between DuckDB and memory when it is needed there."""

    def __init__(self, job: Job, demand: Demand, dataset: Dataset, notices: list[Notice]) -> None:
        self.job, self.demand, self.database = job, demand, dataset.database
        self.relations: dict[str, tuple[str, Array]] = {}  # each with the dates it may hold
        self.timelines: dict[str, Timeline] = {}
        self.temporary: list[str] = []
        inputs: dict[str, LoadedInput] = {}
        problems: list[Problem] = []
        for name, table in job.plan.inputs.items():
            if len(demand.days.get(name, ())):
                try:
                    loaded = inputs[name] = dataset.load(table, job.calendar)
                except RatespecError as error:
                    problems += error.problems
                    continue
                self.relations[name] = (loaded.relation, loaded.days)
                notices += loaded.notices
                notices += blank_column_notices(dataset, job.plan, name, loaded)
        if problems:
            raise InputError.of(problems)
        self.inputs, self.absent = inputs, absent_columns(inputs)
        notices += unify_spellings(self, dataset, inputs)
        given = job.plan.lists | dict(self.job.upstream)
        self.frames = {name: table.frame for name, table in given.items()}

    def schema(self, name: str) -> Schema:
        """The columns that are held: those that something uses, or all of them in a traced job."""
        upstream = self.job.upstream.get(name)
        schema = upstream.schema if upstream is not None else self.job.plan.schema_of(name)
        if self.job.traced_days is not None:
            return schema
        held = {key: schema[key] for key in schema if key in self.demand.columns[name]}
        return held or dict(list(schema.items())[:1])

    def frame(self, name: str) -> Frame:
        if name not in self.frames:
            schema = self.schema(name)
            self.frames[name] = (
                self.database.fetch(self.needed_rows(name), schema)
                if name in self.relations
                else empty_frame(schema)
            )
        return self.frames[name]

    def needed_rows(self, name: str) -> str:
        """SQL for a table that is in DuckDB, on the days for which the job needs it."""
        return self.relation(name, self.demand.days[name])

    def relation(self, name: str, days: Array) -> str:
        """SQL for a table that is in DuckDB, on these days only."""
        relation, held = self.relations[name]
        if "date" not in self.job.plan.schema_of(name) or among(held, days).all():
            return relation
        if not len(days):
            return f"(FROM {relation} LIMIT 0)"
        inside = held[(held >= days[0]) & (held <= days[-1])]
        left_out = ", ".join(literal(day_date(day)) for day in without(inside, days))
        rule = f'"date" BETWEEN {literal(day_date(days[0]))} AND {literal(day_date(days[-1]))}'
        rule += f' AND "date" NOT IN ({left_out})' if left_out else ""
        return f"(FROM {relation} WHERE {rule})"

    def timeline(self, name: str, known: Frame | None = None) -> Timeline:
        """A table's rows by day, after its history.

        A recurrence passes `known`, the rows that it has before it computes any.
        """
        if name not in self.timelines:
            rows = self.frame(name) if known is None else known
            earlier = self.job.history.get(name)
            frames = [rows] if earlier is None else [earlier.frame, rows]
            self.timelines[name] = Timeline(concatenate(frames, rows.columns))
        return self.timelines[name]

    def keep(self, stem: str, query: str) -> str:
        """Store a query's rows in DuckDB until the job ends."""
        self.temporary.append(self.database.store(stem, query))
        return self.temporary[-1]

    def send(self, stem: str, frame: Frame, schema: Schema) -> str:
        """Copy rows to DuckDB until the job ends."""
        self.temporary.append(self.database.send(stem, frame, schema))
        return self.temporary[-1]

    def clear(self) -> None:
        while self.temporary:
            self.database.drop(self.temporary.pop())


class Timeline:
    """A table's rows by date: those known at the start, then each day's as it is computed."""

    def __init__(self, known: Frame) -> None:
        self._known = known.take(known["date"].argsort(kind="stable"))
        self._dates = self._known["date"]
        self._days: list[float] = []
        self._added: list[Frame] = []

    def add(self, day: float, frame: Frame) -> None:
        """Add a day's rows. Days must be added in order."""
        if frame.size:
            self._days.append(day)
            self._added.append(frame)

    def add_columns(self, compute: Callable[[Frame], Frame]) -> None:
        """Give the added rows more columns, which are computed for all their days at once."""
        if self._added:
            names = dict.fromkeys(name for frame in self._added for name in frame.columns)
            whole = compute(concatenate(self._added, names))
            edges = pairwise(accumulate((frame.size for frame in self._added), initial=0))
            self._added = [whole.take(np.arange(start, end)) for start, end in edges]

    def between(self, first: float, last: float, names: Iterable[str]) -> Frame:
        names = list(names)
        added = self._added[bisect_left(self._days, first) : bisect_left(self._days, last + 0.5)]
        if len(self._dates) and first <= self._dates[-1]:
            start, end = self._dates.searchsorted((first, last + 0.5)).tolist()
            columns = self._known.columns
            known = Frame(
                {n: columns[n][start:end] for n in names if n in columns}, max(end - start, 0)
            )
            return concatenate([known, *added], names) if added else known.select(names)
        return concatenate(added, names)

"""One version's share of a run, and how much of its plan that share needs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ratespec.execution.totals import Totalled
from ratespec.finance.calendar import Calendar
from ratespec.plan.model import Plan
from ratespec.steps.base import Environment, Op, live_columns
from ratespec.steps.source import TableSource
from ratespec.tables.days import distinct_days, without
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, Array


@dataclass(frozen=True)
class RowsHook:
    """Changes a table's computed rows, before any other table reads them."""

    change: Callable[[Frame], Frame]
    reads: Sequence[str] = ()  # the columns that `change` needs, even if no rule uses them


@dataclass(frozen=True)
class Hooks:
    """Ways to watch or alter a calculation without changing its plan."""

    rows: Mapping[str, RowsHook] = field(default_factory=dict)  # by table
    # Each is called in place of its operation's `apply`. One that only watches calls that itself.
    operations: Mapping[Op, Callable[[Frame, Environment], Frame]] = field(default_factory=dict)


@dataclass(frozen=True)
class Anchors:
    """Official values of one output, which later days see in place of the computed ones."""

    output: str
    rows: Table  # date, keys, value and method. The method is empty where the file names none
    unknown_methods: Sequence[str] = ()  # those that it names, but the spec has not


@dataclass
class Job:
    """The tables that one version is to compute on some days, and what it is given."""

    plan: Plan
    calendar: Calendar
    days: Array
    wanted: set[str]
    history: Mapping[str, Table] = field(default_factory=dict)  # rows from before `days`
    published: Mapping[str, Table] = field(default_factory=dict)
    overrides: Mapping[str, Table] = field(default_factory=dict)
    upstream: Mapping[str, Table] = field(default_factory=dict)  # by `benchmark.table`
    traced_days: Array | None = None
    use_sql: bool | None = None
    hooks: Hooks | None = None
    anchors: Anchors | None = None
    respelt: tuple[object, ...] = ()  # the names that its store has changed, and in which columns
    given: frozenset[str] = frozenset()  # tables published on all the days, whose rules are not run


class Demand:
    """For each table that is needed: on which days, and which of its columns.

    Only the `columns` that are used can fail. A traced job reads the others too, to show them.
    """

    def __init__(self, job: Job) -> None:
        plan = job.plan
        reached = plan.reach(job.wanted, job.given)
        self.whole = job.wanted | (reached & (plan.remembered | set(plan.outputs)))
        self.days: dict[str, Array] = {}
        self.columns: dict[str, set[str]] = {}
        self.live: dict[str, list[set[str]]] = {}
        self.source_columns: dict[TableSource, list[str]] = {}
        self._job = job
        for name in self.whole:
            self._need(name, job.days, set(plan.schema_of(name)))
        for stage in reversed(plan.stages):
            for table in reversed(stage.tables):
                if table.name in reached:
                    if stage.recurrent:
                        self._need(table.name, job.days[:0], set(table.schema))
                    self._pass_on(table.name)
        self.totalled = Totalled(plan, self.live)

    def _need(self, name: str, days: Array, columns: set[str]) -> None:
        published = self._job.published.get(name)
        if published is not None and not self._job.plan.tables[name].rule.every:
            days = without(days, published.frame["date"])
        self.days[name] = distinct_days(self.days.get(name, days), days)
        self.columns[name] = self.columns.get(name, set()) | columns

    def _pass_on(self, name: str) -> None:
        job = self._job
        table = job.plan.tables[name]
        self.columns[name] |= {"date", *table.keys}
        if job.hooks and name in job.hooks.rows:
            self.columns[name].update(job.hooks.rows[name].reads)
        live = live_columns(table.ops, self.columns[name])
        # A row's place in its file is kept for as long as numpy might have to name it.
        if not job.use_sql or any(not op.has_sql for op in table.ops):
            live = [columns | {ROW} for columns in live]
        self.live[name] = live
        readers = [(source, live[0]) for source in table.start]
        for op, after in zip(table.ops, live[1:], strict=True):
            used = op.needs_of_source(after) | (after & {ROW}) if op.is_needed(after) else set()
            readers += [(source, used) for source in op.sources]
        for source, wanted in readers:
            wanted = wanted | {"date", source.as_of, *source.per}
            names = [n for n in source.schema if n in wanted] or list(source.schema)[:1]
            self.source_columns[source] = names if job.traced_days is None else list(source.schema)
            self._need(source.table, self.days[name], set(names))

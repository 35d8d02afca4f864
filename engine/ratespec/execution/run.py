"""What a run is asked for, and what it gives."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ratespec.execution.job import Anchors, Hooks
from ratespec.notices import Notice, condensed
from ratespec.plan.model import OutputPlan, Plan
from ratespec.spec.model import Spec
from ratespec.steps.base import OpTrace
from ratespec.tables.table import Table
from ratespec.tables.types import Array


@dataclass(eq=False)
class Segment:
    """The days that one version computed."""

    plan: Plan
    days: Array


@dataclass(eq=False, repr=False)
class Run:
    """The tables of one run, and how they were made."""

    benchmark: str
    label: str  # the benchmark, with its version if it was pinned
    tables: dict[str, Table]  # those asked for, on the dates shown
    what_if: dict[str, str]  # the parameters that were set for this run
    plan: Plan  # the last version that ran
    notices: list[Notice] = field(default_factory=list)
    segments: list[Segment] = field(default_factory=list)
    # Every column of the published and remembered tables on the computed days: the next history.
    state: dict[str, Table] = field(default_factory=dict)
    upstream: dict[str, Run] = field(default_factory=dict)  # by benchmark, or `benchmark@version`
    upstream_tables: dict[str, Table] = field(default_factory=dict)  # theirs, by `benchmark.table`
    traces: list[OpTrace] = field(default_factory=list)
    traced: tuple[float, float] | None = None  # the first and last day asked to be traced

    def table(self, name: str | None = None) -> Table:
        """A table by name, or else the first that was asked for."""
        return self.tables[name or next(iter(self.tables))]

    @property
    def warnings(self) -> list[str]:
        """What needs a look: missing values, rows left out, dates outside the calendar."""
        return condensed(notice for notice in self.notices if notice.is_warning)

    @property
    def notes(self) -> list[str]:
        """What the run assumed, such as an optional column being absent."""
        return condensed(notice for notice in self.notices if not notice.is_warning)

    @property
    def specs(self) -> list[Spec]:
        """The versions that computed its days, and those upstream."""
        own = [segment.plan.spec for segment in self.segments]
        return own + [spec for other in self.upstream.values() for spec in other.specs]

    def output(self, name: str) -> OutputPlan | None:
        """How a table is published; None for a working table."""
        plans = [self.plan, *(segment.plan for segment in reversed(self.segments))]
        return next((plan.outputs[name] for plan in plans if name in plan.outputs), None)


@dataclass(frozen=True)
class Request:
    """What to compute and show, and any rows to take as given."""

    tables: Sequence[str] = ()  # the main output if none is named
    start: dt.date | None = None  # `start` and `end` choose what is shown
    end: dt.date | None = None
    trace: bool = False  # record the workings of the days shown
    # For a caller that keeps its own history: compute exactly these days, after these rows.
    days: Sequence[dt.date] | None = None
    history: Mapping[str, Table] = field(default_factory=dict)
    overrides: Mapping[str, Table] = field(default_factory=dict)  # date, keys and value, by output
    upstream: Mapping[str, Table] = field(default_factory=dict)  # by `benchmark.table`; not run
    published: Mapping[str, Table] | None = None  # by output, in place of the folder's own
    use_sql: bool | None = None  # None: only when there are enough rows to repay it
    hooks: Hooks | None = None  # for this benchmark, and not for those upstream
    anchors: Anchors | None = None  # compute each day from the official values of the days before

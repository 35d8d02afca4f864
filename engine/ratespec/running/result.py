"""What a run gives."""

from __future__ import annotations

from dataclasses import dataclass, field

from ratespec.errors import mistake, suggest
from ratespec.plan.model import OutputPlan, Plan
from ratespec.running.notices import Notice, condensed
from ratespec.steps.trace import OpTrace
from ratespec.tables.table import Table
from ratespec.tables.types import Array


@dataclass(eq=False)
class Segment:
    """The days that one version computed."""

    plan: Plan
    days: Array


@dataclass(eq=False, repr=False)
class Result:
    """The tables of one run.

    Public: `benchmark`, `tables`, `table()`, `warnings`, `notes` and `what_if`.
    """

    benchmark: str
    label: str  # the benchmark, with its version if it was pinned
    tables: dict[str, Table]  # those asked for, on the dates shown
    what_if: dict[str, str]  # the parameters that were set for this run
    plan: Plan  # the last version that ran
    notices: list[Notice] = field(default_factory=list)
    segments: list[Segment] = field(default_factory=list)
    # Every column of the published and remembered tables on the computed days: the next history.
    state: dict[str, Table] = field(default_factory=dict)
    upstream: dict[str, Result] = field(default_factory=dict)
    traces: list[OpTrace] = field(default_factory=list)
    traced: tuple[float, float] | None = None  # the first and last day asked to be traced

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} ({len(table)} rows)" for name, table in self.tables.items())
        return f"<Result of {self.label}: {sizes}>"

    def table(self, name: str | None = None) -> Table:
        """A table by name, or else the first that was asked for."""
        if name is not None and name not in self.tables:
            remedy = f"Ask for it with tables=['{name}']. {suggest(name, self.tables)}"
            raise mistake(f"this run has no table '{name}'", remedy=remedy)
        return self.tables[name or next(iter(self.tables))]

    @property
    def warnings(self) -> list[str]:
        """What needs a look: missing values, rows left out, dates outside the calendar."""
        return condensed(notice for notice in self.notices if notice.is_warning)

    @property
    def notes(self) -> list[str]:
        """What the run assumed, such as an optional column being absent."""
        return condensed(notice for notice in self.notices if not notice.is_warning)

    def output(self, name: str) -> OutputPlan | None:
        """How a table is published; None for a working table."""
        plans = [self.plan, *(segment.plan for segment in reversed(self.segments))]
        return next((plan.outputs[name] for plan in plans if name in plan.outputs), None)

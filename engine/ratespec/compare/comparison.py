"""Run two sides on the same data."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ratespec.compare.attribution import Attribution, attribute
from ratespec.compare.downstream import Effect, follow_downstream
from ratespec.compare.scenario import Scenario
from ratespec.compare.transition import Transition
from ratespec.errors import Argument, UsageError
from ratespec.execution.execute import Progress
from ratespec.execution.run import Request, Run
from ratespec.measures.gaps import Gaps, align
from ratespec.plan.model import OutputPlan
from ratespec.tables.cells import day_date
from ratespec.words import counted


@dataclass(frozen=True, eq=False)
class Comparison:
    """`attribution` and `downstream` take further runs, which are made when first asked for."""

    old: Scenario
    new: Scenario
    results: tuple[Run, Run]
    gaps: Gaps
    request: Request
    progress: Progress | None

    @cached_property
    def transition(self) -> Transition | None:
        """None for two different benchmarks, of which one is no revision of the other."""
        if self.old.schedule.benchmark != self.new.schedule.benchmark:
            return None
        days = np.concatenate([s.days for result in self.results for s in result.segments])
        return Transition(self.old, self.new, list(map(day_date, np.unique(days).tolist())))

    @cached_property
    def attribution(self) -> Attribution | None:
        if not (self.transition and self.transition.changes):
            return None
        return attribute(self.transition, self.gaps, self.request, self.progress)

    @cached_property
    def downstream(self) -> list[Effect]:
        if not (self.transition and self.transition.changes):
            return []
        return follow_downstream((self.old, self.new), self.results, self.request, self.progress)

    @property
    def what_if(self) -> dict[str, str]:
        return self.results[0].what_if | self.results[1].what_if

    @property
    def warnings(self) -> list[str]:
        return self._told(*(result.warnings for result in self.results))

    @property
    def notes(self) -> list[str]:
        notes = [*self.old.notes, *self.new.notes]
        notes += self._told(*(result.notes for result in self.results))
        given = np.intersect1d(self.new.given_dates(self.gaps.output.name), self.gaps.dates)
        if len(given):
            notes.append(
                f"a published_ table gives the values of {counted(len(given), 'date')}, "
                "so no change can show there"
            )
        return notes

    def _told(self, old: list[str], new: list[str]) -> list[str]:
        """What both sides say stands once; the rest is put to its side."""
        told = [text if text in new else f"old: {text}" for text in old]
        return told + [f"new: {text}" for text in new if text not in old]


def compare(
    old: Scenario,
    new: Scenario,
    table: str | None = None,
    start: dt.date | None = None,
    end: dt.date | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """`table` is an output of both sides; by default the new side's main one."""
    table = table or new.plans[-1].main
    output = new.output(table)
    _check_alike(old.output(table), output)
    request = Request([table], start, end)
    results = old.run(request, progress, "old, "), new.run(request, progress, "new, ")
    gaps = align(results[0].table(), results[1].table(), output)
    return Comparison(old, new, results, gaps, request, progress)


def _check_alike(old: OutputPlan, new: OutputPlan) -> None:
    def shape(output: OutputPlan) -> str:
        unit = output.model.unit or output.schema[output.value].kind
        return f"{output.value} ({unit}) by {', '.join([output.clock, *sorted(output.keys)])}"

    if shape(old) != shape(new):
        cause = f"'{new.name}' gives {shape(old)} on the old side, but {shape(new)} on the new"
        raise UsageError(
            cause, remedy=f"Choose a table that both publish alike, with {Argument('table')}."
        )


def check_limit(limit_bp: float | None, gaps: Gaps) -> None:
    """Refuse a limit that could never be tested."""
    if limit_bp is None:
        return
    if not 0 <= limit_bp < math.inf:
        raise UsageError(
            "a limit is a number from 0 up", Argument("limit_bp", f"{limit_bp:g}"), "Try 0.5."
        )
    if np.isnan(gaps.old).all() and np.isnan(gaps.new).all():
        raise UsageError(
            "there is no value to test", Argument("limit_bp"), "Check the dates and the data."
        )
    if not gaps.unit:
        cause = f"{gaps.output.value} in '{gaps.output.name}' is not measured in basis points"
        raise UsageError(
            cause,
            Argument("limit_bp"),
            f"Leave the limit out, or choose another {Argument('table')}.",
        )

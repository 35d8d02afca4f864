"""Run an old and a new scenario on the same data."""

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
from ratespec.tables.numbers import number_text
from ratespec.words import counted


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two runs and their gaps. `attribution` and `downstream` make more runs when first read."""

    old: Scenario
    new: Scenario
    runs: tuple[Run, Run]
    gaps: Gaps
    request: Request
    progress: Progress | None

    @cached_property
    def transition(self) -> Transition | None:
        """The changes from old to new, or None if the two are different benchmarks."""
        if self.old.schedule.benchmark != self.new.schedule.benchmark:
            return None
        days = np.concatenate([s.days for run in self.runs for s in run.segments])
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
        return follow_downstream((self.old, self.new), self.runs, self.request, self.progress)

    @property
    def what_if(self) -> dict[str, str]:
        return self.runs[0].what_if | self.runs[1].what_if

    @property
    def warnings(self) -> list[str]:
        return self._by_side(*(run.warnings for run in self.runs))

    @property
    def notes(self) -> list[str]:
        notes = [*self.old.notes, *self.new.notes]
        notes += self._by_side(*(run.notes for run in self.runs))
        given = np.intersect1d(self.new.given_dates(self.gaps.output.name), self.gaps.dates)
        if len(given):
            notes.append(
                f"a published_ table gives the values of {counted(len(given), 'date')}, "
                "so no change can show there"
            )
        return notes

    def _by_side(self, old: list[str], new: list[str]) -> list[str]:
        """Merge two lists of messages, marking those of one side "old:" or "new:"."""
        messages = [text if text in new else f"old: {text}" for text in old]
        return messages + [f"new: {text}" for text in new if text not in old]


def compare(
    old: Scenario,
    new: Scenario,
    table: str | None = None,
    start: dt.date | None = None,
    end: dt.date | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run both scenarios and line up `table`, which defaults to the new one's main output."""
    table = table or new.plans[-1].main
    output = new.output(table)
    _check_alike(old.output(table), output)
    request = Request([table], start, end)
    runs = old.run(request, progress, "old, "), new.run(request, progress, "new, ")
    gaps = align(runs[0].table(), runs[1].table(), output)
    return Comparison(old, new, runs, gaps, request, progress)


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
            "a limit is a number from 0 up", Argument("limit_bp", number_text(limit_bp)), "Try 0.5."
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

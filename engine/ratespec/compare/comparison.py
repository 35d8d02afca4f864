"""Run an old and a new scenario on the same data."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ratespec.compare.attribution import Attribution, attribute
from ratespec.compare.books import Book, find_books
from ratespec.compare.downstream import Effect, follow_downstream
from ratespec.compare.impact import Impact, measure_impact
from ratespec.compare.outcome import Outcome, by_side, gaps_between
from ratespec.compare.scenario import Scenario
from ratespec.compare.target import Target, choose_target
from ratespec.compare.transition import Transition
from ratespec.errors import Argument, UsageError
from ratespec.execution.execute import Progress
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.measures.gaps import Gaps
from ratespec.plan.dependencies import check_pins
from ratespec.plan.schedule import Planner
from ratespec.tables.cells import day_date
from ratespec.tables.numbers import number_text


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two sides and their gaps. `attribution`, `impacts` and `downstream` make more runs."""

    outcomes: tuple[Outcome, Outcome]
    gaps: Gaps

    @property
    def target(self) -> Target:
        return self.outcomes[1].compared

    @property
    def old(self) -> Scenario:
        return self.outcomes[0].scenario

    @property
    def new(self) -> Scenario:
        return self.outcomes[1].scenario

    @property
    def runs(self) -> tuple[Run, Run]:
        """The runs that gave the table compared."""
        return self.outcomes[0].run(self.target), self.outcomes[1].run(self.target)

    @cached_property
    def transition(self) -> Transition | None:
        """The changes from old to new, or None if the two are different benchmarks."""
        if self.old.schedule.benchmark != self.new.schedule.benchmark:
            return None
        days = np.concatenate([s.days for side in self.outcomes for s in side.own.segments])
        return Transition(self.old, self.new, list(map(day_date, np.unique(days).tolist())))

    @cached_property
    def attribution(self) -> Attribution | None:
        if not (self.transition and self.transition.changes):
            return None
        others = [target for book in self.books for target in book.targets]
        return attribute(self.transition, self.gaps, self.outcomes, others)

    @cached_property
    def books(self) -> list[Book]:
        return find_books(self.new, self.target) if self.transition else []

    @cached_property
    def impacts(self) -> list[Impact]:
        """The gain or loss on each book that the data has holdings for."""
        parts = self.attribution.parts if self.books and self.attribution else []
        steps = [part.outcome for part in parts]
        return [measure_impact(book, self.outcomes, steps) for book in self.books]

    @cached_property
    def downstream(self) -> list[Effect]:
        if not (self.transition and self.transition.changes):
            return []
        return follow_downstream(self.outcomes)

    @property
    def what_if(self) -> dict[str, str]:
        return self.outcomes[0].own.what_if | self.outcomes[1].own.what_if

    @property
    def warnings(self) -> list[str]:
        return by_side(*(run.warnings for run in self.runs))

    @property
    def notes(self) -> list[str]:
        notes = [*self.old.notes, *self.new.notes, *by_side(*(run.notes for run in self.runs))]
        return notes + self.target.given_notes(self.new, self.gaps.dates)


def compare(
    old: Scenario,
    new: Scenario,
    table: str | None = None,
    start: dt.date | None = None,
    end: dt.date | None = None,
    progress: Progress | None = None,
    column: str | None = None,
) -> Comparison:
    """Run both scenarios, and line up a column of a table.

    `table` is one of theirs or a downstream `benchmark.table`, and by default the main one.
    `column` is by default its value.
    """
    target = choose_target(old, new, table, column)
    _check_arguments(old, new, target)
    request = Request(start=start, end=end)
    outcomes = (
        Outcome(old, target, request, progress, "old, "),
        Outcome(new, target, request, progress, "new, "),
    )
    return Comparison(outcomes, gaps_between(outcomes, target))


def _check_arguments(old: Scenario, new: Scenario, target: Target) -> None:
    """Refuse a pin or a named file that neither the sides, the target nor a book would read."""
    home = new.runner
    if not (home.planner.pins or home.dataset.paths):
        return
    targets = [target, *(each for book in find_books(new, target) for each in book.targets)]
    readers = [each.reader.schedule for each in targets if each.reader]
    for side in (old, new):
        runner = side.runner
        if readers:
            fixed = {side.schedule.benchmark: side.schedule}
            planner = Planner(home.planner.library, fixed, plans=side.plans, pins=home.planner.pins)
            runner = Runner(planner, home.dataset)
        runner.check_paths(side.schedule, *readers)
    check_pins(runner.planner, old.schedule, new.schedule, *readers)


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
    if gaps.unit != "bp":
        cause = f"{gaps.output.value} in '{gaps.output.name}' is not measured in basis points"
        raise UsageError(
            cause,
            Argument("limit_bp"),
            f"Leave the limit out, or choose another {Argument('table')}.",
        )

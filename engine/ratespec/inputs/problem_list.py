"""Collects what is wrong with a table's files, without letting one mistake fill the screen."""

from __future__ import annotations

from collections import Counter

from ratespec.errors import InputError, Problem

SHOWN_OF_A_KIND = 5
MAX_SHOWN = 50
MAX_COUNTED = 10_000  # reading stops here: the file has a fault throughout


class ProblemList:
    """The problems found so far, of which only a few of each kind are kept."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.counts: Counter[str] = Counter()
        self.total = 0

    @property
    def full(self) -> bool:
        return len(self.problems) >= MAX_SHOWN or self.total >= MAX_COUNTED

    def add(self, problem: Problem, kind: str = "") -> None:
        """Count a problem. `kind` names a place, such as a column, for which a few are enough."""
        self.total += 1
        self.counts[kind] += 1
        if len(self.problems) < MAX_SHOWN and (not kind or self.counts[kind] <= SHOWN_OF_A_KIND):
            self.problems.append(problem)

    def raise_any(self) -> None:
        more = [
            Problem(f"{count:,} rows in all have a problem here", kind)
            for kind, count in self.counts.items()
            if kind and count > SHOWN_OF_A_KIND
        ]
        if self.full:
            more.append(Problem("reading stopped early, so there may be other problems"))
        if self.problems:
            raise InputError.of([*self.problems, *more])

"""A table's rows by day: the one place that earlier values come from."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable

from ratespec.tables.frame import Frame, concatenate


class Timeline:
    """Rows known at the start, whoever made them, and then each day's as it is computed."""

    def __init__(self, known: Frame) -> None:
        self._known = known.take(known["date"].argsort(kind="stable"))
        self._dates = self._known["date"]
        self._days: list[float] = []
        self._added: list[Frame] = []

    def add(self, day: float, frame: Frame) -> None:
        """Days are added in order."""
        if frame.size:
            self._days.append(day)
            self._added.append(frame)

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

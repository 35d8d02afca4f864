"""The rows that a source gives on one day."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ratespec.errors import CalculationError
from ratespec.execution.store import Timeline
from ratespec.expr.context import Context
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.function import RowError
from ratespec.finance.calendar import Calendar, latest_weekday, month_number, month_start
from ratespec.steps.source import SOURCE_DATE, TableSource
from ratespec.tables.cells import day_date
from ratespec.tables.frame import Frame, concatenate
from ratespec.tables.grouping import group_rows
from ratespec.tables.types import Array


@lru_cache(maxsize=64)
def period_start(day: float, every: str | None) -> float:
    """The first date of the month or week that a day is in. With no `every`, the day itself."""
    if every is None:
        return day
    days = np.array([day])
    start = month_start(month_number(days)) if every == "month" else latest_weekday(days, every)
    return float(start[0])


class SourceReader:
    """Works out the periods and windows of a job's days, and picks their rows."""

    def __init__(self, calendar: Calendar, days: Array) -> None:
        self.calendar, self.days = calendar, days
        self._preceding: dict[float, float] = dict(
            zip(days.tolist(), calendar.preceding(days).tolist(), strict=True)
        )
        self._windows: dict[TableSource, dict[float, tuple[float, float]]] = {}
        self._tails: dict[TableSource, tuple[float, Frame]] = {}

    def period(self, day: float, every: str | None, back: int = 0) -> tuple[float, float]:
        """The first and last date of the day's period, or of the one `back` before it."""
        first, last = period_start(day, every), day
        for _ in range(back):
            last = first - 1 if every else self._day_before(first)
            first = period_start(last, every)
        return first, last

    def window(self, source: TableSource, day: float) -> tuple[float, float]:
        """The first and last date of a window on a day."""
        if source not in self._windows:
            latest = self.days - (not source.including_today)
            first = np.fmax(self._edge(source, source.since), -math.inf)
            last = np.fmin(self._edge(source, source.before) - 1, latest)
            edges = zip(first.tolist(), last.tolist(), strict=True)
            self._windows[source] = dict(zip(self.days.tolist(), edges, strict=True))
        return self._windows[source][day]

    def dated(
        self,
        source: TableSource,
        timeline: Timeline,
        every: str | None,
        day: float,
        names: list[str],
    ) -> Frame:
        """The rows that a source takes from a dated table on one day."""
        if source.kind != "window":
            rows = timeline.between(*self.period(day, every, source.kind == "previous"), names)
            return rows if source.kind == "today" and not every else on_day(rows, day)
        first, last = self.window(source, day)
        names = list(dict.fromkeys([*names, *source.per]))
        if source.last is None:
            rows = timeline.between(first, last, names)
        else:
            rows = self._tail(source, source.last, timeline, last, names)
            rows = rows.where(rows["date"] >= first)
        return on_day(rows.with_columns({SOURCE_DATE: rows["date"]}), day)

    def in_force(self, source: TableSource, reference: Frame, day: float) -> Frame:
        """The rows of a reference table that are in force on one day."""
        rows = reference.where(reference[source.as_of] <= day)
        return on_day(latest_dates(rows, source.per, 1, source.as_of), day)

    def _tail(
        self, source: TableSource, count: int, timeline: Timeline, last: float, names: list[str]
    ) -> Frame:
        """The rows on the `count` latest dates up to `last`.

        It extends the answer of the day before, so a late day costs the same as an early one.
        """
        reached, tail = self._tails.get(source, (math.inf, None))
        if tail is None or reached > last:
            rows = timeline.between(-math.inf, last, names)
        else:
            rows = concatenate([tail, timeline.between(reached + 1, last, names)], names)
        tail = latest_dates(rows, source.per, count)
        self._tails[source] = (last, tail)
        return tail

    def _edge(self, source: TableSource, edge: Evaluator | None) -> Array:
        days = Frame({"date": self.days}, len(self.days))
        try:
            return edge(Context(days, self.calendar)) if edge else np.full(days.size, np.nan)
        except RowError as error:
            cause = f"on {day_date(self.days[error.row])} this window has no edge: {error.cause}"
            raise CalculationError(cause, source.at, "Correct its 'since' or 'before'.") from None

    def _day_before(self, day: float) -> float:
        if day not in self._preceding:
            self._preceding[day] = float(self.calendar.preceding(np.array([day]))[0])
        return self._preceding[day]


def latest_dates(rows: Frame, per: tuple[str, ...], count: int, column: str = "date") -> Frame:
    """The rows on the `count` latest dates of each group."""
    if not rows.size:
        return rows
    keys = [rows[name] for name in per]
    groups = group_rows(keys, rows.size)
    dates = group_rows([*keys, rows[column]], rows.size).ids  # numbered in order within a group
    newest = np.zeros(len(groups.first), np.intp)
    np.maximum.at(newest, groups.ids, dates)
    return rows.where(newest[groups.ids] - dates < count)


def on_day(rows: Frame, day: float) -> Frame:
    return rows.with_columns({"date": np.full(rows.size, day)})

"""The earlier rows that a day can reach, and no others, so late days cost like early ones."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, field

import numpy as np

from ratespec.execution.source_rows import Reader, latest_dates
from ratespec.finance.calendar import Calendar
from ratespec.ledger.records import Record, received
from ratespec.ledger.specs import DayRules
from ratespec.ledger.view import View
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.frame import empty_frame
from ratespec.tables.table import Table, stack

_PLACE = "_place"


@dataclass
class Reach:
    """Every row from `first` on, and before that the rows that `last:` windows pick."""

    first: float
    through: float  # the earliest day on which one of those windows ends
    windows: set[tuple[int, tuple[str, ...]]] = field(default_factory=set)  # (last, per)

    @property
    def window_names(self) -> list[str]:
        return sorted(f"last {count} per {','.join(per)}" for count, per in self.windows)


@dataclass
class StoredHistory:
    own: dict[str, Table] = field(default_factory=dict)
    upstream: dict[str, Table] = field(default_factory=dict)
    tails: dict[str, tuple[Reach, Table]] = field(default_factory=dict)  # for the next day


def reaches(rules: DayRules, calendar: Calendar, date: dt.date) -> dict[str, Reach]:
    """By the name of each remembered table and `benchmark.table` that is read."""
    plan, day = rules.plan, float(day_number(date))
    reader = Reader(calendar, np.array([day]))
    found = {
        name: Reach(day, day - 1)
        for name in sorted(rules.reached)
        if name in plan.remembered or "." in name
    }

    def extend(name: str, periods: int) -> None:
        every = plan.tables[name].rule.every if name in plan.tables else None
        found[name].first = min(found[name].first, reader.period(day, every, periods)[0])

    for table in (table for name, table in plan.tables.items() if name in rules.reached):
        if table.name in found:
            extend(table.name, table.looks_back)
        for source in (source for source in table.sources if source.table in found):
            reach = found[source.table]
            if source.kind != "window":
                extend(source.table, source.kind == "previous")
                continue
            first, last = reader.window(source, day)
            if source.last and first == -math.inf:
                reach.windows.add((source.last, source.per))
                reach.through = min(reach.through, last)
            else:
                reach.first = min(reach.first, first)
    return found


def load_history(view: View, rules: DayRules, calendar: Calendar, date: dt.date) -> StoredHistory:
    benchmark, history = rules.plan.spec.benchmark, StoredHistory()
    before = view.latest(benchmark, date)
    for name, reach in reaches(rules, calendar, date).items():
        parts, first = [], reach.first
        if reach.windows:
            kept, through = _kept_rows(view, before, benchmark, name, reach)
            first = min(first, through + 1)
            parts = [rows.where(rows.frame["date"] < first) for rows in kept]
        start = day_date(first) if first > day_number(dt.date.min) else None
        if "." in name:
            other, output = name.split(".")
            parts += upstream_rows(view, other, output, start, date).values()
            schema = rules.upstream[other][output]
            rows = history.upstream[name] = stack([Table(schema, empty_frame(schema)), *parts])
        else:
            days = view.between(benchmark, start, date - dt.timedelta(1))
            parts += [view.table(day.state[name]) for day in days if name in day.state]
            if not parts and before and name in before.state:  # it is kept, but none is in reach
                latest = view.table(before.state[name])
                parts = [Table(latest.schema, empty_frame(latest.schema))]
            if not parts:
                continue
            rows = history.own[name] = stack(parts)
        if reach.windows:
            history.tails[name] = (reach, _tail(rows, reach))
    return history


def upstream_rows(
    view: View, benchmark: str, output: str, first: dt.date | None, last: dt.date
) -> dict[dt.date, Table]:
    """A day that is published in the ledger outranks one that was received from outside."""
    days = [*view.between(received(benchmark), first, last), *view.between(benchmark, first, last)]
    digests = {day.date: day.outputs[output] for day in days if output in day.outputs}
    return {date: view.table(digests[date]) for date in sorted(digests)}


def suppliers(benchmark: str, name: str) -> list[str]:
    """Whose records hold the rows of a table that a benchmark reads."""
    other, dot, _ = name.partition(".")
    return [other, received(other)] if dot else [benchmark]


def _kept_rows(
    view: View, before: Record | None, benchmark: str, name: str, reach: Reach
) -> tuple[list[Table], float]:
    """The day before left these, unless its windows differ or an earlier day has been revised."""
    tail = before.tails.get(name) if before else None
    if before and tail and tail["windows"] == reach.window_names:
        through = day_number(dt.date.fromisoformat(tail["through"]))
        if through <= reach.through and not view.revised_since(before, suppliers(benchmark, name)):
            return [view.table(tail["rows"])], through
    return [], -math.inf


def _tail(rows: Table, reach: Reach) -> Table:
    rows = rows.where(rows.frame["date"] <= reach.through)
    needed = np.zeros(len(rows), np.bool_)
    for count, per in reach.windows:
        frame = rows.frame.select(["date", *per])
        frame = frame.with_columns({_PLACE: np.arange(len(rows), dtype=np.float64)})
        needed[latest_dates(frame, per, count)[_PLACE].astype(np.intp)] = True
    return rows.where(needed)

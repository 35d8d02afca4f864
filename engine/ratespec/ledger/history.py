"""Load only the earlier rows that a day can read, so that late days cost the same as early ones."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, field

import numpy as np

from ratespec.execution.output_tables import with_curves
from ratespec.execution.source_rows import SourceReader, latest_dates
from ratespec.finance.calendar import Calendar
from ratespec.ledger.records import Record, received
from ratespec.ledger.specs import CompiledSpec
from ratespec.ledger.view import View
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.frame import empty_frame
from ratespec.tables.table import Table, stack

_PLACE = "_place"


@dataclass
class LookBack:
    """The rows of a table that a day can read.

    These are all rows from `first` on, and before that the rows that `last:` windows pick.
    """

    first: float
    through: float  # the earliest day on which one of those windows ends
    windows: set[tuple[int, tuple[str, ...]]] = field(default_factory=set)  # (last, per)

    @property
    def window_names(self) -> list[str]:
        return sorted(f"last {count} per {','.join(per)}" for count, per in self.windows)


@dataclass
class StoredHistory:
    """A day's history, as loaded from the ledger."""

    own: dict[str, Table] = field(default_factory=dict)
    upstream: dict[str, Table] = field(default_factory=dict)
    tails: dict[str, tuple[LookBack, Table]] = field(default_factory=dict)  # for the next day


def look_backs(compiled: CompiledSpec, calendar: Calendar, date: dt.date) -> dict[str, LookBack]:
    """How far a day looks back in each remembered table and `benchmark.table` that it reads."""
    plan, day = compiled.plan, float(day_number(date))
    reader = SourceReader(calendar, np.array([day]))
    found = {
        name: LookBack(day, day - 1)
        for name in sorted(compiled.reached)
        if name in plan.remembered or "." in name
    }

    def extend(name: str, periods: int) -> None:
        every = plan.tables[name].rule.every if name in plan.tables else None
        found[name].first = min(found[name].first, reader.period(day, every, periods)[0])

    for table in (table for name, table in plan.tables.items() if name in compiled.reached):
        if table.name in found:
            extend(table.name, table.looks_back)
        for source in (source for source in table.sources if source.table in found):
            look_back = found[source.table]
            if source.kind != "window":
                extend(source.table, source.kind == "previous")
                continue
            first, last = reader.window(source, day)
            if source.last and first == -math.inf:
                look_back.windows.add((source.last, source.per))
                look_back.through = min(look_back.through, last)
            else:
                look_back.first = min(look_back.first, first)
    return found


def load_history(
    view: View, compiled: CompiledSpec, calendar: Calendar, date: dt.date
) -> StoredHistory:
    benchmark, history = compiled.plan.spec.benchmark, StoredHistory()
    before = view.latest(benchmark, date)
    for name, look_back in look_backs(compiled, calendar, date).items():
        pieces, first = [], look_back.first
        if look_back.windows:
            kept, through = _kept_rows(view, before, benchmark, name, look_back)
            first = min(first, through + 1)
            pieces = [rows.where(rows.frame["date"] < first) for rows in kept]
        start = day_date(first) if first > day_number(dt.date.min) else None
        if "." in name:
            other, output = name.split(".")
            schema = compiled.upstream[other][output]
            curves = any(column.kind == "curve" for column in schema.values())
            pieces += upstream_rows(view, other, output, start, date, curves=curves).values()
            rows = history.upstream[name] = stack([Table(schema, empty_frame(schema)), *pieces])
        else:
            days = view.between(benchmark, start, date - dt.timedelta(1))
            pieces += [view.table(day.state[name]) for day in days if name in day.state]
            if not pieces and before and name in before.state:  # it is kept, but none is in reach
                latest = view.table(before.state[name])
                pieces = [Table(latest.schema, empty_frame(latest.schema))]
            if not pieces:
                continue
            rows = history.own[name] = stack(pieces)
        if look_back.windows:
            history.tails[name] = (look_back, _tail(rows, look_back))
    return history


def upstream_rows(
    view: View,
    benchmark: str,
    output: str,
    first: dt.date | None,
    last: dt.date,
    *,
    curves: bool = False,
) -> dict[dt.date, Table]:
    """An upstream output by date. A day published in this ledger outranks a received one."""
    days = [*view.between(received(benchmark), first, last), *view.between(benchmark, first, last)]
    records = {day.date: day for day in days if output in day.outputs}
    return {
        date: with_curves(
            view.table(day.outputs[output]),
            view.table(day.state[output]) if curves and output in day.state else None,
        )
        for date, day in sorted(records.items())
    }


def suppliers(benchmark: str, name: str) -> list[str]:
    """The benchmarks whose records hold the rows of a table that `benchmark` reads."""
    other, dot, _ = name.partition(".")
    return [other, received(other)] if dot else [benchmark]


def _kept_rows(
    view: View, before: Record | None, benchmark: str, name: str, look_back: LookBack
) -> tuple[list[Table], float]:
    """The old rows that the day before kept for its windows, and the last date that they cover.

    There are none if its windows differ, or if an earlier day has been revised since.
    """
    tail = before.tails.get(name) if before else None
    if before and tail and tail["windows"] == look_back.window_names:
        through = day_number(dt.date.fromisoformat(tail["through"]))
        if through <= look_back.through and not view.revised_since(
            before, suppliers(benchmark, name)
        ):
            return [view.table(tail["rows"])], through
    return [], -math.inf


def _tail(rows: Table, look_back: LookBack) -> Table:
    """The old rows to keep for the next day's windows."""
    rows = rows.where(rows.frame["date"] <= look_back.through)
    needed = np.zeros(len(rows), np.bool_)
    for count, per in look_back.windows:
        frame = rows.frame.select(["date", *per])
        frame = frame.with_columns({_PLACE: np.arange(len(rows), dtype=np.float64)})
        needed[latest_dates(frame, per, count)[_PLACE].astype(np.intp)] = True
    return rows.where(needed)

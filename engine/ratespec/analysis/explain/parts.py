"""Follow a row back through the tables that fed it, and describe each one's share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ratespec.analysis.explain.asks import Ask, Role
from ratespec.analysis.explain.crowds import Crowd
from ratespec.analysis.explain.days import TraceDay
from ratespec.analysis.explain.following import leads
from ratespec.analysis.explain.lineage import TableDay, on_day, plan_on, table_day
from ratespec.analysis.explain.model import Entry, Part
from ratespec.analysis.explain.own_rows import OwnRows
from ratespec.analysis.explain.places import OtherColumns
from ratespec.analysis.explain.slicing import Slice
from ratespec.plan.model import Plan
from ratespec.running.market import Market
from ratespec.running.reading import period_start
from ratespec.steps.group import Group
from ratespec.tables.cells import day_date

Path = tuple[int, ...]  # the steps that led to a table, which put the parts in reading order


@dataclass
class _Visit:
    day: TableDay
    path: Path
    asks: list[Ask] = field(default_factory=list)


def computed(trace_day: TraceDay, name: str, day: float) -> TableDay | None:
    """A table's traces from the day that made the rows in use: for a periodic table, an earlier one."""
    today = trace_day(day_date(day))
    plan = plan_on(today, day) if today else None
    if plan is None or name not in plan.tables:
        return None
    every = plan.tables[name].rule.every
    for candidate in np.arange(period_start(day, every), day + 1).tolist():
        result = trace_day(day_date(candidate))
        found = table_day(result, name, candidate) if result else None
        if found and (not every or any(on_day(frame, candidate).any() for frame in found.frames)):
            return found
    return None


def parts_behind(first: TableDay, ask: Ask, trace_day: TraceDay, market: Market) -> list[Part]:
    """A table is visited once a day, after every table that reads it has said what it needs."""
    waiting = {(first.table.name, first.day): _Visit(first, (), [ask])}
    found: dict[tuple[str, float], TableDay | None] = {}
    parts: list[tuple[Path, Part]] = []
    other_columns = OtherColumns(market)
    while waiting:
        visit = waiting.pop(max(waiting, key=lambda key: _position(waiting[key].day)))
        part = Slice(visit.day, visit.asks)
        parts.append((visit.path, _described(part, other_columns)))
        for lead in leads(part, ask.selector, may_go_back=visit.day.day == first.day):
            if (lead.table, lead.day) not in found:
                found[lead.table, lead.day] = computed(trace_day, lead.table, lead.day)
            path = (*visit.path, lead.place)
            if day := found[lead.table, lead.day]:
                later = waiting.setdefault((lead.table, day.day), _Visit(day, path))
                later.asks.append(lead.ask)
                later.path = max(later.path, path)
    return _without_repeats([part for _, part in sorted(parts, key=lambda pair: pair[0])])


def _position(day: TableDay) -> tuple[float, int]:
    return day.day, _order(day.plan).index(day.table.name)


def _order(plan: Plan) -> list[str]:
    return [table.name for stage in plan.stages for table in stage.tables]


def _described(part: Slice, other_columns: OtherColumns) -> Part:
    day = part.day
    output = day.plan.outputs.get(day.table.name)
    says = day.table.rule.says or (output.model.says if output else "")
    entries = _merged(_entries(part, other_columns))
    version = day.plan.loaded.version
    return Part(day.table.name, day_date(day.day), version, says, day.table.rule.clause, entries)


def _entries(part: Slice, other_columns: OtherColumns) -> Iterator[Entry]:
    own = OwnRows(part, other_columns.market)
    yield from own.start()
    groupings = [place for place, op in enumerate(part.ops) if isinstance(op, Group)]
    edges = [-1, *groupings, len(part.ops)]
    for grouping, last in zip(edges, edges[1:], strict=False):
        crowd = Crowd(part, grouping + 1, last, other_columns)
        has_own_row = any(marks.rows(Role.OWN) for marks in part.marks[grouping + 1 : last + 1])
        for place in range(max(grouping, 0), last):
            yield from own.entries(place) if has_own_row else crowd.rules(place)
        if len(crowd.threads) > has_own_row:
            yield from crowd.table()


def _merged(entries: Iterator[Entry]) -> list[Entry]:
    """One entry for a step, though it became several operations."""
    merged: list[Entry] = []
    for entry in entries:
        last = merged[-1] if merged else None
        if last and last.step == entry.step and not (last.rows or last.levels or entry.levels):
            last.workings = list(dict.fromkeys([*last.workings, *entry.workings]))
            last.rows = entry.rows
        else:
            merged.append(entry)
    return merged


def _without_repeats(parts: list[Part]) -> list[Part]:
    """Tables that share a routine or a look-up would say the same thing again."""
    said: set[str] = set()
    for part in parts:
        is_crowd = any(entry.rows and not entry.step for entry in part.entries)
        for entry in part.entries:
            if not (is_crowd or entry.levels or entry.rows):
                entry.workings = [line for line in entry.workings if line not in said]
                said.update(
                    line for line in entry.workings if not line.startswith(("dropped", "at "))
                )
        part.entries = [entry for entry in part.entries if entry.workings or entry.rows]
    return [part for part in parts if part.entries]

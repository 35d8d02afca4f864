"""Follow a row back through the tables that fed it, and describe each one's share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise

import numpy as np

from ratespec.execution.source_rows import period_start
from ratespec.explain.arithmetic import cell_text
from ratespec.explain.days import TraceDay
from ratespec.explain.following import leads, same_day_table
from ratespec.explain.lineage import TableDay, on_day, plan_on, table_day
from ratespec.explain.model import Entry, TableWorkings
from ratespec.explain.own_rows import OwnRows
from ratespec.explain.places import published_note
from ratespec.explain.row_group_rules import crowd_rules
from ratespec.explain.row_groups import RowGroup
from ratespec.explain.selection import Role, Selection
from ratespec.explain.slicing import Slice
from ratespec.plan.model import Plan
from ratespec.steps.group import Group
from ratespec.tables.cells import day_date

Path = tuple[int, ...]  # the steps that led to a table, which put the parts in reading order
_NEAR = 2  # further from the answer than this, the rows that a window read are not listed


@dataclass
class _Visit:
    day: TableDay
    asks: list[Selection] = field(default_factory=list)
    joined: list[Path] = field(default_factory=list)
    started: list[Path] = field(default_factory=list)

    @property
    def path(self) -> Path:
        """Where it is first looked up; or else after all the tables that start from it."""
        return min(self.joined) if self.joined else max(self.started)


def computed(trace_day: TraceDay, name: str, day: float) -> TableDay | None:
    """A table's traces from the day that made the rows in use, which may be an earlier one."""
    today = trace_day(day_date(day))
    plan = plan_on(today[0], day) if today else None
    if plan is None or name not in plan.tables:
        return None
    every = plan.tables[name].rule.every
    for candidate in np.arange(period_start(day, every), day + 1).tolist():
        traced = trace_day(day_date(candidate))
        found = table_day(*traced, name, candidate) if traced else None
        if found and (not every or any(on_day(frame, candidate).any() for frame in found.frames)):
            return found
    return None


def parts_behind(first: TableDay, ask: Selection, trace_day: TraceDay) -> list[TableWorkings]:
    """A table is visited once a day, after every table that reads it has said what it needs."""
    waiting = {(first.table.name, first.day): _Visit(first, [ask], joined=[()])}
    parts: list[tuple[Path, TableWorkings]] = []
    find = cache(partial(computed, trace_day))
    while waiting:
        visit = waiting.pop(max(waiting, key=lambda key: _position(waiting[key].day)))
        part, path = Slice(visit.day, visit.asks), visit.path
        entries = [*_entries(part, is_near=len(path) <= _NEAR), *_absences(part, visit.asks)]
        parts.append((path, _part(visit.day.plan, visit.day.table.name, visit.day.day, entries)))
        for lead in leads(part, ask.selector, may_go_back=visit.day.day == first.day):
            if day := find(lead.table, lead.day):
                later = waiting.setdefault((lead.table, day.day), _Visit(day))
                later.asks.append(lead.ask)
                paths = later.started if lead.place == len(part.ops) else later.joined
                paths.append((*path, lead.place))
            elif note := published_note(visit.day.dataset, visit.day.plan, lead.table):
                given = _part(visit.day.plan, lead.table, lead.day, [Entry("", workings=[note])])
                parts.append(((*path, lead.place), given))
    return _without_repeats([part for _, part in sorted(parts, key=lambda pair: pair[0])])


def _position(day: TableDay) -> tuple[float, int]:
    return day.day, _order(day.plan).index(day.table.name)


def _order(plan: Plan) -> list[str]:
    return [table.name for stage in plan.stages for table in stage.tables]


def _part(plan: Plan, name: str, day: float, entries: list[Entry]) -> TableWorkings:
    rule, output = plan.tables[name].rule, plan.outputs.get(name)
    says = rule.says or (output.model.says if output else "")
    return TableWorkings(
        name, day_date(day), plan.loaded.version, says, rule.clause, _merged(entries)
    )


def _entries(part: Slice, *, is_near: bool) -> Iterator[Entry]:
    own = OwnRows(part)
    yield from own.start()
    groupings = [place for place, op in enumerate(part.ops) if isinstance(op, Group)]
    for grouping, last in pairwise([-1, *groupings, len(part.ops)]):
        first = grouping + 1
        has_own_row = any(marks.rows(Role.OWN) for marks in part.marks[first : last + 1])
        steps = [
            entry
            for place in range(max(grouping, 0), last)
            for entry in (own.entries(place) if has_own_row else crowd_rules(part, place))
        ]
        yield from steps
        crowd = RowGroup(part, first, last)
        only_listed = last in groupings and not part.ops[last].nodes  # a group that adds nothing up
        is_told = (steps or _is_news(part, is_near=is_near)) and not only_listed
        if len(crowd.threads) > has_own_row and (is_told or any(t.dropped for t in crowd.threads)):
            yield Entry("", rows=crowd.rows())


def _is_news(part: Slice, *, is_near: bool) -> bool:
    """Whether a table's starting rows, untouched, are worth listing."""
    source = part.day.table.start[0] if part.day.table.start else None
    table = same_day_table(part, source) if source else None
    if table is not None and table.rule.keys is None:
        return False  # that table's own part lists them
    return is_near or source is None or source.kind != "window"


def _absences(part: Slice, asks: list[Selection]) -> Iterator[Entry]:
    day = part.day
    if day.table.name in day.plan.outputs and not any(part.marks):
        for ask in asks:
            schema = day.table.schema
            sought = ", ".join(f"{n} {cell_text(cell, schema[n])}" for n, cell in ask.selector)
            yield Entry("", workings=[f"there is no row{' for ' * bool(sought)}{sought}"])


def _merged(entries: list[Entry]) -> list[Entry]:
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


def _without_repeats(parts: list[TableWorkings]) -> list[TableWorkings]:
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

"""Walk back from a value, through each table's steps and on to the tables that fed it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ratespec.execution.source_rows import period_start
from ratespec.explain.days import TraceDay
from ratespec.explain.lineage import TableDay, plan_on, table_day
from ratespec.steps.explaining import Lookup, Role, RowStep
from ratespec.steps.matching import Selector, on_day, selected, selector_of
from ratespec.steps.source import SOURCE_DATE, TableSource
from ratespec.tables.cells import day_date

NO_ROLE = Role(0)


@dataclass(frozen=True)
class Selection:
    """Some rows of a table, and the columns that another table read in them."""

    selector: Selector
    columns: frozenset[str]
    role: Role
    finds_dropped: bool = True  # false for a selector that is just one row's cells


@dataclass
class Mark:
    """Why a row matters, and which of its columns do."""

    role: Role = NO_ROLE
    columns: set[str] = field(default_factory=set)


class Marks(dict[int, Mark]):
    """The rows of one frame that matter."""

    def add(self, row: int, role: Role, columns: Iterable[str] = ()) -> None:
        mark = self.setdefault(row, Mark())
        mark.role |= role
        mark.columns.update(columns)

    def rows(self, role: Role) -> list[int]:
        return sorted(row for row, mark in self.items() if mark.role & role)


class TableWalk:
    """Walks one table's operations backwards, marking what led to the selected rows.

    `marks` and `searches` are by frame, and the other lists by operation.
    """

    def __init__(self, day: TableDay, selections: Sequence[Selection]) -> None:
        self.day, self.ops = day, day.table.ops
        self.marks = [Marks() for _ in day.frames]
        self.passages: list[list[RowStep]] = [[] for _ in self.ops]
        self.unplaced: list[list[int]] = [[] for _ in self.ops]  # dropped before they had a bucket
        self.searches: list[list[Selection]] = [[] for _ in day.frames]  # to find dropped rows
        self._unplaced: list[Selector] = []
        self.selecting_columns = {
            name
            for selection in selections
            if selection.finds_dropped
            for name, _ in selection.selector
        }
        self.selecting_columns |= set(day.table.keys)
        selections = [self._with_role(selection) for selection in dict.fromkeys(selections)]
        for selection in selections:
            for row in selected(day.frames[-1], selection.selector, day.day):
                self.marks[-1].add(row, selection.role, selection.columns)
        self.searches[-1] = [selection for selection in selections if selection.finds_dropped]
        for place in reversed(range(len(self.ops))):
            self._step_back(place)

    def _with_role(self, selection: Selection) -> Selection:
        """Mark a selection as a group if it matches more than one row, dropped or not."""
        for place in reversed(range(len(self.day.frames))):
            if len(selected(self.day.frames[place], selection.selector, self.day.day)) > 1:
                return replace(selection, role=Role.GROUP)
            if place and self.ops[place - 1].group_keys is not None:
                break
        return selection

    def _step_back(self, place: int) -> None:
        op = self.ops[place]
        self._carry_searches(place)
        if op.group_keys is not None:
            self._ungroup(place, op.group_keys)
            return
        for row, mark in sorted(self.marks[place + 1].items()):
            if (origin := int(self.day.origins[place][row])) >= 0:
                written = mark.columns & op.computes
                self.marks[place].add(origin, mark.role, mark.columns - written)
                self.passages[place].append(RowStep(origin, row, mark.role, written))
        self._find_dropped(place)
        for passage in self.passages[place]:  # a waterfall may add to them as it goes
            self._mark_reads(place, passage)

    def _carry_searches(self, place: int) -> None:
        """Go on looking for dropped rows, unless this operation made a column that selects them."""
        op = self.ops[place]
        for selection in self.searches[place + 1]:
            rest = tuple(pair for pair in selection.selector if pair[0] not in op.computes)
            if rest == selection.selector:
                grouped = replace(selection, role=Role.GROUP, columns=frozenset())
                self.searches[place].append(selection if op.group_keys is None else grouped)
            elif op.bucket_list:
                self._unplaced.append(rest)

    def _ungroup(self, place: int, keys: Sequence[str]) -> None:
        op, trace = self.ops[place], self.day.traces[place]
        for row, mark in sorted(self.marks[place + 1].items()):
            members = self.day.members(place, row)
            passage = RowStep(members[0], row, mark.role, mark.columns & op.computes - {"date"})
            self.passages[place].append(passage)
            read = {name for _, name in op.cells_read(trace, passage)}
            for member in members:
                self.marks[place].add(member, Role.GROUP, read.union(keys))
            selector = selector_of(trace.after, row, keys)
            if not any(set(other.selector) <= set(selector) for other in self.searches[place]):
                self.searches[place].append(Selection(selector, frozenset(), Role.GROUP))

    def _find_dropped(self, place: int) -> None:
        dropped, frame, day = self.day.dropped(place), self.day.frames[place], self.day.day
        if not dropped:
            return
        found = Marks()
        for selection in self.searches[place]:
            for row in set(dropped).intersection(selected(frame, selection.selector, day)):
                found.add(row, selection.role)
        for row, mark in sorted(found.items()):
            self.marks[place].add(row, mark.role)
            self.passages[place].append(RowStep(row, None, mark.role, set()))
        near = {row for selector in self._unplaced for row in selected(frame, selector, day)}
        self.unplaced[place] = sorted(near.intersection(dropped) - set(found))

    def _mark_reads(self, place: int, passage: RowStep) -> None:
        op, passages = self.ops[place], self.passages[place]
        # A waterfall's levels can read what it has already settled in other rows.
        settled = op.writes if op.settles else set()
        for row, name in op.cells_read(self.day.traces[place], passage):
            role = passage.role if row == passage.before else Role.NEIGHBOUR
            self.marks[place].add(row, role, {name} - settled)
            if name in settled and all(other.before != row for other in passages):
                after = int((self.day.origins[place] == row).argmax())
                passages.append(RowStep(row, after, role, {name}))

    def appended(self, place: int) -> Marks:
        """The marked rows that an operation added from another table."""
        marks = self.marks[place + 1].items() if self.ops[place].appends else ()
        return Marks({row: mark for row, mark in marks if self.day.origins[place][row] < 0})


@dataclass(frozen=True)
class Lead:
    """Rows of another table that the explanation goes on to."""

    place: int  # of the operation that read the table; the start counts as after them all
    table: str
    day: float
    selection: Selection


def leads(walk: TableWalk, key: Selector, *, may_go_back: bool) -> Iterator[Lead]:
    """What the marked rows drew on in other tables. `key` is that of the row being explained."""
    for place, op in enumerate(walk.ops):
        for lookup in _lookups(walk, place):
            day = lookup_day(walk.day, lookup, may_go_back=may_go_back)
            if day is not None and lookup.columns is not None:
                role = Role.GROUP if lookup.combines or lookup.repeats else Role.OWN
                selection = Selection(lookup.selector, frozenset(lookup.columns), role)
                yield Lead(place, lookup.source.table, day, selection)
        if op.appends:
            yield from _into(walk, op.appends, place + 1, walk.appended(place), key)
    for source in walk.day.table.start:
        found = _into(walk, source, 0, walk.marks[0], key)
        yield from (replace(lead, place=len(walk.ops)) for lead in found)


def lookup_day(day: TableDay, lookup: Lookup, *, may_go_back: bool) -> float | None:
    """The day on which the table that was looked in can be followed, if there is one."""
    source, selector = lookup.source, lookup.selector
    if lookup.columns is None or source.table not in day.plan.tables:
        return None
    if (lookup.combines and not selector) or any(math.isnan(cell) for _, cell in selector):
        return None
    if source.last == 1 and may_go_back:
        dates = lookup.rows()[SOURCE_DATE]
        return float(dates.max()) if len(dates) else None
    return day.day if source.kind == "today" else None


def _lookups(walk: TableWalk, place: int) -> list[Lookup]:
    """The look-ups to follow. A group's count only if all its rows sought the same keyed row."""
    op, trace = walk.ops[place], walk.day.traces[place]
    found = [
        (row.role, lookup) for row in walk.passages[place] if (lookup := op.lookup(trace, row))
    ]
    grouped = [lookup for role, lookup in found if role == Role.GROUP]
    is_shared = False
    if len({lookup.selector for lookup in grouped}) == 1 and not grouped[0].combines:
        table = walk.day.plan.tables.get(grouped[0].source.table)
        is_shared = bool(table and table.rule.keys)
    return [lookup for role, lookup in found if is_shared or role != Role.GROUP]


def _into(
    walk: TableWalk, source: TableSource, place: int, marks: Marks, key: Selector
) -> Iterator[Lead]:
    """Leads to the rows that came whole from another table, at the start or by a union."""
    table = walk.day.same_day_table(source)
    plan = walk.day.plan
    if table is None or plan.reach({table.name}) <= {*plan.tables, *plan.lists}:
        return  # a table made from the spec's lists alone is the same every day
    frame, day, keyed = walk.day.frames[place], walk.day.day, table.rule.keys is not None
    searches = [a for a in walk.searches[place] if set(dict(a.selector)) <= set(source.schema)]
    held = frozenset(source.schema)
    read = held & {name for mark in marks.values() for name in mark.columns}
    selections = []
    for selection in searches:
        if selection.role == Role.OWN and not _is_found(walk, selection):
            selections.append(replace(selection, columns=frozenset()))
        elif selection.role == Role.GROUP and not keyed:
            selections.append(replace(selection, columns=read))
        elif not selection.selector and key and set(table.keys) == set(dict(key)):
            selections.append(Selection(key, read, Role.OWN))  # the row may be among the day's
    covered = {row for selection in selections for row in selected(frame, selection.selector, day)}
    for row, mark in marks.items():
        role = Role.OWN if Role.OWN in mark.role else mark.role & Role.GROUP
        if role == Role.OWN or (role and not keyed and row not in covered):
            names = table.keys if keyed else [name for name in source.schema if name in frame]
            selections.append(
                Selection(selector_of(frame, row, names), held & mark.columns, role, keyed)
            )
    yield from (Lead(place - 1, table.name, day, selection) for selection in selections)


def _is_found(walk: TableWalk, selection: Selection) -> bool:
    return any(
        set(selected(frame, selection.selector, walk.day.day)) & set(marks.rows(Role.OWN))
        for frame, marks in zip(walk.day.frames, walk.marks, strict=True)
    )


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

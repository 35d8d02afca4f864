"""What a table's slice asks of the tables that fed it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ratespec.explain.selection import Role, Selection, Selector, selected, selector_of
from ratespec.explain.slicing import Marks, Slice, Touch
from ratespec.plan.model import TablePlan
from ratespec.steps.filter import Filter
from ratespec.steps.group import Group
from ratespec.steps.join import Join
from ratespec.steps.source import SOURCE_DATE, TableSource
from ratespec.steps.union import Union
from ratespec.tables.frame import Frame


@dataclass(frozen=True)
class Lead:
    place: int  # of the operation that read the table; the start counts as after them all
    table: str
    day: float
    ask: Selection


def leads(part: Slice, key: Selector, *, may_go_back: bool) -> Iterator[Lead]:
    """`key` is that of the row being explained."""
    for place, op in enumerate(part.ops):
        if isinstance(op, Join):
            for touch in _followed(part, place, op):
                yield from _through_join(part, place, op, touch, may_go_back=may_go_back)
        elif isinstance(op, Union):
            marks = part.marks[place + 1].items()
            added = Marks({row: mark for row, mark in marks if part.day.parents[place][row] < 0})
            yield from _into(part, op.source, place + 1, added, key)
    for source in part.day.table.start:
        found = _into(part, source, 0, part.marks[0], key)
        yield from (replace(lead, place=len(part.ops)) for lead in found)


def same_day_table(part: Slice, source: TableSource) -> TablePlan | None:
    return part.day.plan.tables.get(source.table) if source.kind == "today" else None


def join_selector(op: Join, frame: Frame, row: int) -> Selector:
    return tuple((theirs, float(frame[ours][row])) for ours, theirs in op.pairs)


def joined_rows(part: Slice, place: int, op: Join, row: int) -> Frame:
    """The other table's rows that agree on `match`, before any `where`."""
    joined = part.day.traces[place].joined
    assert joined is not None
    selector = join_selector(op, part.day.frames[place], row)
    known = not any(math.isnan(cell) for _, cell in selector)
    return joined.take(np.array(selected(joined, selector, part.day.day) if known else [], np.intp))


def join_reads(op: Join, taken: set[str]) -> list[str]:
    """Their columns behind those that were taken."""
    nodes = [n for name, n in zip(op.taken, op.preparation[-1].nodes, strict=True) if name in taken]
    nodes += [step.condition for step in op.preparation if isinstance(step, Filter)]
    return list(dict.fromkeys(name for node in nodes for name in node.columns()))


def combines(op: Join) -> bool:
    return isinstance(op.preparation[-1], Group)


def _followed(part: Slice, place: int, op: Join) -> list[Touch]:
    """A crowd's look-up is followed only where all its rows found one and the same keyed row."""
    touches, table = part.touches[place], part.day.plan.tables.get(op.source.table)
    crowd = [touch for touch in touches if touch.role == Role.CROWD]
    sought = {join_selector(op, part.day.frames[place], touch.before) for touch in crowd}
    shared = len(sought) == 1 and table and table.rule.keys and not combines(op)
    return touches if shared else [touch for touch in touches if touch.role != Role.CROWD]


def _through_join(
    part: Slice, place: int, op: Join, touch: Touch, *, may_go_back: bool
) -> Iterator[Lead]:
    source, day = op.source, part.day.day
    selector = join_selector(op, part.day.frames[place], touch.before)
    whole_day = combines(op) and not selector
    if whole_day or not touch.columns & set(op.taken):
        return
    if source.table not in part.day.plan.tables or any(math.isnan(c) for _, c in selector):
        return
    if source.last == 1 and may_go_back:
        dates = joined_rows(part, place, op, touch.before)[SOURCE_DATE]
        if not len(dates):
            return
        day = float(dates.max())
    elif source.kind != "today":
        return
    role = Role.CROWD if combines(op) or op.many else Role.OWN
    yield Lead(
        place,
        source.table,
        day,
        Selection(selector, frozenset(join_reads(op, touch.columns)), role),
    )


def _into(
    part: Slice, source: TableSource, place: int, marks: Marks, key: Selector
) -> Iterator[Lead]:
    """Rows that came whole from another table, at the start or by a union."""
    table = same_day_table(part, source)
    plan = part.day.plan
    if table is None or plan.reach({table.name}) <= {*plan.tables, *plan.lists}:
        return  # a table made from the spec's lists alone is the same every day
    frame, day, keyed = part.day.frames[place], part.day.day, table.rule.keys is not None
    searches = [a for a in part.searches[place] if set(dict(a.selector)) <= set(source.schema)]
    held = frozenset(source.schema)
    read = held & {name for mark in marks.values() for name in mark.columns}
    asks = []
    for ask in searches:
        if ask.role == Role.OWN and not _is_found(part, ask):
            asks.append(replace(ask, columns=frozenset()))
        elif ask.role == Role.CROWD and not keyed:
            asks.append(replace(ask, columns=read))
        elif not ask.selector and key and set(table.keys) == set(dict(key)):
            asks.append(Selection(key, read, Role.OWN))  # was the row itself among the day's rows?
    covered = {row for ask in asks for row in selected(frame, ask.selector, day)}
    for row, mark in marks.items():
        role = Role.OWN if Role.OWN in mark.role else mark.role & Role.CROWD
        if role == Role.OWN or (role and not keyed and row not in covered):
            names = table.keys if keyed else [name for name in source.schema if name in frame]
            asks.append(Selection(selector_of(frame, row, names), held & mark.columns, role, keyed))
    yield from (Lead(place - 1, table.name, day, ask) for ask in asks)


def _is_found(part: Slice, ask: Selection) -> bool:
    return any(
        set(selected(frame, ask.selector, part.day.day)) & set(marks.rows(Role.OWN))
        for frame, marks in zip(part.day.frames, part.marks, strict=True)
    )

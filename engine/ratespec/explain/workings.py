"""Lay out each table's share in a value, from what its operations say of themselves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise

from ratespec.explain.days import TraceDay
from ratespec.explain.lineage import OpExplainer, TableDay, published_note
from ratespec.explain.model import Entry, TableWorkings
from ratespec.explain.row_groups import RowGroup
from ratespec.explain.upstream import UpstreamRow, upstream_rows
from ratespec.explain.walk import Selection, TableWalk, computed, leads
from ratespec.expr.row_values import cell_text
from ratespec.plan.model import Plan
from ratespec.steps.explaining import Role, RowLine, Working, cells_text
from ratespec.tables.cells import day_date
from ratespec.words import counted

Route = tuple[int, ...]  # the steps that led to a table, which put the tables in reading order
_MOST_UNPLACED = 5  # rows dropped before they had a bucket, to name one by one
_NEAR = 2  # further from the answer than this, the rows that a window read are not listed


@dataclass
class _Visit:
    """A table on a day, with all that other tables have asked of it."""

    day: TableDay
    selections: list[Selection] = field(default_factory=list)
    joined: list[Route] = field(default_factory=list)
    started: list[Route] = field(default_factory=list)

    @property
    def route(self) -> Route:
        """Where it is first looked up; or else after all the tables that start from it."""
        return min(self.joined) if self.joined else max(self.started)


def workings_behind(
    first: TableDay, selection: Selection, trace_day: TraceDay
) -> tuple[list[TableWorkings], list[UpstreamRow]]:
    """The workings of the tables that led to the selected row, and the upstream rows they read.

    A table is visited once a day, after every table that reads it has said what it needs.
    """
    waiting = {(first.table.name, first.day): _Visit(first, [selection], joined=[()])}
    tables: list[tuple[Route, TableWorkings]] = []
    upstream: list[UpstreamRow] = []
    find = cache(partial(computed, trace_day))
    while waiting:
        visit = waiting.pop(max(waiting, key=lambda key: _position(waiting[key].day)))
        walk, route = TableWalk(visit.day, visit.selections), visit.route
        entries = [
            *_entries(walk, is_near=len(route) <= _NEAR),
            *_missing_rows(walk, visit.selections),
        ]
        tables.append(
            (route, _table_workings(visit.day.plan, visit.day.table.name, visit.day.day, entries))
        )
        upstream += upstream_rows(walk)
        for lead in leads(walk, selection.selector, may_go_back=visit.day.day == first.day):
            if day := find(lead.table, lead.day):
                later = waiting.setdefault((lead.table, day.day), _Visit(day))
                later.selections.append(lead.selection)
                routes = later.started if lead.place == len(walk.ops) else later.joined
                routes.append((*route, lead.place))
            elif note := published_note(visit.day.dataset, visit.day.plan, lead.table):
                given = _table_workings(
                    visit.day.plan, lead.table, lead.day, [Entry("", workings=[note])]
                )
                tables.append(((*route, lead.place), given))
    in_order = [table for _, table in sorted(tables, key=lambda pair: pair[0])]
    return _without_repeats(in_order), upstream


def _position(day: TableDay) -> tuple[float, int]:
    return day.day, _order(day.plan).index(day.table.name)


def _order(plan: Plan) -> list[str]:
    return [table.name for stage in plan.stages for table in stage.tables]


def _table_workings(plan: Plan, name: str, day: float, entries: list[Entry]) -> TableWorkings:
    rule, output = plan.tables[name].rule, plan.outputs.get(name)
    says = rule.says or (output.model.says if output else "")
    return TableWorkings(
        name, day_date(day), plan.loaded.version, says, rule.clause, _merged(entries)
    )


def _entries(walk: TableWalk, *, is_near: bool) -> Iterator[Entry]:
    yield from _start(walk)
    groupings = [place for place, op in enumerate(walk.ops) if op.group_keys is not None]
    for grouping, last in pairwise([-1, *groupings, len(walk.ops)]):
        first = grouping + 1
        has_own_row = any(marks.rows(Role.OWN) for marks in walk.marks[first : last + 1])
        steps = [
            entry
            for place in range(max(grouping, 0), last)
            for entry in (_own_rows(walk, place) if has_own_row else _group_rule(walk, place))
        ]
        yield from steps
        group = RowGroup(walk, first, last)
        only_listed = last in groupings and not walk.ops[last].nodes  # a group that adds nothing up
        is_told = (steps or _is_worth_listing(walk, is_near=is_near)) and not only_listed
        if len(group.lines) > has_own_row and (is_told or any(t.dropped for t in group.lines)):
            yield Entry("", rows=group.rows())


def _start(walk: TableWalk) -> Iterator[Entry]:
    """Where the value's own row began, unless that table's workings will tell."""
    day, frame = walk.day, walk.day.frames[0]
    for source in day.table.start:
        if source.table in day.plan.lists or day.same_day_table(source):
            continue
        for row in walk.marks[0].rows(Role.OWN):
            read = walk.marks[0][row].columns - {"date", *walk.selecting_columns}
            if cells := cells_text(frame, source.schema, row, read):
                origin = day.file_place(frame, row) or source.table
                yield Entry("from", workings=[f"{origin}: {cells}"])


def _own_rows(walk: TableWalk, place: int) -> Iterator[Entry]:
    """What an operation did to the value's own row, and then to the neighbours that it drew on."""
    op, trace, explainer = walk.ops[place], walk.day.traces[place], OpExplainer(walk.day, place)
    says, clause = explainer.step.says, explainer.step.clause
    if op.appends and walk.appended(place).rows(Role.OWN):
        yield Entry(op.step, says, clause, [f"the row comes from {op.appends.table}"])
    rows = [row for row in walk.passages[place] if row.role != Role.GROUP]
    several = sum(Role.OWN in row.role for row in rows) > 1
    for row in sorted(rows, key=lambda row: Role.OWN not in row.role):
        if row.columns:
            working = op.working(trace, row, explainer)
        else:
            working = Working(op.verdict(trace, row, explainer) if Role.OWN in row.role else [])
        if lines := working.lines:
            if several or Role.OWN not in row.role:
                lines = [f"for {explainer.label(row.before)}: {lines[0]}", *lines[1:]]
            yield Entry(op.step, says, clause, lines, working.levels, working.rows)


def _group_rule(walk: TableWalk, place: int) -> Iterator[Entry]:
    """What an operation did to many rows, said once as a rule."""
    op, explainer = walk.ops[place], OpExplainer(walk.day, place)
    rows = [row for row in walk.passages[place] if Role.GROUP in row.role]
    lines = op.rule(walk.day.traces[place], rows, explainer) if rows else []
    if walk.appended(place).rows(Role.GROUP):
        lines = lines or [explainer.sentence()]
    if lines := [*lines, *_unplaced(walk, place)]:
        yield Entry(op.step, explainer.step.says, explainer.step.clause, lines)


def _unplaced(walk: TableWalk, place: int) -> list[str]:
    """Lines for the rows that an operation dropped before they had a bucket."""
    rows, trace = walk.unplaced[place], walk.day.traces[place]
    buckets = next((op.bucket_list for op in walk.ops[place:] if op.bucket_list), "")
    places = [walk.day.file_place(trace.before, row) for row in rows]
    unplaced = f"had no place among {buckets} yet"
    if len(rows) > _MOST_UNPLACED or not all(places):
        return [RowLine(f"dropped {counted(len(rows), 'row')} that {unplaced}")]
    return [
        RowLine(f"dropped {where}, which {unplaced}: {trace.op.why_dropped(trace, row)}")
        for row, where in zip(rows, places, strict=True)
    ]


def _is_worth_listing(walk: TableWalk, *, is_near: bool) -> bool:
    """Whether a table's starting rows, untouched, are worth listing."""
    source = walk.day.table.start[0] if walk.day.table.start else None
    table = walk.day.same_day_table(source) if source else None
    if table is not None and table.rule.keys is None:
        return False  # that table's own workings list them
    return is_near or source is None or source.kind != "window"


def _missing_rows(walk: TableWalk, selections: list[Selection]) -> Iterator[Entry]:
    day = walk.day
    if day.table.name in day.plan.outputs and not any(walk.marks):
        for selection in selections:
            schema = day.table.schema
            sought = ", ".join(
                f"{n} {cell_text(cell, schema[n])}" for n, cell in selection.selector
            )
            yield Entry(
                "", workings=[f"there is no row for {sought}" if sought else "there is no row"]
            )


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


def _without_repeats(tables: list[TableWorkings]) -> list[TableWorkings]:
    """Leave out what an earlier table said, as those that share a routine or a look-up would."""
    said: set[str] = set()
    for table in tables:
        has_group = any(entry.rows and not entry.step for entry in table.entries)
        for entry in table.entries:
            if not (has_group or entry.levels or entry.rows):
                entry.workings = [line for line in entry.workings if line not in said]
                said.update(line for line in entry.workings if not isinstance(line, RowLine))
        table.entries = [entry for entry in table.entries if entry.workings or entry.rows]
    return [table for table in tables if table.entries]

"""The shortest account of a value: its levels, its arithmetic and where its inputs came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from ratespec.explain.days import TraceDay
from ratespec.explain.lineage import OpExplainer, TableDay, file_and_row, published_note
from ratespec.explain.model import InputValue, ValueSummary
from ratespec.explain.walk import computed, lookup_day
from ratespec.expr.row_values import cell_text
from ratespec.steps.explaining import GAVE_THE_VALUE, LevelTried, Role, RowLine, RowStep
from ratespec.steps.matching import Selector, selected, selector_of
from ratespec.steps.methods import OVERRIDE
from ratespec.steps.source import TableSource
from ratespec.tables.cells import day_date, encode
from ratespec.tables.frame import Frame
from ratespec.words import counted

_MOST_DEPTH = 3  # the value's inputs, theirs, and theirs


@dataclass(frozen=True)
class _Cell:
    """One cell of `day.frames[frame]`."""

    day: TableDay
    frame: int
    row: int
    column: str

    @property
    def text(self) -> str:
        frame, schema = self.day.frames[self.frame], self.day.schema(self.frame)
        return cell_text(frame[self.column][self.row], schema[self.column])


@dataclass
class _Source:
    """Where a cell's value was made."""

    day: TableDay
    origin: str = ""  # as in "from deals.csv, row 4", unless a formula of this table made it
    rows: str = ""  # those that were combined
    is_override: bool = False
    workings: list[str] = field(default_factory=list)
    levels: list[LevelTried] = field(default_factory=list)
    inputs: list[_Cell] = field(default_factory=list)


def summary_of(
    day: TableDay, row: int, column: str, method: str | None, trace_day: TraceDay
) -> ValueSummary:
    """Summarise how the rules gave one column of a finished row."""
    tracer, last = _Tracer(day, trace_day), len(day.traces)
    source, workings = tracer.source(_Cell(day, last, row, column)), list[str]()
    # A value that is reworked under one name, as by a last rounding, is followed to its start.
    while not source.levels:
        lines = [f"{column} = {line}" for line in source.workings[:1]]
        workings[:0] = lines or [f"{column} comes {tracer.origin(source)}"]
        if [cell.column for cell in source.inputs] != [column]:
            break
        source = tracer.source(source.inputs[0])
    if source.is_override:
        workings = []  # they reworked the override, and not what the rules gave
    levels = source.levels
    if not levels and method and method in day.frames[-1]:
        levels = tracer.source(_Cell(day, last, row, method)).levels
    return ValueSummary(levels, workings, [tracer.figure(cell, 1) for cell in source.inputs])


class _Tracer:
    """Follows single cells back through the steps and tables that only passed them on."""

    def __init__(self, first: TableDay, trace_day: TraceDay) -> None:
        self.first, self.computed = first, cache(partial(computed, trace_day))

    def figure(self, cell: _Cell, depth: int) -> InputValue:
        source = self.source(cell)
        table = source.day.table
        if source.is_override:
            return InputValue(cell.column, cell.text, f"from an override of {table.name}")
        says = "" if source.origin or table is cell.day.table else table.rule.says
        inputs = source.inputs if depth < _MOST_DEPTH else []
        figures = [self.figure(other, depth + 1) for other in inputs]
        return InputValue(
            cell.column, cell.text, self.origin(source), says, source.workings, figures
        )

    def origin(self, source: _Source) -> str:
        day, origin = source.day, source.origin
        if not origin:
            when = f" on {day_date(day.day)}" if day.day != self.first.day else ""
            origin = f"from {day.table.name}{when}"
        if source.levels and source.levels[-1].outcome == GAVE_THE_VALUE:
            origin += f", by the level {source.levels[-1].name}"
        return f"{origin} ({source.rows})" if source.rows else origin

    def source(self, cell: _Cell) -> _Source:
        day, row, column = cell.day, cell.row, cell.column
        for place in reversed(range(cell.frame)):
            op, after = day.table.ops[place], row
            members = day.members(place, row) if op.group_keys is not None else []
            row = members[0] if members else int(day.origins[place][row])
            if row < 0:
                added = _Cell(day, place + 1, after, column)
                return self._taken_whole(added, op.appends) if op.appends else _Source(day)
            if column in op.computes and column != "date":
                passage = RowStep(row, after, Role.OWN, {column})
                source = self._computed(day, place, passage, column)
                if members:
                    rows = day.frames[place].take(np.array(members))
                    source.rows = _rows_text(day, rows)
                return source
        start = next((source for source in day.table.start if column in source.schema), None)
        return self._taken_whole(_Cell(day, 0, row, column), start) if start else _Source(day)

    def _computed(self, day: TableDay, place: int, row: RowStep, column: str) -> _Source:
        """The source of a cell that one operation computed."""
        assert row.after is not None
        op, trace = day.table.ops[place], day.traces[place]
        if lookup := op.lookup(trace, row):
            when = lookup_day(day, lookup, may_go_back=day.day == self.first.day)
            if when is not None and column in lookup.copied and not lookup.combines:
                table, theirs = lookup.source.table, lookup.copied[column]
                if found := self._in_table(day, table, when, lookup.selector, theirs):
                    return found
        only = np.arange(trace.before.size) == row.before
        source = _Source(day, levels=[level for _, level in op.levels_tried(trace, only)])
        if op.settles:
            source.is_override = bool(trace.after[op.method_column][row.after] == encode(OVERRIDE))
        working = op.working(trace, row, OpExplainer(day, place))
        formula = None if op.bucket_list else op.formula(trace, row.before, column)
        if formula:
            node, values = formula
            taken, _ = values.branch(node)
            names = dict.fromkeys(n.name for n in values.used(taken) if n.op == "column")
            known = (name for name in names if name in op.before and name != "date")
            source.inputs = [_Cell(day, place, row.before, name) for name in known]
            if taken.op == "column" and source.inputs and not source.levels:
                return self.source(source.inputs[0])  # it was only renamed
            lines = (
                working.levels[len(source.levels) - 1].workings if source.levels else working.lines
            )
            others = (line for line in lines if isinstance(line, RowLine))
            source.workings = [values.equation(taken, values.text(node)), *others]
        elif lookup:
            source.origin = "; ".join(working.lines)
            if lookup.combines and (rows := lookup.rows()).size:
                source.rows = f"out of {_rows_text(day, rows)}"  # a `where` may leave some out
        elif not source.levels:
            source.origin = f"from {day.table.name}: {' '.join(working.lines)}"
        return source

    def _taken_whole(self, cell: _Cell, source: TableSource) -> _Source:
        """The source of a cell whose whole row came from another table."""
        day, frame = cell.day, cell.day.frames[cell.frame]
        if table := day.same_day_table(source):
            names = table.keys or [name for name in source.schema if name in frame]
            selector = selector_of(frame, cell.row, names)
            if found := self._in_table(day, table.name, day.day, selector, cell.column):
                return found
        return _Source(day, f"from {day.file_place(frame, cell.row) or source.table}")

    def _in_table(
        self, reader: TableDay, table: str, when: float, selector: Selector, column: str
    ) -> _Source | None:
        """The source of a column in another table's one selected row, if there is just one."""
        day = self.computed(table, when)
        if day is None:
            is_published = published_note(reader.dataset, reader.plan, table)
            return _Source(reader, f"from {table}, as published") if is_published else None
        rows = selected(day.frames[-1], selector, day.day)
        if len(rows) != 1 or column not in day.frames[-1]:
            return None
        if day.is_overridden(rows[0], column):
            return _Source(day, is_override=True)
        return self.source(_Cell(day, len(day.traces), rows[0], column))


def _rows_text(day: TableDay, rows: Frame) -> str:
    """As in "3 rows of deals.csv", or "deals.csv, row 4" for just one."""
    if rows.size == 1 and (place := day.file_place(rows, 0)):
        return place
    files = {file_and_row(day.dataset, rows, row)[0] for row in range(rows.size)}
    file = files.pop() if len(files) == 1 else None
    return counted(rows.size, "row") + (f" of {file}" if file else "")

"""Many rows side by side: the rules that they met, then one table with each row's fate."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from ratespec.analysis.explain.arithmetic import RowValues, plain, with_parameters
from ratespec.analysis.explain.asks import Role
from ratespec.analysis.explain.following import same_day_table
from ratespec.analysis.explain.model import Entry, Rows
from ratespec.analysis.explain.places import OtherColumns, file_and_row, naming_columns
from ratespec.analysis.explain.reasons import why_dropped
from ratespec.analysis.explain.slicing import Slice
from ratespec.steps.bucket import BucketStep
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.group import Group
from ratespec.steps.join import MATCHED
from ratespec.steps.keep import KeepStep
from ratespec.steps.outliers import CENTRE, COUNT, SD
from ratespec.steps.source import SOURCE_DATE
from ratespec.steps.union import Union
from ratespec.steps.waterfall import Waterfall
from ratespec.tables.cells import Cell, show
from ratespec.tables.types import ROW, Schema

_HEADINGS = {CENTRE: "centre", SD: "sd", COUNT: "count"}
_MOST_LISTED = 5  # rows dropped before they had a bucket


@dataclass
class _Thread:
    """One row on its way through the steps."""

    rows: dict[int, int]  # its row in each frame that it reached
    dropped: str = ""
    cells: dict[str, Cell] = field(default_factory=dict)


class Crowd:
    """The rows of frames `first` to `last`, between which nothing is grouped."""

    def __init__(self, part: Slice, first: int, last: int, other_columns: OtherColumns) -> None:
        self.part, self.day, self.first, self.last = part, part.day, first, last
        self.other_columns, self.market = other_columns, other_columns.market
        self.threads = [self._thread(last, row) for row in part.marks[last].rows(Role.CROWD)]
        for place in range(first, last):
            for touch in part.touches[place]:
                if touch.after is None and Role.CROWD in touch.role:
                    self.threads.append(self._thread(place, touch.before))
                    self.threads[-1].dropped = self._why(place, touch.before)

    def rules(self, place: int) -> Iterator[Entry]:
        """What an operation does to every row, if it mattered to any of these."""
        op, step = self.part.ops[place], self.day.table.steps[self.part.ops[place].step]
        touches = [touch for touch in self.part.touches[place] if Role.CROWD in touch.role]
        written = {name for touch in touches for name in touch.columns}
        lines = []
        if isinstance(op, Filter) and isinstance(step, KeepStep):
            lines = [f"keep: {with_parameters(op.condition)}"] if touches else []
        elif isinstance(op, Derive | Group) and step.verb in ("derive", "group"):
            nodes = ((name, value.node) for name, value in op.columns.items() if name in written)
            lines = [f"{name} = {with_parameters(node)}" for name, node in nodes]
        elif written or (touches and isinstance(op, Filter) and op.drops) or self._added(place):
            lines = [step.sentence().replace("`", "")]
        lines += self._unplaced(place)
        if lines:
            yield Entry(op.step, step.says, step.clause, lines)

    def table(self) -> Iterator[Entry]:
        told_later = all(
            (table := same_day_table(self.part, source)) and table.rule.keys is None
            for source in self.day.table.start
        )
        if not self.threads or (told_later and self.last == 0):
            return
        self._add_places()
        schema = self._schema(self.first)
        stretch = self.part.marks[self.first : self.last + 1]
        read = {
            n for marks in stretch for row in marks.rows(Role.CROWD) for n in marks[row].columns
        }
        leading = [*self._names(), SOURCE_DATE]
        for name in dict.fromkeys([*leading, *(name for name in schema if name in read)]):
            if name in schema and name != "date":
                self._add(name, self.first, name)
        for place in range(self.first, self.last):
            op = self.part.ops[place]
            written = {
                n for t in self.part.touches[place] if Role.CROWD in t.role for n in t.columns
            }
            written |= {op.method_column} if written and isinstance(op, Waterfall) else set()
            for name in (name for name in op.after if name in written - {MATCHED}):
                self._add(name, place + 1, _HEADINGS.get(name, name))
        self._add_other_columns()
        yield Entry("", rows=self._rows())

    def _thread(self, place: int, row: int) -> _Thread:
        rows = {place: row}
        while place > self.first and (row := int(self.day.parents[place - 1][row])) >= 0:
            place -= 1
            rows[place] = row
        return _Thread(rows)

    def _added(self, place: int) -> bool:
        joins_here = any(min(thread.rows) == place + 1 for thread in self.threads)
        return isinstance(self.part.ops[place], Union) and joins_here

    def _why(self, place: int, row: int) -> str:
        op, trace = self.part.ops[place], self.day.traces[place]
        assert isinstance(op, Filter)
        values = RowValues(trace.before, trace.workings, row)
        return f"{op.step}: {why_dropped(self.day.table.steps[op.step], op, values)}"

    def _unplaced(self, place: int) -> list[str]:
        rows = self.part.unplaced[place]
        steps = (self.day.table.steps[op.step] for op in self.part.ops[place:])
        bucket = next((step.into for step in steps if isinstance(step, BucketStep)), "")
        if len(rows) > _MOST_LISTED:
            return [f"dropped {len(rows)} rows before they were placed among {bucket}"]
        lines = []
        for row in rows:
            file, number = file_and_row(self.market, self.day.frames[place], row)
            which = f"{file}, row {show(number)}" if file else "a row"
            reason = self._why(place, row).partition(": ")[2]
            lines.append(f"dropped {which}, before it was placed among {bucket}: {reason}")
        return lines

    def _schema(self, place: int) -> Schema:
        return self.part.ops[place - 1].after if place else self.day.table.start_schema

    def _names(self) -> list[str]:
        """The columns that tell these rows apart."""
        ops, plan = self.part.ops, self.day.plan
        if self.first and isinstance(grouping := ops[self.first - 1], Group):
            return list(grouping.keys)
        names, table = naming_columns(self.day.table, ops[0]), self.day.table
        while table.rule.keys is None and table.rule.source in plan.tables:
            table = plan.tables[str(table.rule.source)]
        inputs = (plan.inputs[s.table] for s in table.start if s.table in plan.inputs)
        for declaration in (source.declaration for source in inputs):
            names = [*filter(None, [declaration.id_column]), *declaration.unique, *names]
        return [*table.keys, *names]

    def _add(self, name: str, place: int, heading: str) -> None:
        """A column as it stood in one frame; beside its earlier self if the step changed it."""
        cells = []
        for thread in self.threads:
            at = max(place, min(thread.rows)) if place == self.first else place
            known = at in thread.rows and name in self.day.frames[at]
            cell = self.day.frames[at][name][thread.rows[at]] if known else None
            cells.append(None if cell is None else plain(cell, self._schema(at)[name]))
        pairs = list(zip(self.threads, cells, strict=True))
        if any(t.cells.get(heading) not in (None, c) and c is not None for t, c in pairs):
            heading = f"{heading} ({self.part.ops[place - 1].step})"
        for thread, cell in pairs:
            if cell is not None or heading not in thread.cells:
                thread.cells[heading] = cell

    def _add_places(self) -> None:
        """Only a dated input's rows are known by their place; others have keys."""
        for thread in self.threads:
            place = min(thread.rows)
            frame = self.day.frames[place]
            dated = ROW in frame and self.other_columns.is_dated(
                self.day.plan, frame[ROW][thread.rows[place]]
            )
            found = file_and_row(self.market, frame, thread.rows[place]) if dated else (None, None)
            thread.cells["file"], thread.cells["row"] = found

    def _add_other_columns(self) -> None:
        for thread in (thread for thread in self.threads if thread.cells["file"]):
            place = min(thread.rows)
            origin = self.day.frames[place][ROW][thread.rows[place]]
            for name, cell in self.other_columns.of(self.day.plan, origin).items():
                thread.cells[f"{name} (file)" if name in thread.cells else name] = cell

    def _rows(self) -> Rows:
        threads, across = self.threads, self.first > 0
        names = list(dict.fromkeys(name for thread in threads for name in thread.cells))
        names = [name for name in names if any(t.cells.get(name) is not None for t in threads)]
        threads.sort(key=lambda thread: [_sortable(thread.cells.get(name)) for name in names])
        alike = {n for n in names if len({thread.cells.get(n) for thread in threads} - {None}) == 1}
        alike = {n for n in alike if all(t.dropped or t.cells.get(n) is not None for t in threads)}
        if across or len(threads) == 1:
            alike &= {
                "file",
                *(name for ask in self.part.searches[self.last] for name, _ in ask.selector),
            }
        shown = [name for name in names if name not in alike]
        if not shown:
            shown, alike = names, set()
        return Rows(
            shown,
            [[thread.cells.get(name) for name in shown] for thread in threads],
            {
                name: next(t.cells[name] for t in threads if t.cells.get(name) is not None)
                for name in names
                if name in alike
            },
            [thread.dropped for thread in threads],
            across and not any(thread.dropped for thread in threads),
        )


def _sortable(cell: Cell) -> tuple[float, str]:
    return (cell, "") if isinstance(cell, float) else (math.inf, show(cell))

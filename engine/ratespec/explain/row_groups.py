"""Many rows side by side in one table, each with its fate."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ratespec.explain.arithmetic import plain
from ratespec.explain.model import Dropped, Rows
from ratespec.explain.places import dated_input, file_and_row, naming_columns
from ratespec.explain.row_group_rules import dropped_because
from ratespec.explain.selection import Role
from ratespec.explain.slicing import Slice
from ratespec.expr.render import render
from ratespec.plan.model import InputPlan
from ratespec.steps.derive import Derive
from ratespec.steps.group import Group
from ratespec.steps.join import MATCHED, Join
from ratespec.steps.outliers import CENTRE, COUNT, SD
from ratespec.steps.source import SOURCE_DATE
from ratespec.tables.cells import Cell, show
from ratespec.tables.types import ROW, Schema

_HEADINGS = {CENTRE: "centre", SD: "sd", COUNT: "count"}


@dataclass(eq=False)
class _Thread:
    """One row on its way through the steps. It has no cell in a column that it did not reach."""

    rows: dict[int, int]  # its row in each frame that it reached
    dropped: Dropped | None = None
    cells: dict[str, Cell] = field(default_factory=dict)


class RowGroup:
    """The rows of frames `first` to `last`, between which nothing is grouped."""

    def __init__(self, part: Slice, first: int, last: int) -> None:
        self.part, self.day, self.first, self.last = part, part.day, first, last
        self.threads = [self._thread(last, row) for row in part.marks[last].rows(Role.CROWD)]
        for place in range(first, last):
            for touch in part.touches[place]:
                if touch.after is None and Role.CROWD in touch.role:
                    reason = dropped_because(part, place, touch.before)
                    self.threads.append(self._thread(place, touch.before))
                    self.threads[-1].dropped = Dropped(part.ops[place].step, reason)

    def rows(self) -> Rows:
        origins = self._add_places()
        inputs = list(dict.fromkeys(table for table, _ in origins.values()))
        schema = self._schema(self.first)
        for name in dict.fromkeys(self._starting_columns(inputs)):
            if name in schema and (name != "date") and not name.startswith("_"):
                self._add(name, self.first)
        for place in range(self.first, self.last):
            self._add_written(place)
        for table in inputs:
            self._add_other_columns(table, origins)
        return self._laid_out()

    def _thread(self, place: int, row: int) -> _Thread:
        rows = {place: row}
        while place > self.first and (row := int(self.day.parents[place - 1][row])) >= 0:
            place -= 1
            rows[place] = row
        return _Thread(rows)

    def _schema(self, place: int) -> Schema:
        return self.part.ops[place - 1].after if place else self.day.table.start_schema

    def _add_places(self) -> dict[_Thread, tuple[InputPlan, float]]:
        """Only a dated input's rows are known by their file and row; others have keys."""
        origins = {}
        for thread in self.threads:
            place, row = min(thread.rows.items())
            frame, dataset = self.day.frames[place], self.day.dataset
            origin = float(frame[ROW][row]) if ROW in frame else math.nan
            thread.cells["file"] = thread.cells["row"] = None
            if table := dated_input(dataset, self.day.plan, origin):
                thread.cells["file"], thread.cells["row"] = file_and_row(dataset, frame, row)
                origins[thread] = table, origin
        return origins

    def _starting_columns(self, inputs: list[InputPlan]) -> list[str]:
        """What tells the rows apart, what their file says, then what the steps read."""
        ops, table = self.part.ops, self.day.table
        if self.first and isinstance(grouping := ops[self.first - 1], Group):
            names = list(grouping.keys)
        else:
            while table.rule.keys is None and table.rule.source in self.day.plan.tables:
                table = self.day.plan.tables[str(table.rule.source)]
            names = [*table.keys, SOURCE_DATE]
            for source in inputs:
                absent = self.day.dataset.reads[source.name].absent
                names += filter(None, [source.declaration.id_column])
                if source.name == self.day.table.rule.source:
                    names += (name for name in source.declaration.columns if name not in absent)
            names += naming_columns(self.day.table, ops[0])
        stretch = self.part.marks[self.first : self.last + 1]
        read = {
            n for marks in stretch for row in marks.rows(Role.CROWD) for n in marks[row].columns
        }
        return [*names, *(name for name in self._schema(self.first) if name in read)]

    def _add_written(self, place: int) -> None:
        op, workings = self.part.ops[place], self.day.traces[place].workings
        touches = (touch for touch in self.part.touches[place] if Role.CROWD in touch.role)
        wrote = {name for touch in touches for name in touch.columns} - {MATCHED}
        if wrote and not isinstance(op, Derive | Join):
            wrote = op.writes  # a level's name, or a fit's yields, are part of the one result
        if wrote and self.first and self.day.table.steps[op.step].verb == "derive":
            # A worked table shows the totals that its shares are taken of.
            totals = (n for top in op.nodes for n in top.walk() if n.reach == "group")
            for node in (node for node in totals if node in workings.values and not node.meaning):
                for thread in (thread for thread in self.threads if place in thread.rows):
                    cell = workings.values[node][thread.rows[place]]
                    thread.cells[render(node)] = plain(cell, node.type)
        for name in (name for name in op.after if name in wrote):
            self._add(name, place + 1)

    def _add(self, name: str, place: int) -> None:
        """A column as it stood in one frame; beside its earlier self if the step changed it."""
        cells = {}
        for thread in self.threads:
            at = max(place, min(thread.rows)) if place == self.first else place
            if at in thread.rows and (column := self._schema(at)[name]).kind != "curve":
                cells[thread] = plain(self.day.frames[at][name][thread.rows[at]], column)
        heading = _HEADINGS.get(name, name)
        if any(thread.cells.get(heading) not in (None, cell) for thread, cell in cells.items()):
            heading = f"{heading} ({self.part.ops[place - 1].step if place else 'column'})"
        for thread, cell in cells.items():
            thread.cells[heading] = cell

    def _add_other_columns(
        self, table: InputPlan, origins: dict[_Thread, tuple[InputPlan, float]]
    ) -> None:
        others = self.day.dataset.other_columns(table)
        for thread, (_, origin) in origins.items() if others.columns else ():
            for row in others.where(others.frame[ROW] == origin).rows():
                for name, cell in row.items():
                    thread.cells[f"{name} (file)" if name in thread.cells else name] = cell

    def _laid_out(self) -> Rows:
        threads = self.threads
        names = dict.fromkeys(name for thread in threads for name in thread.cells)
        cells = {name: {t.cells[name] for t in threads if name in t.cells} for name in names}
        cells = {name: found for name, found in cells.items() if found != {None}}
        source = self.day.plan.outputs.get(str(self.day.table.rule.source))
        leading = self.part.asked.union(source.model.order_by if source else ())
        order = sorted(cells, key=lambda name: name not in leading)
        threads.sort(key=lambda thread: [_sortable(thread.cells.get(name)) for name in order])
        alike = {name for name, found in cells.items() if len(found) == 1}
        if self.first or len(threads) == 1:  # a worked table keeps all its figures in sight
            asked = {name for ask in self.part.searches[self.last] for name, _ in ask.selector}
            grouped = getattr(self.part.ops[self.first - 1], "keys", ()) if threads[1:] else ()
            alike &= {"file", *asked, *grouped}
        shown = [name for name in cells if name not in alike] or list(cells)
        dropped = [thread.dropped for thread in threads]
        return Rows(
            shown,
            [[thread.cells.get(name) for name in shown] for thread in threads],
            {name: found.pop() for name, found in cells.items() if name not in shown},
            dropped,
            across=self.first > 0 and not any(dropped),
        )


def _sortable(cell: Cell) -> tuple[float, str]:
    return (cell, "") if isinstance(cell, float) else (math.inf, show(cell))

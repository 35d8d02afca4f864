"""Many rows side by side in one table, each with its fate."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ratespec.explain.lineage import dated_input, file_and_row, naming_columns
from ratespec.explain.walk import TableWalk
from ratespec.expr.render import render
from ratespec.expr.row_values import plain_cell
from ratespec.plan.model import InputPlan
from ratespec.steps.explaining import Dropped, Role, Rows
from ratespec.steps.source import SOURCE_DATE
from ratespec.tables.cells import Cell, show
from ratespec.tables.types import ROW


@dataclass(eq=False)
class _Line:
    """One row on its way through the steps. It has no cell in a column that it did not reach."""

    rows: dict[int, int]  # its row in each frame that it reached
    dropped: Dropped | None = None
    cells: dict[str, Cell] = field(default_factory=dict)


class RowGroup:
    """The rows of frames `first` to `last`, between which nothing is grouped."""

    def __init__(self, walk: TableWalk, first: int, last: int) -> None:
        self.walk, self.day, self.first, self.last = walk, walk.day, first, last
        self.group_keys = (walk.ops[first - 1].group_keys or ()) if first else ()
        self.lines = [self._line(last, row) for row in walk.marks[last].rows(Role.GROUP)]
        for place in range(first, last):
            for passage in walk.passages[place]:
                if passage.after is None and Role.GROUP in passage.role:
                    reason = walk.ops[place].why_dropped(self.day.traces[place], passage.before)
                    self.lines.append(self._line(place, passage.before))
                    self.lines[-1].dropped = Dropped(walk.ops[place].step, reason)

    def rows(self) -> Rows:
        origins = self._add_places()
        inputs = list(dict.fromkeys(table for table, _ in origins.values()))
        schema = self.day.schema(self.first)
        for name in dict.fromkeys(self._starting_columns(inputs)):
            if name in schema and (name != "date") and not name.startswith("_"):
                self._add(name, self.first, name)
        for place in range(self.first, self.last):
            self._add_written(place)
        for table in inputs:
            self._add_other_columns(table, origins)
        return self._laid_out()

    def _line(self, place: int, row: int) -> _Line:
        rows = {place: row}
        while place > self.first and (row := int(self.day.origins[place - 1][row])) >= 0:
            place -= 1
            rows[place] = row
        return _Line(rows)

    def _add_places(self) -> dict[_Line, tuple[InputPlan, float]]:
        """Give each row of a dated input its file and number. Other rows are known by keys."""
        origins = {}
        for line in self.lines:
            place, row = min(line.rows.items())
            frame, dataset = self.day.frames[place], self.day.dataset
            origin = float(frame[ROW][row]) if ROW in frame else math.nan
            line.cells["file"] = line.cells["row"] = None
            if table := dated_input(dataset, self.day.plan, origin):
                line.cells["file"], line.cells["row"] = file_and_row(dataset, frame, row)
                origins[line] = table, origin
        return origins

    def _starting_columns(self, inputs: list[InputPlan]) -> list[str]:
        """What tells the rows apart, what their file says, then what the steps read."""
        ops, table = self.walk.ops, self.day.table
        if self.first:
            names = list(self.group_keys)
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
        stretch = self.walk.marks[self.first : self.last + 1]
        read = {
            n for marks in stretch for row in marks.rows(Role.GROUP) for n in marks[row].columns
        }
        return [*names, *(name for name in self.day.schema(self.first) if name in read)]

    def _add_written(self, place: int) -> None:
        op, workings = self.walk.ops[place], self.day.traces[place].workings
        passages = (passage for passage in self.walk.passages[place] if Role.GROUP in passage.role)
        needed = {name for passage in passages for name in passage.columns}
        if not needed:
            return
        # A worked table shows the totals that its shares are taken of.
        for node in op.totals() if self.first else []:
            for line in self.lines:
                if node in workings.values and place in line.rows:
                    cell = workings.values[node][line.rows[place]]
                    line.cells[render(node)] = plain_cell(cell, node.type)
        headings = op.headings(needed)
        for name in (name for name in op.after if name in headings):
            self._add(name, place + 1, headings[name])

    def _add(self, name: str, place: int, heading: str) -> None:
        """Add a column as it stood in one frame, beside the earlier one if a step changed it."""
        cells = {}
        for line in self.lines:
            at = max(place, min(line.rows)) if place == self.first else place
            if at in line.rows and (column := self.day.schema(at)[name]).kind != "curve":
                cells[line] = plain_cell(self.day.frames[at][name][line.rows[at]], column)
        if any(line.cells.get(heading) not in (None, cell) for line, cell in cells.items()):
            heading = f"{heading} ({self.walk.ops[place - 1].step if place else 'column'})"
        for line, cell in cells.items():
            line.cells[heading] = cell

    def _add_other_columns(
        self, table: InputPlan, origins: dict[_Line, tuple[InputPlan, float]]
    ) -> None:
        others = self.day.dataset.other_columns(table)
        for line, (_, origin) in origins.items() if others.columns else ():
            for row in others.where(others.frame[ROW] == origin).rows():
                for name, cell in row.items():
                    line.cells[f"{name} (file)" if name in line.cells else name] = cell

    def _laid_out(self) -> Rows:
        lines = self.lines
        names = dict.fromkeys(name for line in lines for name in line.cells)
        cells = {name: {t.cells[name] for t in lines if name in t.cells} for name in names}
        cells = {name: found for name, found in cells.items() if found != {None}}
        source = self.day.plan.outputs.get(str(self.day.table.rule.source))
        leading = self.walk.selecting_columns.union(source.model.order_by if source else ())
        order = sorted(cells, key=lambda name: name not in leading)
        lines.sort(key=lambda line: [_sortable(line.cells.get(name)) for name in order])
        alike = {name for name, found in cells.items() if len(found) == 1}
        if self.first or len(lines) == 1:  # a worked table keeps all its figures in sight
            sought = {
                name
                for selection in self.walk.searches[self.last]
                for name, _ in selection.selector
            }
            grouped = self.group_keys if lines[1:] else ()
            alike &= {"file", *sought, *grouped}
        shown = [name for name in cells if name not in alike] or list(cells)
        dropped = [line.dropped for line in lines]
        return Rows(
            shown,
            [[line.cells.get(name) for name in shown] for line in lines],
            {name: found.pop() for name, found in cells.items() if name not in shown},
            dropped,
            across=self.first > 0 and not any(dropped),
        )


def _sortable(cell: Cell) -> tuple[float, str]:
    return (cell, "") if isinstance(cell, float) else (math.inf, show(cell))

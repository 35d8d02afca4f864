"""The steps of a single row, line by line with their arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from ratespec.explain.arithmetic import EMPTY, STRAIGHT_LINES, RowValues, cell_text, plain
from ratespec.explain.following import combines, join_reads, joined_rows, same_day_table
from ratespec.explain.model import Entry, LevelTried, Rows
from ratespec.explain.operands import drawn_on, evaluated, trials_of
from ratespec.explain.places import file_and_row, naming_columns, row_label
from ratespec.explain.reasons import level_workings, why_dropped
from ratespec.explain.row_group_rules import sentence
from ratespec.explain.selection import Role
from ratespec.explain.slicing import Slice, Touch
from ratespec.expr.node import Node
from ratespec.expr.parse import PRECEDENCE
from ratespec.expr.render import render
from ratespec.steps.base import Op
from ratespec.steps.bucket import BucketStep
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.group import Group
from ratespec.steps.join import Join
from ratespec.steps.keep import KeepStep
from ratespec.steps.pick import PickStep
from ratespec.steps.source import SOURCE_DATE
from ratespec.steps.union import Union
from ratespec.steps.waterfall import OVERRIDE, Waterfall
from ratespec.tables.cells import encode, show
from ratespec.tables.frame import Frame
from ratespec.tables.types import Schema, visible

_MOST_NAMED = 6  # rows of a group that are named one by one


class OwnRows:
    def __init__(self, part: Slice) -> None:
        self.part, self.day = part, part.day

    def start(self) -> Iterator[Entry]:
        """Where a row began, unless a later part tells that."""
        frame, table = self.day.frames[0], self.day.table
        sources = (source for source in table.start if source.table not in self.day.plan.lists)
        for source in (source for source in sources if not same_day_table(self.part, source)):
            for row in self.part.marks[0].rows(Role.OWN):
                read = self.part.marks[0][row].columns - {"date", *self.part.asked}
                if cells := _cells(frame, source.schema, row, read):
                    yield Entry(
                        "from", workings=[f"{self._place(frame, row) or source.table}: {cells}"]
                    )

    def entries(self, place: int) -> Iterator[Entry]:
        op = self.part.ops[place]
        step = self.day.table.steps[op.step]
        own = self.part.marks[place + 1].rows(Role.OWN)
        if isinstance(op, Union) and any(self.day.parents[place][own] < 0):
            yield Entry(op.step, step.says, step.clause, [f"the row comes from {op.source.table}"])
        touches = [touch for touch in self.part.touches[place] if touch.role != Role.CROWD]
        touches.sort(key=lambda touch: Role.OWN not in touch.role)
        several = sum(Role.OWN in touch.role for touch in touches) > 1
        for touch in touches:
            entry = Entry(op.step, step.says, step.clause)
            self._describe(place, op, touch, entry)
            if entry.workings and (several or Role.OWN not in touch.role):
                label = self._label(place, touch.before)
                entry.workings = [f"for {label}: {entry.workings[0]}", *entry.workings[1:]]
            if entry.workings:
                yield entry

    def _describe(self, place: int, op: Op, touch: Touch, entry: Entry) -> None:
        trace, step = self.day.traces[place], self.day.table.steps[op.step]
        values = RowValues(trace.before, trace.workings, touch.before)
        after, lines = self.day.frames[place + 1], entry.workings
        if isinstance(op, Filter):
            lines += self._verdict(place, op, touch, values)
        elif not touch.columns or touch.after is None:
            return
        elif isinstance(op, Join):
            self._join(place, op, touch, entry)
        elif isinstance(op, Waterfall):
            self._waterfall(place, op, touch, entry)
        elif isinstance(op, Derive | Group) and not isinstance(step, BucketStep):
            for name in (name for name in visible(op.after) if name in touch.columns):
                node = op.columns[name].node
                result = values.text(node) or cell_text(after[name][touch.after], op.after[name])
                lines.append(f"{name} = {values.equation(node, result)}")
                if isinstance(op, Derive):
                    lines += self._other_rows(place, values, [node], op.per)
        else:
            cells = _cells(after, op.after, touch.after, touch.columns)
            lines.append(f"{sentence(self.day, step)} Here {cells}")

    def _verdict(self, place: int, op: Filter, touch: Touch, values: RowValues) -> list[str]:
        step = self.day.table.steps[op.step]
        if not op.drops or Role.OWN not in touch.role:
            return []
        if touch.after is None:
            lines = [f"dropped: {why_dropped(step, op, values)}"]
        elif isinstance(step, KeepStep):
            lines = [f"kept: {values.verdict(op.condition, '{}')}"]
        else:
            return ["kept: no row ranks above it"] if self._ends_pick(place) else []
        return lines + self._other_rows(place, values, [op.condition], op.per)

    def _ends_pick(self, place: int) -> bool:
        op = self.part.ops[place]
        later = (o for o in self.part.ops[place + 1 :] if o.step == op.step)
        more = any(isinstance(other, Filter) and other.drops for other in later)
        return isinstance(self.day.table.steps[op.step], PickStep) and not more

    def _join(self, place: int, op: Join, touch: Touch, entry: Entry) -> None:
        assert touch.after is not None
        source, after = op.source, self.day.frames[place + 1]
        rows = joined_rows(self.part, place, op, touch.before)
        names = [name for name in op.taken if name in touch.columns]
        origin = source.table + {"previous": " the day before", "as_of": " in force"}.get(
            source.kind, ""
        )
        if not rows.size:
            ours = _cells(after, op.after, touch.after, [name for name, _ in op.pairs])
            entry.workings.append(f"{origin} has no row{f' for {ours}' if ours else ''}")
            return
        if not names:
            return
        found = any(not math.isnan(after[name][touch.after]) for name in names)
        if rows.size == 1 and found and not same_day_table(self.part, source):
            output = "." in source.table or source.table in self.day.plan.outputs
            method = _cells(rows, source.schema, 0, ["method"]) if output else ""
            notes = ", ".join(filter(None, [method, self._place(rows, 0) if not output else ""]))
            origin += f" ({notes})" if notes else ""
        taken = []
        for name, node in zip(op.taken, op.preparation[-1].nodes, strict=True):
            if name in names:
                formula = [] if node.op == "column" else [render(node, floor=PRECEDENCE["+"])]
                value = cell_text(after[name][touch.after], op.after[name])
                taken.append(" = ".join([name, *formula, value]))
        tests = (render(step.condition) for step in op.preparation if isinstance(step, Filter))
        where = "".join(f" where {test}" for test in tests)
        entry.workings.append(f"from {origin}{where}: {'; '.join(taken)}")
        if source.kind == "window" and combines(op):
            shown = list(dict.fromkeys([SOURCE_DATE, *join_reads(op, touch.columns)]))
            order = rows[SOURCE_DATE].argsort(kind="stable")
            cells = [[plain(rows[n][row], source.schema[n]) for n in shown] for row in order]
            entry.rows = Rows(shown, cells)

    def _waterfall(self, place: int, op: Waterfall, touch: Touch, entry: Entry) -> None:
        assert touch.after is not None
        row, after = touch.before, self.day.frames[place + 1]
        trials = {trial.level: trial for trial in trials_of(self.day.traces[place], row)}
        value = cell_text(after[op.settles][touch.after], op.after[op.settles])
        method = after[op.method_column][touch.after]
        how = cell_text(method, op.after[op.method_column])
        rounded = f", rounded to {op.decimals} decimals" if op.decimals is not None else ""
        if method == encode(OVERRIDE):
            entry.workings.append(f"{op.settles} = {value} is an override. The rules alone gave:")
        elif value == EMPTY:
            entry.workings.append(f"no level gave {op.settles}")
        else:
            entry.workings.append(f"{op.settles} = {value}, by the level {how}{rounded}")
        for bound in op.levels:
            level = LevelTried(bound.name, "not reached", bound.model.says, bound.model.clause)
            if trial := trials.get(bound):
                level.outcome = "gave the value" if trial.settled[row] else "gave no value"
                values = RowValues(trial.frame, trial.workings, row)
                level.workings = level_workings(trial, row)
                level.workings += self._other_rows(place, values, evaluated(trial, row), op.per)
            entry.levels.append(level)

    def _other_rows(
        self, place: int, values: RowValues, nodes: Iterable[Node], per: Sequence[str]
    ) -> list[str]:
        """The neighbours, or the rest of a small group, that an expression drew on."""
        lines = []
        for part in (part for node in nodes for part in values.used(node)):
            rows = drawn_on(values, part, per)
            if part.reach == "neighbours" and part in values.workings.neighbours and not rows:
                lines.append(f"{part.name}() found no such row")
            elif rows != [values.row] and len(rows) <= _MOST_NAMED:
                lines += (
                    f"at {self._label(place, row)}: {values.at(row).equation(part.args[0])}"
                    for row in rows
                )
            if part.name in STRAIGHT_LINES and len(rows) == 2:
                lines += self._line(place, values, part, rows)
        return list(dict.fromkeys(lines))

    def _line(self, place: int, values: RowValues, node: Node, ends: list[int]) -> list[str]:
        op = self.part.ops[place]
        if not isinstance(op, Derive | Waterfall) or op.along is None:
            return []
        name, column = op.along
        here, start, end = (cell_text(values.frame[name][r], column) for r in (values.row, *ends))
        first, second = (values.at(row).text(node.args[0]) for row in ends)
        rise = f"({second} - {first}) * ({here} - {start}) / ({end} - {start})"
        return [f"along {name}: {first} + {rise} = {values.text(node)}"]

    def _label(self, place: int, row: int) -> str:
        op, frame = self.part.ops[place], self.day.frames[place]
        label = row_label(frame, op.before, naming_columns(self.day.table, op), row)
        return label or self._place(frame, row) or "another row"

    def _place(self, frame: Frame, row: int) -> str:
        file, number = file_and_row(self.day.dataset, frame, row)
        return f"{file}, row {show(number)}" if file else ""


def _cells(frame: Frame, schema: Schema, row: int, names: Iterable[str]) -> str:
    shown = [name for name in visible(schema) if name in set(names) and name in frame]
    return ", ".join(f"{name} {cell_text(frame[name][row], schema[name])}" for name in shown)

"""Walk one table's steps backwards, keeping the rows and columns that led to the ones asked for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ratespec.explain.arithmetic import RowValues
from ratespec.explain.lineage import TableDay
from ratespec.explain.operands import cells_read, evaluated, trials_of
from ratespec.explain.selection import Role, Selection, Selector, selected, selector_of
from ratespec.expr.node import Node
from ratespec.steps.bucket import BucketStep
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.group import Group
from ratespec.steps.union import Union
from ratespec.steps.waterfall import Waterfall

NO_ROLE = Role(0)


@dataclass
class Mark:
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


@dataclass
class Touch:
    """An operation's work on one row. `after` is None where it dropped the row."""

    before: int
    after: int | None
    role: Role
    columns: set[str]  # those that it wrote and that matter


class Slice:
    """`marks[k]` is about `day.frames[k]`; the other lists are by operation."""

    def __init__(self, day: TableDay, asks: Sequence[Selection]) -> None:
        self.day, self.ops = day, day.table.ops
        self.marks = [Marks() for _ in day.frames]
        self.touches: list[list[Touch]] = [[] for _ in self.ops]
        self.unplaced: list[list[int]] = [[] for _ in self.ops]  # dropped before they had a bucket
        self.searches: list[list[Selection]] = [
            [] for _ in day.frames
        ]  # for rows that may be dropped
        self._unplaced: list[Selector] = []
        self.asked = {name for ask in asks if ask.finds_dropped for name, _ in ask.selector}
        self.asked |= set(day.table.keys)
        asks = [self._with_role(ask) for ask in dict.fromkeys(asks)]
        for ask in asks:
            for row in selected(day.frames[-1], ask.selector, day.day):
                self.marks[-1].add(row, ask.role, ask.columns)
        self.searches[-1] = [ask for ask in asks if ask.finds_dropped]
        for place in reversed(range(len(self.ops))):
            self._step_back(place)

    def _with_role(self, ask: Selection) -> Selection:
        """A selector that several rows fit, dropped or not, asks for a crowd."""
        for place in reversed(range(len(self.day.frames))):
            if len(selected(self.day.frames[place], ask.selector, self.day.day)) > 1:
                return replace(ask, role=Role.CROWD)
            if place and isinstance(self.ops[place - 1], Group):
                break
        return ask

    def _step_back(self, place: int) -> None:
        op = self.ops[place]
        self._carry_searches(place)
        if isinstance(op, Group):
            self._ungroup(place, op)
            return
        for row, mark in sorted(self.marks[place + 1].items()):
            parent = int(self.day.parents[place][row])
            if parent >= 0:
                written = set() if isinstance(op, Union) else mark.columns & op.writes
                self.marks[place].add(parent, mark.role, mark.columns - written)
                self.touches[place].append(Touch(parent, row, mark.role, written))
        if isinstance(op, Filter) and op.drops:
            self._find_dropped(place)
        for touch in self.touches[place]:  # a waterfall may add to them as it goes
            self._mark_reads(place, touch)

    def _carry_searches(self, place: int) -> None:
        op, step = self.ops[place], self.day.table.steps[self.ops[place].step]
        lost = set() if isinstance(op, Union) else op.writes
        lost = lost - set(op.keys) if isinstance(op, Group) else lost
        for ask in self.searches[place + 1]:
            rest = tuple(pair for pair in ask.selector if pair[0] not in lost)
            if rest == ask.selector:
                grouped = replace(ask, role=Role.CROWD, columns=frozenset())
                self.searches[place].append(grouped if isinstance(op, Group) else ask)
            elif isinstance(step, BucketStep):
                self._unplaced.append(rest)

    def _ungroup(self, place: int, op: Group) -> None:
        for row, mark in sorted(self.marks[place + 1].items()):
            members = self.day.members(place, row)
            written = mark.columns & op.writes - {"date", *op.keys}
            reads = {name for column in written for name in op.columns[column].node.columns()}
            self.touches[place].append(Touch(members[0], row, mark.role, written))
            for member in members:
                self.marks[place].add(member, Role.CROWD, reads | set(op.keys))
            selector = selector_of(self.day.frames[place + 1], row, op.keys)
            if not any(set(ask.selector) <= set(selector) for ask in self.searches[place]):
                self.searches[place].append(Selection(selector, frozenset(), Role.CROWD))

    def _find_dropped(self, place: int) -> None:
        dropped, frame, day = self.day.dropped(place), self.day.frames[place], self.day.day
        found = Marks()
        for ask in self.searches[place] if dropped else []:
            for row in set(dropped).intersection(selected(frame, ask.selector, day)):
                found.add(row, ask.role)
        for row, mark in sorted(found.items()):
            self.marks[place].add(row, mark.role)
            self.touches[place].append(Touch(row, None, mark.role, set()))
        near = {row for selector in self._unplaced for row in selected(frame, selector, day)}
        self.unplaced[place] = sorted(near.intersection(dropped) - set(found))

    def _mark_reads(self, place: int, touch: Touch) -> None:
        op, trace, row = self.ops[place], self.day.traces[place], touch.before
        values = RowValues(trace.before, trace.workings, row)
        if isinstance(op, Filter):
            if op.drops and touch.role & ~Role.NEIGHBOUR:
                self._follow(place, touch, values, op.condition, op.per)
        elif isinstance(op, Derive):
            for name in touch.columns:
                self._follow(place, touch, values, op.columns[name].node, op.per)
        elif isinstance(op, Waterfall):
            for trial in trials_of(trace, row) if touch.columns else []:
                for node in evaluated(trial, row):
                    self._follow(
                        place, touch, RowValues(trial.frame, trial.workings, row), node, op.per
                    )
        elif touch.columns:
            self.marks[place].add(row, touch.role, op.reads)

    def _follow(
        self, place: int, touch: Touch, values: RowValues, node: Node, per: Sequence[str]
    ) -> None:
        op = self.ops[place]
        settled = op.writes if isinstance(op, Waterfall) else set()
        if touch.role == Role.CROWD:
            read = {name for part in values.used(node) for name in part.columns()}
            self.marks[place].add(touch.before, touch.role, read.union(per) & set(op.before))
            return
        for row, name in cells_read(values, node, per, op.settles):
            role = touch.role if row == touch.before else Role.NEIGHBOUR
            self.marks[place].add(row, role, {name} - settled)
            if name in settled and all(other.before != row for other in self.touches[place]):
                after = int((self.day.parents[place] == row).argmax())
                self.touches[place].append(Touch(row, after, role, {name}))

"""What a step does to many rows at once, said as a rule and not row by row."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ratespec.explain.arithmetic import RowValues, with_parameters, written
from ratespec.explain.lineage import TableDay
from ratespec.explain.model import Entry
from ratespec.explain.places import file_and_row
from ratespec.explain.reasons import why_dropped
from ratespec.explain.selection import Role
from ratespec.explain.slicing import Slice
from ratespec.expr.node import Node
from ratespec.steps.base import Step
from ratespec.steps.bucket import BucketStep
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.group import Group
from ratespec.steps.keep import KeepStep
from ratespec.steps.union import Union
from ratespec.tables.cells import show

_MOST_LISTED = 5  # rows dropped before they had a bucket


def crowd_rules(part: Slice, place: int) -> Iterator[Entry]:
    """Nothing, if the operation mattered to none of the rows."""
    op, trace = part.ops[place], part.day.traces[place]
    step = part.day.table.steps[op.step]
    touches = [touch for touch in part.touches[place] if Role.CROWD in touch.role]
    wrote = {name for touch in touches for name in touch.columns}
    lines = []
    if isinstance(op, Filter) and isinstance(step, KeepStep):
        lines = [f"keep if {with_parameters(op.condition)}"] if touches else []
    elif isinstance(op, Derive | Group) and step.verb in ("derive", "group"):
        for name in (name for name in op.columns if name in wrote):
            values = RowValues(trace.before, trace.workings, touches[0].before)
            lines += _formula(name, op.columns[name].node, values)
    elif wrote or (touches and isinstance(op, Filter) and op.drops) or _adds_rows(part, place):
        lines = [sentence(part.day, step)]
    lines += _unplaced(part, place)
    if lines:
        yield Entry(op.step, step.says, step.clause, lines)


def sentence(day: TableDay, step: Step) -> str:
    """The step's own sentence, with each parameter's value in brackets."""
    parameters = day.plan.spec.parameters

    def valued(found: re.Match[str]) -> str:
        value = parameters[found[1]].value if found[1] in parameters else []
        return found[1] if isinstance(value, list) else f"{found[1]} [{written(value)}]"

    return re.sub(r"`([^`]*)`", valued, step.sentence())


def dropped_because(part: Slice, place: int, row: int) -> str:
    op, trace = part.ops[place], part.day.traces[place]
    assert isinstance(op, Filter)
    values = RowValues(trace.before, trace.workings, row)
    return why_dropped(part.day.table.steps[op.step], op, values)


def _formula(name: str, node: Node, values: RowValues) -> list[str]:
    if node.op != "case":
        return [f"{name} = {with_parameters(node)}"]
    tests = node.args[:-1:2]
    taken, why = values.branch(node)
    if len(why) == 1 and not any(test.columns() for test in tests):  # the same in every row
        return [f"{name} = {with_parameters(taken)}, as {why[0]}"]
    arms = zip(tests, node.args[1::2], strict=True)
    lines = [f"- if {with_parameters(test)}: {with_parameters(value)}" for test, value in arms]
    lines += [f"- else: {with_parameters(node.args[-1])}"] * (len(node.args) % 2)
    return [f"{name} is given by the first of these that holds:", *lines]


def _adds_rows(part: Slice, place: int) -> bool:
    rows = part.marks[place + 1].rows(Role.CROWD)
    return isinstance(part.ops[place], Union) and any(part.day.parents[place][rows] < 0)


def _unplaced(part: Slice, place: int) -> list[str]:
    rows = part.unplaced[place]
    steps = (part.day.table.steps[op.step] for op in part.ops[place:])
    buckets = next((step.into for step in steps if isinstance(step, BucketStep)), "")
    places = [file_and_row(part.day.dataset, part.day.frames[place], row) for row in rows]
    unplaced = f"had no place among {buckets} yet"
    if len(rows) > _MOST_LISTED or not all(file for file, _ in places):
        return [f"dropped {len(rows)} row{'s' * (len(rows) > 1)} that {unplaced}"]
    return [
        f"dropped {file}, row {show(number)}, which {unplaced}: {dropped_because(part, place, row)}"
        for row, (file, number) in zip(rows, places, strict=True)
    ]

"""Which cells an expression read for one row, in that row and in others."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ratespec.explain.arithmetic import RowValues
from ratespec.explain.selection import selected, selector_of
from ratespec.expr.node import Node
from ratespec.steps.trace import LevelTrace, OpTrace


def drawn_on(values: RowValues, node: Node, per: Sequence[str]) -> list[int]:
    """The rows that gave something to a function of neighbours, or of a group."""
    if node.reach == "neighbours":
        return values.neighbours(node)
    if node.reach != "group" or not node.args or values.cell(node.args[0]) is None:
        return []
    frame = values.frame
    day = frame["date"][values.row] if "date" in frame else math.nan
    peers = selected(frame, selector_of(frame, values.row, per), day)
    cells = {row: values.at(row).cell(node.args[0]) for row in peers}
    return [row for row, cell in cells.items() if cell is not None and not math.isnan(cell)]


def cells_read(
    values: RowValues, node: Node, per: Sequence[str], settling: str = ""
) -> Iterator[tuple[int, str]]:
    """Each cell worth following, as a row and a column.

    Of a group, only a sole contributor is followed. A neighbour's value in the column being
    settled is not followed either: it has an explanation of its own.
    """
    for part in values.used(node):
        if part.op == "column":
            yield values.row, part.name
        elif part.reach == "neighbours" and settling not in part.columns():
            for row in values.neighbours(part):
                yield from cells_read(values.at(row), part.args[0], per)
        elif part.reach == "group" and len(rows := drawn_on(values, part, per)) == 1:
            yield from cells_read(values.at(rows[0]), part.args[0], per)


def trials_of(trace: OpTrace, row: int) -> list[LevelTrace]:
    return [trial for trial in trace.trials if trial.tried[row]]


def evaluated(trial: LevelTrace, row: int) -> list[Node]:
    """A level's test, and its value if it got that far."""
    level = trial.level
    reached = trial.allowed[row] and not trial.worn_out[row]
    return [part.node for part in (level.when, level.value if reached else None) if part]

"""The parts of an expression that its constants rule out, such as `a / b` in `if(false, a / b)`.

DuckDB drops such a part before it sees a row. Both forms drop it here, so that it fails in neither.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ratespec.expr.function import RowError
from ratespec.expr.node import Node
from ratespec.tables.cells import encode

# These can give a value although an argument is empty.
_FILLS_EMPTY = ("in", "is null", "least", "greatest", "mean_of")
Known = float | None  # the cell that a part has in every row, or None if that depends on the row


class RuledOut:
    """Finds the arguments that are ruled out (`places`), and empties them (`trimmed`)."""

    def __init__(self, node: Node) -> None:
        self.places: dict[Node, set[int]] = {}
        self._seen: dict[Node, tuple[Node, Known]] = {}
        self.trimmed, self.known = self._trim(node)

    def _trim(self, node: Node) -> tuple[Node, Known]:
        if node.is_constant:
            return node, None if node.type.kind == "convention" else encode(node.value)
        if not node.args:
            return node, None
        if node not in self._seen:
            self._seen[node] = self._trim_call(node)
        return self._seen[node]

    def _trim_call(self, node: Node) -> tuple[Node, Known]:
        if node.meaning:
            meaning, known = self._trim(node.meaning)
            return (node if meaning is node.meaning else replace(node, meaning=meaning)), known
        args, cells = map(list, zip(*map(self._trim, node.args), strict=True))
        places, known = _settle(node, cells)
        for place in (place for place in places if not args[place].is_constant):
            self.places.setdefault(node, set()).add(place)
            args[place] = Node("literal", type=args[place].type)
        return (node if tuple(args) == node.args else replace(node, args=tuple(args))), known


def _settle(node: Node, cells: list[Known]) -> tuple[set[int], Known]:
    """The places of the arguments that cannot matter, and the node's value if it is known."""
    name, places = node.name or node.op, set(range(len(cells)))
    if node.reach != "row" or cells.count(None) == len(cells):
        return set(), None
    if name in ("and", "or"):
        settling = float(name == "or")
        if settling in cells:
            return places - {cells.index(settling)}, settling
        return set(), None if None in cells else math.prod(c for c in cells if c is not None)
    if name in ("if", "case"):
        return _settle_case(cells)
    empty = [cell is not None and math.isnan(cell) for cell in cells]
    if name == "coalesce":
        filled = [place for place, cell in enumerate(cells) if cell is not None and cell == cell]
        last = min(filled, default=len(cells) - 1)
        return set(range(last + 1, len(cells))), cells[last] if all(empty[:last]) else None
    if any(empty) and node.function and node.function.sql and name not in _FILLS_EMPTY:
        return places - {empty.index(True)}, math.nan
    return set(), None if None in cells else _value(node, cells)


def _settle_case(cells: list[Known]) -> tuple[set[int], Known]:
    places: set[int] = set()
    is_sure = True
    for test in range(0, len(cells) - 1, 2):
        if cells[test] == 1:
            return places | set(range(test + 2, len(cells))), cells[test + 1] if is_sure else None
        if cells[test] is None:
            is_sure = False
        else:
            places.add(test + 1)
    otherwise = cells[-1] if len(cells) % 2 else math.nan
    return places, otherwise if is_sure else None


def _value(node: Node, cells: list[Known]) -> Known:
    function = node.function
    if not function or not function.numpy or function.in_context:
        return None
    kinds = [kind for _, kind in function.parameters(len(cells)) or []]
    args = [
        arg.value if kind.endswith("!") else np.float64(cell)
        for arg, kind, cell in zip(node.args, kinds, cells, strict=True)
    ]
    try:
        with np.errstate(all="ignore"):
            return float(function.numpy(*args))
    except RowError:
        return None

"""bucket: place each row in one of a list's ranges."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal

from pydantic import Field

from ratespec.errors import Problem, nearest
from ratespec.expr.node import Node, literal, named, operation
from ratespec.expr.row_values import cell_text
from ratespec.steps.base import OpTrace
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Reference
from ratespec.tables.cells import show
from ratespec.tables.numbers import DECIMALS, TOLERANCE
from ratespec.tables.table import Table
from ratespec.tables.types import NUMBER, Type

MAX_BUCKETS = 500
_EDGES = ("from", "to")
Row = dict[str, Any]


class BucketStep(Step):
    """Find the list's row whose `from` and `to` hold a value, and add its other columns.

    Both edges count, and one that is left out is open.
    """

    verb = "bucket"
    bucket: Expression = Field(description="The number to place.")
    into: Reference = Field(description="A list, or `benchmark.list`, with `from` and `to`.")
    spacing: float = Field(
        1, gt=0, description="The step between values, and so from one `to` to the next `from`."
    )
    allow_gaps: bool = Field(False, description="Gaps between buckets are meant.")
    unmatched: Literal["drop", "keep"] = Field(
        "drop", description="Whether a row in no bucket is dropped, or kept with empty columns."
    )

    def bind(self, scope: Scope) -> None:
        value = scope.expression(self.bucket, "number")
        buckets = scope.catalogue.list_named(self.into)
        scope.note_use("lists", self.into)
        if buckets is None or not self._has_edges(buckets, scope):
            scope.lose_track()
            return
        if len(buckets) > MAX_BUCKETS:
            scope.report(f"'{self.into}' has over {MAX_BUCKETS} buckets", self.into, "Use fewer.")
            scope.lose_track()
            return
        rows = sorted(buckets.rows(), key=lambda row: _edges(row)[0])
        self._check_edges(rows, buckets.columns[0], scope)
        if len(rows) > 1 and not self.allow_gaps and _is_finer(value.type, self.spacing):
            cause = f"this can fall between buckets, whose edges are {show(self.spacing)} apart"
            remedy = "Round it to the step's 'spacing', or give the step allow_gaps: true."
            scope.report(cause, self.bucket, remedy)
        tests = [_holds(value, row) for row in rows]
        nodes = {}
        for name in (name for name in buckets.columns if name not in _EDGES):
            scope.check_new_name(name)
            arms = [
                part
                for test, row in zip(tests, rows, strict=True)
                for part in (test, literal(row[name]))
            ]
            nodes[name] = replace(scope.built(operation("case", *arms)), type=buckets.schema[name])
        placing = Derive(nodes)
        placing.bucket_list = self.into
        placing.add_to(scope)
        if self.unmatched == "drop":
            placed = operation("not", operation("is null", named(buckets.columns[0])))
            scope.add(DropUnplaced(scope.built(placed), self))

    def sentence(self) -> str:
        rest = "dropped" if self.unmatched == "drop" else "kept"
        return f"Place `{self.bucket}` in a bucket of `{self.into}`; a row in none is {rest}."

    def _has_edges(self, buckets: Table, scope: Scope) -> bool:
        kinds = [buckets.schema[edge].kind for edge in _EDGES if edge in buckets.schema]
        if set(kinds) == {"number"} and buckets.columns[0] not in _EDGES:
            return True
        cause = f"the list '{self.into}' does not hold buckets"
        scope.report(cause, self.into, "Start each row with its name, then give 'from' and 'to'.")
        return False

    def _check_edges(self, rows: list[Row], key: str, scope: Scope) -> None:
        """Report overlaps and gaps, each at whichever of its edges a revision wrote last.

        `key` is the column that names a bucket.
        """

        def problem(cause: str, remedy: str, *edges: tuple[Row, str]) -> Problem:
            cells = [(row[key], edge) for row, edge in edges]
            return Problem(cause, scope.catalogue.place_in_list(self.into, *cells), remedy)

        def words(row: Row) -> str:
            edges = [f"{edge} {show(row[edge])}" for edge in _EDGES if row.get(edge) is not None]
            return f"{show(row[key])} ({' '.join(edges) or 'no edges'})"

        faults = []
        for row in rows:
            if row[key] is None:
                cause = f"this bucket has no '{key}', so its rows count as in no bucket"
                scope.catalogue.slip(problem(cause, "Give it one.", (row, key)))
            if _edges(row)[0] > _edges(row)[1]:
                cause = f"the bucket {words(row)} ends before it starts"
                faults.append(problem(cause, "Correct one edge.", (row, "from"), (row, "to")))
            elif edge := _lost_edge(row, rows):
                close = nearest(edge, (name for name in row if row[name] is not None))
                cell = f"lists.{self.into}.{show(row[key])}.COLUMN"
                remedy = f"Give it one. A revision can change a single cell, as {cell}."
                remedy = f"Write '{edge}' for '{close}'." if close else remedy
                cause = f"the bucket {words(row)} has no '{edge}', so it overlaps others"
                faults.append(problem(cause, remedy, (row, close or key)))
        for fault in faults:
            scope.catalogue.report(fault)
        for lower, upper in pairwise([] if faults else rows):
            end, start = _edges(lower)[1], _edges(upper)[0]
            pair = f"the buckets {words(lower)} and {words(upper)}"
            edges = (upper, "from"), (lower, "to")
            remedy = f"Start each bucket {show(self.spacing)} after the one before it ends"
            if start - end <= TOLERANCE:
                scope.catalogue.report(problem(f"{pair} overlap", f"{remedy}.", *edges))
            elif start - end > self.spacing + TOLERANCE and not self.allow_gaps:
                # A what-if may narrow one bucket; a written spec must say that it means the gap.
                catalogue = scope.catalogue
                tell = catalogue.remark if catalogue.was_set(self.into) else catalogue.report
                remedy += f", or give allow_gaps: true to every step with 'into: {self.into}'."
                tell(problem(f"there is a gap between {pair}", remedy, *edges))


def _lost_edge(row: Row, rows: list[Row]) -> str:
    """The edge that a row leaves open, although another bucket lies wholly beyond it."""
    start, end = _edges(row)
    others = [_edges(other) for other in rows if other is not row]
    others = [edges for edges in others if edges[0] <= edges[1]]
    if start == -math.inf and any(other_end < end for _, other_end in others):
        return "from"
    return "to" if end == math.inf and any(other > start for other, _ in others) else ""


class DropUnplaced(Filter):
    """Drops the rows that are in no bucket."""

    def __init__(self, condition: Node, step: BucketStep) -> None:
        super().__init__(condition, "drop")
        self.placed, self.bucket_list = str(step.bucket), step.into

    def why_dropped(self, trace: OpTrace, row: int) -> str:
        name, frame = self.placed, trace.before
        value = f" [{cell_text(frame[name][row], NUMBER)}]" if name in frame else ""
        return f"{name}{value} is in none of {self.bucket_list}"


def _is_finer(value: Type, spacing: float) -> bool:
    decimals = DECIMALS if value.decimals is None else value.decimals
    return value.kind == "number" and 10.0**-decimals < spacing - TOLERANCE


def _edges(row: Row) -> tuple[float, float]:
    start, end = row.get("from"), row.get("to")
    return -math.inf if start is None else start, math.inf if end is None else end


def _holds(value: Node, row: Row) -> Node:
    tests = [
        operation(op, value, literal(row[edge]))
        for edge, op in zip(_EDGES, (">=", "<="), strict=True)
        if row.get(edge) is not None
    ] or [operation("not", operation("is null", value))]
    return operation("and", *tests) if len(tests) == 2 else tests[0]

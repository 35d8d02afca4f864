"""The rows of other benchmarks that a value drew on, so that its explanation can go on there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ratespec.explain.walk import TableWalk
from ratespec.steps.explaining import Role
from ratespec.steps.source import SOURCE_DATE, TableSource
from ratespec.tables.cells import Cell, decode
from ratespec.tables.frame import Frame

_MOST_ROWS = 4  # of one table; more than this were read in bulk, as for an average


@dataclass(frozen=True)
class UpstreamRow:
    """One row of another benchmark's output."""

    benchmark: str
    table: str
    day: float
    cells: tuple[tuple[str, Cell], ...]


def upstream_rows(walk: TableWalk) -> Iterator[UpstreamRow]:
    """The upstream rows that a walk's marked rows looked up, or began as."""
    day = walk.day
    for place, op in enumerate(walk.ops):
        for row in walk.passages[place]:
            lookup = op.lookup(day.traces[place], row) if row.role != Role.GROUP else None
            if lookup and lookup.columns is not None and _is_upstream(walk, lookup.source):
                found = lookup.rows()
                yield from _rows(lookup.source, found, list(range(found.size)))
    for source in day.table.start:
        if _is_upstream(walk, source):
            read = [row for row, mark in sorted(walk.marks[0].items()) if mark.columns]
            yield from _rows(source, day.frames[0], read)


def _is_upstream(walk: TableWalk, source: TableSource) -> bool:
    return "." in source.table and source.table not in walk.day.plan.lists


def _rows(source: TableSource, frame: Frame, rows: list[int]) -> Iterator[UpstreamRow]:
    benchmark, _, table = source.table.partition(".")
    if source.kind == "previous" or len(rows) > _MOST_ROWS:
        return
    for row in rows:
        cells = [
            (n, decode(frame[n][row], kind)) for n, kind in source.schema.items() if n in frame
        ]
        day = frame[SOURCE_DATE if source.kind == "window" else "date"][row]
        yield UpstreamRow(benchmark, table, float(day), tuple(cells))

"""Stored values, in the form that a run gives them."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from ratespec.errors import Argument, LedgerError, UsageError, suggest
from ratespec.execution.run import Run, Segment
from ratespec.execution.source_rows import period_start
from ratespec.ledger.records import Record
from ratespec.ledger.specs import StoredSpecs
from ratespec.ledger.store import LedgerStore, reading
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.tables.cells import Cell, day_date, day_number, encode
from ratespec.tables.table import Table, stack
from ratespec.tables.types import TEXT, WHOLE

_REVISION_COLUMNS = {"revision": WHOLE} | dict.fromkeys(
    ("action", "recorded_at", "recorded_by", "approver", "revision_reason"), TEXT
)


@dataclass(frozen=True)
class ShowRequest:
    benchmark: str
    table: str | None = None
    start: dt.date | None = None
    end: dt.date | None = None
    as_of: dt.datetime | None = None
    revisions: bool = False  # every revision, with who made it and why
    every_table: bool = False


def stored_run(path: Path, request: ShowRequest) -> Run:
    """Gather stored values into a `Run`."""
    with reading(path) as ledger:
        view, specs, benchmark = _view(ledger, request), StoredSpecs(ledger), request.benchmark
        days = view.published(benchmark, request.start, request.end)
        segments = []
        for _, group in groupby(days, lambda record: record.spec):
            records = list(group)
            numbers = np.array([day_number(record.date) for record in records], np.float64)
            segments.append(Segment(specs.of(records[-1]).plan, numbers))
        run = Run(benchmark, benchmark, {}, {}, segments[-1].plan, segments=segments)
        known = {n: s.plan for s in reversed(segments) for n in s.plan.outputs}
        names = [request.table] if request.table else list(known)
        for name in names if request.every_table else names[:1]:
            if name not in known:
                cause = f"{benchmark} publishes no table '{name}'"
                raise UsageError(cause, Argument("table"), suggest(name, known))
            first = day_date(
                period_start(day_number(days[0].date), known[name].tables[name].rule.every)
            )
            choose = view.revisions if request.revisions else view.between
            records = [r for r in choose(benchmark, first, request.end) if name in r.outputs]
            tables = [view.table(record.outputs[name]) for record in records]
            run.tables[name] = stack(
                list(map(_with_revision, tables, records)) if request.revisions else tables
            )
        run.notices = [
            Notice(
                _revised(record), False, f"revised ({Argument('revisions')} shows each revision)"
            )
            for record in days
            if record.revision > 1 and not request.revisions
        ]
        return run


def _view(ledger: LedgerStore, request: ShowRequest) -> View:
    """The ledger as it stood at `as_of`. The whole chain is checked for missing revisions."""
    known = [
        (record.number, record.benchmark)
        for record, _ in ledger.chain()
        if request.as_of is None or dt.datetime.fromisoformat(record.at) <= request.as_of
    ]
    if request.as_of and all(benchmark != request.benchmark for _, benchmark in known):
        View(ledger).published(request.benchmark, None, None)  # refuses an unknown name
        earliest = View(ledger).revisions(request.benchmark)[0]
        cause = f"nothing of {request.benchmark} was published by {request.as_of.isoformat()}"
        raise LedgerError(cause, str(ledger.path), f"Its first day was stored at {earliest.at}.")
    return View(ledger, len(known))


def _with_revision(table: Table, record: Record) -> Table:
    cells: list[Cell] = [record.revision, record.kind, record.at, record.by]
    cells += [record.approver or None, record.reason or None]
    added = zip(_REVISION_COLUMNS, cells, strict=True)
    columns = {name: np.full(len(table), encode(cell), np.float64) for name, cell in added}
    return Table(table.schema | _REVISION_COLUMNS, table.frame.with_columns(columns))


def _revised(record: Record) -> str:
    return f"{record.date} is at revision {record.revision} ({record.kind}: {record.reason})"

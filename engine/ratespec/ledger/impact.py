"""What later days and dependent benchmarks would have been, had a revision been known in time."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ratespec.errors import RatespecError
from ratespec.execution.execute import Progress
from ratespec.ledger.day import with_values
from ratespec.ledger.differences import Difference, state_differences, value_differences
from ratespec.ledger.history import look_backs, suppliers
from ratespec.ledger.records import Record
from ratespec.ledger.replay import recompute
from ratespec.ledger.specs import CompiledSpec, StoredSpecs
from ratespec.ledger.store import LedgerStore, reading
from ratespec.ledger.stored_inputs import open_datasets
from ratespec.ledger.view import View
from ratespec.tables.cells import day_number
from ratespec.tables.table import Table


@dataclass
class LaterEffects:
    """What a change to one day would do to the published days that depend on it."""

    later: int = 0  # how many published days might have been touched
    differences: list[Difference] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    # Upstream first: the days whose values, or whose rows kept for later days, would differ.
    stale: dict[str, list[dt.date]] = field(default_factory=dict)


class OverlayView(View):
    """The ledger with some days computed again, in memory only."""

    def __init__(self, ledger: LedgerStore) -> None:
        super().__init__(ledger)
        self.days: dict[tuple[str, dt.date], Record] = {}
        self._tables: dict[str, Table] = {}

    def keep(self, table: Table) -> str:
        self._tables[name := str(len(self._tables))] = table
        return name

    def between(
        self, benchmark: str, first: dt.date | None = None, last: dt.date | None = None
    ) -> list[Record]:
        stored = super().between(benchmark, first, last)
        return [self.days.get((benchmark, record.date), record) for record in stored]

    def table(self, digest: str) -> Table:
        return self._tables[digest] if digest in self._tables else super().table(digest)

    def revised_since(self, record: Record, benchmarks: Sequence[str]) -> bool:
        if (record.benchmark, record.date) in self.days:
            return False  # days are computed again in order
        is_recomputed = any(name in benchmarks and date < record.date for name, date in self.days)
        return is_recomputed or super().revised_since(record, benchmarks)


def impact_of(
    path: Path, benchmark: str, days: Sequence[dt.date], progress: Progress | None = None
) -> LaterEffects:
    """Compute the later days again after a revision of these days, and store nothing.

    Each later day keeps its own spec, inputs and overrides.
    """
    impact = LaterEffects()
    with reading(path) as ledger, open_datasets(ledger) as datasets:
        view, specs = OverlayView(ledger), StoredSpecs(ledger)
        dates = [r.date for r in view.between(benchmark, min(days), max(days)) if r.revision > 1]
        if not dates:
            return impact
        # A correction that is carried forward a step at a time is judged from where it began.
        while (before := view.latest(benchmark, dates[0])) and before.revision > 1:
            dates.insert(0, before.date)
        changed, records = {benchmark: dates}, _downstream(view, benchmark, dates[0])
        records = [r for r in records if r.benchmark != benchmark or r.date > max(days)]
        impact.later = len(records)
        for done, record in enumerate(records):
            if progress:
                progress("later days", done, len(records))
            try:
                if not _reads_any(specs.of(record), record.date, changed):
                    continue
                day = recompute(record, view, specs, datasets)
            except RatespecError as error:
                impact.failures.append(f"{record.benchmark} {record.date}: {error}")
                continue
            found = value_differences(view, record, day)
            if found or state_differences(view, record, day):
                changed.setdefault(record.benchmark, []).append(record.date)
                impact.stale.setdefault(record.benchmark, []).append(record.date)
            impact.differences += found
            view.days[record.benchmark, record.date] = with_values(record, day, view.keep)
    return impact


def _downstream(view: View, benchmark: str, first: dt.date) -> list[Record]:
    """The benchmark's days from `first`, then those of each benchmark that depends on it."""
    days = {name: view.between(name, first) for name in view.benchmarks()}
    needs = {name: {u for day in days[name] for u in day.upstream} for name in days}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError:  # two benchmarks have swapped roles between versions
        order = [benchmark, *needs]
    touched = [benchmark]
    for name in order:
        if name not in touched and needs.get(name, set()).intersection(touched):
            touched.append(name)
    return [record for name in touched for record in days[name]]


def _reads_any(compiled: CompiledSpec, date: dt.date, changed: dict[str, list[dt.date]]) -> bool:
    return any(
        other <= date and (look_back.windows or look_back.first <= day_number(other))
        for name, look_back in look_backs(compiled, compiled.plan.calendar, date).items()
        for supplier in suppliers(compiled.plan.spec.benchmark, name)
        for other in changed.get(supplier, ())
    )

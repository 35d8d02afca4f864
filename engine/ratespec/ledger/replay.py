"""Compute stored days again, from the ledger alone."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ratespec.errors import LedgerDamagedError, LedgerError, RatespecError
from ratespec.execution.execute import Progress
from ratespec.execution.run import Run
from ratespec.inputs.dataset import Dataset
from ratespec.ledger.acceptance import approver_of_typed_values
from ratespec.ledger.day import ComputedDay, compute_day, typed_rows_of
from ratespec.ledger.differences import Difference, state_differences, value_differences
from ratespec.ledger.records import Record
from ratespec.ledger.specs import StoredSpecs, software
from ratespec.ledger.store import LedgerStore, reading
from ratespec.ledger.stored_inputs import DayDatasets, open_datasets
from ratespec.ledger.view import View


def recompute(
    record: Record, view: View, specs: StoredSpecs, datasets: DayDatasets, *, trace: bool = False
) -> ComputedDay:
    """Compute a record's day from its own spec, inputs and overrides, on top of `view`."""
    own = specs.of(record)
    dataset = datasets.filled(own, record.inputs)
    return compute_day(
        view,
        own,
        dataset,
        record.date,
        record.overrides,
        typed=typed_rows_of(record),
        trace=trace,
    )


def any_differences(view: View, record: Record, day: ComputedDay) -> list[Difference]:
    """The differences in published values, or if there are none, in the rows kept for later."""
    return value_differences(view, record, day) or state_differences(view, record, day)


@dataclass
class Replayed:
    count: int = 0
    differences: list[Difference] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # a line for each revision that is not equal
    other_software: set[str] = field(default_factory=set)


def replay(
    path: Path,
    benchmark: str | None = None,
    start: dt.date | None = None,
    end: dt.date | None = None,
    progress: Progress | None = None,
) -> Replayed:
    """Compute every revision again, on top of the revisions that were current at its time."""
    replayed = Replayed()
    with reading(path) as ledger, open_datasets(ledger) as datasets:
        records, specs = _chosen(ledger, benchmark, start, end), StoredSpecs(ledger)
        for record in records:
            if progress:
                progress("replay", replayed.count, len(records))
            replayed.count += 1
            view, name = View(ledger, record.basis), f"record {record.number} ({record.label})"
            try:
                found = any_differences(view, record, recompute(record, view, specs, datasets))
            except LedgerDamagedError:
                raise
            except RatespecError as error:
                replayed.failures.append(f"{name} cannot be computed: {error}")
            else:
                replayed.differences += found
                if found:
                    replayed.failures.append(f"{name} differs")
        for digest in {record.software for record in records}:
            replayed.other_software |= {
                f"{name} {version} (now {software().get(name, 'not used')})"
                for name, version in ledger.get_json(digest).items()
                if software().get(name) != version
            }
    return replayed


def _chosen(
    ledger: LedgerStore, benchmark: str | None, start: dt.date | None, end: dt.date | None
) -> list[Record]:
    records = [
        record
        for record, _ in ledger.chain()
        if record.kind != "receive"
        and benchmark in (None, record.benchmark)
        and (start or dt.date.min) <= record.date <= (end or dt.date.max)
    ]
    if not records:
        if benchmark:
            View(ledger).published(benchmark, start, end)
        raise LedgerError(
            "no day is published in those dates", str(ledger.path), "Check the dates."
        )
    return sorted(records, key=lambda record: record.benchmark)  # neighbours share their files


@dataclass
class TracedDay:
    """A stored day with its workings. `record` has its revision, reason and overrides."""

    run: Run
    dataset: Dataset
    record: Record
    _specs: StoredSpecs
    _open: ExitStack

    @property
    def typed_values_approver(self) -> str:
        """Who approved the day's typed values; empty if it has none."""
        return approver_of_typed_values(View(self._specs.ledger), self.record)

    def earlier(self, date: dt.date) -> TracedDay | None:
        """An earlier day, as it stood when this one was computed; None if it was not stored."""
        view = View(self._specs.ledger, self.record.basis)
        record = view.on(self.record.benchmark, date)
        return _traced(record, self._specs, self._open) if record else None


@contextmanager
def traced_days(ledger_path: Path, benchmark: str, date: dt.date) -> Iterator[TracedDay]:
    """Trace a day's current revision. Its files, and earlier days', last until the block ends."""
    with reading(ledger_path) as ledger, ExitStack() as held_open:
        list(ledger.chain())
        (record,) = View(ledger).published(benchmark, date, date)
        yield _traced(record, StoredSpecs(ledger), held_open)


def _traced(record: Record, specs: StoredSpecs, held_open: ExitStack) -> TracedDay:
    view = View(specs.ledger, record.basis)
    datasets = held_open.enter_context(open_datasets(specs.ledger))
    day = recompute(record, view, specs, datasets, trace=True)
    if value_differences(view, record, day):
        cause = f"{record.label} no longer computes to the values that were published"
        raise LedgerError(cause, str(specs.ledger.path), "`ratespec replay` shows the differences.")
    return TracedDay(day.run, day.dataset, record, specs, held_open)

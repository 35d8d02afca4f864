"""Explain a published value: the ledger computes its days again, and `explain` reads them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from ratespec.errors import UsageError
from ratespec.explain.answer import explain
from ratespec.explain.days import Traced
from ratespec.explain.model import Explanation
from ratespec.ledger.records import Record
from ratespec.ledger.replay import traced_days
from ratespec.tables.cells import show


def explain_stored(
    ledger: Path, spec: str, date: dt.date, table: str | None, key: Sequence[str]
) -> Explanation:
    benchmark, _, version = spec.partition("@")
    with traced_days(ledger, benchmark, date) as day:
        record = day.record
        if version and version != record.version:
            cause = f"{benchmark} was published under {record.version} on {date}, not {version}"
            raise UsageError(cause, str(ledger), f"Name it as {benchmark}, with no version.")

        @cache
        def earlier(other: dt.date) -> Traced | None:
            found = day.earlier(other)
            return (found.run, found.dataset) if found else None

        explanation = explain(day.run, day.dataset, date, table, key, earlier)
        explanation.record += list(_notes(record))
        if approver := day.typed_values_approver:
            explanation.record.append(f"The day has typed values, approved by {approver}")
    return explanation


def _notes(record: Record) -> Iterator[str]:
    """Describe the revision, and every override of the day, since one value's can move another."""
    reason = f": {record.reason}" if record.kind == "restate" else ""
    yield f"From the ledger: revision {record.revision}, {record.kind} by {record.by}{reason}"
    for override in record.overrides:
        yield (
            f"Override of {' '.join([override['table'], *override['key'].values()])} to "
            f"{show(override['value'])}, by {override['by']}, approved by {override['approver']}: "
            f"{override['reason']}"
        )

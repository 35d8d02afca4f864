"""The revisions that were current at one point in the ledger."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from ratespec.errors import LedgerError, suggest
from ratespec.ledger.records import Record
from ratespec.ledger.store import LedgerStore
from ratespec.tables.table import Table


class View:
    """A ledger's records up to the number `upto`, or without it, all that there are so far."""

    def __init__(self, ledger: LedgerStore, upto: int | None = None) -> None:
        self.ledger, self._upto = ledger, upto

    @property
    def upto(self) -> int:
        return self.ledger.size if self._upto is None else self._upto

    def revisions(
        self, benchmark: str, first: dt.date | None = None, last: dt.date | None = None
    ) -> list[Record]:
        span = (str(first or dt.date.min), str(last or dt.date.max))
        return self._select("date BETWEEN ? AND ? ORDER BY date, number", benchmark, *span)

    def between(
        self, benchmark: str, first: dt.date | None = None, last: dt.date | None = None
    ) -> list[Record]:
        """Each day's current revision, in order of date."""
        return list({r.date: r for r in self.revisions(benchmark, first, last)}.values())

    def on(self, benchmark: str, date: dt.date) -> Record | None:
        return next(iter(self.between(benchmark, date, date)), None)

    def latest(self, benchmark: str, before: dt.date = dt.date.max) -> Record | None:
        found = self._select("date < ? ORDER BY date DESC LIMIT 1", benchmark, str(before))
        return self.on(benchmark, found[0].date) if found else None

    def earliest(self, benchmark: str) -> Record | None:
        found = self._select("true ORDER BY date LIMIT 1", benchmark)
        return self.on(benchmark, found[0].date) if found else None

    def published(
        self, benchmark: str, first: dt.date | None, last: dt.date | None
    ) -> list[Record]:
        """The same as `between`, but it is an error if there are none, or only received ones."""
        if (found := self.between(benchmark, first, last)) and found[0].kind != "receive":
            return found
        path, start, end = str(self.ledger.path), self.earliest(benchmark), self.latest(benchmark)
        if start is None or end is None or start.kind == "receive":
            remedy = suggest(benchmark, self.benchmarks())
            raise LedgerError(f"no day of '{benchmark}' is published", path, remedy)
        asked = f"on {first}" if first == last else f"from {first}" if first else f"up to {last}"
        asked += f" to {last}" if first and last and first != last else ""
        remedy = f"The ledger has its business days from {start.date} to {end.date}."
        raise LedgerError(f"{benchmark} is not published {asked}", path, remedy)

    def benchmarks(self) -> list[str]:
        """The benchmarks that are published in this ledger, and not only received."""
        firsts = "number IN (SELECT min(number) FROM records GROUP BY benchmark) AND number <= ?"
        records = self.ledger.records(firsts, self.upto)
        return sorted(record.benchmark for record in records if record.kind != "receive")

    def table(self, digest: str) -> Table:
        return self.ledger.table(digest)

    def revised_since(self, record: Record, benchmarks: Sequence[str]) -> bool:
        """Whether any day before a record's own has changed since that record was computed."""
        marks = ", ".join("?" * len(benchmarks))
        # The plus signs keep SQLite to the few newer records, and off the index of all days.
        rule = f"number BETWEEN ? AND ? AND +date < ? AND +benchmark IN ({marks}) LIMIT 1"
        span = (record.basis + 1, self.upto)
        return any(self.ledger.records(rule, *span, str(record.date), *benchmarks))

    def _select(self, rule: str, benchmark: str, *values: str) -> list[Record]:
        condition = f"+number <= ? AND benchmark = ? AND {rule}"
        return list(self.ledger.records(condition, self.upto, benchmark, *values))

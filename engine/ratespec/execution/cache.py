"""Computed tables, kept so that a later run on the same dataset need not compute them again."""

from __future__ import annotations

import hashlib
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

from ratespec.execution.job import Demand, Job
from ratespec.execution.store import Store
from ratespec.notices import Notice
from ratespec.plan.dependencies import rules_of
from ratespec.plan.model import Stage
from ratespec.tables.database import Database
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_CELL_BYTES = 8


@dataclass
class _Entry:
    frames: dict[str, Frame]
    relations: dict[str, tuple[str, Array]]
    notices: list[Notice]
    size: int


class TableCache:
    """Computed stages, by fingerprint. Over `limit` bytes, the least recently used are dropped."""

    def __init__(self, database: Database, limit: int = 256 * 2**20) -> None:
        self.database, self.limit = database, limit
        self.size = self.hits = 0
        self._entries: OrderedDict[str, _Entry] = OrderedDict()

    def fill(
        self,
        fingerprint: str,
        stage: Stage,
        store: Store,
        notices: list[Notice],
        compute: Callable[[], None],
    ) -> None:
        """Put a stage's tables in the store, and its notices in the list, as `compute` would."""
        if entry := self._entries.get(fingerprint):
            self._entries.move_to_end(fingerprint)
            self.hits += 1
            store.frames |= entry.frames
            store.relations |= entry.relations
            notices += entry.notices
            return
        earlier_notices = len(notices)
        compute()
        entry = _Entry({}, {}, notices[earlier_notices:], 0)
        for name in (table.name for table in stage.tables):
            if name in store.relations:
                relation, _ = entry.relations[name] = store.relations[name]
                store.temporary.remove(relation)  # it outlives the job, and `trim` drops it
                rows, columns = self.database.connection.sql(f"FROM {relation}").shape
            else:
                frame = entry.frames[name] = store.frames[name]
                rows, columns = frame.size, len(frame.columns)
            entry.size += max(rows, 1000) * columns * _CELL_BYTES  # small tables have overheads
        self._entries[fingerprint] = entry
        self.size += entry.size

    def trim(self) -> None:
        """Drop entries until the cache is within its limit. Call it only between jobs."""
        while self.size > self.limit:
            _, entry = self._entries.popitem(last=False)
            self.size -= entry.size
            for relation, _ in entry.relations.values():
                self.database.drop(relation)


class Fingerprints:
    """Hashes of all that each stage of a job depends on: rules, days and given rows."""

    def __init__(self, job: Job, demand: Demand) -> None:
        self.job, self.demand = job, demand
        self._known: dict[str, str] = {}

    def of(self, stage: Stage) -> str:
        """Fingerprint a stage. Call it in order of stages, since each builds on earlier ones."""
        job, own = self.job, [table.name for table in stage.tables]
        read = sorted({source.table for table in stage.tables for source in table.sources})
        found = _digest(
            job.plan.spec.label,
            job.use_sql,
            job.calendar,
            job.respelt,
            job.days.tobytes(),
            job.anchors and (job.anchors.output, _contents(job.anchors.rows)),
            [rules_of(job.plan, name) for name in own],
            job.plan.loaded.wording_hash,  # the notices are cached too, and quote the wording
            [op in self.demand.totalled.waterfalls for table in stage.tables for op in table.ops],
            [self._demanded_and_given(name) for name in (*own, *read)],
            [self._known.get(name) or rules_of(job.plan, name) for name in read if name not in own],
        )
        self._known |= dict.fromkeys(own, found)
        return found

    def _demanded_and_given(self, name: str) -> object:
        job, demand = self.job, self.demand
        given = (job.history, job.published, job.overrides, job.upstream)
        return (
            name,
            demand.days[name].tobytes(),
            sorted(demand.columns[name]),
            [_contents(tables[name]) if name in tables else None for tables in given],
        )


def _contents(table: Table) -> list[tuple[str, bytes]]:
    columns = table.frame.columns.items()
    return [(name, hashlib.sha256(cells.tobytes()).digest()) for name, cells in columns]


def _digest(*items: object) -> str:
    return hashlib.sha256(repr(items).encode()).hexdigest()

"""Computed tables, kept so that a later run on the same dataset need not compute them again."""

from __future__ import annotations

import hashlib
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ratespec.execution.store import Store
from ratespec.notices import Notice
from ratespec.plan.dependencies import rules_of
from ratespec.plan.model import Stage
from ratespec.spec.canonical import wording_of
from ratespec.tables.cells import decode_all
from ratespec.tables.database import Database
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.texts import TextScope, encode_texts
from ratespec.tables.types import TEXT, Array

_CELL_BYTES = 8
CALLS_KEPT = 8  # an entry that so many calls have not used is dropped


@dataclass(frozen=True)
class Fingerprint:
    """Hashes of all that a stage's rows depend on, and of that with the wording of its notices."""

    rows: str
    worded: str


@dataclass
class _Entry:
    frames: dict[str, Frame]
    relations: dict[str, tuple[str, Array]]
    notices: list[Notice]
    call: int  # the last that used it
    size: int = 0
    texts: TextScope = field(default_factory=TextScope)  # those in its frames


class TableCache:
    """Computed stages, by fingerprint. Over `limit` bytes, the least recently used are dropped."""

    def __init__(self, database: Database, limit: int = 256 * 2**20) -> None:
        self.database, self.limit = database, limit
        self.size = self.hits = self.misses = self._call = 0
        self._entries: OrderedDict[str, _Entry] = OrderedDict()

    def begin_call(self) -> None:
        """Count a new call on a cache that outlives each, and drop what has long gone unused."""
        self._call += 1
        self.trim()

    def fill(
        self,
        fingerprint: Fingerprint,
        stage: Stage,
        store: Store,
        notices: list[Notice],
        compute: Callable[[], None],
    ) -> None:
        """Put a stage's tables in the store, and its notices in the list, as `compute` would."""
        key = fingerprint.rows if fingerprint.rows in self._entries else fingerprint.worded
        if entry := self._entries.get(key):
            self._entries.move_to_end(key)
            entry.call = self._call
            encode_texts(entry.texts)  # this run's result may outlive the entry
            self.hits += 1
            store.frames |= entry.frames
            store.relations |= entry.relations
            notices += entry.notices
            return
        self.misses += 1
        earlier_notices = len(notices)
        compute()
        entry = _Entry({}, {}, notices[earlier_notices:], self._call)
        for name, schema in ((table.name, table.schema) for table in stage.tables):
            if name in store.relations:
                relation, _ = entry.relations[name] = store.relations[name]
                store.temporary.remove(relation)  # it outlives the job, and `trim` drops it
                rows, columns = self.database.connection.sql(f"FROM {relation}").shape
            else:
                frame = entry.frames[name] = store.frames[name]
                rows, columns = frame.size, len(frame.columns)
                with entry.texts.entered():
                    for column in (c for c in frame.columns if c in schema and schema[c].is_text):
                        encode_texts(decode_all(np.unique(frame[column]), TEXT))
            entry.size += max(rows, 1000) * columns * _CELL_BYTES  # small tables have overheads
        entry.size += sum(len(text) for text in entry.texts if text)
        self._entries[fingerprint.worded if entry.notices else fingerprint.rows] = entry
        self.size += entry.size

    def trim(self) -> None:
        """Drop entries until the cache is within its limits. Call it only between jobs."""
        for key, entry in list(self._entries.items()):
            if self.size <= self.limit and self._call - entry.call <= CALLS_KEPT:
                break
            del self._entries[key]
            self.size -= entry.size
            for relation, _ in entry.relations.values():
                self.database.drop(relation)


class Fingerprints:
    """Hashes of all that each stage of a job depends on: rules, days and given rows."""

    def __init__(self, store: Store) -> None:
        self.job, self.demand, self.inputs = store.job, store.demand, store.inputs
        self._known: dict[str, str] = {}

    def of(self, stage: Stage) -> Fingerprint:
        """Fingerprint a stage. Call it in order of stages, since each builds on earlier ones."""
        job, own = self.job, [table.name for table in stage.tables]
        read = sorted({source.table for table in stage.tables for source in table.sources})
        found = _digest(
            job.plan.spec.benchmark,
            job.use_sql,
            job.calendar,
            job.respelt,
            job.days.tobytes(),
            job.anchors and (job.anchors.output, _contents(job.anchors.rows)),
            [rules_of(job.plan, name) for name in own],
            # The rules do not give the columns' order, or the types of another benchmark's.
            [(table.schema, [s.schema for s in table.sources]) for table in stage.tables],
            [op in self.demand.totalled.waterfalls for table in stage.tables for op in table.ops],
            [self._demanded_and_given(name) for name in (*own, *read)],
            [self._known.get(name) or rules_of(job.plan, name) for name in read if name not in own],
        )
        self._known |= dict.fromkeys(own, found)
        worded = [self._wording.get("tables", {}).get(name) for name in own]
        return Fingerprint(found, _digest(found, worded, self._wording.get("routines")))

    @cached_property
    def _wording(self) -> dict[str, Any]:
        return wording_of(self.job.plan.spec)

    def _demanded_and_given(self, name: str) -> object:
        job, demand = self.job, self.demand
        given = (job.history, job.published, job.overrides, job.upstream)
        return (
            name,
            self.inputs[name].relation if name in self.inputs else None,  # each numbers its rows
            demand.days[name].tobytes(),
            sorted(demand.columns[name]),
            [sorted(columns) for columns in demand.live.get(name, ())],
            [_contents(tables[name]) if name in tables else None for tables in given],
        )


def _contents(table: Table) -> bytes:
    """A hash of a table's cells. Texts count by their letters, as their numbers may change."""
    found = hashlib.sha256(repr((list(table.schema), len(table))).encode())
    for name, cells in table.frame.columns.items():
        if table.schema[name].is_text:
            codes, first, places = np.unique(cells, return_index=True, return_inverse=True)
            found.update(repr(decode_all(codes[first.argsort()], TEXT)).encode())
            found.update(first[places].tobytes())
        else:
            found.update(cells.tobytes())
    return found.digest()


def _digest(*items: object) -> str:
    return hashlib.sha256(repr(items).encode()).hexdigest()

"""Gives each name one spelling in all that a job reads, whatever its case and spacing.

The spelling is the spec's own, or else that of the table that lists such names, of another
reference table, or of the earliest day. Only the job's days and its history count, so a ledger's
day does not depend on files that are not stored with it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from ratespec.errors import RatespecError
from ratespec.execution.job import Job
from ratespec.inputs.dataset import Dataset, LoadedInput
from ratespec.inputs.name_columns import NameColumns, name_columns
from ratespec.inputs.respell import respelled, texts_in
from ratespec.inputs.short_names import choose_full_names, with_full_names
from ratespec.notices import Notice
from ratespec.parsing.names import name_key
from ratespec.tables.frame import Frame
from ratespec.tables.sql import quote
from ratespec.tables.table import Table
from ratespec.tables.texts import encode_texts
from ratespec.tables.types import DATE, TEXT, Array, Schema

_TOPIC = "names that differ only in case or spacing are read as one"
_IN_SPEC, _IN_LIST, _IN_REFERENCE, _ON_A_DAY, _IN_OVERRIDE = range(5)


class JobTables(Protocol):
    """What spelling needs of a job's store."""

    job: Job
    relations: dict[str, tuple[str, Array]]
    temporary: list[str]

    def needed_rows(self, name: str) -> str: ...
    def send(self, stem: str, frame: Frame, schema: Schema) -> str: ...


def unify_spellings(
    store: JobTables, dataset: Dataset, loaded: Mapping[str, LoadedInput]
) -> list[Notice]:
    """Respell the store's inputs, and the rows that its job is given."""
    if dataset.is_read_leniently(name for name, table in loaded.items() if table.read.files):
        return []
    notices: list[Notice] = []
    for names in name_columns(store.job.plan):
        speller = _Speller(store, dataset, names, loaded)
        notices += speller.restore_full_names()
        notices += speller.unify()
    return notices


class _Speller:
    """Spells one kind of name."""

    def __init__(
        self,
        store: JobTables,
        dataset: Dataset,
        names: NameColumns,
        loaded: Mapping[str, LoadedInput],
    ) -> None:
        self.store, self.dataset, self.names = store, dataset, names
        self.loaded, job = dict(loaded), store.job
        declared = {name: table.declaration for name, table in job.plan.inputs.items()}
        self.lists = [
            (name, column)
            for name, column in names.inputs
            if declared[name].unique == [column] and not declared[name].date_column
        ]
        for name, _ in self.lists if job.published else ():  # no rule may read the list that day
            with suppress(RatespecError):
                if name not in loaded and dataset.files(name, declared[name]):
                    self.loaded[name] = dataset.load(job.plan.inputs[name], job.calendar)
        self.places = [(name, column) for name, column in names.inputs if name in self.loaded]
        self.texts = {
            (name, column): dataset.texts_in(self.loaded[name].relation, column)
            for name, column in self.places
        }
        self.restored: set[str] = set()

    def restore_full_names(self) -> list[Notice]:
        """Undo a layout's shortening where the list of names, or a twin, calls for it."""
        shortened = {
            (name, column): self.loaded[name].read.shortened.get(column, {})
            for name, column in self.places
        }
        if not (self.lists and any(shortened.values())):
            return []
        known = {text for place in self.lists for text in self.texts.get(place, ())}
        pairs = {pair for found in shortened.values() for pair in found}
        chosen, notices = choose_full_names(pairs, known)
        self.restored = {full for _, full in chosen}
        database = self.dataset.database
        for (name, column), found in shortened.items():
            rows = {pair: found[pair] for pair in sorted(chosen) if found.get(pair)}
            if rows and name in self.store.relations:
                relation, days = self.store.relations[name]
                self.store.temporary.append(table := database.new_name("full_names"))
                relation = with_full_names(database.connection, table, relation, column, rows)
                self.store.relations[name] = (relation, days)
        self._record(sorted(chosen))
        return notices

    def unify(self) -> list[Notice]:
        texts = self.restored.union(
            self.names.constants,
            *self.texts.values(),
            *(texts_in(table, column) for _, table, column in self._given()),
        )
        if len(set(map(name_key, texts))) == len(texts):
            return []
        chosen: dict[str, str] = {}
        changes = {
            text: spelling
            for _, _, text in sorted(self._candidates())
            if (spelling := chosen.setdefault(name_key(text), text)) != text
            if text not in self.names.constants
        }
        if changes:
            self._respell(changes)
        return [Notice(f"'{old}' as '{new}'", False, _TOPIC) for old, new in changes.items()]

    def _given(self) -> Iterator[tuple[int, Table, str]]:
        job = self.store.job
        for tables in (job.history, job.published, job.upstream, job.overrides):
            for table in tables.values():
                for column in self.names.columns & table.schema.keys():
                    if table.schema[column].kind == "text":
                        yield _IN_OVERRIDE if tables is job.overrides else _ON_A_DAY, table, column

    def _candidates(self) -> Iterator[tuple[int, float, str]]:
        """Each spelling after its rank and its first day, so that the one to use sorts first."""
        yield from ((_IN_SPEC, 0, text) for text in self.names.constants)
        for name, column in self.places:
            rows = self.loaded[name].relation
            rows = self.store.needed_rows(name) if name in self.store.relations else rows
            is_dated = "date" in self.store.job.plan.inputs[name].schema
            day = 'min("date")' if is_dated else "DATE '1970-01-01'"
            query = f"(SELECT {quote(column)} AS name, {day} AS day FROM {rows} GROUP BY 1)"
            schema = {"name": TEXT, "day": DATE}
            found = Table(schema, self.dataset.database.fetch(query, schema))
            rank = _IN_LIST if (name, column) in self.lists else _IN_REFERENCE
            for text, first in zip(found.cells("name"), found.frame["day"].tolist(), strict=True):
                if text is not None:
                    yield _ON_A_DAY if is_dated else rank, first, str(text)
        last = self.store.job.days.max(initial=-math.inf)
        for rank, table, column in self._given():
            days = table.frame["date"].tolist() if "date" in table.frame else [0.0] * len(table)
            for text, first in set(zip(table.cells(column), days, strict=True)):
                if text is not None and first <= last:
                    yield rank, first, str(text)

    def _respell(self, changes: dict[str, str]) -> None:
        cells = {"_old": encode_texts(changes), "_new": encode_texts(changes.values())}
        table = self.store.send("spellings", Frame(cells, len(changes)), dict.fromkeys(cells, TEXT))
        for name, column in self.places:
            if name in self.store.relations:
                (relation, days), own = self.store.relations[name], quote(column)
                self.store.relations[name] = (
                    f"(SELECT * EXCLUDE (_old, _new) REPLACE (coalesce(_new, {own}) AS {own}) "
                    f"FROM {relation} LEFT JOIN {table} ON {own} = _old ORDER BY _row)",
                    days,
                )

        def changed(tables: Mapping[str, Table]) -> dict[str, Table]:
            return {n: respelled(rows, self.names.columns, changes) for n, rows in tables.items()}

        job = self.store.job
        self.store.job = replace(
            job,
            history=changed(job.history),
            published=changed(job.published),
            upstream=changed(job.upstream),
            overrides=changed(job.overrides),
        )
        self._record(sorted(changes.items()))

    def _record(self, changes: list[tuple[str, str]]) -> None:
        if changes:
            record = (changes, sorted(self.places), sorted(self.names.columns))
            self.store.job = replace(self.store.job, respelt=(*self.store.job.respelt, record))

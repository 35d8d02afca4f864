"""Find edits to the aliases and layouts with which an earlier published day was read."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ratespec.ledger.day import ComputedDay
from ratespec.ledger.records import Record, sha256
from ratespec.ledger.specs import stored_spec
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.stored_inputs import (
    Entry,
    own_layout_files,
    shipped_layouts,
    write_layouts,
)
from ratespec.ledger.view import View
from ratespec.plan.dependencies import aliases_of, layouts_behind
from ratespec.spec.input_table import InputTable
from ratespec.spec.layouts import load_layouts


@dataclass(frozen=True)
class ReadingEdit:
    what: str
    by_owner: bool  # or else by a release


def reading_edits(
    view: View, earlier: Record, day: ComputedDay, tables: Mapping[str, InputTable]
) -> list[ReadingEdit]:
    """What has changed since `earlier` in how these tables are read."""
    entries = _entries(view, earlier, day, tables)
    edits = list(_alias_edits(view.ledger, earlier, day, entries))
    for name, entry in entries.items():
        if name not in day.dataset.stored:  # a stored table is read with its stored layouts
            edits += _own_layout_edits(view.ledger, entry, day, name)
            edits += _shipped_layout_edits(view.ledger, entry, day, name)
    return list(dict.fromkeys(edits))


def _entries(
    view: View, earlier: Record, day: ComputedDay, tables: Mapping[str, InputTable]
) -> dict[str, Entry]:
    """How each table was last read. An absent one takes the layouts stored with the deals."""
    ledger, covers = view.ledger, day.compiled.plan.spec.covers
    entries = {n: ledger.get_json(digest) for n, digest in earlier.inputs.items() if n in tables}
    record: Record | None = earlier
    while record and record.inputs.keys().isdisjoint(covers):
        record = view.latest(record.benchmark, record.date)
    if record is None:
        return entries
    deals = ledger.get_json(next(record.inputs[name] for name in covers if name in record.inputs))
    absent = {"layouts": deals["layouts"], "shipped_layouts": {}}
    if not day.dataset.stored.keys().isdisjoint(covers):
        # The stored deals keep their layouts, so the next day is still compared with those.
        tables = {name: table for name, table in tables.items() if day.dataset.files(name, table)}
    return dict.fromkeys(sorted(tables), absent) | entries


def _alias_edits(
    ledger: LedgerStore, earlier: Record, day: ComputedDay, entries: Mapping[str, Entry]
) -> Iterator[ReadingEdit]:
    """Find changed aliases. Only the same version is compared, since each has its own."""
    compiled, spec = day.compiled, day.compiled.plan.spec
    if earlier.version != spec.version or ledger.get(earlier.spec) == compiled.text:
        return
    stored = stored_spec(ledger, earlier).spec
    for table in sorted(compiled.declarations.keys() & spec.inputs.keys() & stored.inputs.keys()):
        was, now = aliases_of(stored, table), aliases_of(spec, table)
        own = {*compiled.own_aliases[table], *entries.get(table, {}).get("own_aliases", ())}
        for column in sorted(was | now):
            if was.get(column) != now.get(column):
                yield ReadingEdit(f"the list of aliases of {table}.{column}", column in own)


def _own_layout_edits(
    ledger: LedgerStore, entry: Entry, day: ComputedDay, table: str
) -> list[ReadingEdit]:
    """Find changes to the user's layouts. Old and new are read beside today's shipped ones."""
    folders, shipped = day.dataset.options.layout_folders, day.dataset.options.shipped_layouts
    if entry["layouts"] == {p.name: sha256(p.read_bytes()) for p in own_layout_files(folders)}:
        return []
    with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
        stored = write_layouts(ledger, entry["layouts"], Path(scratch, "own"))
        was = layouts_behind(load_layouts([stored], shipped), [table])
    now = layouts_behind(load_layouts(folders, shipped), [table])
    changed = [name for name in sorted(was | now) if was.get(name) != now.get(name)]
    return [ReadingEdit(f"the layout {name}", by_owner=True) for name in changed]


def _shipped_layout_edits(
    ledger: LedgerStore, entry: Entry, day: ComputedDay, table: str
) -> list[ReadingEdit]:
    """Find changes to the shipped layouts that the day uses."""
    read, options = day.dataset.reads.get(table), day.dataset.options
    used = {path for paths in read.layouts.values() for path in paths} if read else set()
    stored = entry.get("shipped_layouts", {})
    names = {
        path.stem
        for path in used
        if path.parent not in options.layout_folders
        and stored.get(path.name) != sha256(path.read_bytes())
    }
    if not names:
        return []
    with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
        folders = shipped_layouts(ledger, entry, Path(scratch, "shipped")), options.shipped_layouts
        was, now = (
            {f.name: layouts_behind([f], [table]) for f in load_layouts([], folder)}
            for folder in folders
        )
    changed = [name for name in sorted(names & was.keys()) if was[name] != now[name]]
    return [ReadingEdit(f"the layout {name}", by_owner=False) for name in changed]

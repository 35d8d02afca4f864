"""Store a day's input files and their layouts, and read them again as they were first read."""

from __future__ import annotations

import datetime as dt
import hashlib
import shutil
import tempfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ratespec.errors import LedgerError
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset, DataSource, StoredInput
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.read import TableRead
from ratespec.inputs.short_names import twins
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.ledger.records import in_fixed_order
from ratespec.ledger.specs import CompiledSpec
from ratespec.ledger.store import LedgerStore
from ratespec.plan.inputs import column_types
from ratespec.shipped import FIRST_LAYOUTS
from ratespec.spec.input_table import InputTable
from ratespec.tables.cells import day_number
from ratespec.tables.frame import Frame
from ratespec.tables.sql import literal, quote
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, ROW, WHOLE

# How a table was read, if its entry does not say.
_UNSTORED_OPTIONS = {
    "excel_dates": "right",
    "skip_bad_rows": False,
    "merge_overlaps": False,
    "strict_cells": False,
}
PART_BYTES = 2**17  # a file that grows each day shares all its parts but the last with yesterday's

Entry = Mapping[str, Any]  # what a record's `inputs` holds for one table


class DayDatasets:
    """Gives each day its dataset. Days that need the same files share one, and read them once."""

    def __init__(self, ledger: LedgerStore, source: DataSource, scratch: Path) -> None:
        self.ledger, self.source, self.scratch = ledger, source, scratch
        self._latest: Dataset | None = None

    @cached_property
    def given(self) -> Dataset:
        """The user's own files."""
        return self._open({})

    def filled(self, compiled: CompiledSpec, stored: Mapping[str, str]) -> Dataset:
        """The user's tables, and the stored copy of each that they lack.

        The dataset from the call before must not be used again, since its files may be deleted.
        """
        has_files = self.source.folder or self.source.paths
        lacking = {
            name: stored[name]
            for name, declaration in compiled.declarations.items()
            if name in stored and not (has_files and self.given.files(name, declaration))
        }
        if not lacking:
            return self.given
        held = self._latest.stored if self._latest else {}
        if self._latest is None or lacking != {name: table.digest for name, table in held.items()}:
            kept = {
                name: table for name, table in held.items() if lacking.get(name) == table.digest
            }
            for name in held.keys() - kept.keys():
                shutil.rmtree(held[name].root.parent)
            new = {n: self._restore(n, digest) for n, digest in lacking.items() if n not in kept}
            self._latest = self._open(kept | new)
        return self._latest

    def _open(self, stored: Mapping[str, StoredInput]) -> Dataset:
        return Dataset(self.source.folder, self.source.paths, self.source.options, stored=stored)

    def _restore(self, name: str, digest: str) -> StoredInput:
        """Write a stored table out as files again."""
        entry = self.ledger.get_json(digest)
        root = Path(tempfile.mkdtemp(dir=self.scratch))
        files = {}
        for file in entry["files"]:
            parts = [p for p in PurePosixPath(file["name"]).parts if p not in ("/", "..")]
            path = root.joinpath("files", *parts)
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("wb") as target:
                target.writelines(map(self.ledger.get, file["parts"]))
            files[path] = file["name"]
        own, shipped = restore_layouts(self.ledger, entry, root)
        options = ReadOptions(
            **(_UNSTORED_OPTIONS | entry["options"]), layout_folders=own, shipped_layouts=shipped
        )
        columns, alike = frozenset(entry["columns"]), entry.get("twins", {})
        return StoredInput(digest, root / "files", files, options, columns, alike)


@contextmanager
def open_datasets(ledger: LedgerStore, source: DataSource | None = None) -> Iterator[DayDatasets]:
    with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
        yield DayDatasets(ledger, source or DataSource(), Path(scratch))


class InputWriter:
    """Stores input files in the ledger. Each is stored once, however many days it serves."""

    def __init__(self, ledger: LedgerStore) -> None:
        self.ledger = ledger
        self._files: dict[Path, dict[str, Any]] = {}
        self._dates: dict[tuple[Path, ...], Frame] = {}

    def store(
        self,
        dataset: Dataset,
        tables: dict[str, InputTable],
        calendar: Calendar,
        date: dt.date,
        own_aliases: Mapping[str, list[str]],
    ) -> dict[str, str]:
        """Store a day's files of these tables, and return each table's hash."""
        stored = {}
        for name, declaration in tables.items():
            if name in dataset.stored:
                stored[name] = dataset.stored[name].digest
            elif dataset.files(name, declaration):
                files = self._files_of_day(dataset, name, declaration, calendar, date)
                read, options = dataset.raw(name, declaration)[1], dataset.options
                used = {layout for file in files for layout in read.layouts[file]}
                entry = {
                    "files": [self._file(dataset, name, file) for file in files],
                    "columns": [c for c in declaration.columns if c not in read.absent],
                    "options": _options(options, read),
                    **store_layouts(self.ledger, options, used),
                    "own_aliases": own_aliases.get(name, []),
                }
                alike = {c: found for c, pairs in read.shortened.items() if (found := twins(pairs))}
                stored[name] = self.ledger.put_json(entry | ({"twins": alike} if alike else {}))
        return stored

    def bad_rows(
        self, dataset: Dataset, tables: dict[str, InputTable], calendar: Calendar, date: dt.date
    ) -> list[str]:
        """The rows set aside from the files that a day would store."""
        cases = []
        for name, table in tables.items():
            if name not in dataset.stored and (rows := dataset.bad_rows(name)):
                files = self._files_of_day(dataset, name, table, calendar, date)
                cases += [
                    f"{dataset.place(bad.row)}, {bad.reason}"
                    for bad in rows
                    if bad.day == date or dataset.files_read[bad.row // ROWS_PER_FILE] in files
                ]
        return cases

    def _files_of_day(
        self, dataset: Dataset, name: str, table: InputTable, calendar: Calendar, date: dt.date
    ) -> list[Path]:
        """Choose the files that have rows of the day, or of the closed days just before it.

        A file that gave no rows cannot be dated, so it is kept too.
        """
        relation, read, first_file = dataset.raw(name, table)
        if len(read.files) == 1 or not is_daily(table):
            return list(read.files)
        if read.files not in self._dates:
            columns = f'{quote(table.date_column or "")} AS "date", {ROW} // {ROWS_PER_FILE} AS n'
            query = f"(SELECT DISTINCT {columns}, n - {first_file} AS file FROM {relation})"
            self._dates[read.files] = dataset.database.fetch(query, {"date": DATE, "file": WHOLE})
        dated, day = self._dates[read.files], np.array([float(day_number(date))])
        own = dated["file"][(dated["date"] > calendar.preceding(day)) & (dated["date"] <= day)]
        numbers = np.union1d(own, np.setdiff1d(np.arange(len(read.files)), dated["file"]))
        return [read.files[int(number)] for number in numbers] or [read.files[0]]

    def _file(self, dataset: Dataset, table: str, path: Path) -> dict[str, Any]:
        if path not in self._files:
            whole, parts = hashlib.sha256(), []
            with path.open("rb") as file:
                while part := file.read(PART_BYTES):
                    whole.update(part)
                    parts.append(self.ledger.put(part))
            if dataset.has_changed(path):
                remedy = "Run the command again once the file is complete."
                raise LedgerError("changed while it was being read", str(path), remedy)
            self._files[path] = {"sha256": whole.hexdigest(), "parts": parts}
        root = dataset.paths[table].parent if table in dataset.paths else dataset.folder
        return {"name": path.relative_to(root or path.parent).as_posix()} | self._files[path]


def _options(options: ReadOptions, read: TableRead) -> dict[str, object]:
    """The options to read a table with again, apart from those that need no storing."""
    always = {name: getattr(options, name) for name in ("date_order", "decimal", "encoding")}
    optional = {
        "excel_dates": options.excel_dates or "right",
        "skip_bad_rows": options.skip_bad_rows,
        "merge_overlaps": bool(read.copies),
        "strict_cells": options.strict_cells,
    }
    return always | {name: it for name, it in optional.items() if it != _UNSTORED_OPTIONS[name]}


def is_daily(table: InputTable) -> bool:
    """Whether a table has rows for each day, unlike reference data and monthly values."""
    return table.date_column not in (None, "month")


def same_rows(one: Dataset, other: Dataset, name: str, table: InputTable, date: dt.date) -> bool:
    """Whether a table holds the same for a day, whatever its files' form and order of rows."""
    ours, theirs = (_rows(dataset, name, table, date) for dataset in (one, other))
    return ours.size == theirs.size and all(
        np.array_equal(ours[column], theirs[column], equal_nan=True) for column in ours.columns
    )


def _rows(dataset: Dataset, name: str, table: InputTable, date: dt.date) -> Frame:
    relation, schema = dataset.raw(name, table)[0], column_types(name, table)
    if is_daily(table):
        relation = f"(FROM {relation} WHERE {quote(table.date_column or '')} = {literal(date)})"
    return in_fixed_order(Table(schema, dataset.database.fetch(relation, schema))).frame


def own_layout_files(folders: Sequence[Path]) -> list[Path]:
    """The user's own layouts. Of two with one name, the first folder's counts."""
    paths: dict[str, Path] = {}
    for folder in folders:
        for path in sorted(folder.glob("[!.]*.y*ml")):
            paths.setdefault(path.stem, path)
    return list(paths.values())


def store_layouts(
    ledger: LedgerStore, options: ReadOptions, used: Collection[Path]
) -> dict[str, Any]:
    """Store the user's layouts and the shipped ones that were used. Gives an entry's fields."""
    own = own_layout_files(options.layout_folders)
    shipped = sorted(path for path in used if path.parent not in options.layout_folders)
    return {
        "layouts": {path.name: ledger.put(path.read_bytes()) for path in own},
        "shipped_layouts": {path.name: ledger.put(path.read_bytes()) for path in shipped},
        "layouts_used": sorted(path.stem for path in used),
    }


def restore_layouts(ledger: LedgerStore, entry: Entry, root: Path) -> tuple[tuple[Path, ...], Path]:
    """Write out what an entry's files were read with: the owner's folders, and the shipped one."""
    own, used = entry["layouts"], entry.get("layouts_used")
    if used is not None:
        # Several folders become one here, in which an unused layout might be tried first.
        own = {name: digest for name, digest in own.items() if Path(name).stem in used}
    folder = write_layouts(ledger, own, root / "layouts")
    return (folder,) if entry["layouts"] else (), shipped_layouts(ledger, entry, root / "shipped")


def shipped_layouts(ledger: LedgerStore, entry: Entry, folder: Path) -> Path:
    """A folder of an entry's shipped layouts. The first release stored none, so its own serve."""
    if "shipped_layouts" not in entry:
        return FIRST_LAYOUTS
    return write_layouts(ledger, entry["shipped_layouts"], folder)


def write_layouts(ledger: LedgerStore, layouts: Mapping[str, str], folder: Path) -> Path:
    """Make a folder of stored layouts, which are given as file names and hashes."""
    folder.mkdir()
    for name, digest in layouts.items():
        (folder / Path(name).name).write_bytes(ledger.get(digest))
    return folder

"""A data folder. Each table is read and checked once, however many specs run on it."""

from __future__ import annotations

import copy
import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ratespec.errors import Argument, InputError, Problem
from ratespec.expr import operators
from ratespec.expr.dates import calendar_macros
from ratespec.files import note_read, shown_path
from ratespec.finance.calendar import Calendar
from ratespec.inputs.bad_rows import DroppedRow, set_aside_warning, without_rows
from ratespec.inputs.declared_checks import DeclaredChecks, with_defaults
from ratespec.inputs.find import files_at, find_files, near_miss, unopened
from ratespec.inputs.formats.parquet import parquet_source
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.read import TableRead, read_table
from ratespec.inputs.short_names import NamePair
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.notices import Notice
from ratespec.plan.dependencies import HOLIDAYS
from ratespec.plan.inputs import column_types
from ratespec.plan.model import InputPlan, Plan
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.tables.database import Database
from ratespec.tables.sql import literal, quote
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, TEXT, WHOLE, Array, Schema

HOLIDAYS_TABLE = InputTable.model_construct(
    columns={"date": InputColumn.model_construct(type="date")}, optional=True
)


_Key = tuple[str, str]  # a table's name, and the identity of its declaration


@dataclass(frozen=True)
class DataSource:
    """Where the user's files are, and how they are read."""

    folder: Path | None = None
    paths: Mapping[str, Path] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class StoredInput:
    """A copy of a table's files, with all that is needed to read them as they were first read."""

    digest: str  # identifies the copy
    root: Path
    files: dict[Path, str]  # each with the name that messages call it by
    options: ReadOptions
    columns: frozenset[str]  # those that any file had, including files that were not copied
    twins: Mapping[str, list[NamePair]]  # by column, and likewise of all the files


@dataclass(frozen=True)
class LoadedInput:
    """An input table in DuckDB, read and checked."""

    relation: str  # with defaults filled in, and still with any rows dated on closed days
    read: TableRead
    days: Array  # every date that has rows
    rows: Array  # the number of rows on each of those dates
    notices: tuple[Notice, ...]
    failed_rows: tuple[DroppedRow, ...] = ()  # set aside for failing a declared check
    # For each optional column that only some files have, the `_row` of their empty cells.
    blank_rows: Mapping[str, Array] = field(default_factory=dict)


@dataclass(frozen=True)
class PackedDataset:
    """All that a dataset has read, in a form that can be pickled."""

    found: dict[_Key, list[Path]]
    plain: dict[_Key, Table]
    loaded: dict[tuple[_Key, Calendar], LoadedInput]
    parquet: dict[str, bytes]  # the rows of each loaded relation
    files_read: list[Path]
    reads: dict[str, TableRead]


@dataclass
class SharedWork:
    """What datasets on the same files share, so that only the first reads and checks each table."""

    found: dict[_Key, tuple[list[Path], Problem | None]] = field(default_factory=dict)
    raw: dict[_Key, tuple[str, TableRead, int]] = field(default_factory=dict)
    extras: dict[_Key, str] = field(default_factory=dict)
    loaded: dict[tuple[_Key, Calendar], LoadedInput] = field(default_factory=dict)
    texts: dict[tuple[str, str], frozenset[str]] = field(default_factory=dict)
    copies: Counter[str] = field(default_factory=Counter)  # by table: those begun in DuckDB
    calendar: Calendar | None = None  # the one that SQL follows now


class Dataset:
    """The input tables of a run, which are found, read and checked when first asked for.

    A table comes from `stored` if it is there, or else from its file or folder in `paths`, or
    else from `folder`.
    """

    def __init__(
        self,
        folder: Path | None,
        paths: Mapping[str, Path] | None = None,
        options: ReadOptions | None = None,
        threads: int | None = None,
        stored: Mapping[str, StoredInput] | None = None,
    ) -> None:
        if folder is not None and not folder.is_dir():
            remedy = (
                "Give the folder that holds the input tables, "
                f"or one file as {Argument('inputs', 'PATH', 'TABLE')}."
            )
            raise InputError("is not a folder", str(folder), remedy)
        self.folder, self.paths, self.options = folder, dict(paths or {}), options or ReadOptions()
        self.database = Database(threads, operators.SQL_MACROS)
        self.files_read: list[Path] = []  # a row's `_row` leads to its place in this list
        self.stored = dict(stored or {})
        self.shared = SharedWork()
        self._is_unpacked = False
        self._begin_records()

    def reopened(self, options: ReadOptions) -> Dataset:
        """A dataset that shares this one's work, but has been asked for nothing yet.

        The files must be unchanged, and `options` must read them alike.
        """
        dataset = copy.copy(self)
        dataset.options = options
        dataset._begin_records()
        return dataset

    def _begin_records(self) -> None:
        """Start the records of what this dataset is asked for, which messages and trails show."""
        self.reads: dict[str, TableRead] = {}  # by table name
        self.misnamed: dict[str, Problem] = {}  # absent tables that a file seems meant for
        self.files_opened: dict[Path, tuple[int, int] | None] = {}  # each with its stamp then
        self.may_lack: set[str] = set()  # required tables that are taken as empty when absent
        self._found: dict[_Key, list[Path]] = {}
        self._raw: dict[_Key, tuple[str, TableRead, int]] = {}
        self._plain: dict[_Key, Table] = {}
        self._loaded: dict[tuple[_Key, Calendar], LoadedInput] = {}
        self._calendar: Calendar | None = None

    def files(self, name: str, declaration: InputTable) -> list[Path]:
        """Find a table's files. There are none if the table is absent."""
        if name in self.stored:
            return list(self.stored[name].files)
        key = (name, declaration.identity)
        if key not in self._found:
            self._check_not_unpacked(name)
            if key not in self.shared.found:
                files = (
                    files_at(self.paths[name])
                    if name in self.paths
                    else find_files(self.folder, name, self.options)
                )
                problem = None if files else near_miss(self.folder, name, self.options)
                self.shared.found[key] = files, problem
            self._found[key], problem = self.shared.found[key]
            if problem:
                self.misnamed[name] = problem
        return self._found[key]

    def calendar(self, shipped: Calendar) -> Calendar:
        """The spec's calendar, with the folder's own holidays."""
        if not self.files(HOLIDAYS, HOLIDAYS_TABLE):
            return shipped
        return shipped.with_holidays(self.plain(HOLIDAYS, HOLIDAYS_TABLE).cells("date"))

    def use_calendar(self, calendar: Calendar) -> None:
        """Make the business-day functions of SQL follow a calendar."""
        if calendar != self.shared.calendar:
            self.database.connection.execute(calendar_macros(calendar))
        self._calendar = self.shared.calendar = calendar

    def resume(self) -> None:
        """Go back to this dataset's calendar, after one that shares its work has been used."""
        if self._calendar:
            self.use_calendar(self._calendar)

    def plain(self, name: str, declaration: InputTable) -> Table:
        """Read a small table that has no defaults or checks, such as published values."""
        key = (name, declaration.identity)
        if key not in self._plain:
            relation, read, _ = self.raw(name, declaration)
            schema = column_types(name, declaration) | {ROW: WHOLE}
            checks = DeclaredChecks(self.database, self.place)
            if problems := checks.repeated_keys(relation, declaration.unique, schema, read):
                raise InputError.of(problems)
            self._plain[key] = Table(schema, self.database.fetch(relation, schema))
        return self._plain[key]

    def load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        """Read an input table, fill in its defaults and apply its checks."""
        if table.name in self.may_lack and not self.files(table.name, table.declaration):
            optional = table.declaration.model_copy(update={"optional": True})
            table = replace(table, declaration=optional)
        key = ((table.name, table.declaration.identity), calendar)
        if key not in self._loaded:
            if key in self.shared.loaded:
                self.raw(table.name, table.declaration)
                self.use_calendar(calendar)
            else:
                self.shared.loaded[key] = self._load(table, calendar)
            self._loaded[key] = self.shared.loaded[key]
        return self._loaded[key]

    def load_covers(self, plan: Plan, calendar: Calendar) -> dict[str, LoadedInput]:
        """Load those of a plan's `covers` tables, which decide its days, that have files."""
        tables = (plan.inputs[name] for name in plan.covering_inputs)
        return {t.name: self.load(t, calendar) for t in tables if self.files(t.name, t.declaration)}

    def place(self, row: float) -> str:
        """The file and row that a `_row` stands for."""
        file, number = divmod(int(row), ROWS_PER_FILE)
        return f"{self._file_name(self.files_read[file])}, row {number}"

    def may_set_aside(self, row: float) -> bool:
        """Whether a `_row` is in a file whose bad rows are set aside, and do not stop the run."""
        file = row // ROWS_PER_FILE
        return any(file in loaded.read.lenient_files for loaded in self._loaded.values())

    def bad_rows(self, name: str) -> list[DroppedRow]:
        """The rows that have been set aside from a table, each once."""
        failed = [
            row
            for ((table, _), _), loaded in self._loaded.items()
            if table == name
            for row in loaded.failed_rows
        ]
        unreadable = self.reads[name].bad_rows if name in self.reads else []
        return list({self.place(dropped.row): dropped for dropped in unreadable + failed}.values())

    def other_columns(self, table: InputPlan) -> Table:
        """The columns of a table's files that the spec does not declare, by `_row`."""
        _, _, first_file = self.raw(table.name, table.declaration)
        if (key := (table.name, table.declaration.identity)) not in self.shared.extras:
            found = self._read(table.name, table.declaration, first_file, extras=True)
            self.shared.extras[key] = found[0]
        relation = self.shared.extras[key]
        names = self.database.connection.sql(f"FROM {relation}").columns
        schema: Schema = {ROW: WHOLE} | {name: TEXT for name in names if name not in table.schema}
        return Table(schema, self.database.fetch(relation, schema))

    def raw(self, name: str, declaration: InputTable) -> tuple[str, TableRead, int]:
        """A table's relation before defaults, what was read, and its first file's number."""
        key = (name, declaration.identity)
        if key not in self._raw:
            self._check_not_unpacked(name)
            files = self.files(name, declaration)
            note_read(*files)
            self.files_opened |= {f: _stamp(f) for f in files if f not in self.files_opened}
            if key not in self.shared.raw:
                first_file = len(self.files_read)
                self.files_read += files
                self.shared.raw[key] = (*self._read(name, declaration, first_file), first_file)
            self._raw[key] = self.shared.raw[key]
            self.reads[name] = self._raw[key][1]
        return self._raw[key]

    def _read(
        self, name: str, declaration: InputTable, first_file: int, *, extras: bool = False
    ) -> tuple[str, TableRead]:
        self.shared.copies[name] += 1
        relation, files = self.database.new_name(name), self.files(name, declaration)
        arguments = (relation.strip('"'), name, declaration, files, self._options_of(name))
        read = read_table(
            self.database.connection, *arguments, first_file=first_file, extras=extras
        )
        if stored := self.stored.get(name):
            read.absent -= stored.columns
            for column, pairs in stored.twins.items():
                for short, full in pairs:
                    read.shortened.setdefault(column, {}).setdefault((short, full), [])
            root = shown_path(stored.root) + os.sep
            read.warnings = [warning.replace(root, "") for warning in read.warnings]
            read.remarks = [note.replace(root, "") for note in read.remarks]
        return relation, read

    def texts_in(self, relation: str, column: str) -> frozenset[str]:
        """The different texts in a column of a loaded table."""
        texts = self.shared.texts
        if (relation, column) not in texts:
            query = f"SELECT DISTINCT {quote(column)} FROM {relation}"
            rows = self.database.connection.execute(query).fetchall()
            texts[relation, column] = frozenset(text for (text,) in rows if text)
        return texts[relation, column]

    def is_read_leniently(self, names: Iterable[str]) -> bool:
        """Whether these tables come from a ledger's day on which names had to match exactly."""
        options = [self._options_of(name) for name in list(names) or self.stored]
        return bool(options) and not any(option.strict_cells for option in options)

    def has_changed(self, file: Path) -> bool:
        """Whether a file has been written to since this dataset began to read it."""
        return _stamp(file) != self.files_opened[file]

    def pack(self) -> PackedDataset:
        """Pack the tables that have been read, for a process that has none of the files."""
        parquet = {}
        with tempfile.TemporaryDirectory(prefix="ratespec-") as folder:
            path = Path(folder, "rows.parquet")
            for (_, calendar), loaded in self._loaded.items():
                self.use_calendar(calendar)  # defaults such as a settlement date depend on it
                self.database.connection.execute(
                    f"COPY (FROM {loaded.relation}) TO {literal(str(path))} (FORMAT parquet)"
                )
                parquet[loaded.relation] = path.read_bytes()
        return PackedDataset(
            self._found, self._plain, self._loaded, parquet, self.files_read, self.reads
        )

    @classmethod
    def unpack(cls, packed: PackedDataset, threads: int) -> Dataset:
        """Make a dataset that has the packed tables, and reads no file."""
        dataset = cls(None, threads=threads)
        dataset._found, dataset._plain, dataset._is_unpacked = packed.found, packed.plain, True
        dataset.files_read, dataset.reads = packed.files_read, packed.reads
        with tempfile.TemporaryDirectory(prefix="ratespec-") as folder:
            for number, (key, loaded) in enumerate(packed.loaded.items()):
                path = Path(folder, f"{number}.parquet")
                path.write_bytes(packed.parquet[loaded.relation])
                relation = dataset.database.store("input", f"FROM {parquet_source([path])}")
                dataset._loaded[key] = replace(loaded, relation=relation)
        return dataset

    def _check_not_unpacked(self, name: str) -> None:
        """A table that was not packed must not pass for an absent one."""
        if self._is_unpacked:
            raise LookupError(f"the table {name} was not read before its dataset was packed")

    def _options_of(self, name: str) -> ReadOptions:
        return self.stored[name].options if name in self.stored else self.options

    def _load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        name, declaration = table.name, table.declaration
        notices = [Notice(warning) for warning in unopened(self.folder, self.options)]
        if not self.files(name, declaration):
            if not declaration.optional:
                raise InputError.of([self._missing(name)])
            notices.append(Notice(f"there is no {name} table, so it is taken as empty", False))
        raw, read, _ = self.raw(name, declaration)
        self.use_calendar(calendar)
        self.shared.copies[name] += 1
        relation = with_defaults(self.database, table, raw, read)
        if not read.files:
            return LoadedInput(relation, read, np.empty(0), np.empty(0), tuple(notices))
        checks = DeclaredChecks(self.database, self.place)
        if failed_rows := tuple(checks.bad_rows(table, relation, read)):
            relation = self._without(relation, failed_rows)
        days, failed_checks = checks.count_by_day(table, relation, read)
        if not days.size and not declaration.date_column:  # a dated table may have a quiet day
            file = self._file_name(read.files[0])
            notices.append(Notice(f"{file}: has no rows, so nothing can be found in {name}."))
        notices += [
            *self._set_aside_notices(failed_rows),
            *(Notice(note, False) for note in read.remarks),
            *map(Notice, read.warnings),
            *failed_checks,
            *checks.closed_day_notices(name, days, calendar),
        ]
        days = days.where(~np.isnan(days["date"]))
        partly = read.lacking.keys() - read.absent
        blank = {column: self._blank_rows(relation, read, column) for column in partly}
        return LoadedInput(
            relation, read, days["date"], days["n"], tuple(notices), failed_rows, blank
        )

    def _blank_rows(self, relation: str, read: TableRead, column: str) -> Array:
        rule = f"{quote(column)} IS NULL AND {read.has_column_sql(column)}"
        return self.database.fetch(f"(FROM {relation} WHERE {rule})", {ROW: WHOLE})[ROW]

    def _without(self, relation: str, rows: Sequence[DroppedRow]) -> str:
        connection, kept = self.database.connection, self.database.new_name("kept")
        query = without_rows(connection, self.database.new_name("bad").strip('"'), relation, rows)
        connection.execute(f"CREATE TEMP VIEW {kept} AS {query}")
        return kept

    def _set_aside_notices(self, rows: Sequence[DroppedRow]) -> list[Notice]:
        by_file: dict[str, list[tuple[int, str]]] = {}
        for dropped in rows:
            file, number = divmod(dropped.row, ROWS_PER_FILE)
            name = self._file_name(self.files_read[file])
            by_file.setdefault(name, []).append((number, dropped.reason))
        return [Notice(set_aside_warning(*pair)) for pair in by_file.items()]

    def _file_name(self, path: Path) -> str:
        names = [table.files[path] for table in self.stored.values() if path in table.files]
        return names[0] if names else shown_path(path)

    def _missing(self, name: str) -> Problem:
        remedy = (
            f"Add {name}.csv (or .xlsx, .parquet, or a folder {name}/), "
            f"or use {Argument('inputs', 'PATH', name)}."
        )
        absent = Problem(
            f"there is no {name} table",
            str(self.folder) if self.folder else Argument("data"),
            remedy,
        )
        return self.misnamed.get(name, absent)


def _stamp(file: Path) -> tuple[int, int] | None:
    try:
        status = file.stat()
    except OSError:
        return None  # reading the file reports this
    return status.st_mtime_ns, status.st_size

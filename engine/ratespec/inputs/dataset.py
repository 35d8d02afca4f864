"""A data folder. Each table is read and checked once, however many specs run on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ratespec.errors import Argument, InputError, Problem
from ratespec.expr import operators
from ratespec.expr.dates import calendar_macros
from ratespec.files import shown_path
from ratespec.finance.calendar import Calendar
from ratespec.inputs.declared_checks import (
    closed_day_notices,
    count_by_day,
    repeated_keys,
    with_defaults,
)
from ratespec.inputs.find import files_at, find_files, near_miss, unopened
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.read import TableRead, read_table
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.notices import Notice
from ratespec.plan.dependencies import HOLIDAYS
from ratespec.plan.inputs import column_types
from ratespec.plan.model import InputPlan
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.tables.database import Database
from ratespec.tables.sql import quote
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, TEXT, WHOLE, Array, Schema

if TYPE_CHECKING:
    from ratespec.execution.cache import TableCache

HOLIDAYS_TABLE = InputTable.model_construct(
    columns={"date": InputColumn.model_construct(type="date")}, optional=True
)


@dataclass(frozen=True)
class LoadedInput:
    relation: str  # with defaults filled in, and still with any rows dated on closed days
    read: TableRead
    days: Array  # every date that has rows
    rows: Array  # and how many
    notices: tuple[Notice, ...]


class Dataset:
    """`paths` gives a table's file or folder in place of the one in `folder`."""

    def __init__(
        self,
        folder: Path | None,
        paths: Mapping[str, Path] | None = None,
        options: ReadOptions | None = None,
        threads: int | None = None,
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
        self.reads: dict[str, TableRead] = {}  # by table name
        self.misnamed: dict[str, Problem] = {}  # absent tables that a file seems meant for
        self.cache: TableCache | None = None  # set one to share tables between runs
        self._found: dict[tuple[str, str], list[Path]] = {}
        self._raw: dict[tuple[str, str], tuple[str, TableRead, int]] = {}
        self._loaded: dict[tuple[str, str, Calendar], LoadedInput] = {}
        self._calendar: Calendar | None = None

    def files(self, name: str, declaration: InputTable) -> list[Path]:
        key = (name, declaration.identity)
        if key not in self._found:
            self._found[key] = (
                files_at(self.paths[name])
                if name in self.paths
                else find_files(self.folder, name, declaration, self.options)
            )
            if not self._found[key] and (problem := near_miss(self.folder, name, self.options)):
                self.misnamed[name] = problem
        return self._found[key]

    def calendar(self, shipped: Calendar) -> Calendar:
        """The spec's calendar, with the folder's own holidays."""
        if not self.files(HOLIDAYS, HOLIDAYS_TABLE):
            return shipped
        return shipped.with_holidays(self.plain(HOLIDAYS, HOLIDAYS_TABLE).cells("date"))

    def use_calendar(self, calendar: Calendar) -> None:
        if calendar != self._calendar:
            self.database.connection.execute(calendar_macros(calendar))
            self._calendar = calendar

    def plain(self, name: str, declaration: InputTable) -> Table:
        """A small table that has no defaults or checks, such as published values."""
        relation, _, _ = self.raw(name, declaration)
        schema = column_types(name, declaration) | {ROW: WHOLE}
        if problems := repeated_keys(self, relation, declaration.unique, schema):
            raise InputError.of(problems)
        return Table(schema, self.database.fetch(relation, schema))

    def load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        key = (table.name, table.declaration.identity, calendar)
        if key not in self._loaded:
            self._loaded[key] = self._load(table, calendar)
        return self._loaded[key]

    def place(self, row: float) -> str:
        """The file and row that a `_row` stands for."""
        file, number = divmod(int(row), ROWS_PER_FILE)
        return f"{shown_path(self.files_read[file])}, row {number}"

    def other_columns(self, table: InputPlan) -> Table:
        """The columns of a table's files that the spec does not declare, by `_row`."""
        _, read, first_file = self.raw(table.name, table.declaration)
        connection, relation = self.database.connection, self.database.new_name("extras").strip('"')
        arguments = (relation, table.name, table.declaration, list(read.files), self.options)
        read_table(connection, *arguments, first_file=first_file, extras=True)
        names = connection.sql(f"FROM {quote(relation)}").columns
        schema: Schema = {ROW: WHOLE} | {name: TEXT for name in names if name not in table.schema}
        return Table(schema, self.database.fetch(quote(relation), schema))

    def raw(self, name: str, declaration: InputTable) -> tuple[str, TableRead, int]:
        """A table's relation before defaults, what was read, and its first file's number."""
        key = (name, declaration.identity)
        if key not in self._raw:
            files, first_file = self.files(name, declaration), len(self.files_read)
            relation = self.database.new_name(name)
            self.files_read += files
            arguments = (relation.strip('"'), name, declaration, files, self.options)
            self.reads[name] = read_table(
                self.database.connection, *arguments, first_file=first_file
            )
            self._raw[key] = (relation, self.reads[name], first_file)
        return self._raw[key]

    def _load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        name, declaration = table.name, table.declaration
        notices = [Notice(warning) for warning in unopened(self.folder, self.options)]
        if not self.files(name, declaration):
            if not declaration.optional:
                raise InputError.of([self._missing(name)])
            notices.append(Notice(f"there is no {name} table, so it is taken as empty", False))
        raw, read, _ = self.raw(name, declaration)
        self.use_calendar(calendar)
        relation = with_defaults(self.database, table, raw, read)
        if not read.files:
            return LoadedInput(relation, read, np.empty(0), np.empty(0), tuple(notices))
        days, more = count_by_day(self, table, relation, read.absent)
        notices += [
            *map(Notice, read.warnings),
            *more,
            *closed_day_notices(self, name, days, calendar),
        ]
        days = days.where(~np.isnan(days["date"]))
        return LoadedInput(relation, read, days["date"], days["n"], tuple(notices))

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

"""Storing the files that a day was computed from, and telling whether two sets of them agree."""

from __future__ import annotations

import datetime as dt
import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ratespec.errors import LedgerError
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.ledger.layouts import store_layouts
from ratespec.ledger.packing import in_fixed_order
from ratespec.ledger.store import LedgerStore
from ratespec.plan.inputs import column_types
from ratespec.spec.input_table import InputTable
from ratespec.tables.cells import day_number
from ratespec.tables.frame import Frame
from ratespec.tables.sql import literal, quote
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, ROW, WHOLE

PART_BYTES = 2**17  # a file that grows each day shares all its parts but the last with yesterday's


class Evidence:
    """Stores each file once, however many days it serves."""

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
                    "options": {
                        n: getattr(options, n)
                        for n in ("date_order", "decimal", "encoding", "strict_cells")
                    },
                    **store_layouts(self.ledger, options, used),
                    "own_aliases": own_aliases.get(name, []),
                }
                stored[name] = self.ledger.put_json(entry)
        return stored

    def _files_of_day(
        self, dataset: Dataset, name: str, table: InputTable, calendar: Calendar, date: dt.date
    ) -> list[Path]:
        """Of a folder of daily files: those with rows of the day or of closed days just before it.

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


def is_daily(table: InputTable) -> bool:
    """Otherwise it is reference data, or the published values of a monthly table."""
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

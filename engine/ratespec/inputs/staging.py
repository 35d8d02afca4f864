"""Carries converted rows into DuckDB, in one scan however many files gave them."""

from __future__ import annotations

import csv
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

import duckdb

from ratespec.errors import InputError
from ratespec.inputs.sql import csv_source
from ratespec.tables.sql import quote

Types = tuple[tuple[str, str], ...]


class Staging(ExitStack):
    """A temporary CSV file for each set of columns."""

    def __init__(self) -> None:
        super().__init__()
        self.folder: Path | None = None
        self.files: dict[Types, Path] = {}

    def write(self, types: dict[str, str], rows: Iterable[Sequence[object]]) -> None:
        try:
            if self.folder is None:
                self.folder = Path(self.enter_context(tempfile.TemporaryDirectory("ratespec")))
            path = self.files.setdefault(
                tuple(types.items()), self.folder / f"{len(self.files)}.csv"
            )
            with path.open("a", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)
        except OSError as error:
            remedy = "Free some space, or set TMPDIR to a folder that can be written."
            raise InputError(
                f"cannot write a temporary file: {error.strerror}", None, remedy
            ) from None

    def load(self, connection: duckdb.DuckDBPyConnection, store: str) -> list[str]:
        """A query for each set of columns."""
        queries = []
        for number, (types, path) in enumerate(self.files.items()):
            source = csv_source([path], dict(types), "header = false, delim = ','")
            table = quote(f"{store} {number}")
            connection.execute(f"CREATE TABLE {table} AS FROM {source}")
            queries.append(f"FROM {table}")
        return queries

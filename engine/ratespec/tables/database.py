"""Moving tables in and out of DuckDB."""

from __future__ import annotations

import itertools
import os
import tempfile
import uuid
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import duckdb
import numpy as np

from ratespec.tables.cells import decode_all
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import SQL_MACROS
from ratespec.tables.sql import SQL_TYPES, quote
from ratespec.tables.texts import encode_texts
from ratespec.tables.types import Array, Schema, Type

_TO_CELL = {"date": "CAST({} - DATE '1970-01-01' AS DOUBLE)", "time": "epoch({})"}
_FROM_CELL = {
    "date": "DATE '1970-01-01' + CAST({} AS INTEGER)",
    "time": "TIME '00:00' + to_microseconds(CAST({} * 1e6 AS BIGINT))",
}

_DISABLED_OPTIMIZERS = (
    # Pushing a filter down copies each derived column's whole expression into it, so that a chain
    # of steps is computed many times over.
    "filter_pushdown, filter_pullup, cte_filter_pusher",
    # Joins are written with the small side on the right, which DuckDB's estimates get wrong.
    "join_order, build_side_probe_side",
    # These skip steps that lead to no rows, so a rule's failure would depend on other days' data.
    "statistics_propagation, empty_result_pullup",
)
# With `temp` first, DuckDB refuses to create anything that other connections would see.
_OWN_SETTINGS = "SET enable_progress_bar = false; SET search_path = 'temp.main,memory.main'"


class Database:
    """A private connection to an in-memory DuckDB, which never installs or loads an extension.

    Its tables, views and macros are created as TEMP and end with it. Change a setting only with
    SET SESSION, since the connections of a process share one running DuckDB.
    """

    def __init__(self, threads: int | None = None, macros: str = "") -> None:
        # DuckDB starts up on another core while the specs are read.
        opener = ThreadPoolExecutor(1)
        self._opened = opener.submit(_connect, threads, macros)
        opener.shutdown(wait=False)
        self._numbers = itertools.count(1)

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        return self._opened.result()

    def new_name(self, stem: str) -> str:
        """A quoted name that no table in this database has yet."""
        return quote(f"{stem}_{next(self._numbers)}")

    def store(self, stem: str, query: str) -> str:
        """Run a query into a new table, and give that table's name."""
        name = self.new_name(stem)
        # No result depends on row order, but reading a file does.
        self.connection.execute("SET SESSION preserve_insertion_order = false")
        try:
            self.connection.execute(f"CREATE TEMP TABLE {name} AS {query}")
        finally:
            self.connection.execute("SET SESSION preserve_insertion_order = true")
        return name

    def drop(self, name: str) -> None:
        self.connection.execute(f"DROP TABLE {name}")

    def fetch(self, relation: str, schema: Schema) -> Frame:
        """Read the schema's columns from a table or a bracketed query."""
        columns = [f"{_cell_sql(name, column)} AS {quote(name)}" for name, column in schema.items()]
        fetched = self.connection.execute(f"SELECT {', '.join(columns)} FROM {relation}")
        arrays = {
            name: _cells(values, schema[name].is_text)
            for name, values in fetched.fetchnumpy().items()
        }
        return Frame(arrays, len(next(iter(arrays.values()))))

    def send(self, stem: str, frame: Frame, schema: Schema) -> str:
        """Copy a frame into a new table, and give that table's name."""
        arrays = {
            name: np.array(decode_all(frame[name], column), object)
            if column.is_text
            else np.ascontiguousarray(frame[name])
            for name, column in schema.items()
        }
        columns = [
            f"CAST({_FROM_CELL.get(column.kind, '{}').format(quote(name))} "
            f"AS {SQL_TYPES[column.kind]}) AS {quote(name)}"
            for name, column in schema.items()
        ]
        self.connection.register("incoming", arrays)
        try:
            return self.store(stem, f"SELECT {', '.join(columns)} FROM incoming")
        finally:
            self.connection.unregister("incoming")


def _connect(threads: int | None, macros: str) -> duckdb.DuckDBPyConnection:
    return _started(os.getpid(), threads, macros).cursor().execute(_OWN_SETTINGS)


@cache  # starting DuckDB takes as long as a small run
def _started(process: int, threads: int | None, macros: str) -> duckdb.DuckDBPyConnection:
    """A running DuckDB. A forked process needs its own, because a copy would lack its threads."""
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "enable_external_file_cache": False,  # a file may change between two runs
        "disabled_optimizers": ", ".join(_DISABLED_OPTIMIZERS),
        "python_enable_replacements": False,
        # DuckDB makes this folder only if memory runs short. Its default is in the working folder.
        "temp_directory": os.path.join(tempfile.gettempdir(), f"ratespec-{uuid.uuid4().hex}"),
    }
    connection = duckdb.connect(config=config | ({"threads": threads} if threads else {}))
    return connection.execute(SQL_MACROS + macros)


def _cell_sql(name: str, column: Type) -> str:
    if column.is_text:
        return f"CAST({quote(name)} AS VARCHAR)"
    number = _TO_CELL.get(column.kind, "CAST({} AS DOUBLE)").format(quote(name))
    return f"coalesce({number}, CAST('NaN' AS DOUBLE))"


def _cells(values: Any, is_text: bool) -> Array:
    cells: Array = encode_texts(values.tolist()) if is_text else values
    return cells

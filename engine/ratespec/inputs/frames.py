"""Tables that are given in memory. Each becomes a Parquet file, and so gets a file's checks."""

from __future__ import annotations

from collections import Counter
from typing import Any

import duckdb

from ratespec.errors import Argument, UsageError
from ratespec.files import FRAME_FOLDER, ScratchFolder
from ratespec.tables.database import Database
from ratespec.tables.sql import literal
from ratespec.tables.table import Table


class FrameFile:
    """A copy of a pandas, polars or Arrow table. Its file lasts as long as this object."""

    def __init__(self, frame: object, argument: Argument) -> None:
        if argument.key is not None and not argument.key.isidentifier():
            raise UsageError("is not the name of a table", argument, "Write it like cd_trades.")
        stem = f"{argument.name}.{argument.key}" if argument.key else argument.name
        self._folder = ScratchFolder(FRAME_FOLDER)
        self.path = self._folder.path / f"{stem}.parquet"
        database = Database()
        try:
            rows = _register(database, frame, argument)
            target = literal(str(self.path))
            database.connection.execute(f"COPY {rows} TO {target} (FORMAT parquet)")
        except duckdb.Error as error:
            cause = f"cannot be read as a table ({str(error).splitlines()[0][:200]})"
            raise UsageError(cause, argument, "Give each column one plain type.") from None
        finally:
            database.connection.close()


def _register(database: Database, frame: Any, argument: Argument) -> str:
    """Make a table known to DuckDB, and give its name there."""
    if isinstance(frame, Table):
        frame = frame.select(frame.columns)
        return database.send("rows", frame.frame, frame.schema)
    library = type(frame).__module__.partition(".")[0]
    if library == "polars" and hasattr(frame, "collect"):
        frame = frame.collect()
    if library == "pandas" and hasattr(frame, "columns"):
        frame = _with_index_as_columns(frame)
        # DuckDB would take a column's type from a sample, and then round or refuse other cells.
        database.connection.execute(f"SET SESSION pandas_analyze_sample = {max(len(frame), 1)}")
    elif not hasattr(frame, "__arrow_c_stream__") or library == "pandas":
        cause = f"is a {type(frame).__name__}, not a table"
        raise UsageError(cause, argument, "Give a path, or a pandas, polars or Arrow table.")
    _refuse_repeated_names(frame, argument)
    database.connection.register("given", _Stream(frame) if library == "polars" else frame)
    return "given"


class _Stream:
    """Hides a polars table's class, for which DuckDB would ask for pyarrow."""

    def __init__(self, frame: Any) -> None:
        self.__arrow_c_stream__ = frame.__arrow_c_stream__


def _with_index_as_columns(frame: Any) -> Any:
    """A named index, such as the date, is data. Row numbers are not."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(named) if named else frame).rename(columns=str)


def _refuse_repeated_names(frame: Any, argument: Argument) -> None:
    """DuckDB would rename the second, and the first would be read without a word."""
    names = getattr(frame, "column_names", None) or list(getattr(frame, "columns", []))
    for name, count in Counter(str(name).lower() for name in names).items():
        if count > 1:
            raise UsageError(f"has {count} columns called '{name}'", argument, "Keep one of them.")

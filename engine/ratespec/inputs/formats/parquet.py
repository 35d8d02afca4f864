"""Parquet, through DuckDB."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import duckdb

from ratespec.errors import RatespecError
from ratespec.inputs.formats.sheet import Sheet, file_error
from ratespec.inputs.sql import path_list
from ratespec.parsing.cells import Row
from ratespec.tables.sql import quote


def parquet_source(paths: list[Path]) -> str:
    return f"read_parquet({path_list(paths)}, hive_partitioning = false)"


def is_numeric(sql_type: str) -> bool:
    return (
        sql_type in ("DOUBLE", "FLOAT")
        or sql_type.endswith(("INT", "INTEGER"))
        or (sql_type.startswith("DECIMAL") and sql_type.endswith(")"))
    )


def as_double(column: str, sql_type: str) -> str:
    """SQL for a column as DOUBLE. A FLOAT goes through text, or 6.52 would be 6.5199999809."""
    return f"{column}::VARCHAR::DOUBLE" if sql_type == "FLOAT" else f"{column}::DOUBLE"


def parquet_sheet(path: Path, connection: duckdb.DuckDBPyConnection) -> Sheet:
    source = parquet_source([path])
    try:
        described = connection.execute(f"DESCRIBE FROM {source}").fetchall()
    except duckdb.Error as error:
        raise _damaged(path, error) from None
    names, types = [row[0] for row in described], [row[1] for row in described]

    def rows() -> Iterator[Row]:
        yield 0, list(names)
        cells = ", ".join(map(_cell, map(quote, names), types))
        try:
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT file_row_number + 1, {cells} FROM {source}")
                while batch := cursor.fetchmany(10_000):
                    for number, *row in batch:
                        yield number, ["" if cell is None or cell != cell else cell for cell in row]
        except duckdb.Error as error:
            raise _damaged(path, error) from None

    sheet = Sheet("Parquet", rows, types=types)
    sheet.head = [(0, list(names))]
    return sheet


def _cell(column: str, sql_type: str) -> str:
    if sql_type == "TIMESTAMP WITH TIME ZONE":
        return f"make_timestamp(epoch_us({column}))::VARCHAR || 'Z'"
    return as_double(column, sql_type) if is_numeric(sql_type) else f"{column}::VARCHAR"


def _damaged(path: Path, error: duckdb.Error) -> RatespecError:
    cause = f"cannot be read as Parquet ({str(error).splitlines()[0][:200]})"
    return file_error(path, cause, "It may be cut short: write or download it again.")

"""Files to one typed table in DuckDB."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from ratespec.inputs.options import ReadOptions
from ratespec.spec.input_table import InputTable

ROWS_PER_FILE = 10**10
SQL_TYPES = {
    "number": "DOUBLE",
    "integer": "DOUBLE",
    "text": "VARCHAR",
    "date": "DATE",
    "time": "TIME",
    "boolean": "BOOLEAN",
}


@dataclass
class TableRead:
    """What was found while reading a table."""

    absent: frozenset[str]
    files: tuple[Path, ...]
    warnings: list[str] = field(default_factory=list)


def read_table(
    connection: duckdb.DuckDBPyConnection,
    relation: str,
    name: str,
    declaration: InputTable,
    files: list[Path],
    options: ReadOptions,
    *,
    first_file: int = 0,
    extras: bool = False,
) -> TableRead:
    """Create `relation` from `files`, with every declared column and `_row`."""
    types = {key: SQL_TYPES[column.type] for key, column in declaration.columns.items()}
    listed = ", ".join(f'"{key}" {kind}' for key, kind in types.items())
    connection.execute(f'CREATE OR REPLACE TABLE "{relation}" ({listed}, _row BIGINT)')
    absent = set(types)
    for index, file in enumerate(files, first_file):
        path = str(file).replace("'", "''")
        if file.suffix == ".parquet":
            source, first = f"read_parquet('{path}')", 0
        else:
            source, first = f"read_csv('{path}', all_varchar=true, header=true)", 1
        present = [key for key in connection.sql(f"FROM {source}").columns if key in types]
        absent -= set(present)
        cells = ", ".join(f'"{key}"::{types[key]} AS "{key}"' for key in present)
        row = f"{index * ROWS_PER_FILE + first} + row_number() OVER () AS _row"
        connection.execute(f'INSERT INTO "{relation}" BY NAME SELECT {cells}, {row} FROM {source}')
    return TableRead(frozenset(absent), tuple(files))

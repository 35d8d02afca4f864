"""Files and declared types as SQL."""

from __future__ import annotations

import glob
import os
from pathlib import Path

from ratespec.spec.input_table import InputColumn
from ratespec.tables.sql import SQL_TYPES, literal

ROWS_PER_FILE = 10**10  # `_row` is the file's number times this, plus the row's


def sql_type(column: InputColumn) -> str:
    return SQL_TYPES["number" if column.type == "integer" else column.type]


def path_list(paths: list[Path]) -> str:
    """Paths as an SQL list: absolute, so that none is taken for a URL, and with * ? [ escaped."""
    names = (os.fsencode(path.absolute()).decode("utf-8", "replace") for path in paths)
    return f"[{', '.join(literal(glob.escape(name)) for name in names)}]"


def csv_source(paths: list[Path], types: dict[str, str], settings: str) -> str:
    """A scan of CSV files in which DuckDB guesses nothing."""
    columns = ", ".join(f"{literal(name)}: '{kind}'" for name, kind in types.items())
    return (
        f"read_csv({path_list(paths)}, columns = {{{columns}}}, auto_detect = false, "
        f"""quote = '"', escape = '"', compression = 'none', hive_partitioning = false, """
        f"{settings})"
    )

"""Users' files to typed tables."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from ratespec.inputs.options import ReadOptions

if TYPE_CHECKING:
    from ratespec.inputs.find import files_at, find_files
    from ratespec.inputs.sql import ROWS_PER_FILE
    from ratespec.inputs.table import TableRead, read_table

__all__ = ["ROWS_PER_FILE", "ReadOptions", "TableRead", "files_at", "find_files", "read_table"]
_HOMES = {"files_at": "find", "find_files": "find", "ROWS_PER_FILE": "sql"}


def __getattr__(name: str) -> object:
    """Load DuckDB only for commands that read data."""
    if name not in __all__:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'table')}"), name)

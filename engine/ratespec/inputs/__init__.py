"""Users' files to typed tables."""

from ratespec.inputs.find import files_at, find_files
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.table import ROWS_PER_FILE, TableRead, read_table

__all__ = ["ROWS_PER_FILE", "ReadOptions", "TableRead", "files_at", "find_files", "read_table"]

"""Writing files whole or not at all."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

from ratespec.errors import mistake
from ratespec.files_read import was_read
from ratespec.report.text import csv_text, json_text
from ratespec.tables.database import Database
from ratespec.tables.sql_text import literal
from ratespec.tables.table import Table

TABLE_ENDINGS = (".csv", ".json", ".parquet")
_LEDGER_START = b"SQLite format 3\0"


def check_writable(folder: Path) -> None:
    """Refuse, before any long work, a folder that could not be made or written in."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise mistake("is a file, where a folder is needed", str(nearest), "Choose another path.")
    if not os.access(nearest, os.W_OK):
        raise mistake("cannot be written in", str(nearest), "Choose another folder.")


def check_replaceable(path: Path) -> None:
    """No result takes the place of what it was made from, or of a ledger."""
    remedy = "Nothing was written. Choose another path."
    if was_read(path):
        raise mistake("would be overwritten, but this command reads it", str(path), remedy)
    if _is_standard_output(path):
        raise mistake("would be overwritten, but standard output goes to it", str(path), remedy)
    if path.is_file() and os.access(path, os.R_OK):
        with path.open("rb") as file:
            if file.read(len(_LEDGER_START)) == _LEDGER_START:
                cause = "would be overwritten, but is a ledger or another database"
                raise mistake(cause, str(path), remedy)


def check_distinct(outputs: Iterable[Path]) -> None:
    """Refuse two files to be written that are one file, or of which one lies within the other."""
    for one, other in combinations(outputs, 2):
        # Many disks ignore letter case, and a file that is not there yet cannot be asked.
        ours, theirs = (Path(os.path.realpath(path).casefold()) for path in (one, other))
        is_linked = one.exists() and other.exists() and one.samefile(other)
        if is_linked or ours.is_relative_to(theirs) or theirs.is_relative_to(ours):
            remedy = "Nothing was written. Give each output a path of its own."
            raise mistake(f"would overwrite another output, {one}", str(other), remedy)


def _is_standard_output(path: Path) -> bool:
    with suppress(OSError, ValueError):  # standard output need not be a file at all
        return path.is_file() and os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    return False


@contextmanager
def replacing(path: Path, *, is_update: bool = False) -> Iterator[Path]:
    """A scratch path that takes `path`'s place only once it is complete.

    Only an update, which is meant to rewrite a file, may replace one that the command has read.
    """
    if not is_update:
        check_replaceable(path)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check the folder and its free space, and close the file if it is open."
        raise mistake(f"cannot be written: {error.strerror or error}", str(path), remedy) from None


def write_text(path: Path, text: str, *, is_update: bool = False) -> None:
    with replacing(path, is_update=is_update) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def check_table_path(path: Path) -> None:
    if path.suffix.lower() not in TABLE_ENDINGS:
        remedy = "Use .csv, .json or .parquet."
        raise mistake(f"cannot write '{path.suffix}' files here", str(path), remedy)
    check_writable(path.parent)


def write_table(path: Path, table: Table) -> None:
    """One table as CSV, JSON or Parquet, by the path's ending."""
    check_table_path(path)
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        _write_parquet(path, table.select(table.columns))
    else:
        write_text(path, csv_text(table) if suffix == ".csv" else json_text(table))


def _write_parquet(path: Path, table: Table) -> None:
    import duckdb

    database = Database()
    relation = database.send("rows", table.frame, table.schema)
    with replacing(path) as scratch:
        try:
            database.connection.execute(
                f"COPY {relation} TO {literal(str(scratch))} (FORMAT parquet)"
            )
        except duckdb.IOException as error:
            raise OSError(str(error)) from None

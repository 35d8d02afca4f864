"""Opening the ledger's file, to read it or to add to it in one transaction."""

from __future__ import annotations

import os
import re
import sqlite3
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TypeVar

from ratespec.errors import LedgerError, RatespecError
from ratespec.ledger.store import NO_HASH, LedgerStore, damaged

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"RSPC")
SCHEMA = (
    "CREATE TABLE records (number INTEGER PRIMARY KEY, benchmark TEXT NOT NULL, "
    "date TEXT NOT NULL, body TEXT NOT NULL, hash TEXT NOT NULL)",
    "CREATE INDEX records_by_day ON records (benchmark, date)",
    "CREATE TABLE contents (hash TEXT NOT NULL PRIMARY KEY, zlib BLOB NOT NULL)",
    "CREATE TABLE head (records INTEGER NOT NULL, hash TEXT NOT NULL)",
)
WAIT_SECONDS = 120  # for another publisher to finish
_NOT_A_LEDGER = "Give the file that `ratespec publish` made, or a new name to start one."

Done = TypeVar("Done")


@contextmanager
def reading(path: Path) -> Iterator[LedgerStore]:
    """Records are never changed, so a reader holds no lock while it works."""
    with _explained(path), closing(_open(path)) as connection:
        connection.execute("PRAGMA query_only = true")
        yield LedgerStore(connection, path)


def write(path: Path, work: Callable[[LedgerStore], Done], *, create: bool = False) -> Done:
    """Store all that `work` appends, or none of it. It runs twice if two start one ledger."""
    with _explained(path):
        if create and not path.exists():
            if not path.parent.is_dir():
                remedy = "Check the path. To start a new ledger there, make the folder first."
                raise LedgerError(f"there is no folder {path.parent}", str(path), remedy)
            scratch = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
            try:
                done = _start(scratch, path, work)
                if _take_name(scratch, path.resolve()):
                    return done
            except RatespecError as error:
                raise _on_a_new_ledger(error, path) from None
            finally:
                scratch.unlink(missing_ok=True)
        with closing(_open(path)) as connection:
            return _transact(connection, path, work)


def _start(scratch: Path, path: Path, work: Callable[[LedgerStore], Done]) -> Done:
    """A new ledger gets its name only once it holds its first day."""
    with closing(sqlite3.connect(scratch, isolation_level=None)) as connection:
        connection.execute("PRAGMA journal_mode = MEMORY")
        marks = (f"PRAGMA application_id = {APPLICATION_ID}", f"PRAGMA user_version = {FORMAT}")
        head = f"INSERT INTO head VALUES (0, '{NO_HASH}')"
        connection.executescript(";".join(["BEGIN", *marks, *SCHEMA, head, "COMMIT"]))
        return _transact(connection, path, work)


def _on_a_new_ledger(error: RatespecError, path: Path) -> RatespecError:
    """A mistyped path shows itself as a lack of history."""
    *others, last = error.problems
    hint = f"{path} does not exist, so this would start a new ledger, with no earlier days."
    error.problems = (*others, replace(last, remedy=f"{last.remedy}\n  {hint}".strip()))
    return error


def _take_name(scratch: Path, path: Path) -> bool:
    try:
        os.link(scratch, path)  # unlike a rename, this never replaces another publisher's file
    except OSError:
        if path.exists():
            return False
        scratch.rename(path)  # a file system without links
    with suppress(OSError):  # not every system can flush a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    return True


def _transact(
    connection: sqlite3.Connection, path: Path, work: Callable[[LedgerStore], Done]
) -> Done:
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA cache_spill = 50000")  # pages; readers wait once they spill
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        ledger = LedgerStore(connection, path)
        ledger.check_ends()
        return work(ledger)


def sqlite_address(path: PurePath) -> str:
    """An absolute path as a URI. SQLite refuses a host, so a network path's goes in the path."""
    return re.sub("^file://(?!/)", "file:////", path.as_uri())


def _open(path: Path) -> sqlite3.Connection:
    if not path.is_file():
        cause = "is not a ledger file" if path.exists() else "there is no such ledger"
        raise LedgerError(cause, str(path), "Check the path. `ratespec publish` starts a ledger.")
    # Even a reader asks to write, so that it can undo what a killed publisher left half done.
    address = f"{sqlite_address(path.resolve())}?mode=rw"
    connection = sqlite3.connect(address, WAIT_SECONDS, isolation_level=None, uri=True)
    try:
        _check_format(connection, path)
    except BaseException:
        connection.close()
        raise
    return connection


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
        raise LedgerError("is not a ratespec ledger", str(path), _NOT_A_LEDGER)
    (found,) = connection.execute("PRAGMA user_version").fetchone()
    if found > FORMAT:
        cause = f"is in ledger format {found}, and this release reads up to format {FORMAT}"
        raise LedgerError(cause, str(path), "Upgrade ratespec.")
    query = "SELECT CAST(sql AS BLOB) FROM sqlite_master WHERE name NOT LIKE 'sqlite%'"
    layout = set()
    with suppress(UnicodeDecodeError):  # SQLite's complaint quotes the damaged bytes
        layout = {sql for (sql,) in connection.execute(query)}
    if found != FORMAT or layout != {sql.encode() for sql in SCHEMA}:
        raise damaged(path, f"its tables are not those of ledger format {FORMAT}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        if isinstance(error, sqlite3.ProgrammingError):
            raise
        raise _in_plain_words(error, path) from None


def _in_plain_words(error: sqlite3.DatabaseError, path: Path) -> RatespecError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_NOTADB:
        return LedgerError("is not a ratespec ledger", str(path), _NOT_A_LEDGER)
    if code == sqlite3.SQLITE_BUSY:
        cause = f"another command has held it for {WAIT_SECONDS} seconds, so nothing was done"
        return LedgerError(cause, str(path), "Try again when that command has finished.")
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        cause = f"the disk is full or failing ({error}), so nothing was stored"
        return LedgerError(cause, str(path), "Free some space, and run the command again.")
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
        return LedgerError(
            str(error), str(path), "Check your rights to the file and to its folder."
        )
    return damaged(path, str(error))

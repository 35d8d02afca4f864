"""The ledger's SQLite file. Whatever is read from it is checked against its hash."""

from __future__ import annotations

import datetime as dt
import json
import os
import re
import sqlite3
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path, PurePath
from typing import Any, TypeVar

from ratespec.errors import LedgerDamagedError, LedgerError, RatespecError
from ratespec.ledger.records import Record, pack_table, parse_record, sha256, to_json, unpack_table
from ratespec.tables.table import Table

NO_HASH = "0" * 64  # what the first record follows
_TABLES_HELD = 4096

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

T = TypeVar("T")


def damaged(path: Path, cause: str) -> LedgerDamagedError:
    remedy = "The ledger is damaged. Keep this file as it is, and restore a copy that verifies."
    return LedgerDamagedError(cause, str(path), remedy)


def _bytes_of(column: str, kind: str = "text") -> str:
    """SQL for a column's bytes. It is null if the type has changed, as searches then miss it."""
    return f"CASE typeof({column}) WHEN '{kind}' THEN CAST({column} AS BLOB) END"


class LedgerStore:
    """The ledger as it stood when it was opened, with whatever has been appended here since."""

    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self.connection, self.path = connection, path
        self.table = lru_cache(_TABLES_HELD)(self._table)
        self._added: list[str] = []
        heads = connection.execute(f"SELECT records, {_bytes_of('hash')} FROM head").fetchall()
        if len(heads) != 1 or not isinstance(heads[0][0], int) or not heads[0][1]:
            raise damaged(path, "its head, which counts the records, is altered or missing")
        self.size: int = heads[0][0]
        self.head: str = heads[0][1].decode(errors="replace")

    def records(self, condition: str = "true", *values: object) -> Iterator[Record]:
        """The records that meet a condition: SQL over number, benchmark and date, and any order."""
        return (record for record, _ in self._checked(condition, values))

    def chain(self) -> Iterator[tuple[Record, str]]:
        """Every record with its hash, in order. The first break raises `LedgerDamagedError`."""
        number, previous = 0, NO_HASH
        for record, digest in self._checked("true ORDER BY number", ()):
            number += 1
            if record.number != number:
                raise damaged(self.path, f"record {number} is missing")
            if record.previous != previous:
                cause = f"record {max(number - 1, 1)} is altered: the chain breaks after it"
                raise damaged(self.path, cause)
            previous = digest
            yield record, digest
        if number < self.size:
            raise damaged(self.path, f"record {number + 1} is missing, of {self.size}")
        if previous != self.head:
            raise damaged(self.path, f"record {number} is altered, or else the head is")

    def check_ends(self) -> None:
        """Check quickly that no record is gone. The whole chain is walked only if one is."""
        (count,) = self.connection.execute("SELECT count(*) FROM records").fetchone()
        last = [digest for _, digest in self._checked("number = ?", (self.size,))] or [NO_HASH]
        if (count, last[0]) != (self.size, self.head):
            list(self.chain())
            raise damaged(self.path, f"it has {count} records, but its head counts {self.size}")

    def append(self, record: Record) -> Record:
        record = replace(
            record, number=self.size + 1, at=self._time, previous=self.head, adds=self._added
        )
        body = record.body()
        self.size, self.head, self._added = record.number, sha256(body.encode()), []
        row = (record.number, record.benchmark, record.date.isoformat(), body, self.head)
        self.connection.execute("INSERT INTO records VALUES (?, ?, ?, ?, ?)", row)
        self.connection.execute("UPDATE head SET records = ?, hash = ?", (self.size, self.head))
        return record

    def put(self, content: bytes) -> str:
        """Store content if it is new, and return its hash. The next record lists it in `adds`."""
        digest = sha256(content)
        if self._stored(digest) is None:
            row = (digest, zlib.compress(content))
            self.connection.execute("INSERT INTO contents VALUES (?, ?)", row)
            self._added.append(digest)
        else:
            self.get(digest)  # a new record must not lean on content that has gone bad
        return digest

    def get(self, digest: str) -> bytes:
        stored = self._stored(digest)
        if stored is None:
            raise damaged(self.path, f"the content {digest[:12]} is missing")
        reader = zlib.decompressobj()
        try:
            content = reader.decompress(stored)
        except zlib.error:
            content = b""
        if not reader.eof or reader.unused_data or sha256(content) != digest:
            raise damaged(self.path, f"the content {digest[:12]} is altered")
        return content

    def put_json(self, value: Any) -> str:
        return self.put(to_json(value))

    def get_json(self, digest: str) -> Any:
        return json.loads(self.get(digest))

    def put_table(self, table: Table) -> str:
        return self.put(pack_table(table))

    def _table(self, digest: str) -> Table:
        return unpack_table(self.get(digest))

    def _stored(self, digest: str) -> bytes | None:
        query = f"SELECT {_bytes_of('zlib', 'blob')} FROM contents WHERE hash = ?"
        row = self.connection.execute(query, (digest,)).fetchone()
        return None if row is None else row[0] or b""

    def _checked(self, condition: str, values: tuple[object, ...]) -> Iterator[tuple[Record, str]]:
        texts = ", ".join(map(_bytes_of, ("body", "benchmark", "date", "hash")))
        query = f"SELECT number, {texts} FROM records WHERE +number <= ? AND {condition}"
        for number, body, *columns in self.connection.execute(query, (self.size, *values)):
            try:
                record, digest = parse_record(body), sha256(body)
            except (ValueError, TypeError, KeyError):
                raise damaged(self.path, f"record {number} is altered") from None
            expected = [str(text).encode() for text in (record.benchmark, record.date, digest)]
            if (number, columns) != (record.number, expected):
                raise damaged(self.path, f"record {number} ({record.label}) is altered")
            yield record, digest

    @cached_property
    def _time(self) -> str:
        """One time for all that is stored together. It never runs back, even if the clock does."""
        now = dt.datetime.now(dt.UTC).isoformat(timespec="microseconds")
        return max([now, *(record.at for record in self.records("number = ?", self.size))])


@contextmanager
def reading(path: Path) -> Iterator[LedgerStore]:
    """Open a ledger to read it. No lock is held, since records are never changed."""
    with _sqlite_errors(path), closing(_open(path)) as connection:
        connection.execute("PRAGMA query_only = true")
        yield LedgerStore(connection, path)


def write(path: Path, work: Callable[[LedgerStore], T], *, create: bool = False) -> T:
    """Store all that `work` appends, or none of it. It runs twice if two start one ledger."""
    with _sqlite_errors(path):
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


def _start(scratch: Path, path: Path, work: Callable[[LedgerStore], T]) -> T:
    """Build a new ledger in a scratch file, which gets its name once it holds its first day."""
    with closing(sqlite3.connect(scratch, isolation_level=None)) as connection:
        connection.execute("PRAGMA journal_mode = MEMORY")
        marks = (f"PRAGMA application_id = {APPLICATION_ID}", f"PRAGMA user_version = {FORMAT}")
        head = f"INSERT INTO head VALUES (0, '{NO_HASH}')"
        connection.executescript(";".join(["BEGIN", *marks, *SCHEMA, head, "COMMIT"]))
        return _transact(connection, path, work)


def _on_a_new_ledger(error: RatespecError, path: Path) -> RatespecError:
    """Add that the ledger is new, since a mistyped path looks like a lack of history."""
    *others, last = error.problems
    hint = f"{path} does not exist, so this would start a new ledger, with no earlier days."
    error.problems = (*others, replace(last, remedy=f"{last.remedy}\n  {hint}".strip()))
    return error


def _take_name(scratch: Path, path: Path) -> bool:
    """Give the scratch file the ledger's name. False if another publisher got there first."""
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


def _transact(connection: sqlite3.Connection, path: Path, work: Callable[[LedgerStore], T]) -> T:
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
def _sqlite_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        if isinstance(error, sqlite3.ProgrammingError):
            raise
        raise _ledger_error(error, path) from None


def _ledger_error(error: sqlite3.DatabaseError, path: Path) -> RatespecError:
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

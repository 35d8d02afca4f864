"""Records and content in an open ledger. Whatever is read is checked against its hash."""

from __future__ import annotations

import datetime as dt
import json
import sqlite3
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ratespec.errors import LedgerDamagedError
from ratespec.ledger.packing import pack_table, unpack_table
from ratespec.ledger.records import Record, parse_record, sha256, to_json
from ratespec.tables.table import Table

NO_HASH = "0" * 64  # what the first record follows
_TABLES_HELD = 4096


def damaged(path: Path, cause: str) -> LedgerDamagedError:
    remedy = "The ledger is damaged. Keep this file as it is, and restore a copy that verifies."
    return LedgerDamagedError(cause, str(path), remedy)


def _bytes_of(column: str, kind: str = "text") -> str:
    """Null if its type has changed, since SQLite's searches would then pass it by."""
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
        """`condition` is SQL over number, benchmark and date, and may end with an order."""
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
        """A quick test that no record is gone. Only if it fails is the whole chain walked."""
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
        """Store content once. The next record to be appended answers for it."""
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

"""Check that nothing in a ledger has been altered or removed."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from ratespec.errors import Argument, LedgerDamagedError, UsageError
from ratespec.ledger.store import LedgerStore, damaged, reading


@dataclass(frozen=True)
class Verified:
    records: int
    head: str
    kept_at: int | None  # the record that a kept head hash belongs to


def verify(path: Path, kept_head: str | None = None) -> Verified:
    """Check every record and all content. Raises `LedgerDamagedError` at the first fault."""
    if kept_head is not None and not re.fullmatch("[0-9a-f]{64}", kept_head):
        cause = f"'{kept_head}' is not a head hash"
        raise UsageError(cause, Argument("head"), "Give all of its 64 characters.")
    with reading(path) as opened:
        opened.connection.execute("BEGIN")  # the counts below need the file to hold still
        ledger = LedgerStore(opened.connection, path)
        kept_at, contents = None, 0
        for record, digest in ledger.chain():
            kept_at = record.number if digest == kept_head else kept_at
            contents += len(record.adds)
            try:
                for added in record.adds:
                    ledger.get(added)
            except LedgerDamagedError as error:
                cause = f"record {record.number} ({record.label}): {error.problems[0].cause}"
                raise damaged(path, cause) from None
        ledger.check_ends()
        if ledger.connection.execute("SELECT count(*) FROM contents").fetchone() != (contents,):
            cause = (
                f"record {ledger.size + 1} is missing, or content was added that no record lists"
            )
            raise damaged(path, cause)
        (finding,) = ledger.connection.execute("PRAGMA integrity_check(1)").fetchone()
        if finding != "ok":
            raise damaged(path, f"SQLite finds a fault: {finding}")
    if kept_head and kept_at is None:
        cause = (
            f"none of its {ledger.size} records has the kept head hash: "
            "later records were removed, or the ledger was rewritten, or it is another ledger"
        )
        raise damaged(path, cause)
    return Verified(ledger.size, ledger.head, kept_at)

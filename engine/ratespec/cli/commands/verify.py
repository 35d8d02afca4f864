from __future__ import annotations

import re
from typing import Annotated

import typer

from ratespec.cli import ledger_options as shared
from ratespec.cli.console import CHECK_FAILED
from ratespec.errors import mistake
from ratespec.ledger.store import Damaged
from ratespec.ledger.verify import verify


def command(
    ledger: shared.Ledger,
    head: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="A head hash kept from earlier, which must still hold."),
    ] = None,
) -> None:
    """Check that nothing stored has been altered or removed, and print the head hash."""
    kept = None if head is None else head.strip().lower()
    if kept is not None and not re.fullmatch("[0-9a-f]{64}", kept):
        raise mistake(f"'{head}' is not a head hash", "--head", "Give all of its 64 characters.")
    try:
        verified = verify(ledger, kept)
    except Damaged as error:
        print(f"FAILED: {error}")
        raise typer.Exit(CHECK_FAILED) from None
    print(f"ok: {verified.records:,} record{'s' * (verified.records != 1)}")
    if verified.kept_at:
        print(f"the kept head is that of record {verified.kept_at:,}")
    print(f"head {verified.head}")

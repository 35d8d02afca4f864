"""What `publish`, `restate`, `override`, `verify` and `replay` say."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from ratespec.errors import LedgerDamagedError
from ratespec.files import shell_path
from ratespec.ledger.differences import Difference, differences_table
from ratespec.ledger.impact import LaterEffects
from ratespec.ledger.publisher import Publication
from ratespec.ledger.replay import Replayed
from ratespec.ledger.verify import Verified
from ratespec.render.terminal import table_text
from ratespec.reports.output_grids import output_text
from ratespec.reports.report import Report, text_of_lines
from ratespec.words import counted

_ROWS_SHOWN = 40
_VERBS = {"opening": "stored the opening history of", "publish": "published"}


def publish_report(path: Path, benchmark: str, done: Publication, *, one_day: bool) -> Report:
    """Report the days that were stored. For a single day, show its values too."""
    summary = list(_published_lines(path, benchmark, done))

    def text() -> str:
        if not (done.values and one_day):
            return text_of_lines(summary)
        output, table = done.values
        return text_of_lines([output_text(table, output, f"{benchmark} {output.name}"), *summary])

    return Report(
        name=benchmark,
        title=f"Publication of {benchmark}",
        text=text,
        tables={done.values[0].name: done.values[1]} if done.values else {},
        summary=summary,
        warnings=done.warnings,
        notes=done.notes,
    )


def _published_lines(path: Path, benchmark: str, done: Publication) -> Iterator[str]:
    if done.is_new_ledger:
        yield f"started a new ledger, {path}"
    verbs = {record.date: _VERBS[record.kind] for record in done.stored}
    verbs |= dict.fromkeys(done.unchanged, "already published from these inputs:")
    for (verb, version), days in groupby(sorted(verbs), lambda d: (verbs[d], done.versions[d])):
        dates = list(days)
        yield f"{verb} {benchmark}@{version}{',' if len(dates) > 1 else ''} {_span(dates)}"
    yield f"head {done.head}"


def revision_report(
    path: Path, benchmark: str, done: Publication, changes: list[Difference], impact: LaterEffects
) -> Report:
    """Report what a restatement or an override changed, and what else would have differed."""
    stored, advice = list(_stored_lines(benchmark, done)), list(_advice(path, impact))
    tables: list[str] = []
    if done.stored:
        tables += _some_rows(changes, "Changed:", "No published value changes.")
    if impact.differences or (impact.later and not impact.stale and not impact.failures):
        tables += _some_rows(
            impact.differences,
            "Would have differed, but stand as published until they are restated:",
            "No value of a later day or a dependent benchmark would have differed.",
        )
    return Report(
        name="revision",
        title=f"Revision of {benchmark}",
        text=lambda: text_of_lines([*stored, *tables, *advice]),
        tables={"differences": differences_table(changes + impact.differences)},
        summary=stored + advice,
        warnings=done.warnings + [f"could not be computed again: {why}" for why in impact.failures],
        notes=done.notes,
    )


def _stored_lines(benchmark: str, done: Publication) -> Iterator[str]:
    if done.unchanged:
        yield f"{benchmark} {_span(done.unchanged)}: no change, so no new revision"
    if len(done.stored) == 1:
        yield f"stored {done.stored[0].label}"
    elif done.stored:
        yield f"stored new revisions of {benchmark}, {_span([r.date for r in done.stored])}"
    if done.stored:
        yield f"head {done.head}"


def _some_rows(differences: list[Difference], heading: str, if_none: str) -> Iterator[str]:
    yield ""
    if not differences:
        yield if_none
        return
    yield table_text(differences_table(differences[:_ROWS_SHOWN]), heading).removesuffix("\n")
    if len(differences) > _ROWS_SHOWN:
        yield f"and {len(differences) - _ROWS_SHOWN:,} more"


def _advice(path: Path, impact: LaterEffects) -> Iterator[str]:
    """Name the days that are now out of date, and the commands that restate them."""
    for name in dict.fromkeys(found.benchmark for found in impact.differences):
        dates = sorted({found.date for found in impact.differences if found.benchmark == name})
        yield f"{name} would have differed on {_span(dates)}"
    if impact.differences:
        yield "To bring the values, and the history that new days build on, into line:"
    elif impact.stale:
        yield "New days would build on workings that this has put out of date. To renew them:"
    for name, dates in impact.stale.items():
        period = f"--from {dates[0]} --to {dates[-1]}"
        yield f"  ratespec restate {name} {period} --ledger {shell_path(path)} --reason TEXT"


def _span(dates: Sequence[dt.date]) -> str:
    if len(dates) == 1:
        return str(dates[0])
    return f"{counted(len(dates), 'day')}, {dates[0]} to {dates[-1]}"


def verify_report(verified: Verified) -> Report:
    lines = [f"ok: {counted(verified.records, 'record')}"]
    if verified.kept_at:
        lines.append(f"the kept head is that of record {verified.kept_at:,}")
    return Report(
        name="verify",
        title="Verification",
        text=lambda: text_of_lines([*lines, f"head {verified.head}"]),
        record=lambda: {"ok": True, "records": verified.records, "head": verified.head},
    )


def replay_report(replayed: Replayed) -> Report:
    table, count = differences_table(replayed.differences), counted(replayed.count, "revision")
    summary = [f"ok: {count} replayed, with no difference"]
    if replayed.failures:
        summary = [*replayed.failures, f"FAILED: {len(replayed.failures):,} of {count}"]
    others = ", ".join(sorted(replayed.other_software))
    return Report(
        name="replay",
        title="Replay",
        text=lambda: (table_text(table) if len(table) else "") + text_of_lines(summary),
        tables={"differences": table},
        summary=summary,
        ok=not replayed.failures,
        notes=[f"published with {others}"] if others else [],
    )


def damage_report(error: LedgerDamagedError) -> Report:
    """Report a damaged ledger, which for `verify` and `replay` is a finding and not an error."""
    summary = [f"FAILED: {error}"]
    return Report(
        name="damage",
        title="The ledger is damaged",
        text=lambda: text_of_lines(summary),
        record=lambda: {"ok": False, "problem": str(error)},
        summary=summary,
        ok=False,
    )

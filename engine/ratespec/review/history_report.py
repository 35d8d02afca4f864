"""What `history` says: the versions, which was in force on a day, and the commits."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from ratespec.errors import RatespecError
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import broken_seals, is_unsealed, lost_versions, upstream_problems
from ratespec.report import document as parts
from ratespec.report.text import json_rows
from ratespec.review.difference import SHORT_HASH, change_record, counted, shown_change
from ratespec.review.git import Commit
from ratespec.review.history import Event, Log, read_log
from ratespec.spec.change import Change
from ratespec.spec.library import Library, Version, date_problems
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, TEXT

_COLUMNS = {
    "version": TEXT,
    "status": TEXT,
    "approved_on": DATE,
    "effective_from": DATE,
    "last_day": DATE,
    "seal": TEXT,
    "logic_hash": TEXT,
    "wording_hash": TEXT,
    "corrects": TEXT,
}


@dataclass(frozen=True)
class History:
    benchmark: str
    on: dt.date | None
    rows: list[dict[str, Any]]  # with `on`, only the version then in force
    log: Log
    warnings: list[str]

    @property
    def versions(self) -> Table:
        return table_from_rows(_COLUMNS, self.rows)


def read_history(benchmark: str, library: Library, on: dt.date | None = None) -> History:
    timeline = library.timeline(benchmark)
    problems = date_problems(timeline)
    if on and problems:
        raise RatespecError(*problems)
    warnings = [problem.cause for problem in problems + lost_versions(library, benchmark)]
    planner = Planner(library)
    rows = [_row(version, timeline, planner, warnings) for version in library.versions(benchmark)]
    log = read_log(benchmark, library)
    if on:
        dated = {version.header.version for version in timeline}
        rows = [
            row
            for row in rows
            if row["version"] in dated and row["effective_from"] <= on <= (row["last_day"] or on)
        ]
        shown = {row["version"] for row in rows}
        log = replace(log, events=[event for event in log.events if event.version in shown])
        warnings += _later_edits(log.events, on)
    return History(benchmark, on, rows, log, list(dict.fromkeys(warnings)))


def _row(
    version: Version, timeline: Sequence[Version], planner: Planner, warnings: list[str]
) -> dict[str, Any]:
    header, library = version.header, planner.library
    running = [version, *library.corrections(header)][-1]
    later = timeline[timeline.index(running) + 1 :] if running in timeline else []
    ends = [v.header.effective_from - dt.timedelta(1) for v in later if v.header.effective_from]
    row = {name: value for name, value in header if name in _COLUMNS}
    row["corrects"] = header.corrected_version
    row["last_day"] = header.effective_to or next(iter(ends), None)
    try:
        loaded = library.load(version.path).checked()
    except RatespecError as error:
        warnings.append(f"{header.label} cannot be read: {error.problems[0].cause}")
        return row
    broken = broken_seals(loaded, library)
    warnings += [problem.cause for problem in broken + upstream_problems(loaded, planner)]
    seal = "broken" if broken else "not sealed" if is_unsealed(loaded, library) else "sealed"
    return row | {
        "seal": seal if broken or header.status != "draft" else None,
        "logic_hash": loaded.logic_hash,
        "wording_hash": loaded.wording_hash,
    }


def _later_edits(events: Sequence[Event], on: dt.date) -> list[str]:
    """The files say what is now held to have been in force; git says if they said so then."""
    later = [
        event
        for event in events
        if event.kind == "changed"
        and (event.commit is None or event.commit.committed.date() > on)
        and any(change.logic and change.aspect != "calendar" for change in event.changes)
    ]
    text = (
        f"the logic or dates of this version were edited {counted(len(later), 'time')} after {on}"
    )
    return [text] if later else []


def history_record(history: History) -> dict[str, Any]:
    record: dict[str, Any] = {"benchmark": history.benchmark}
    if history.on:
        in_force = history.rows[0]["version"] if history.rows else None
        record |= {"on": str(history.on), "in_force": in_force}
    commits = [
        {
            "commit": event.commit and event.commit.id,
            "author": event.commit and event.commit.author,
            "email": event.commit and event.commit.email,
            "date": event.commit and event.commit.authored.isoformat(),
            "committed": event.commit and event.commit.committed.isoformat(),
            "subject": event.commit and event.commit.subject,
            "version": event.version,
            "kind": event.kind,
            "logic_hash": event.logic_hash or None,
            "problem": event.problem or None,
            "changes": list(map(change_record, event.changes)),
        }
        for event in history.log.events
    ]
    return record | {"versions": json_rows(history.versions), "commits": commits}


def history_document(history: History) -> parts.Document:
    short = [
        row | {name: row[name][:SHORT_HASH] for name in row if name.endswith("_hash")}
        for row in history.rows
    ]
    columns = [name for name in _COLUMNS if name != "corrects"]
    if any(row["corrects"] for row in short):
        columns.insert(1, "corrects")
    table = parts.TableBlock(table_from_rows(_COLUMNS, short).select(columns), limit=None)
    sections = [parts.Section("Versions", [table])] if short else []
    for commit, events in groupby(history.log.events, lambda event: event.commit):
        sections.append(_commit_section(commit, list(events)))
    return parts.Document(
        f"History of {history.benchmark}",
        finding=_finding(history),
        sections=sections,
        warnings=history.warnings,
        notes=history.log.notes,
    )


def _finding(history: History) -> str:
    if history.on:
        rows = history.rows
        name = f"{history.benchmark}@{rows[0]['version']}" if rows else "no version"
        if rows and rows[0]["corrects"]:
            original = f"{history.benchmark}@{rows[0]['corrects']}"
            return f"On {history.on}, {original} was in force. {name} corrects it."
        return f"On {history.on}, {name} was in force."
    commits = {event.commit.id for event in history.log.events if event.commit}
    made = f", made by {counted(len(commits), 'commit')}, newest first" * history.log.in_git
    corrections = sum(bool(row["corrects"]) for row in history.rows)
    told = counted(len(history.rows) - corrections, "version")
    if corrections:
        told += f" and {counted(corrections, 'correction')}"
    return f"{told}{made}."


def _commit_section(commit: Commit | None, events: Sequence[Event]) -> parts.Section:
    """A change to a shared part is told once, with the versions that it reached."""
    versions: dict[parts.Change, list[str]] = {}
    for event in events:
        for told in [_tagged(change) for change in event.changes] or [_bare(event)]:
            versions.setdefault(told, []).append(event.version)
    listed = parts.Changes(
        [replace(told, tag=f"{', '.join(names)}: {told.tag}") for told, names in versions.items()]
    )
    if commit is None:
        return parts.Section("Not committed", [listed])
    title = f"{commit.authored.date()}  {commit.id[:SHORT_HASH]}  {commit.author} <{commit.email}>"
    return parts.Section(title, [parts.Paragraph(commit.subject), listed])


def _tagged(change: Change) -> parts.Change:
    tag = {"rules": "logic", "reading": "logic, reading files", "upstream": "logic, upstream"}.get(
        change.aspect, change.aspect
    )
    return replace(shown_change(change), tag=tag)


def _bare(event: Event) -> parts.Change:
    sentence = {
        "removed": "The version is deleted.",
        "unreadable": f"The version cannot be read: {event.problem}",
        "repaired": "The version can be read again, and means what it did.",
    }
    return parts.Change(sentence[event.kind], tag=event.kind)

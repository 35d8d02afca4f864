"""What `history` says: the versions, which was in force on a day, and the commits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ratespec.render.document import (
    ChangeItem,
    ChangeList,
    Document,
    Paragraph,
    Section,
    TableBlock,
)
from ratespec.render.table_files import json_rows
from ratespec.reports.diff import SHORT_HASH, change_record, shown_change
from ratespec.reports.report import Report
from ratespec.review.commits import Event
from ratespec.review.history import VERSION_COLUMNS, History
from ratespec.spec.change import Change
from ratespec.spec.git import Commit
from ratespec.tables.table import table_from_rows
from ratespec.words import counted


def history_report(history: History) -> Report:
    return Report(
        name="history",
        document=lambda: history_document(history),
        record=lambda: history_record(history),
        tables={"history": history.versions},
        warnings=history.warnings,
        notes=history.log.notes,
    )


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


def history_document(history: History) -> Document:
    short = [
        row | {name: row[name][:SHORT_HASH] for name in row if name.endswith("_hash")}
        for row in history.rows
    ]
    columns = [name for name in VERSION_COLUMNS if name != "corrects"]
    if any(row["corrects"] for row in short):
        columns.insert(1, "corrects")
    table = TableBlock(table_from_rows(VERSION_COLUMNS, short).select(columns), limit=None)
    sections = [Section("Versions", [table])] if short else []
    for commit, events in groupby(history.log.events, lambda event: event.commit):
        sections.append(_commit_section(commit, list(events)))
    return Document(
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
    made = (
        f", made by {counted(len(commits), 'commit')}, newest first" if history.log.in_git else ""
    )
    corrections = sum(bool(row["corrects"]) for row in history.rows)
    counts = counted(len(history.rows) - corrections, "version")
    if corrections:
        counts += f" and {counted(corrections, 'correction')}"
    return f"{counts}{made}."


def _commit_section(commit: Commit | None, events: Sequence[Event]) -> Section:
    """A commit's changes. One to an included file is listed once, with the versions it reached."""
    versions: dict[ChangeItem, list[str]] = {}
    for event in events:
        for item in [_tagged(change) for change in event.changes] or [_event_item(event)]:
            versions.setdefault(item, []).append(event.version)
    listed = ChangeList(
        [replace(item, tag=f"{', '.join(names)}: {item.tag}") for item, names in versions.items()]
    )
    if commit is None:
        return Section("Not committed", [listed])
    title = f"{commit.authored.date()}  {commit.id[:SHORT_HASH]}  {commit.author} <{commit.email}>"
    return Section(title, [Paragraph(commit.subject), listed])


def _tagged(change: Change) -> ChangeItem:
    tag = {"rules": "logic", "reading": "logic, reading files", "upstream": "logic, upstream"}.get(
        change.aspect, change.aspect
    )
    return replace(shown_change(change), tag=tag)


def _event_item(event: Event) -> ChangeItem:
    sentence = {
        "removed": "The version is deleted.",
        "unreadable": f"The version cannot be read: {event.problem}",
        "repaired": "The version can be read again, and means what it did.",
    }
    return ChangeItem(sentence[event.kind], tag=event.kind)

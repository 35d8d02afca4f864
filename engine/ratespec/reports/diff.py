"""What `diff` says: each change between two specs, and what it reaches."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ratespec.render.document import ChangeItem, ChangeList, Document, Section, TableBlock
from ratespec.reports.report import Report
from ratespec.review.diff import SpecDiff
from ratespec.spec.change import Change
from ratespec.spec.inferred import inferred_banner
from ratespec.spec.revisions import SpecAtRevision
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT
from ratespec.words import counted

SHORT_HASH = 12
_TITLES = {
    "rules": "Logic",
    "reading": "Reading files",
    "calendar": "Calendar",
    "upstream": "Upstream benchmarks",
    "versions": "Other versions in force",
    "dates": "Status and dates",
    "wording": "Wording",
}


def diff_report(found: SpecDiff) -> Report:
    document = diff_document(found)
    return Report(
        name="diff",
        document=lambda: document,
        record=lambda: diff_record(found),
        warnings=document.warnings,
        notes=document.notes,
        what_if=found.what_if,
    )


def change_record(change: Change) -> dict[str, Any]:
    names = ("path", "kind", "old", "new", "logic", "sentence", "clause")
    return {name: getattr(change, name) for name in names}


def diff_record(found: SpecDiff) -> dict[str, Any]:
    changes = [
        change_record(change) | {"reaches": found.reaches and found.reaches[place]}
        for place, change in enumerate(found.changes)
    ]
    return {"changes": changes} | ({"what_if": found.what_if} if found.what_if else {})


def diff_document(found: SpecDiff) -> Document:
    sections, alike = [], found.reach_alike  # if so, the finding says it once
    for aspect, title in _TITLES.items():
        listed = [
            shown_change(change, found.reaches[place] if found.reaches and not alike else None)
            for place, change in enumerate(found.changes)
            if change.aspect == aspect
        ]
        sections += [Section(title, [ChangeList(listed)])] if listed else []
    sides = [_identity(name, side) for name, side in (("old", found.old), ("new", found.new))]
    columns = {name: TEXT for name in sides[0] if any(side[name] for side in sides)}
    sections.append(Section("Compared", [TableBlock(table_from_rows(columns, sides))]))
    return Document(
        f"Changes from {found.old.name} to {found.new.name}",
        found.new.loaded.spec.title,
        _finding(found),
        sections,
        what_if=found.what_if,
        warnings=found.warnings,
        notes=[*found.old.notes, *found.new.notes],
        banner=inferred_banner([found.old.loaded.spec, found.new.loaded.spec]),
    )


def shown_change(change: Change, reaches: Sequence[str] | None = None) -> ChangeItem:
    reach = f"reaches {', '.join(reaches or ['no output'])}"
    about = [change.clause, change.path, reach if change.logic and reaches is not None else ""]
    old, new = (change.detail if change.kind == kind else "" for kind in ("removed", "added"))
    return ChangeItem(change.sentence, old, new, " · ".join(filter(None, about)))


def _identity(name: str, side: SpecAtRevision) -> dict[str, str]:
    loaded = side.loaded
    return {
        "side": name,
        "version": f"{loaded.spec.benchmark}@{loaded.version}",
        "status": loaded.spec.status,
        "effective_from": str(loaded.spec.effective_from or ""),
        "commit": side.commit[:SHORT_HASH],
        "logic_hash": loaded.logic_hash[:SHORT_HASH],
        "wording_hash": loaded.wording_hash[:SHORT_HASH],
    }


def _finding(found: SpecDiff) -> str:
    if not found.changes:
        return "No change: the two have the same logic, wording and dates."
    counts = {aspect: sum(c.aspect == aspect for c in found.changes) for aspect in _TITLES}
    nouns = {
        "rules": "logic",
        "reading": "how files are read",
        "calendar": "the calendar",
        "upstream": "upstream benchmarks",
        "versions": "other versions in force",
        "dates": "status or dates",
    }
    told = [f"{counted(n, 'change')} to {nouns.get(key, key)}" for key, n in counts.items() if n]
    sentences = [f"{', '.join(told)}."]
    spec = found.new.loaded.spec
    corrects_old = f"{spec.benchmark}@{spec.corrected_version}" == found.old.loaded.spec.label
    if corrects_old and not found.what_if:
        sentences.insert(0, f"`{spec.label}` is a correction, not a change of method.")
    if not any(change.logic for change in found.changes):
        sentences.append("On the same day's data the two give the same numbers.")
    elif found.reaches is not None:
        reached = dict.fromkeys(name for names in found.reaches for name in names)
        benchmarks = {side.loaded.spec.benchmark for side in (found.old, found.new)}
        own = [f"`{name}`" for name in reached if name.split(".")[0] in benchmarks]
        others = [f"`{name}`" for name in reached if name.split(".")[0] not in benchmarks]
        downstream = f", and downstream {', '.join(others)}" if others else ""
        lead = "Each change that can move a number reaches" if found.reach_alike else "They reach"
        lead = "It reaches" if len(found.changes) == 1 else lead
        sentences.append(f"{lead} {', '.join(own) or 'no output'}{downstream}.")
    if any(change.logic and change.aspect == "dates" for change in found.changes):
        sentences.append("The days on which this version is in force may change.")
    return " ".join(sentences)

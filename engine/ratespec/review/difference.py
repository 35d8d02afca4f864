"""What `diff` says: the changes between two sides, and what each one reaches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ratespec.errors import RatespecError
from ratespec.plan.schedule import Planner
from ratespec.report import document as parts
from ratespec.review.calendars import diff_calendars
from ratespec.review.reach import Reach
from ratespec.review.revisions import Side
from ratespec.spec.diff import Change, diff_specs
from ratespec.spec.library import Library
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT

SHORT_HASH = 12
_TITLES = {
    "rules": "Logic",
    "calendar": "Calendar",
    "dates": "Status and dates",
    "wording": "Wording",
}


@dataclass(frozen=True)
class Difference:
    old: Side
    new: Side
    changes: list[Change]
    reaches: list[list[str]] | None  # by change; None when a side does not compile
    warnings: list[str]

    @property
    def what_if(self) -> dict[str, str]:
        return {**self.old.loaded.settings, **self.new.loaded.settings}

    @property
    def reach_alike(self) -> bool:
        pairs = zip(self.changes, self.reaches or [], strict=False)
        return len({frozenset(names) for change, names in pairs if change.logic}) == 1


def difference(old: Side, new: Side, library: Library) -> Difference:
    """`library` holds the benchmarks that may be downstream today."""
    changes, warnings, plans = diff_specs(old.loaded, new.loaded), [], []
    for side in (old, new):
        try:
            plans.append(Planner(side.library).plan(side.loaded))
        except RatespecError as error:
            warnings.append(
                f"{side.name} does not validate ({error.problems[0].cause}), "
                "so what the changes reach is not known"
            )
    try:
        changes += diff_calendars(*(s.library.calendar(s.loaded.spec.calendar) for s in (old, new)))
    except RatespecError as error:
        warnings.append(f"the calendars are not compared: {error.problems[0].cause}")
    if len(plans) < 2:
        return Difference(old, new, changes, None, warnings)
    reach = Reach(plans, library)
    reaches = [reach.outputs(change) for change in changes]
    return Difference(old, new, changes, reaches, warnings + reach.warnings)


def change_record(change: Change) -> dict[str, Any]:
    names = ("path", "kind", "old", "new", "logic", "sentence", "clause")
    return {name: getattr(change, name) for name in names}


def difference_record(found: Difference) -> dict[str, Any]:
    changes = [
        change_record(change) | {"reaches": found.reaches and found.reaches[place]}
        for place, change in enumerate(found.changes)
    ]
    return {"changes": changes} | ({"what_if": found.what_if} if found.what_if else {})


def difference_document(found: Difference) -> parts.Document:
    sections, alike = [], found.reach_alike  # if so, the finding says it once
    for aspect, title in _TITLES.items():
        listed = [
            shown_change(change, found.reaches[place] if found.reaches and not alike else None)
            for place, change in enumerate(found.changes)
            if change.aspect == aspect
        ]
        sections += [parts.Section(title, [parts.Changes(listed)])] if listed else []
    sides = [_identity(name, side) for name, side in (("old", found.old), ("new", found.new))]
    columns = {name: TEXT for name in sides[0] if any(side[name] for side in sides)}
    sections.append(parts.Section("Compared", [parts.TableBlock(table_from_rows(columns, sides))]))
    return parts.Document(
        f"Changes from {found.old.name} to {found.new.name}",
        found.new.loaded.spec.title,
        _finding(found),
        sections,
        what_if=found.what_if,
        warnings=found.warnings,
        notes=[*found.old.notes, *found.new.notes],
    )


def shown_change(change: Change, reaches: Sequence[str] | None = None) -> parts.Change:
    reach = f"reaches {', '.join(reaches or ['no output'])}"
    about = [change.clause, change.path, reach if change.logic and reaches is not None else ""]
    old, new = (change.detail * (change.kind == kind) for kind in ("removed", "added"))
    return parts.Change(change.sentence, old, new, " · ".join(filter(None, about)))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _identity(name: str, side: Side) -> dict[str, str]:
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


def _finding(found: Difference) -> str:
    if not found.changes:
        return "No change: the two have the same logic, wording and dates."
    counts = {aspect: sum(c.aspect == aspect for c in found.changes) for aspect in _TITLES}
    nouns = {"rules": "logic", "calendar": "the calendar", "dates": "status or dates"}
    told = [f"{counted(n, 'change')} to {nouns.get(key, key)}" for key, n in counts.items() if n]
    sentences = [f"{', '.join(told)}."]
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

"""What `diff` says: the changes between two sides, and what each one reaches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ratespec.errors import RatespecError
from ratespec.plan.dependencies import Dependencies
from ratespec.plan.schedule import Planner
from ratespec.report import document as parts
from ratespec.review.revisions import Side
from ratespec.review.surroundings import diff_schedules, diff_surroundings, distinct
from ratespec.spec.change import ASPECTS
from ratespec.spec.diff import Change, diff_specs
from ratespec.spec.library import Library
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT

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


@dataclass(frozen=True)
class Difference:
    old: Side
    new: Side
    changes: list[Change]
    reaches: list[list[str]] | None  # by change; None when a side does not compile
    warnings: list[str]
    is_complete: bool = True  # False when changes outside the specs could not be looked for

    @property
    def what_if(self) -> dict[str, str]:
        return {**self.old.loaded.settings, **self.new.loaded.settings}

    @property
    def reach_alike(self) -> bool:
        pairs = zip(self.changes, self.reaches or [], strict=False)
        return len({frozenset(names) for change, names in pairs if change.logic}) == 1


def difference(old: Side, new: Side, library: Library) -> Difference:
    """`library` holds the benchmarks that may be downstream today."""
    changes, warnings = diff_specs(old.loaded, new.loaded), []
    planners = {tuple(side.library.folders): Planner(side.library) for side in (old, new)}
    sides = []
    for side in (old, new):
        planner = planners[tuple(side.library.folders)]
        try:
            sides.append(Dependencies.of(planner, planner.plan(side.loaded)))
        except RatespecError as error:
            warnings.append(
                f"{side.name} does not validate ({error.problems[0].cause}), so neither what the "
                "changes reach nor any change outside the spec is known"
            )
    if len(sides) < 2:
        return Difference(old, new, changes, None, warnings, is_complete=False)
    was, now = sides
    reached = [_outputs_reached(change, sides) for change in changes]
    try:
        outside = _outside_the_pair(was, now, changes, is_unpinned=old.unpinned and new.unpinned)
    except RatespecError as error:
        warnings.append(f"changes outside the spec are not known: {error.problems[0].cause}")
        outside = None
    changes += [change for change, _ in outside or []]
    reached += [names for _, names in outside or []]
    readers = _Readers(library, {side.plan.spec.benchmark for side in sides})
    ordered = sorted(zip(changes, reached, strict=True), key=lambda p: ASPECTS.index(p[0].aspect))
    reaches = [names + readers.of(names) for _, names in ordered]
    changes = [change for change, _ in ordered]
    return Difference(old, new, changes, reaches, warnings + readers.warnings, outside is not None)


def _outputs_reached(change: Change, sides: Sequence[Dependencies]) -> list[str]:
    """Both sides count, since what is removed or added is in only one of them."""
    if not change.logic:
        return []
    reached = (
        f"{side.plan.spec.benchmark}.{name}"
        for side in reversed(sides)
        for name in side.plan.outputs
        if side.only(name).holds(change.edit.address)
    )
    return list(dict.fromkeys(reached))


def _outside_the_pair(
    old: Dependencies, new: Dependencies, known: Sequence[Change], *, is_unpinned: bool
) -> list[tuple[Change, list[str]]]:
    """Changes in the two versions' surroundings, each with the outputs that it reaches.

    A benchmark that is named with no version also has the changes to its other versions.
    """
    benchmark = new.plan.spec.benchmark
    found: dict[str, tuple[Change, list[str]]] = {}
    for name in dict.fromkeys([*new.plan.outputs, *old.plan.outputs]):
        changes = diff_surroundings(old.only(name), new.only(name))
        if is_unpinned and old.plan.spec.benchmark == benchmark and old.planner is not new.planner:
            was, now = (
                Dependencies.by_version(side.planner, side.planner.schedule(benchmark), [name])
                for side in (old, new)
            )
            told = {replace(change, path=f"versions.{change.path}").identity for change in known}
            changes += [c for c in diff_schedules(was, now, "versions") if c.identity not in told]
        for change in distinct(changes):
            found.setdefault(change.identity, (change, []))
            if change.logic:
                found[change.identity][1].append(f"{benchmark}.{name}")
    return list(found.values())


class _Readers:
    """The other benchmarks' outputs, in every version, and what each depends on."""

    def __init__(self, library: Library, changed: set[str]) -> None:
        self.library, self.changed = library, changed
        self.warnings: list[str] = []

    def of(self, outputs: Sequence[str]) -> list[str]:
        """Those that depend on any of these outputs, each as `benchmark.table`."""
        read = (output.split(".") for output in outputs)
        found = (
            name
            for benchmark, table in read
            for name, dependencies in self._outputs
            if dependencies.reads(benchmark, [table])
        )
        return list(dict.fromkeys(found))

    @cached_property
    def _outputs(self) -> list[tuple[str, Dependencies]]:
        planner, outputs = Planner(self.library), []
        for benchmark in (name for name in self.library.benchmarks() if name not in self.changed):
            try:
                for version in self.library.versions(benchmark):
                    whole = Dependencies.of(planner, planner.plan(self.library.load(version.path)))
                    list(whole.all_upstream())  # a mistake upstream shows here
                    outputs += [(f"{benchmark}.{n}", whole.only(n)) for n in whole.plan.outputs]
            except RatespecError:
                self.warnings.append(
                    f"{benchmark} does not validate, so whether the changes reach it is not known"
                )
        return outputs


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
    if not found.changes and not found.is_complete:
        return "The two specs are the same, but what they take from outside could not be compared."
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
    if (spec := found.new.loaded.spec).corrected_version == found.old.loaded.spec.version:
        sentences.insert(0, f"`{spec.label}` is a correction, not a change of method.")
    if not any(change.logic for change in found.changes):
        if found.is_complete:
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

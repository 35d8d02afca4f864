"""The changes between two specs, and what each one reaches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ratespec.errors import RatespecError
from ratespec.plan.dependencies import Dependencies
from ratespec.plan.dependency_diff import diff_dependencies, diff_schedules, distinct
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import seal_warnings
from ratespec.spec.change import ASPECTS, Change
from ratespec.spec.diff import diff_specs
from ratespec.spec.library import Library
from ratespec.spec.revisions import SpecAtRevision, open_pair


@dataclass(frozen=True)
class SpecDiff:
    """The changes between two specs, and the outputs that each reaches."""

    old: SpecAtRevision
    new: SpecAtRevision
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


def diff(old: str, new: str, library: Library, settings: Mapping[str, str]) -> SpecDiff:
    """Compare two specs, each perhaps at a git revision. `settings` make the new one a what-if."""
    before, after = open_pair(old, new, library)
    (changed,) = Schedule([after.loaded.checked()]).with_settings(settings).versions
    downstream = library if after.commit else after.library
    found = _diff(before, replace(after, loaded=changed), downstream)
    return replace(found, warnings=found.warnings + seal_warnings(before, after))


def _diff(old: SpecAtRevision, new: SpecAtRevision, library: Library) -> SpecDiff:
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
                f"{side.name} does not validate ({error.cause}), so neither what the "
                "changes reach nor any change outside the spec is known"
            )
    if len(sides) < 2:
        return SpecDiff(old, new, changes + _unchecked(changes), None, warnings)
    was, now = sides
    reached = [_outputs_reached(change, sides) for change in changes]
    try:
        outside = _outside_the_pair(was, now, changes, is_unpinned=old.unpinned and new.unpinned)
    except RatespecError as error:
        warnings.append(f"changes outside the spec are not known: {error.cause}")
        outside = [(change, _outputs_reached(change, sides)) for change in _unchecked(changes)]
    changes += [change for change, _ in outside]
    reached += [names for _, names in outside]
    readers = _Readers(library, {side.plan.spec.benchmark for side in sides})
    ordered = sorted(zip(changes, reached, strict=True), key=lambda p: ASPECTS.index(p[0].aspect))
    reaches = [names + readers.of(names + _list_changed(c, now)) for c, names in ordered]
    changes = [change for change, _ in ordered]
    return SpecDiff(old, new, changes, reaches, warnings + readers.warnings)


def _unchecked(found: Sequence[Change]) -> list[Change]:
    """A change that stands for what could not be compared, so that it never passes as equal."""
    if any(change.logic for change in found):
        return []
    sentence = "What the two take from outside the spec could not be compared, and may differ."
    return [Change("unchecked", "changed", None, None, True, sentence)]


def _list_changed(change: Change, side: Dependencies) -> list[str]:
    """The list that a change is in, as other benchmarks name it."""
    address = change.edit.address
    is_list = change.logic and address[:1] == ("lists",)
    return [f"{side.plan.spec.benchmark}.{address[1]}"] if is_list else []


def _outputs_reached(change: Change, sides: Sequence[Dependencies]) -> list[str]:
    """The outputs that a change can move, on either side."""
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
        changes = diff_dependencies(old.only(name), new.only(name))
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

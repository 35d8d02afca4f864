"""Changes to what a version takes from outside its spec: calendar, layouts, other benchmarks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from ratespec.finance.calendar import Calendar
from ratespec.plan.dependencies import Dependencies
from ratespec.spec.change import Change, Edit, Kind
from ratespec.spec.change_words import differences, same
from ratespec.spec.diff import diff_specs


def diff_calendars(old: Calendar, new: Calendar) -> list[Change]:
    """Naming another calendar is a change of rule, which `diff_specs` finds."""
    if old.name != new.name:
        return []
    return [
        Change(f"calendars.{new.name}.{key}", kind, was, now, logic, sentence, aspect="calendar")
        for key, kind, was, now, logic, sentence in _differences(old, new)
    ]


def _differences(
    old: Calendar, new: Calendar
) -> Iterator[tuple[str, Kind, object, object, bool, str]]:
    name = f"calendar `{new.name}`"
    if added := sorted(map(str, set(new.holidays) - set(old.holidays))):
        yield "holidays", "added", None, added, True, f"The {name} now closes {', '.join(added)}."
    if gone := sorted(map(str, set(old.holidays) - set(new.holidays))):
        sentence = f"The {name} no longer has a holiday on {', '.join(gone)}."
        yield "holidays", "removed", gone, None, True, sentence
    if set(old.weekend) != set(new.weekend):
        was, now = (", ".join(side.weekend) or "none" for side in (old, new))
        sentence = f"The weekend of the {name} changes from {was} to {now}."
        yield "weekend", "changed", list(old.weekend), list(new.weekend), True, sentence
    before, after = old.years_text, new.years_text
    if before != after:
        sentence = f"The {name} covers {after}, where it covered {before}."
        yield "years", "changed", before, after, False, sentence


def diff_dependencies(old: Dependencies, new: Dependencies) -> list[Change]:
    """The changes to the calendar, layouts and upstream benchmarks that two versions read.

    What only one of them reads, or names another version of, is no change here, since the change
    of rule covers it.
    """
    if old.planner is new.planner:
        return []
    changes = [*_layouts(old, new), *diff_calendars(old.plan.calendar, new.plan.calendar)]
    for benchmark in sorted(old.upstream.keys() & new.upstream.keys()):
        if old.plan.spec.upstream.get(benchmark) == new.plan.spec.upstream.get(benchmark):
            changes += diff_schedules(old.upstream[benchmark], new.upstream[benchmark], "upstream")
    return distinct(changes)


def diff_schedules(
    old: Sequence[Dependencies], new: Sequence[Dependencies], role: Literal["upstream", "versions"]
) -> Iterator[Change]:
    """The changes that can move a benchmark's tables on some day, whichever version has that day.

    `role` starts each change's path.
    """
    benchmark, pair = new[0].plan.spec.benchmark, None
    prefix = f"upstream.{benchmark}" if role == "upstream" else role
    lead = "In the upstream benchmark" if role == "upstream" else "In"
    for start in sorted({dt.date.min, *map(_start, [*old[1:], *new[1:]])}):
        was, now = (_version_on(side, start) for side in (old, new))
        if (was, now) == pair:
            continue
        pair, before, after = (was, now), was.plan.spec, now.plan.spec
        if before.version != after.version:
            when = "On its first days" if start == dt.date.min else f"From {start}"
            sentence = f"{when}, `{after.label}` is used in place of `{before.label}`."
            versions = before.version, after.version
            yield Change(f"{prefix}.version", "changed", *versions, True, sentence, aspect=role)
        for change in diff_specs(was.plan.loaded, now.plan.loaded):
            address = change.edit.address
            moves = change.logic and change.aspect != "dates"
            if moves and (was.holds(address) or now.holds(address)):
                yield replace(
                    change,
                    path=f"{prefix}.{change.path}",
                    sentence=f"{lead} `{after.label}`: {change.sentence}",
                    aspect=role,
                    edit=Edit(()),
                )
        yield from diff_dependencies(was, now)


def distinct(changes: Iterable[Change]) -> list[Change]:
    """The changes, with one that several versions or benchmarks share given once."""
    return list({change.identity: change for change in changes}.values())


def _start(version: Dependencies) -> dt.date:
    return version.plan.spec.effective_from or dt.date.min


def _version_on(versions: Sequence[Dependencies], day: dt.date) -> Dependencies:
    return [versions[0], *(version for version in versions if _start(version) <= day)][-1]


def _layouts(old: Dependencies, new: Dependencies) -> Iterator[Change]:
    # Both sides' tables, so that an input which only one side has brings no change of layout.
    tables = old.file_tables | new.file_tables
    ours, theirs = old.layouts_of(tables), new.layouts_of(tables)
    for name in sorted(ours | theirs):
        was, now, path = ours.get(name), theirs.get(name), f"layouts.{name}"
        if was is None:
            sentence = f"The layout `{name}` now takes part in reading the files."
            yield Change(path, "added", None, now, True, sentence, aspect="reading")
        elif now is None:
            sentence = f"The layout `{name}` no longer takes part in reading the files."
            yield Change(path, "removed", was, None, True, sentence, aspect="reading")
        elif not same(was, now):
            sentence = f"In the layout `{name}`, {'; '.join(differences(was, now))}."
            yield Change(path, "changed", was, now, True, sentence, aspect="reading")

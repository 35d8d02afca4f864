"""The changes from one side to the other, and the methodologies in between."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ratespec.analysis.compare.sides import Side
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.spec.diff import Change, apply_changes, diff_specs
from ratespec.spec.load import Address, LoadedSpec

_LEVEL_TURNS = ("renamed", "changed", "added", "removed", "reordered")


@dataclass(frozen=True)
class Span:
    """Days on which neither side changes version."""

    first: dt.date
    last: dt.date
    old: LoadedSpec
    new: LoadedSpec
    changes: Sequence[Change]


@dataclass(frozen=True)
class _Spliced(Schedule):
    """Each version from a given day, whatever its own dates say."""

    starts: Sequence[dt.date] = ()

    def on(self, date: dt.date) -> LoadedSpec:
        return self.versions[max(bisect_right(self.starts, date) - 1, 0)]


class Transition:
    """An unpinned side changes version as the days go by, so the changes are found span by span.

    A change that several spans share, such as one `--set`, is one change.
    """

    def __init__(self, old: Side, new: Side, days: Sequence[dt.date]) -> None:
        self.old, self.new = old, new
        self.spans = []
        for pair, run in groupby(days, lambda day: (old.schedule.on(day), new.schedule.on(day))):
            dates = list(run)
            self.spans.append(Span(dates[0], dates[-1], *pair, diff_specs(*pair)))
        distinct = {_identity(c): c for span in self.spans for c in span.changes}.values()
        self.wording = [change for change in distinct if change.aspect == "wording"]
        self.outside = _outside_change(old, new)
        self.changes = _in_turn([c for c in distinct if c.aspect == "rules"]) + self.outside

    def spans_of(self, change: Change) -> list[Span]:
        found = [s for s in self.spans if _identity(change) in map(_identity, s.changes)]
        return found or self.spans

    def with_only(self, changes: Sequence[Change]) -> Side:
        """The old side with just these changes. It may well not compile."""
        chosen = set(map(_identity, changes))
        versions = [
            apply_changes(s.old, s.new, [c for c in s.changes if _identity(c) in chosen])
            for s in self.spans
        ]
        surroundings = self.new if any(c in changes for c in self.outside) else self.old
        schedule = _Spliced(versions, starts=[span.first for span in self.spans])
        return Side(self.old.name, schedule, surroundings.runner)


def _in_turn(changes: list[Change]) -> list[Change]:
    """The spec's order, except within a waterfall.

    There a level is rewritten before it is moved up, and the new ones stand before the old ones
    go. Otherwise a value passes through levels that neither side would use for it, and two parts
    show large moves that only cancel.
    """

    def waterfall(change: Change) -> Address:
        return change.edit.address[:5] if change.edit.address[4:5] == ("levels",) else ()

    return [
        change
        for levels, run in groupby(changes, waterfall)
        for change in sorted(run, key=lambda c: _LEVEL_TURNS.index(c.kind) if levels else 0)
    ]


def _identity(change: Change) -> str:
    return repr((change.path, change.kind, change.old, change.new))


def _outside_change(old: Side, new: Side) -> list[Change]:
    """Sides from different folders or revisions may find different calendars and benchmarks."""
    if old.runner is new.runner:
        return []
    was, now = surroundings_of(old, old.plans), surroundings_of(new, new.plans)
    names = [name for name in was if name in now and was[name] != now[name]]
    if not names:
        return []
    sentence = f"Outside the spec, the two sides differ in {' and '.join(names)}."
    return [Change("(outside the spec)", "changed", None, None, True, sentence)]


def surroundings_of(side: Side, plans: Sequence[Plan]) -> dict[str, object]:
    """What the plans take from outside their specs, by a name fit for a sentence."""
    planner, pending = side.runner.planner, list(plans)
    found: dict[str, object] = {}
    for plan in pending:
        found[f"the calendar `{plan.calendar.name}`"] = plan.calendar
        for benchmark in plan.upstream():
            if (name := f"the upstream benchmark `{benchmark}`") not in found:
                versions = planner.schedule(benchmark).versions
                found[name] = [(v.logic_hash, v.spec.effective_from) for v in versions]
                pending += map(planner.plan, versions)
    return found

"""The changes from one scenario to the other, and the methodologies in between."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ratespec.compare.scenario import Scenario
from ratespec.plan.dependency_diff import diff_dependencies, distinct
from ratespec.plan.schedule import Schedule
from ratespec.spec.change import Change, with_changes
from ratespec.spec.diff import diff_specs
from ratespec.spec.load import Address, LoadedSpec

_LEVEL_CHANGE_ORDER = ("renamed", "changed", "added", "removed", "reordered")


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
    """The changes from `old` to `new`, in the order in which they are made.

    An unpinned scenario changes version as the days go by, so the changes are found span by span.
    A change that several spans share, such as one parameter's setting, counts once.
    """

    def __init__(self, old: Scenario, new: Scenario, days: Sequence[dt.date]) -> None:
        self.old, self.new = old, new
        self.spans = []
        for pair, run in groupby(days, lambda day: (old.schedule.on(day), new.schedule.on(day))):
            dates = list(run)
            self.spans.append(Span(dates[0], dates[-1], *pair, diff_specs(*pair)))
        found = distinct(change for span in self.spans for change in span.changes)
        self.wording = [change for change in found if change.aspect == "wording"]
        self.outside = _outside_change(old, new, self.spans)
        inside = [change for change in found if change.aspect in ("rules", "reading")]
        self.changes = _in_order(inside) + self.outside

    def spans_of(self, change: Change) -> list[Span]:
        found = [s for s in self.spans if change.identity in {c.identity for c in s.changes}]
        return found or self.spans

    def with_only(self, changes: Sequence[Change]) -> Scenario:
        """The old side with just these changes. It may well not compile."""
        chosen = {change.identity for change in changes}
        versions = [
            with_changes(s.old, s.new, [c for c in s.changes if c.identity in chosen])
            for s in self.spans
        ]
        surroundings = self.new if any(c in changes for c in self.outside) else self.old
        schedule = _Spliced(versions, starts=[span.first for span in self.spans])
        return Scenario(self.old.name, schedule, surroundings.runner)


def _in_order(changes: list[Change]) -> list[Change]:
    """Put changes in the spec's order, except within a waterfall.

    There a level is rewritten before it is moved up, and new levels are added before old ones go.
    Otherwise a value passes through levels that neither side would use for it, and two parts show
    large moves that only cancel.
    """

    def waterfall(change: Change) -> Address:
        return change.edit.address[:5] if change.edit.address[4:5] == ("levels",) else ()

    return [
        change
        for levels, run in groupby(changes, waterfall)
        for change in sorted(run, key=lambda c: _LEVEL_CHANGE_ORDER.index(c.kind) if levels else 0)
    ]


def _outside_change(old: Scenario, new: Scenario, spans: Sequence[Span]) -> list[Change]:
    """All differences outside the two specs, such as in a calendar, as one change.

    They cannot be made one at a time, since no folder holds only some of them.
    """
    found = distinct(
        change
        for span in spans
        for change in diff_dependencies(old.dependencies(span.old), new.dependencies(span.new))
        if change.logic
    )
    if not found:
        return []
    sentence = "\n".join(change.sentence for change in found)
    return [Change("(outside the spec)", "changed", None, None, True, sentence)]

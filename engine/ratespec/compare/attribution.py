"""Split a gap among the changes that cause it, by making them in turn."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, islice, pairwise
from typing import Any

import numpy as np

from ratespec.compare.outcome import Outcome
from ratespec.compare.scenario import Scenario
from ratespec.compare.target import Target
from ratespec.compare.transition import Transition
from ratespec.errors import RatespecError
from ratespec.measures.gaps import Gaps, cells_at, difference
from ratespec.plan.dependencies import Dependencies, rule_at
from ratespec.spec.change import Change
from ratespec.spec.load import Address
from ratespec.tables.types import Array

_SMALL_GROUPS_TRIED = 100
_Rules = dict[tuple[int, Address], Any]  # the logic that reaches the table, by span of days


@dataclass(eq=False)
class Part:
    """Changes that only work together, and what they do once those before them are made."""

    changes: list[Change]
    step: Gaps  # the values before and after it
    # Its share of each value's gap; NaN where the whole gap is. A value that vanishes after one
    # part and returns with a later one has its whole move credited to the later part.
    share: Array
    outcome: Outcome  # the runs with it, and the parts before it, made
    supporting: list[Change] = field(default_factory=list)  # needed only by it, or only before it


@dataclass(frozen=True)
class Attribution:
    parts: list[Part]
    out_of_reach: list[Change]  # they cannot alter any target, so nothing was run for them


@dataclass(frozen=True)
class _State:
    """The rules, and the values that they give, with some of the changes made."""

    rules: _Rules
    values: Array
    methods: Array
    outcome: Outcome


def attribute(
    transition: Transition, whole: Gaps, ends: tuple[Outcome, Outcome], others: Sequence[Target]
) -> Attribution:
    """Share out the gap by making the changes in turn. Those that cannot run alone are grouped.

    The `others` are not run here. But a change that reaches only one of them is a part too, so
    that its effect there is never put to another part.
    """
    changed = transition.new.schedule.benchmark
    tables = {name for t in (ends[1].compared, *others) for name in t.tables_read(changed)}
    walk = _Walk(transition, whole, ends, tables)
    while walk.pending:
        made = [change for change in list(walk.pending) if walk.try_to_make([change])]
        if not made and not any(map(walk.try_to_make, _small_groups(walk.pending))):
            walk.try_to_make(walk.smallest_working_group())
    walk.join_idle_groups()
    return _attribution(walk.history, whole)


def _small_groups(changes: Sequence[Change]) -> Iterator[list[Change]]:
    """Pairs, then threes of changes. Neighbours in the spec come first, as likeliest to be tied."""
    for size in (2, 3):
        near = (
            (first, *middle, first + width)
            for width in range(size - 1, len(changes))
            for first in range(len(changes) - width)
            for middle in combinations(range(first + 1, first + width), size - 2)
        )
        for places in islice(near, _SMALL_GROUPS_TRIED):
            yield [changes[place] for place in places]


class _Walk:
    """Goes from the old scenario to the new. Both ends are their own runs, so parts add up."""

    def __init__(
        self, transition: Transition, whole: Gaps, ends: tuple[Outcome, Outcome], tables: set[str]
    ) -> None:
        self.transition, self.whole = transition, whole
        self.tables = tables  # those of the changed benchmark whose rules count
        self.pending = list(transition.changes)
        self.made: list[Change] = []
        first, last = (self._rules(transition.with_only(c), c) for c in ([], self.pending))
        self.end = _State(last, whole.new, whole.new_method, ends[1])
        start = _State(first, whole.old, whole.old_method, ends[0])
        self.history: list[tuple[list[Change], _State]] = [([], start)]
        self._remarks = _remarks(transition.old) | _remarks(transition.new)
        self._tried: dict[frozenset[Change], _State | None] = {}

    def try_to_make(self, group: list[Change]) -> bool:
        """Make these changes next, if the spec runs with them."""
        state = self._after(group)
        if state:
            self.made += group
            self.pending = [change for change in self.pending if change not in group]
            self.history.append((group, state))
        return state is not None

    def smallest_working_group(self) -> list[Change]:
        """Start from all the pending changes, which do run, and leave out each that can wait."""
        group = list(self.pending)
        while True:
            fewer = ([c for c in group if c is not left] for left in reversed(group))
            if not (smaller := next((g for g in fewer if g and self._after(g)), None)):
                return group
            group = smaller

    def join_idle_groups(self) -> None:
        """Join a group that moves nothing in its turn to the first later one that needs it."""
        turn = 1
        while turn < len(self.history):
            if (later := self._first_to_need(turn)) is None:
                turn += 1
            else:
                idle, _ = self.history.pop(turn)
                group, state = self.history[later - 1]
                self.history[later - 1] = ([*group, *idle], state)
                for place in range(turn, later - 1):
                    state = self._without([], place) or self.history[place][1]
                    self.history[place] = (self.history[place][0], state)

    def _first_to_need(self, turn: int) -> int | None:
        (_, before), (idle, after) = self.history[turn - 1 : turn + 1]
        if before.rules == after.rules or not _same_values(before, after):
            return None

        def is_needed_by(later: int) -> bool:
            state = self._without(idle, later)
            return state is not None and not _same_values(state, self.history[later][1])

        last = len(self.history) - 1
        if turn == last or not is_needed_by(last):
            return None
        return next(later for later in range(turn + 1, last + 1) if is_needed_by(later))

    def _without(self, left_out: list[Change], turn: int) -> _State | None:
        made = [change for group, _ in self.history[: turn + 1] for change in group]
        return self._with([change for change in made if change not in left_out])

    def _after(self, group: list[Change]) -> _State | None:
        if len(group) == len(self.pending):
            return self.end
        return self._with(self.made + group)

    def _with(self, changes: list[Change]) -> _State | None:
        if (key := frozenset(changes)) not in self._tried:
            try:
                self._tried[key] = self._state(changes)
            except RatespecError:
                self._tried[key] = None
        return self._tried[key]

    def _state(self, changes: list[Change]) -> _State | None:
        scenario = self.transition.with_only(changes)
        if _remarks(scenario) - self._remarks:
            return None  # such as a hole between two buckets, of which only one has been moved
        rules = self._rules(scenario, changes)
        for known in (self.history[-1][1], self.end):
            if rules == known.rules:
                return known
        stage = f"change {len(changes)} of {len(self.transition.changes)}, "
        outcome = self.end.outcome.under(scenario, stage)
        table = outcome.table(outcome.compared)
        output, index = self.whole.output, self.whole.index
        if not {*index.schema, output.value} <= set(table.schema):
            return None
        values, methods = (cells_at(index, table, name) for name in (output.value, output.method))
        return _State(rules, values, methods, outcome)

    def _rules(self, scenario: Scenario, changes: list[Change]) -> _Rules:
        transition = self.transition
        rules: _Rules = {(0, ()): [c for c in transition.outside if c in changes]}
        for span, version in enumerate(
            Dependencies.by_version(scenario.runner.planner, scenario.schedule, self.tables)
        ):
            for address, logic in version.value_rules.items():
                rules[span, address] = logic
        return rules


def _remarks(scenario: Scenario) -> set[str]:
    return {remark.cause for plan in scenario.plans for remark in plan.remarks}


def _same_values(one: _State, other: _State) -> bool:
    return np.array_equal(one.values, other.values, equal_nan=True)


def _only_in(state: _State, other: _State) -> set[Address]:
    return {address for _, address in state.rules.keys() - other.rules.keys()}


def _attribution(history: list[tuple[list[Change], _State]], whole: Gaps) -> Attribution:
    parts: list[Part] = []
    # For each part: how many groups came before it, and the rules that it brought in and let go.
    turns: list[tuple[int, set[Address], set[Address]]] = []
    idle: list[tuple[int, Change]] = []
    held = whole.old
    for turn, ((_, before), (group, after)) in enumerate(pairwise(history)):
        if after.rules == before.rules and _same_values(after, before):
            idle += [(turn, change) for change in group]
            continue
        now = np.where(np.isnan(after.values), held, after.values)
        share = np.where(
            whole.on_both, difference(held, now, whole.output, whole.value_type), np.nan
        )
        step = replace(
            whole,
            old=before.values,
            new=after.values,
            old_method=before.methods,
            new_method=after.methods,
        )
        parts.append(Part(group, step, share, after.outcome))
        turns.append((turn, _only_in(after, before), _only_in(before, after)))
        held = now
    out_of_reach: list[Change] = []
    for made_at, change in idle:
        rule = rule_at(change.edit.address)
        owners = (
            part.supporting
            for part, (turn, came, went) in zip(parts, turns, strict=True)
            if rule in (came if turn > made_at else went)
        )
        next(owners, out_of_reach).append(change)
    return Attribution(parts, out_of_reach)

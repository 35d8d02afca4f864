"""Look for rules that give the official values where an anchored run misses them.

The rules tried are the waterfall's levels, and the official moves of a row's neighbours. One is a
pattern only if it fits most of a key's misses, and far more of them than chance would.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ratespec.compare.level_offers import Offers
from ratespec.measures.gaps import Gaps, difference
from ratespec.tables.cells import encode
from ratespec.tables.frame import gather
from ratespec.tables.grouping import group_rows
from ratespec.tables.numbers import DECIMALS, round_half_away
from ratespec.tables.texts import text_of
from ratespec.tables.types import Array, Index, Mask

Kind = Literal["below", "above", "mean", "no_move", "level", "seldom_first"]

FEWEST_CASES = 4
_LEAST_SHARE = 0.6  # of the misses that a rule can be tried on
_FALSE_ALARMS = 0.01  # the chance of one in a whole search
_SELDOM, _USUALLY = 0.25, 0.5  # shares of a key's first-level values that match
_TIMES_RARER = 3  # or else the key is merely noisier than the others
_FEWEST_CONTROLS = 10
# In halves of the last decimal. A value from earlier days carries their rounding as well as its
# own, and two equal moves can be a whole decimal apart once their ends are rounded.
_ROUNDINGS: dict[Kind, int] = {"below": 2, "above": 2, "mean": 3, "no_move": 1, "level": 3}
ROUNDINGS_IN_A_MISS = _ROUNDINGS["level"]


@dataclass(frozen=True, eq=False)
class Pattern:
    """A rule that `fits` so many of the `cases`; for `seldom_first`, the first level does."""

    kind: Kind
    key: str  # empty for the misses of all keys together
    first_level: str  # its name, if the cases are that level's values and not fallbacks
    fits: int
    cases: int
    rows: Index  # of the gaps, which it explains
    neighbours: tuple[str, ...] = ()  # their keys, where those are the same on every day
    level: str = ""  # a level that gives these official values
    is_own_level: bool = False  # and it gave the computed ones, from other neighbours' values
    others: tuple[int, int] | None = None  # for `seldom_first`, the other keys' fits and cases


@dataclass(frozen=True, eq=False)
class Search:
    """The patterns in the gaps of an anchored run, the best attested first."""

    gaps: Gaps
    patterns: list[Pattern]
    misses: int
    tolerance: float  # the largest gap that is not a miss
    is_anchored: bool = True  # false if errors can pass from day to day where no anchor reaches


@dataclass(frozen=True, eq=False)
class _Rule:
    kind: Kind
    gap: Array  # its value less the official one, in each row
    tolerance: float
    neighbours: tuple[Index, ...] = ()
    level: str = ""

    @property
    def applies(self) -> Mask:
        return ~np.isnan(self.gap)

    @property
    def fits(self) -> Mask:
        return _within(self.gap, self.tolerance)


def find_patterns(gaps: Gaps, offers: Offers, judged: Mask, half_unit: float) -> Search:
    """Search the `judged` rows. `half_unit` is half of the last decimal, in the gaps' unit."""
    finder = _Finder(gaps, offers, judged & ~np.isnan(gaps.old + offers.level), half_unit)
    patterns = sorted(finder.patterns(), key=lambda found: (found.is_own_level, -len(found.rows)))
    return Search(gaps, patterns, int(finder.missed.sum()), finder.tolerance)


class _Finder:
    def __init__(self, gaps: Gaps, offers: Offers, judged: Mask, half_unit: float) -> None:
        self.gaps, self.offers, self.judged = gaps, offers, judged
        self.tolerance = round(half_unit * ROUNDINGS_IN_A_MISS, DECIMALS + 1)
        self.missed = judged & ~_within(gaps.gap, self.tolerance)
        self.first = judged & offers.is_first
        self.keys = group_rows([gaps.index.frame[k] for k in gaps.output.keys], len(gaps)).ids
        self.rules = list(_rules(gaps, offers, half_unit))
        self.seldom = list(self._seldom_matched())
        seldom_keys = [self.keys[pattern.rows[0]] for pattern in self.seldom]
        self.from_market = self.first & ~np.isin(self.keys, seldom_keys)
        # Both sides took these from the market, so a rule that fits one does so by chance.
        self.controls = self.from_market & ~self.missed

    def patterns(self) -> Iterator[Pattern]:
        """Try each key's first-level misses and its fallbacks; then what is left of all keys'."""
        yield from self.seldom
        kinds = (self.missed & self.first, self.missed & ~self.first)
        counts = [np.bincount(self.keys[kind]) for kind in kinds]
        often = [np.flatnonzero(count >= FEWEST_CASES) for count in counts]
        limit = _FALSE_ALARMS / (sum(map(len, often)) + len(kinds)) / len(self.rules)
        for kind, keys in zip(kinds, often, strict=True):
            left = kind.copy()
            for key in keys.tolist():
                if found := self._best(np.flatnonzero(kind & (self.keys == key)), limit):
                    left &= self.keys != key
                    yield found
            if len(np.unique(self.keys[left])) > 1 and (
                found := self._best(np.flatnonzero(left), limit)
            ):
                yield found

    def _seldom_matched(self) -> Iterator[Pattern]:
        """The keys whose first-level value is seldom the official one, while others' usually is."""
        size = self.keys.max(initial=0) + 1
        cases = np.bincount(self.keys[self.first], minlength=size)
        fits = np.bincount(self.keys[self.first & ~self.missed], minlength=size)
        is_low = fits <= _SELDOM * cases
        others = int(fits[~is_low].sum()), int(cases[~is_low].sum())
        if others[0] < max(_USUALLY * others[1], _FEWEST_CONTROLS):
            return
        for key in np.flatnonzero(is_low & (cases >= FEWEST_CASES)).tolist():
            rows = np.flatnonzero(self.first & self.missed & (self.keys == key))
            counts = int(fits[key]), int(cases[key])
            chance = _as_many_as(len(rows), counts[1], others[1] - others[0], others[1])
            is_rare = counts[0] / counts[1] <= others[0] / others[1] / _TIMES_RARER
            if is_rare and chance < _FALSE_ALARMS / np.count_nonzero(cases):
                names = self.gaps.label(rows[0]), text_of(self.offers.level[rows[0]])
                yield Pattern("seldom_first", *names, *counts, rows, others=others)

    def _best(self, misses: Index, limit: float) -> Pattern | None:
        """The real pattern that fits most of some misses. A move is preferred, as it says more."""
        real = [found for rule in self.rules if (found := self._test(rule, misses, limit))]
        if not real:
            return None
        best = max(real, key=lambda pattern: pattern.fits)
        levels = [pattern for pattern in real if pattern.level and pattern.fits == best.fits]
        same = max(levels, key=lambda pattern: pattern.is_own_level, default=best)
        return replace(best, level=same.level, is_own_level=same.is_own_level)

    def _test(self, rule: _Rule, misses: Index, limit: float) -> Pattern | None:
        cases, is_first = misses[~np.isnan(rule.gap[misses])], self.first[misses[0]]
        if is_first and rule.neighbours:  # a neighbour that fell back may be following this row
            cases = cases[np.all([_at(self.first, n[cases]) for n in rule.neighbours], axis=0)]
        rows = cases[_within(rule.gap[cases], rule.tolerance)]
        if len(rows) < max(FEWEST_CASES, _LEAST_SHARE * len(cases)):
            return None
        chances = (self._chance_from_moves, self._chance_from_controls)
        if any(chance(rule, cases, len(rows)) > limit for chance in chances):
            return None
        fired = self.offers.level[rows]
        return Pattern(
            rule.kind,
            self._only_key(misses),
            text_of(fired[0]) if is_first else "",
            len(rows),
            len(cases),
            rows,
            self._neighbours(rule, rows),
            rule.level,
            bool(rule.level) and bool(np.mean(fired == encode(rule.level)) > _USUALLY),
        )

    def _chance_from_moves(self, rule: _Rule, cases: Index, fits: int) -> float:
        """The chance of so many fits if the official moves were the market's of other days.

        In a flat market it is high, as any small move fits.
        """
        moves = self.gaps.old_move
        usable = self.judged & (self.first | ~self.missed) & ~np.isnan(moves)
        usable[cases] = False
        pool, foretold = np.sort(moves[usable]), (moves + rule.gap)[cases]
        if len(pool) < _FEWEST_CONTROLS:
            pool = np.sort(moves[self.judged & ~np.isnan(moves)])
        reach = rule.tolerance + 10.0**-DECIMALS
        near = pool.searchsorted(foretold + reach) - pool.searchsorted(foretold - reach)
        share = np.where(np.isnan(foretold), _USUALLY, (near + 1) / (len(pool) + 1)).mean()
        return _as_many_as(fits, len(cases), share * len(pool), len(pool))

    def _chance_from_controls(self, rule: _Rule, cases: Index, fits: int) -> float:
        """The chance of so many fits, going by how often the rule fits values from the market.

        Where all keys move together it is high, as any neighbour's move fits.
        """
        controls = self.controls & rule.applies
        if rule.level and (self.offers.level[self.first] == encode(rule.level)).any():
            return 0  # the first level, which fits its own values for good reason
        own = controls & np.isin(self.keys, self.keys[cases])
        if own.sum() >= FEWEST_CASES and rule.fits[own].mean() > _USUALLY * fits / len(cases):
            return 1
        usable = self.from_market & rule.applies
        usable[cases] = False
        for neighbour in rule.neighbours:
            usable &= _at(self.from_market, neighbour)
        for rows in (usable & controls, usable):  # with noisy data, few values match
            if rows.sum() >= _FEWEST_CONTROLS:
                return _as_many_as(fits, len(cases), rule.fits[rows].sum(), int(rows.sum()))
        return 0

    def _only_key(self, rows: Index) -> str:
        return self.gaps.label(rows[0]) if len(np.unique(self.keys[rows])) == 1 else ""

    def _neighbours(self, rule: _Rule, rows: Index) -> tuple[str, ...]:
        names = tuple(self._only_key(neighbour[rows]) for neighbour in rule.neighbours)
        return names if all(names) else ()


def _rules(gaps: Gaps, offers: Offers, half_unit: float) -> Iterator[_Rule]:
    moves = gaps.old_move
    below, above = gather(moves, offers.below), gather(moves, offers.above)
    foretold: dict[Kind, tuple[Array, tuple[Index, ...]]] = {
        "no_move": (np.zeros(len(gaps)), ()),
        "below": (below, (offers.below,)),
        "above": (above, (offers.above,)),
        "mean": ((below + above) / 2, (offers.below, offers.above)),
    }
    for kind, (move, neighbours) in foretold.items():
        yield _Rule(kind, move - moves, half_unit * _ROUNDINGS[kind], neighbours)
    for level, values in offers.by_level.items():
        gap = difference(gaps.old, values, gaps.output, gaps.value_type)
        yield _Rule("level", gap, half_unit * _ROUNDINGS["level"], level=level)


def _within(gap: Array, tolerance: float) -> Mask:
    return round_half_away(np.abs(gap) - tolerance, DECIMALS) <= 0


def _at(mask: Mask, rows: Index) -> Mask:
    """A mask's cells at `rows`, and false where a row is -1."""
    return mask[rows] & (rows >= 0)


def _as_many_as(fits: int, cases: int, fits_before: float, cases_before: int) -> float:
    """The chance of at least so many fits, at a rate that is known only from earlier cases.

    This is the tail of the beta-binomial distribution, from a uniform prior.
    """

    def log_beta(a: float, b: float) -> float:
        return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)

    a, b = fits_before + 1, cases_before - fits_before + 1
    return sum(
        math.exp(log_beta(n + a, cases - n + b) - log_beta(a, b) - log_beta(n + 1, cases - n + 1))
        for n in range(fits, cases + 1)
    ) / (cases + 1)

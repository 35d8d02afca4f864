"""A book valued under several sets of rules, lined up holding by holding.

Amounts are counted in whole paise, which doubles add exactly up to 90 lakh crore rupees.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ratespec.compare.outcome import Outcome
from ratespec.compare.target import Target
from ratespec.errors import UsageError
from ratespec.measures.total_rows import total_rows
from ratespec.tables.cells import day_date, show, sort_key
from ratespec.tables.grouping import group_rows
from ratespec.tables.numbers import round_half_away
from ratespec.tables.table import Table, stack
from ratespec.tables.types import Array, Index, Mask

_PAISE = 100
_TOTAL = "all"  # the name of the sum of the rows, where a book has no total row of its own
_MOVERS = 10
PRICED_ON = ("neither side", "the old side only", "the new side only")


@dataclass(frozen=True)
class Line:
    """A category, or the whole book, on one day: `new` is `old + gain + one_sided`."""

    category: str
    old: float | None
    new: float | None
    gain: float  # on the holdings that both sides price
    parts: Sequence[float]  # of the gain, for each of `Impact.parts`
    one_sided: float  # the value of holdings that gain a price, less those that lose theirs
    priced: int  # how many holdings both sides price
    unpriced: int  # how many a side, or both, has no price for


@dataclass(frozen=True)
class Holding:
    name: str
    category: str
    old: float | None
    new: float | None
    gain: float | None  # None unless both sides price it

    @property
    def is_one_sided(self) -> bool:
        return (self.old is None) != (self.new is None)

    @property
    def left_out(self) -> float:
        """What it adds to the gap between the totals by having a price on one side only."""
        return (self.new or 0.0) - (self.old or 0.0) if self.is_one_sided else 0.0


@dataclass(frozen=True)
class ValuedDay:
    date: dt.date
    total: Line
    categories: Sequence[Line]
    movers: Sequence[Holding]  # the largest move first
    unpriced: Sequence[Holding]  # on either side or both, the largest first


@dataclass(frozen=True)
class Unpriced:
    """A holding that lacks a price on some days, as it stood on the last of them."""

    holding: Holding
    priced_on: str  # one of `PRICED_ON`
    days: int
    first: dt.date
    last: dt.date


@dataclass(frozen=True)
class Valuation:
    """A book under one set of rules."""

    clock: str
    totals: Table
    holdings: Table

    @classmethod
    def of(cls, outcome: Outcome, totals: Target, holdings: Target) -> Valuation:
        tables = (_table_of(outcome, target, totals.output.keys) for target in (totals, holdings))
        return cls(totals.output.clock, *tables)

    def on(self, dates: Array) -> Valuation:
        totals, holdings = (
            table.where(np.isin(table.frame[self.clock], dates))
            for table in (self.totals, self.holdings)
        )
        return replace(self, totals=totals, holdings=holdings)


class _Rows:
    """One table in each valuation, lined up: `paise[valuation, row]`, or NaN for no value."""

    def __init__(self, tables: Sequence[Table], names: Sequence[str], column: str) -> None:
        names = list(dict.fromkeys(names))
        every = stack([table.select(names) for table in tables])
        rows = group_rows([every.frame[name] for name in names], len(every))
        self.index = every.take(rows.first)
        self.paise = np.full((len(tables), len(rows.first)), np.nan)
        ends = np.cumsum([len(table) for table in tables])
        for paise, table, own in zip(self.paise, tables, np.split(rows.ids, ends), strict=False):
            paise[own] = np.rint(round_half_away(table.frame.select([column])[column], 2) * _PAISE)


class Valuations:
    """A book under the old rules, then under any in between, and last under the new."""

    def __init__(self, states: Sequence[Valuation], totals: Target, holdings: Target) -> None:
        self.states, main, detail = states, totals.output, holdings.output
        self.clock, self.has_breakdown = main.clock, detail.name != main.name
        self.by = main.keys if set(main.keys) <= set(detail.schema) else []
        self.keys = [key for key in detail.keys if key not in self.by] or detail.keys
        self.total_name = " ".join(map(show, main.model.total_row.values())) or _TOTAL
        self.totals = _Rows([s.totals for s in states], [self.clock, *main.keys], main.value)
        self.is_total = total_rows(self.totals.index, main)
        own = [s.holdings.where(~total_rows(s.holdings, detail)) for s in states]
        self.holdings = _Rows(own, [self.clock, *self.by, *self.keys], detail.value)
        self.days = np.union1d(*(r.index.frame[self.clock] for r in (self.totals, self.holdings)))
        old, new = ~np.isnan(self.holdings.paise[[0, -1]])
        self.is_priced = old & new
        self.priced_on = old + 2 * new  # a place in `PRICED_ON`, unless both sides price it

    def total_gains(self) -> Array:
        """The whole book's gain on each day."""
        holdings, totals = (self.days.searchsorted(r.index.frame[self.clock]) for r in self._both)
        parts = self._sums(holdings, totals, self._whole_book, len(self.days)).parts
        return np.asarray(parts.sum(axis=0) / _PAISE)

    def day(self, has_parts: bool) -> ValuedDay:
        """The figures of the one day that the valuations hold."""
        holdings, totals = (np.zeros(len(rows.index), np.intp) for rows in self._both)
        sums = self._sums(holdings, totals, self._whole_book, 1)
        old, new = self.holdings.paise[[0, -1]]
        moves, sizes = np.nan_to_num([np.abs(new - old), np.fmax(np.abs(old), np.abs(new))])
        return ValuedDay(
            day_date(self.days[0]),
            sums.line(0, self.total_name, has_parts),
            self._categories(has_parts) if self.by else [],
            self._holdings(self._largest_first((moves > 0) & self.has_breakdown, moves)[:_MOVERS]),
            self._holdings(self._largest_first(~self.is_priced, sizes)),
        )

    def unpriced(self) -> list[Unpriced]:
        frame, lacking = self.holdings.index.frame, (~self.is_priced).nonzero()[0]
        keys = [frame[name][lacking] for name in (*self.by, *self.keys)]
        groups = group_rows([*keys, self.priced_on[lacking].astype(np.float64)], len(lacking))
        last = np.zeros(len(groups.first), np.intp)
        np.maximum.at(last, groups.ids, lacking)  # the rows are in order of date
        dates = frame[self.clock]
        found = [
            Unpriced(
                holding, PRICED_ON[self.priced_on[end]], days, *map(day_date, dates[[start, end]])
            )
            for holding, days, start, end in zip(
                self._holdings(last),
                np.bincount(groups.ids).tolist(),
                lacking[groups.first],
                last,
                strict=True,
            )
        ]
        found.sort(key=lambda each: (each.holding.name, each.holding.category))
        return sorted(found, key=lambda each: -abs(each.holding.left_out))

    @property
    def _both(self) -> tuple[_Rows, _Rows]:
        return self.holdings, self.totals

    @property
    def _whole_book(self) -> Mask:
        """The rows of the totals that make up the book's own."""
        return self.is_total if self.is_total.any() else ~self.is_total

    def _categories(self, has_parts: bool) -> list[Line]:
        holdings, totals = (rows.index.select(self.by) for rows in self._both)
        every = stack([holdings, totals.where(~self.is_total)])
        groups = group_rows([every.frame[name] for name in self.by], len(every))
        places = np.zeros(len(totals), np.intp)
        places[~self.is_total] = groups.ids[len(holdings) :]
        sums = self._sums(groups.ids[: len(holdings)], places, ~self.is_total, len(groups.first))
        found = every.frame.take(groups.first)
        order = np.lexsort([sort_key(found[name], every.schema[name]) for name in self.by[::-1]])
        names = _names(Table(every.schema, found), self.by)
        return [sums.line(place, names[place], has_parts) for place in order]

    def _sums(self, holdings: Index, totals: Index, counted: Mask, count: int) -> _Sums:
        """Add up by group. The first two arguments give the group of each row of the two tables."""

        def by_group(paise: Array, groups: Index) -> Array:
            return np.array([np.bincount(groups, row, count) for row in np.nan_to_num(paise)])

        paise, stated = self.holdings.paise, self.totals.paise[:, counted]
        is_stated = by_group(~np.isnan(stated) * 1.0, totals[counted]) > 0
        stated = np.where(is_stated, by_group(stated, totals[counted]), np.nan)
        masks = [self.is_priced, ~self.is_priced, np.isin(self.priced_on, (1, 2))]
        priced, unpriced, one_sided = by_group(np.array(masks, np.float64), holdings)
        # A total may hold more than its holdings' sum. That moves as a gain, unless it could be
        # standing in for a price that one side lacks.
        rest = np.nan_to_num(_held(stated - by_group(paise, holdings)))
        parts = np.diff(by_group(_held(paise), holdings) + rest * (one_sided == 0), axis=0)
        old, new = by_group(paise[[0, -1]] * masks[1], holdings) + rest[[0, -1]] * (one_sided > 0)
        return _Sums(stated[0], stated[-1], parts, new - old, priced, unpriced)

    def _largest_first(self, chosen: Mask, sizes: Array) -> Index:
        rows, index = chosen.nonzero()[0], self.holdings.index
        ties = [sort_key(index.frame[name][rows], index.schema[name]) for name in index.schema]
        return rows[np.lexsort([*ties[::-1], -sizes[rows]])]

    def _holdings(self, rows: Index) -> list[Holding]:
        chosen = self.holdings.index.take(rows)
        old, new = self.holdings.paise[0, rows], self.holdings.paise[-1, rows]
        names, categories = _names(chosen, self.keys), _names(chosen, self.by)
        return [
            Holding(name or self.total_name, category, *map(_rupees, amounts))
            for name, category, *amounts in zip(names, categories, old, new, new - old, strict=True)
        ]


@dataclass(frozen=True)
class _Sums:
    """The fields of `Line` for each of some groups, in paise."""

    old: Array
    new: Array
    parts: Array  # by part, then group
    one_sided: Array
    priced: Array
    unpriced: Array

    def line(self, group: int, name: str, has_parts: bool) -> Line:
        parts = self.parts[:, group]
        return Line(
            name,
            _rupees(self.old[group]),
            _rupees(self.new[group]),
            float(parts.sum() / _PAISE),
            (parts / _PAISE).tolist() if has_parts else [],
            float(self.one_sided[group] / _PAISE),
            int(self.priced[group]),
            int(self.unpriced[group]),
        )


def _held(paise: Array) -> Array:
    """The columns that both ends have. A value that vanishes on the way keeps its last figure."""
    held = np.where(np.isnan(paise[0] + paise[-1]), np.nan, paise)
    for before, now in pairwise(held):
        np.copyto(now, before, where=np.isnan(now))
    return held


def _table_of(outcome: Outcome, target: Target, categories: Sequence[str]) -> Table:
    """A target's table, unless other columns name its rows under this outcome's rules."""
    run, wanted = outcome.run(target), target.output
    table, own = run.table(target.table), run.output(target.table) or wanted
    names = {wanted.clock, *wanted.keys, *(name for name in categories if name in wanted.schema)}
    if not {own.clock, *own.keys} <= names <= set(table.schema):
        raise UsageError(f"the two sides name the rows of '{target.table}' by different columns")
    return table


def _names(table: Table, columns: Sequence[str]) -> list[str]:
    cells = [table.cells(name) for name in columns]
    return [" ".join(show(column[row]) for column in cells) for row in range(len(table))]


def _rupees(paise: float) -> float | None:
    return None if np.isnan(paise) else float(paise / _PAISE)

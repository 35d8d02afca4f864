"""Statistics of gaps: over all values, or by key, method or date."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ratespec.measures.gaps import Gaps
from ratespec.measures.tabulate import group_places, mean, percent, rmse
from ratespec.measures.total_rows import total_rows
from ratespec.tables.cells import Cell, decode
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.table import Table
from ratespec.tables.texts import text_of
from ratespec.tables.types import TEXT, Array


@dataclass(frozen=True)
class Summary:
    """Counts and statistics of gaps.

    A statistic is in the gaps' unit, over the values that both sides have; None if there are none.
    Averages and volatilities leave out a `total_row`, unless there are no other rows.
    """

    compared: int  # values on both sides
    moved: int  # of those, the ones that differ
    only_old: int
    only_new: int
    on_neither: int
    methods_changed: int
    days: int
    days_changed: int  # a value moved, appeared or vanished
    mean: float | None
    mean_size: float | None  # a size is a gap without its sign
    median: float | None
    median_size: float | None
    rms: float | None
    worst: float | None  # the largest in size, with its sign; the earliest of equals
    worst_date: Cell
    worst_key: str
    old_volatility: float | None  # the sample SD of day-to-day moves, over the same pairs of days
    new_volatility: float | None

    @property
    def values(self) -> int:
        """How many values at least one side has."""
        return self.compared + self.one_sided

    @property
    def one_sided(self) -> int:
        return self.only_old + self.only_new

    @property
    def changed(self) -> int:
        return self.moved + self.one_sided


def summarise(gaps: Gaps) -> Summary:
    has_gap, is_total = ~np.isnan(gaps.gap), total_rows(gaps.index, gaps.output)
    averaged = ~is_total if (has_gap & ~is_total).any() else is_total
    known = gaps.gap[has_gap & averaged]
    row = int(np.nanargmax(np.abs(gaps.gap))) if len(known) else None
    clock = gaps.index.schema[gaps.output.clock]
    paired = averaged & ~np.isnan(gaps.old_move) & ~np.isnan(gaps.new_move)
    return Summary(
        compared=int(gaps.on_both.sum()),
        moved=int(gaps.moved.sum()),
        only_old=int(gaps.only_old.sum()),
        only_new=int(gaps.only_new.sum()),
        on_neither=int((np.isnan(gaps.old) & np.isnan(gaps.new)).sum()),
        methods_changed=int(gaps.method_changed.sum()),
        days=len(np.unique(gaps.dates)),
        days_changed=len(np.unique(gaps.dates[gaps.changed])),
        mean=_mean(known),
        mean_size=_mean(np.abs(known)),
        median=_median(known),
        median_size=_median(np.abs(known)),
        rms=round_number(rmse(known), DECIMALS) if len(known) else None,
        worst=None if row is None else float(gaps.gap[row]),
        worst_date=None if row is None else decode(gaps.dates[row], clock),
        worst_key="" if row is None else gaps.label(row),
        old_volatility=_sample_sd(gaps.old_move[paired]),
        new_volatility=_sample_sd(gaps.new_move[paired]),
    )


def split(gaps: Gaps, columns: Sequence[str]) -> list[tuple[tuple[Cell, ...], Gaps]]:
    """The gaps for each combination of `columns`, in order.

    A column is a key, the clock, `old_method` or `new_method`.
    """
    table = gaps.table()
    schema = table.schema
    if gaps.output.method:
        levels = gaps.output.schema.get(gaps.output.method, TEXT)
        schema = schema | {"old_method": levels, "new_method": levels}
    found = group_places(Table(schema, table.frame), columns)
    return [(cells, gaps.take(places)) for cells, places in found]


def summarise_by(gaps: Gaps, columns: Sequence[str]) -> dict[tuple[Cell, ...], Summary]:
    return {cells: summarise(group) for cells, group in split(gaps, columns)}


def level_shares(methods: Array) -> dict[str, float]:
    """The percentage of a side's rows that each level gave, `unavailable` included."""
    counts = Counter(methods[~np.isnan(methods)].tolist())
    return {text_of(code): percent(count, counts.total()) for code, count in counts.items()}


def _mean(values: Array) -> float | None:
    return round_number(mean(values), DECIMALS) if len(values) else None


def _median(values: Array) -> float | None:
    return round_number(float(np.median(values)), DECIMALS) if len(values) else None


def _sample_sd(values: Array) -> float | None:
    return round_number(float(np.std(values, ddof=1)), DECIMALS) if len(values) > 1 else None

"""Line up two tables of one output, value by value."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ratespec.plan.model import OutputPlan
from ratespec.tables.cells import day_date, show_cell
from ratespec.tables.frame import Frame, blank, gather
from ratespec.tables.grouping import group_rows, match_rows
from ratespec.tables.numbers import DECIMALS, round_half_away
from ratespec.tables.table import Table, merged_order, stack
from ratespec.tables.types import TEXT, Array, Index, Mask, Type, common_type

_LARGE = 1e5  # from here up, a double's own error reaches the 10th decimal


@dataclass(frozen=True, eq=False)
class Gaps:
    """One row for each date and key that either side has, in order.

    A value that a side lacks, as a row or as `unavailable`, is NaN there.
    """

    output: OutputPlan
    index: Table  # the clock, then the keys
    value_type: Type
    old: Array
    new: Array
    old_method: Array
    new_method: Array
    old_move: Array  # since the key's value on the previous date, in the gap's unit
    new_move: Array

    def __len__(self) -> int:
        return len(self.index)

    @property
    def unit(self) -> str:
        """The unit of a gap: `bp` for a rate, `rupees`, or nothing when the output has no unit."""
        return "bp" if self.output.is_rate else self.output.model.unit or ""

    @property
    def dates(self) -> Array:
        return self.index.frame[self.output.clock]

    @cached_property
    def gap(self) -> Array:
        """New minus old. NaN unless both sides have a number."""
        return difference(self.old, self.new, self.output, self.value_type)

    @property
    def on_both(self) -> Mask:
        return ~np.isnan(self.old) & ~np.isnan(self.new)

    @property
    def only_old(self) -> Mask:
        return ~np.isnan(self.old) & np.isnan(self.new)

    @property
    def only_new(self) -> Mask:
        return np.isnan(self.old) & ~np.isnan(self.new)

    @property
    def one_sided(self) -> Mask:
        return self.only_old | self.only_new

    @property
    def moved(self) -> Mask:
        return np.abs(round_half_away(self.new - self.old, DECIMALS)) > 0

    @property
    def changed(self) -> Mask:
        return self.moved | self.one_sided

    @property
    def method_changed(self) -> Mask:
        named = ~np.isnan(self.old_method) & ~np.isnan(self.new_method)
        return named & np.not_equal(self.old_method, self.new_method)

    def beyond(self, limit: float) -> Mask:
        """Which gaps exceed the limit. A value on one side only exceeds every limit."""
        over = round_half_away(np.abs(self.gap) - limit, DECIMALS) > 0
        return over | self.one_sided

    def where(self, rows: Mask) -> Gaps:
        return self.take(rows.nonzero()[0])

    def take(self, rows: Index) -> Gaps:
        arrays = (self.old, self.new, self.old_method, self.new_method)
        kept = (cells[rows] for cells in (*arrays, self.old_move, self.new_move))
        index = self.index.take(rows)
        return Gaps(self.output, index, self.value_type, *kept)

    def label(self, row: int, columns: list[str] | None = None) -> str:
        """A row's keys in words, or its cells in `columns`. A bare number is given its name."""
        names = self.output.keys if columns is None else columns
        frame, schema = self.index.frame, self.index.schema
        cells = {name: show_cell(frame[name][row], schema[name]) for name in names}
        return " ".join(f"{n} {c}" if schema[n].kind == "number" else c for n, c in cells.items())

    @property
    def gap_type(self) -> Type:
        if self.unit != "bp" and self.value_type.kind == "number":
            return self.value_type
        places = self.value_type.decimals
        if places is not None:
            places = max(places - round(math.log10(self.output.bp_per_unit)), 0)
        return Type("number", places)

    def table(self, gap_column: str = "diff_bp") -> Table:
        """The keys, then `old`, `new`, the gap, `old_method` and `new_method`.

        Under the name `diff_bp`, a gap that is not in basis points is left empty.
        """
        has_gap = self.unit == "bp" or gap_column != "diff_bp"
        columns = {
            "old": (self.value_type, self.old),
            "new": (self.value_type, self.new),
            gap_column: (self.gap_type, self.gap if has_gap else blank(len(self))),
            "old_method": (TEXT, self.old_method),
            "new_method": (TEXT, self.new_method),
        }
        return Table(
            self.index.schema | {name: kind for name, (kind, _) in columns.items()},
            self.index.frame.with_columns({name: cells for name, (_, cells) in columns.items()}),
        )


def align(old: Table, new: Table, output: OutputPlan) -> Gaps:
    """Line up two tables that hold the output's clock, keys and value, and perhaps its method."""
    names = [output.clock, *output.keys]
    both = stack([new.select(names), old.select(names)])
    # A file's column has no list of labels, and would lose the order that the output declares.
    schema = {n: replace(both.schema[n], labels=_labels(n, new, old)) for n in names}
    first = group_rows([both.frame[name] for name in names], len(both)).first
    index = Table(schema, both.frame.take(first)).sorted_by(names)
    value_type = common_type([old.schema[output.value], new.schema[output.value]]) or TEXT
    values = [cells_at(index, side, output.value) for side in (old, new)]
    methods = [cells_at(index, side, output.method) for side in (old, new)]
    earlier = _previous_rows(index, output)
    moves = [difference(gather(cells, earlier), cells, output, value_type) for cells in values]
    return Gaps(output, index, value_type, *values, *methods, *moves)


def cells_at(index: Table, table: Table, column: str | None) -> Array:
    """A table's column, in the rows of `index`."""
    if column not in table.schema:
        return blank(len(index))
    return gather(table.frame[column], _rows_in(index.frame, table.frame, list(index.schema)))


def difference(old: Array, new: Array, output: OutputPlan, value_type: Type) -> Array:
    """New minus old, in basis points if the output is a rate, rounded free of binary error."""
    if value_type.kind != "number":
        return blank(len(old))
    gap = round_half_away(new - old, DECIMALS)
    if value_type.decimals is not None:
        is_large = np.fmax(np.abs(old), np.abs(new)) >= _LARGE
        gap = np.where(is_large, round_half_away(gap, value_type.decimals), gap)
    return round_half_away(gap * output.bp_per_unit, DECIMALS)


def _labels(name: str, new: Table, old: Table) -> tuple[str, ...]:
    return merged_order(old.schema[name].labels, new.schema[name].labels)


def _rows_in(wanted: Frame, offered: Frame, names: list[str]) -> Index:
    left, right = [wanted[name] for name in names], [offered[name] for name in names]
    return match_rows(left, right, wanted.size, offered.size).first()


def _previous_rows(index: Table, output: OutputPlan) -> Index:
    place = np.unique(index.frame[output.clock], return_inverse=True)[1].astype(np.float64)
    before, now = (index.frame.with_columns({output.clock: place - back}) for back in (1, 0))
    return _rows_in(before, now, list(index.schema))


def date_span(days: Array) -> str:
    """The first and last of these days, as in "2024-01-01 to 2024-03-28"."""
    ends = [days.min(), days.max()] if len(days) else []
    return " to ".join(dict.fromkeys(str(day_date(day)) for day in ends)) or "no dates"

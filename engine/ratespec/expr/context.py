"""The rows that an expression is computed over, and what it may see around them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ratespec.expr.function import refuse
from ratespec.expr.node import Node
from ratespec.finance.calendar import Calendar
from ratespec.tables.cells import sort_key
from ratespec.tables.days import among
from ratespec.tables.frame import Frame, gather
from ratespec.tables.grouping import Groups, group_rows
from ratespec.tables.types import Array, Index, Mask, Type

Along = tuple[str, Type] | None  # the column that puts rows in order, with its type


@dataclass
class Workings:
    """Every node's value in every row, and the rows that each neighbour function drew on."""

    values: dict[Node, Array] = field(default_factory=dict)
    neighbours: dict[Node, list[Index]] = field(default_factory=dict)


class Axis:
    """Rows in order of `position`, within each group. `faults` has the rows that have no order."""

    def __init__(self, position: Array, groups: Groups, name: str) -> None:
        self.position = position
        self.order = np.lexsort((position, groups.ids))
        self.ids = groups.ids[self.order]
        self.places = np.arange(len(position))
        self.place_of_row = np.empty_like(self.order)
        self.place_of_row[self.order] = self.places
        ordered = position[self.order]
        tied = np.zeros(len(position), np.bool_)
        tied[self.order[1:]] = (ordered[1:] == ordered[:-1]) & (self.ids[1:] == self.ids[:-1])
        faults = {
            f"'{name}' is empty, so the row has no place along it": np.isnan(position),
            f"two rows share one '{name}', so they have no order along it": tied,
        }
        self.faults = {cause: rows for cause, rows in faults.items() if rows.any()}

    def below(self, eligible: Mask) -> Index:
        """For each row, the nearest eligible row before it, or -1."""
        return self._previous(self.order, self.ids, eligible)

    def above(self, eligible: Mask) -> Index:
        return self._previous(self.order[::-1], self.ids[::-1], eligible)

    def steps_to(self, rows: Index) -> Array:
        return np.where(rows < 0, np.inf, np.abs(self.place_of_row[rows] - self.place_of_row))

    def _previous(self, order: Index, ids: Index, eligible: Mask) -> Index:
        latest = np.maximum.accumulate(np.where(eligible[order], self.places, -1))[:-1]
        found = np.full(len(order), -1)
        found[order[1:]] = np.where((latest >= 0) & (ids[latest] == ids[1:]), order[latest], -1)
        return found


@dataclass
class Context:
    frame: Frame
    calendar: Calendar
    per: tuple[str, ...] = ()
    along: Along = None
    previous: Callable[[Frame, str], Array] | None = None
    workings: Workings | None = None
    # Each guard gives the rows whose result is wanted. Only those rows can fail.
    guards: list[Callable[[], Mask]] = field(default_factory=list)
    borrowed: list[Index] = field(default_factory=list)
    # A day with none of these rows cannot fail, since computed alone it would be skipped.
    asked: Mask | None = None

    @cached_property
    def groups(self) -> Groups:
        return group_rows([self.frame[name] for name in self.per], self.frame.size)

    @property
    def axis(self) -> Axis:
        for cause, rows in self._axis.faults.items():
            refuse(rows & self.on_days_asked(), cause)
        return self._axis

    @cached_property
    def _axis(self) -> Axis:
        assert self.along
        name, column = self.along
        return Axis(sort_key(self.frame[name], column), self.groups, name)

    def borrow(self, values: Array, rows: Index) -> Array:
        """Other rows' values, noting which rows they came from."""
        self.borrowed.append(rows)
        return gather(values, rows)

    def on_days_asked(self) -> Mask:
        """Every row of the days that have a row in `asked`."""
        if self.asked is None or "date" not in self.frame:
            return np.ones(self.frame.size, np.bool_)
        return among(self.frame["date"], self.frame["date"][self.asked])

    def wanted(self) -> Mask:
        """The rows that every guard lets through."""
        mask = self.on_days_asked()
        for guard in self.guards:
            mask &= guard()
        return mask

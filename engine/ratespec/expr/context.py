"""The rows that an expression is computed over, and what it may see around them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ratespec.expr.neighbours import Axis
from ratespec.expr.node import Node
from ratespec.finance.calendar import Calendar
from ratespec.tables.cells import sort_key
from ratespec.tables.frame import Frame, gather
from ratespec.tables.grouping import Groups, group_rows
from ratespec.tables.types import Array, Index, Mask, Type


@dataclass
class Workings:
    """Every node's value in every row, and the rows that each neighbour function drew on."""

    values: dict[Node, Array] = field(default_factory=dict)
    neighbours: dict[Node, list[Index]] = field(default_factory=dict)


@dataclass
class Context:
    frame: Frame
    calendar: Calendar
    per: tuple[str, ...] = ()
    along: tuple[str, Type] | None = None
    previous: Callable[[Frame, str], Array] | None = None
    workings: Workings | None = None
    # Each guard gives the rows whose result is wanted. Only those rows can fail.
    guards: list[Callable[[], Mask]] = field(default_factory=list)
    borrowed: list[Index] = field(default_factory=list)

    @cached_property
    def groups(self) -> Groups:
        return group_rows([self.frame[name] for name in self.per], self.frame.size)

    @cached_property
    def axis(self) -> Axis:
        assert self.along
        name, column = self.along
        return Axis(sort_key(self.frame[name], column), self.groups, name)

    def borrow(self, values: Array, rows: Index) -> Array:
        self.borrowed.append(rows)
        return gather(values, rows)

    def wanted(self) -> Mask:
        mask = np.ones(self.frame.size, np.bool_)
        for guard in self.guards:
            mask &= guard()
        return mask

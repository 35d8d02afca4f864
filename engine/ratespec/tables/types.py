"""Column types."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ratespec.errors import Location

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Kind = Literal["number", "text", "date", "time", "boolean", "curve", "convention", "any"]


@dataclass(frozen=True)
class Unit:
    """How a rate is counted: a rate of one is 10 to the power `scale` of this unit."""

    scale: int
    is_plain: bool = True  # False once it is multiplied by something that may have a scale too


PERCENT, BP = Unit(2), Unit(4)


@dataclass(frozen=True)
class Type:
    """A column's type. `any` is the type of `null`, and of what follows a reported mistake."""

    kind: Kind
    decimals: int | None = None  # set where values are known to be rounded
    labels: tuple[str, ...] = ()  # the only values that a text can take, in their order
    # The optional input columns, as (table, column), without which this value may be unknown.
    needs_inputs: frozenset[tuple[str, str]] = frozenset()
    is_money: bool = False  # in rupees, which people are shown with Indian commas
    # The `spelling` that an input's text was read in. It is known only while a spec is checked.
    spelling: str | None = field(default=None, compare=False, repr=False)
    # These serve only to find and place an owner's slips.
    unit: Unit | None = field(default=None, compare=False, repr=False)
    written_at: Location | None = field(default=None, compare=False, repr=False)
    labels_at: tuple[Location | None, ...] = field(default=(), compare=False, repr=False)

    @property
    def whole(self) -> bool:
        return self.decimals == 0

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "curve")


NUMBER = Type("number")
RATE = Type("number", unit=PERCENT)
WHOLE = Type("number", decimals=0)
MONEY = Type("number", decimals=2, is_money=True)
TEXT = Type("text")
DATE = Type("date")
TIME = Type("time")
BOOLEAN = Type("boolean")
CURVE = Type("curve")
ANY = Type("any")

Schema = dict[str, Type]
ROW = "_row"  # the hidden column that leads back to an input's file and row
# The prefix of a method column's hidden copy, which records the level and which no step changes.
LEVEL_OF = "_level_of_"
OPEN = "*"  # in a schema: a mistake hid some columns, so unknown names are not reported


def common_type(types: list[Type]) -> Type | None:
    """The type that holds all of these, or None when their kinds differ."""
    known = [item for item in types if item.kind != "any"]
    if not known:
        return ANY
    if not known[0].needs_inputs and all(item is known[0] for item in known):
        return known[0]
    if any(item.kind != known[0].kind for item in known):
        return None
    rounded = [item.decimals for item in known if item.decimals is not None]
    labels = dict.fromkeys(label for item in known for label in item.labels)
    spellings = {item.spelling for item in known}
    units = {item.unit for item in known} - {None}
    return Type(
        known[0].kind,
        max(rounded) if len(rounded) == len(known) else None,
        tuple(labels) if all(item.labels for item in known) else (),
        is_money=all(item.is_money for item in known),
        spelling=spellings.pop() if len(spellings) == 1 else None,
        unit=units.pop() if len(units) == 1 else None,
    )


def visible(schema: Schema) -> list[str]:
    """The names of the columns that users see."""
    return [name for name in schema if name != OPEN and not name.startswith("_")]

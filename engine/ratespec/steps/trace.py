"""What an operation did, recorded while it ran."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ratespec.expr.context import Workings
from ratespec.tables.frame import Frame
from ratespec.tables.types import Mask

if TYPE_CHECKING:
    from ratespec.steps.base import Op
    from ratespec.steps.waterfall import BoundLevel


@dataclass
class LevelTrace:
    """One level tried on a frame. A level that goes in order has a trial for each turn."""

    level: BoundLevel
    frame: Frame  # with what earlier levels settled
    tried: Mask
    allowed: Mask  # `when` held
    worn_out: Mask  # `at_most_days` was reached
    settled: Mask
    workings: Workings


@dataclass
class OpTrace:
    """Frames may hold other days besides the traced ones."""

    table: str
    version: str
    op: Op
    before: Frame
    after: Frame | None = None
    dropped: Frame | None = None
    workings: Workings = field(default_factory=Workings)  # by row of `before`
    trials: list[LevelTrace] = field(default_factory=list)
    joined: Frame | None = None  # the other table's rows that a join could match

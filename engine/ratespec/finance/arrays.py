"""Stacking the arguments of a calculation, and refusing the elements that are impossible."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ratespec.tables.types import Array, Mask

Integers = NDArray[np.int64]
Fault = tuple[Mask, str]  # the elements that are impossible, and why


def stack_arguments(*arguments: ArrayLike | None) -> Array:
    """The arguments as the rows of one array. A single number is repeated, and None is NaN."""
    arrays = [np.asarray(np.nan if each is None else each, np.float64) for each in arguments]
    stacked = np.empty((len(arrays), np.broadcast(*arrays).size))
    for position, array in enumerate(arrays):
        stacked[position] = array
    return stacked


def at_fault(faults: list[Fault]) -> Mask:
    """The elements that have any of the faults."""
    found: Mask = np.logical_or.reduce([flags for flags, _ in faults])
    return found


def raise_first_fault(faults: list[Fault]) -> None:
    """Raise for the earliest element that has a fault, giving the first of its reasons."""
    found = at_fault(faults)
    if found.any():
        index = int(found.argmax())
        raise FinanceError(next(reason for flags, reason in faults if flags[index]), index)


class FinanceError(ValueError):
    """A calculation has no answer.

    `index` is the first element at fault, or None when no single element is to blame.
    """

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index

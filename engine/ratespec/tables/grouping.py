"""Grouping and matching rows by key columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ratespec.tables.numbers import settle
from ratespec.tables.types import Array, Index

_EMPTY_KEY = 1e300


class Groups(NamedTuple):
    ids: Index  # each row's group
    first: Index  # each group's first row


def group_rows(keys: Sequence[Array], size: int) -> Groups:
    """Rows that agree on every key form a group; empty agrees with empty."""
    if not keys or not size:
        return Groups(np.zeros(size, np.intp), np.zeros(min(size, 1), np.intp))
    settled = np.fmin(settle(np.array(keys)), _EMPTY_KEY)
    order = np.lexsort(settled[::-1])
    ordered = settled[:, order]
    starts = np.ones(size, np.bool_)
    (ordered[:, 1:] != ordered[:, :-1]).any(axis=0, out=starts[1:])
    ids = np.empty(size, np.intp)
    ids[order] = starts.cumsum() - 1
    return Groups(ids, order[starts])


class Matches(NamedTuple):
    """Left row `i` matches the right rows `order[start[i] : start[i] + found[i]]`."""

    order: Index
    start: Index
    found: Index

    def first(self) -> Index:
        """Each left row's first match, or -1."""
        if not len(self.order):
            return np.full(len(self.start), -1)
        return np.where(self.found > 0, self.order.take(self.start, mode="clip"), -1)

    def pairs(self) -> tuple[Index, Index]:
        """Every matching pair, and a pair with -1 for each left row that has no match."""
        repeats = np.maximum(self.found, 1)
        left = np.repeat(np.arange(len(repeats)), repeats)
        offset = np.arange(len(left)) - (repeats.cumsum() - repeats)[left]
        return left, Matches(self.order, self.start[left] + offset, self.found[left]).first()


def match_rows(
    left: Sequence[Array], right: Sequence[Array], left_size: int, right_size: int
) -> Matches:
    """Match on every key; an empty key matches nothing. With no keys all rows match."""
    if len(left) == 1:
        wanted, offered = settle(left[0]), settle(right[0])
    else:
        both = [np.concatenate(pair) for pair in zip(left, right, strict=True)]
        ids = group_rows(both, left_size + right_size).ids.astype(np.float64)
        for key in both:
            ids[np.isnan(key)] = np.nan
        wanted, offered = ids[:left_size], ids[left_size:]
    order = offered.argsort(kind="stable")
    ordered = offered[order]
    start = ordered.searchsorted(wanted, "left")
    count = ordered.searchsorted(wanted, "right") - start
    count[np.isnan(wanted)] = 0
    return Matches(order, start, count)

"""Rows held as named arrays. Arrays are shared between frames and never changed in place."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ratespec.tables.types import Array, Index, Mask

MAX_ROWS = 50_000_000  # the most that a grid, a join or a union may make at once


class Frame:
    __slots__ = ("columns", "size")

    def __init__(self, columns: dict[str, Array], size: int) -> None:
        self.columns = columns
        self.size = size

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def take(self, rows: Index) -> Frame:
        return Frame({name: cells[rows] for name, cells in self.columns.items()}, len(rows))

    def where(self, mask: Mask) -> Frame:
        return self if mask.all() else self.take(mask.nonzero()[0])

    def with_columns(self, columns: dict[str, Array]) -> Frame:
        return Frame(self.columns | columns, self.size)

    def select(self, names: Iterable[str]) -> Frame:
        """Exactly these columns; one that the frame lacks is empty."""
        held = self.columns
        return Frame({n: held[n] if n in held else blank(self.size) for n in names}, self.size)


def blank(size: int) -> Array:
    return np.full(size, np.nan)


def empty_frame(names: Iterable[str]) -> Frame:
    return Frame({}, 0).select(names)


def concatenate(frames: Sequence[Frame], names: Iterable[str]) -> Frame:
    """The named columns of each frame, one under another. A missing column is empty."""
    filled = [frame for frame in frames if frame.size]
    if len(filled) < 2:
        return filled[0].select(names) if filled else empty_frame(names)
    columns = {
        name: np.concatenate(
            [
                frame.columns[name] if name in frame.columns else blank(frame.size)
                for frame in filled
            ]
        )
        for name in names
    }
    return Frame(columns, sum(frame.size for frame in filled))


def gather(cells: Array, rows: Index) -> Array:
    """The cells at `rows`, and empty where a row is -1."""
    return np.concatenate((cells, _EMPTY_CELL))[rows]


_EMPTY_CELL = blank(1)

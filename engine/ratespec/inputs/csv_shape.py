"""Checks a CSV file's quotes and separators, about which DuckDB is too lenient."""

from __future__ import annotations

import codecs
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_BLOCK_BYTES = 1 << 18
_QUOTE, _LINE_END = b'"\n'


def regular_lines(path: Path, separator: str, width: int | None) -> int | None:
    """The number of lines below the header, without any blank ones at the very end.

    Given a `width`, it is None if a quote is inside a cell, or the lines do not average that many
    cells. DuckDB refuses a short row, but passes over empty cells at the end of a long one.
    """
    breaks = trailing = separators = 0
    mark = ord(separator)
    with path.open("rb") as file:
        if file.read(len(codecs.BOM_UTF8)) != codecs.BOM_UTF8:
            file.seek(0)
        while block := file.read(_BLOCK_BYTES) + file.readline():
            codes = np.frombuffer(block, np.uint8)
            splits = codes == mark
            if width and _QUOTE in block:
                quotes = np.flatnonzero(codes == _QUOTE)
                if not _quotes_enclose_cells(codes, quotes, mark):
                    return None
                within_quotes = np.add.reduceat(splits, quotes, dtype=np.int32)[::2]
                separators -= int(within_quotes.sum())
            separators += int(np.count_nonzero(splits))
            breaks += int(np.count_nonzero(codes == _LINE_END))
            tail = block[-4096:]
            trailing = tail[len(tail.rstrip(b"\r\n")) :].count(b"\n")
    lines = breaks - trailing
    return lines if not width or separators == (lines + 1) * (width - 1) else None


def _quotes_enclose_cells(codes: NDArray[np.uint8], quotes: NDArray[np.intp], mark: int) -> bool:
    """Whether each pair of quotes has the edge of a cell, or another quote, on both sides."""
    is_edge = np.zeros(256, bool)
    is_edge[[mark, *b'"\r\n']] = True
    before, after = (
        codes.take(places, mode="clip") for places in (quotes[::2] - 1, quotes[1::2] + 1)
    )
    return len(quotes) % 2 == 0 and bool(is_edge[before].all() and is_edge[after].all())

"""A long delimited file in three parts: its first rows, its last rows, and the rows between.

Titles and notes stand at the ends. The rows between are copied to a file that DuckDB can scan.
"""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ratespec.inputs.csv_shape import regular_lines
from ratespec.inputs.formats.sheet import HEAD_ROWS, Sheet
from ratespec.inputs.formats.text import split_lines
from ratespec.parsing.cells import Row

TAIL_LINES = HEAD_ROWS
_BLOCK_BYTES = 60_000  # two of these are less than the longest cell that `split_lines` takes


class Irregular(Exception):
    """The file must be read row by row."""


@dataclass
class LongText:
    separator: str
    head: list[Row]
    middle: Path  # has a header of empty cells, and then one row on each line
    count: int  # of the middle's rows
    tail: list[str]

    @property
    def first(self) -> int:
        """The number of the middle's first row."""
        return len(self.head) + 1

    @property
    def width(self) -> int:
        return len(self.head[-1][1])

    def is_regular(self) -> bool:
        """Whether the middle's quotes and separators mean the same to DuckDB as to Python."""
        return regular_lines(self.middle, self.separator, self.width) == self.count

    def rows(self, chosen: Sequence[int]) -> Iterator[Row]:
        """The rows at both ends, and those of the middle with these numbers, which must rise."""
        yield from self.head
        with self.middle.open("rb", buffering=2**20) as file:
            steps = zip([self.first - 2, *chosen], chosen, strict=False)
            lines = (next(islice(file, now - last - 1, None)).decode() for last, now in steps)
            yield from zip(chosen, split_lines(lines, self.separator), strict=True)
        yield from enumerate(split_lines(self.tail, self.separator), self.first + self.count)


def split_file(path: Path, sheet: Sheet, middle: Path) -> LongText:
    """Split a file of UTF-8 text, writing the rows between its ends to `middle`."""
    try:
        with path.open("rb") as file, middle.open("wb") as copy:
            end, tail = _tail(file)
            file.seek(0)
            lines = (_text(line, is_first=not n) for n, line in enumerate(iter(file.readline, b"")))
            head = list(
                enumerate(islice(split_lines(lines, sheet.separator), sheet.head[-1][0]), 1)
            )
            if file.tell() >= end:
                raise Irregular
            copy.write(f"{sheet.separator * (len(head[-1][1]) - 1)}\n".encode())
            count = 0
            while block := file.read(min(_BLOCK_BYTES, end - file.tell())):
                if not block.endswith(b"\n"):
                    block += file.readline(_BLOCK_BYTES)
                if not block.endswith(b"\n"):
                    raise Irregular
                _text(block)
                count += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
                copy.write(block.replace(b"\r", b""))
    except (OSError, csv.Error):
        raise Irregular from None
    return LongText(sheet.separator, head, middle, count, tail)


def _tail(file: BinaryIO) -> tuple[int, list[str]]:
    """Where the last lines start, and those lines."""
    size = file.seek(0, 2)
    file.seek(max(size - _BLOCK_BYTES, 0))
    lines = file.readlines()[1:][-TAIL_LINES:]
    return size - sum(map(len, lines)), list(map(_text, lines))


def _text(lines: bytes, *, is_first: bool = False) -> str:
    """Decode whole lines, which must be UTF-8 and end as Python and DuckDB both expect."""
    if b"\0" in lines or (b"\r" in lines and lines.count(b"\r") != lines.count(b"\r\n")):
        raise Irregular
    try:
        return lines.decode("utf-8-sig" if is_first else "utf-8")
    except UnicodeDecodeError:
        raise Irregular from None

"""CSV and its relatives."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import cast

from ratespec.inputs.formats.sheet import Sheet, refusal
from ratespec.inputs.formats.text import TextFile
from ratespec.parsing.cells import Cell, Row

_SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}


def delimited_sheet(file: TextFile) -> Sheet:
    separator = _separator(file.start)

    def rows() -> Iterator[Row]:
        # Strict, since a quote left open would otherwise swallow the rows after it.
        reader = csv.reader(file.lines(), delimiter=separator, skipinitialspace=True, strict=True)
        number = 0
        try:
            for number, cells in enumerate(reader, 1):
                yield number, cast("list[Cell]", cells)
        except csv.Error:
            cause = "a quotation mark is not closed, or a cell goes on after it or is too long"
            remedy = 'Put the whole cell in "quotes", and write a quote inside it twice.'
            raise refusal(file.path, cause, remedy, number + 1) from None

    described = f"text with {_SEPARATORS.get(separator, repr(separator))}"
    return Sheet(described, rows, separator=separator, utf8=file.utf8, warnings=file.warnings)


def _separator(start: str) -> str:
    """The one that Excel's "sep=" line names, or that splits the most lines alike."""
    if named := re.match(r'"?sep=([^\w\r\n" ])', start, re.IGNORECASE):
        return named[1]
    lines = re.sub(r'"[^"]*"', "", start).splitlines()[:60]

    def regularity(separator: str) -> tuple[int, int]:
        widths = Counter(line.count(separator) for line in lines)
        return max(((count, width) for width, count in widths.items() if width), default=(0, 0))

    return max(_SEPARATORS, key=regularity)

"""Text files: their encoding, and the cells of CSV and other delimited text."""

from __future__ import annotations

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import cast

from ratespec.errors import Argument, UsageError
from ratespec.inputs.formats.sheet import Sheet, file_error, limit_bytes
from ratespec.parsing.cells import RawCell, Row

MAX_LINE = 1_000_000
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")

_SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}


class TextFile:
    """A text file and its encoding: the byte-order mark's, else the chosen one, else UTF-8."""

    def __init__(self, path: Path, start: bytes, encoding: str | None) -> None:
        self.path = path
        self.warnings: list[str] = []
        marked = next(
            (name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None
        )
        chosen = _codec_name(encoding) if encoding else None
        if chosen and not start.isascii() and _is_utf8(start):
            chosen = "utf-8"  # the option serves a whole folder, in which some files are UTF-8
        self.encoding = marked or _unmarked_utf16(start) or chosen or "utf-8"
        self.utf8 = self.encoding.startswith("utf-8")
        self.start = start.decode(self.encoding, "ignore")

    def lines(self, longest: int = MAX_LINE) -> Iterator[str]:
        errors = "surrogateescape" if self.utf8 else "strict"
        try:
            with self.path.open(encoding=self.encoding, errors=errors, newline="") as file:
                while line := file.readline(longest + 1):
                    if len(line) > longest:
                        cause = f"has a line of more than {longest:,} characters"
                        raise file_error(self.path, cause, "Is this the right file?")
                    yield line if line.isascii() else _NOT_UTF8.sub(self._as_windows, line)
        except UnicodeError:
            remedy = f"Pass its true encoding as {Argument('encoding')}, or save it as UTF-8."
            raise file_error(self.path, f"is not valid {self.encoding}", remedy) from None

    def whole(self) -> str:
        size = self.path.stat().st_size
        limit_bytes(self.path, size)
        return "".join(self.lines(size))

    def _as_windows(self, stray: re.Match[str]) -> str:
        self.warnings[:] = [
            "is not UTF-8, so its other letters were read as Windows-1252. "
            f"If names look wrong, pass {Argument('encoding')}."
        ]
        return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _codec_name(encoding: str) -> str:
    try:
        b"a".decode(encoding, "ignore")
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        remedy = "Use a name such as utf-8, utf-16 or cp1252."
        raise UsageError(f"'{encoding}' is not an encoding", Argument("encoding"), remedy) from None


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[RawCell]]:
    """The cells of each row. It raises `csv.Error` for a quote that is out of place."""
    # Strict, since a quote left open would otherwise swallow the rows after it.
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    return cast("Iterator[list[RawCell]]", rows)


def delimited_sheet(file: TextFile) -> Sheet:
    separator = _separator(file.start)

    def rows() -> Iterator[Row]:
        number = 0
        try:
            for number, cells in enumerate(split_lines(file.lines(), separator), 1):
                yield number, cells
        except csv.Error:
            cause = "a quotation mark is not closed, or a cell goes on after it or is too long"
            remedy = 'Put the whole cell in "quotes", and write a quote inside it twice.'
            raise file_error(file.path, cause, remedy, number + 1) from None

    described = f"text with {_SEPARATORS.get(separator, repr(separator))}"
    return Sheet(described, rows, separator=separator, utf8=file.utf8, warnings=file.warnings)


def _separator(start: str) -> str:
    """The separator that Excel's "sep=" line names, or else that splits the most lines alike."""
    if named := re.match(r'"?sep=([^\w\r\n" ])', start, re.IGNORECASE):
        return named[1]
    lines = re.sub(r'"[^"]*"', "", start).splitlines()[:60]

    def regularity(separator: str) -> tuple[int, int]:
        widths = Counter(line.count(separator) for line in lines)
        return max(((count, width) for width, count in widths.items() if width), default=(0, 0))

    return max(_SEPARATORS, key=regularity)

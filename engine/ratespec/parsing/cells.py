"""A cell as a file gives it, before it has a type."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Percent:
    """A workbook cell formatted as a percentage: it holds 0.0652 and shows 6.52%."""

    fraction: float

    def __str__(self) -> str:
        return f"{self.fraction * 100:.12g}%"


@dataclass(frozen=True)
class InUnit:
    """A cell that a layout takes from a column whose unit is not that of the cells around it."""

    cell: RawCell
    unit: str

    def __str__(self) -> str:
        return cell_text(self.cell)


RawCell = str | float | dt.date | dt.time | Percent | InUnit
Row = tuple[int, list[RawCell]]  # the row's number as the user sees it, and its cells

EMPTY = frozenset(
    {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "n.a", "null", "nan", "nat", "\\n"}
)
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\ufeff\ud800-\udfff]"
)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from reading a code as a number
_SHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!|#+)")


class Unreadable(Exception):
    """A cell cannot be read as its column's type. `cause` reads on from the cell's text."""

    def __init__(self, cause: str, remedy: str = "Correct the cell.") -> None:
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy


class Ambiguous(Unreadable):
    """The cell may be right, and the order of dates or the decimal mark wrong for the file."""


def cell_text(cell: RawCell) -> str:
    """The cell as a person reads it, without stray spaces or invisible characters."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if not isinstance(cell, str):
        return str(cell)
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    if wrapped := _KEPT_AS_TEXT.fullmatch(cell):
        cell = wrapped[1]
    return " ".join(cell.split())


def folded(cell: RawCell) -> str:
    """The cell's text in lower case, with full-width letters and digits made ordinary."""
    return unicodedata.normalize("NFKC", cell_text(cell)).lower().strip()


def is_empty(cell: RawCell) -> bool:
    return isinstance(cell, str) and folded(cell) in EMPTY


def refuse_sheet_error(cell: RawCell) -> None:
    if isinstance(cell, str) and _SHEET_ERROR.fullmatch(cell.strip()):
        remedy = "Repair the formula or widen the column, then save the file again."
        raise Unreadable("is a spreadsheet error, not a value", remedy)


def quoted(cell: RawCell) -> str:
    """The cell as a message shows it."""
    text = cell_text(cell)
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"

"""A report as plain data. Commands build one; the terminal, Markdown, HTML and XLSX render it.

Every text is plain, and stays text in every format. In sentences, `backticks` mark code.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ratespec.render.labels import key_label, what_if_banner
from ratespec.render.table_files import numeric_columns, shown_columns
from ratespec.tables.cells import Cell
from ratespec.tables.table import Table

MAX_CALENDAR_ROWS = 24  # keys; with more, a calendar shows each day's shares


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    title: str = ""
    numbered: bool = False


@dataclass(frozen=True)
class Preformatted:
    text: str


@dataclass(frozen=True)
class Figure:
    """A headline figure, with its label."""

    label: str  # "Worst gap"
    value: str  # "+12.4 bp"
    note: str = ""  # "12M on 2024-03-28"


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[Figure]


@dataclass(frozen=True)
class TableBlock:
    """A table's rows. Numbers are shown with all the decimals they have, so round them first."""

    table: Table
    title: str = ""
    note: str = ""
    limit: int | None = 60  # the rows on a page or a screen; a workbook has them all
    name: str = ""  # of its sheet in a workbook, where named tables come first
    in_terminal: bool = True
    start: int = 0  # the first row shown, where `limit` applies

    @property
    def numeric(self) -> list[bool]:
        return numeric_columns(self.table)

    def shown_rows(self) -> tuple[list[tuple[str, ...]], str]:
        """The text of the rows within `limit`, and the note, which says if any are left out."""
        table, note = self.table, self.note
        if self.limit is not None and (self.start or len(table) > self.limit):
            rows = np.arange(len(table))[self.start : self.start + self.limit]
            which = f"The first {len(rows):,} of {len(table):,} rows are shown"
            if not len(rows):
                which = f"The plain rows ({len(table):,}) are left out here"
            elif self.start:
                which = f"Rows {rows[0] + 1:,} to {rows[-1] + 1:,} of {len(table):,} are shown"
            note = f"{note} {which}; a workbook (.xlsx) has them all."
            table = table.take(rows)
        return list(zip(*shown_columns(table), strict=True)), note.strip()


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[dt.date] | Sequence[float] | Sequence[str]
    y: Sequence[float | None]


@dataclass(frozen=True)
class LineChart:
    """A line for each series. More than 8 are drawn as their median, quartiles and range."""

    title: str
    series: Sequence[Series]
    y_label: str  # with the unit: "Gap (bp)"
    x_label: str = ""
    note: str = ""
    zero_line: bool = False


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars, so that categories can be long."""

    title: str
    categories: Sequence[str]
    series: Mapping[str, Sequence[float | None]]  # one value a category
    value_label: str  # with the unit: "Mean gap (bp)"
    note: str = ""
    decimals: int = 1


@dataclass(frozen=True)
class CalendarChart:
    """A coloured box for the category of each date and key; with many keys, each day's shares."""

    title: str
    table: Table
    keys: Sequence[str]
    category: str = "method"
    date: str = "date"
    note: str = ""
    order: Sequence[str] = ()  # give two calendars one order, and their colours agree


@dataclass(frozen=True)
class GridBlock:
    """Numbers by row and column. NaN is a value that is unavailable; None, no cell at all."""

    title: str
    rows: Sequence[Cell]
    columns: Sequence[Cell]
    values: Sequence[Sequence[float | None]]  # by row, then column
    corner: str = ""  # what the rows are
    decimals: int | None = 1
    note: str = ""
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by (row, column)
    legend: Mapping[str, str] = field(default_factory=dict)  # what each mark means
    name: str = ""  # grids of one name share a sheet of their own in a workbook
    limit: int | None = None  # show only so many last rows; a workbook has them all

    @property
    def legend_text(self) -> str:
        return "; ".join(f"{mark}: {meaning}" for mark, meaning in self.legend.items())

    def shown_rows(self) -> tuple[range, str]:
        """The places of the rows within `limit`, and the note, which says if any are left out."""
        count = len(self.rows)
        if self.limit is None or count <= self.limit:
            return range(count), self.note
        which = f"The last {self.limit:,} of {count:,} rows are shown"
        note = f"{self.note} {which}; a workbook (.xlsx) has them all."
        return range(count - self.limit, count), note.strip()


@dataclass(frozen=True)
class HeatMap(GridBlock):
    """A grid shaded by value. Those of one section share a scale if they share a unit."""

    unit: str = ""
    diverging: bool = False  # shade away from zero, as for gaps


@dataclass(frozen=True)
class ChangeItem:
    """One change in a list, with the text before and after it."""

    sentence: str
    old: str = ""
    new: str = ""
    where: str = ""  # a path in the spec, a clause
    tag: str = ""  # a word or two: "logic", "wording"


@dataclass(frozen=True)
class ChangeList:
    changes: Sequence[ChangeItem]


Chart = LineChart | BarChart | CalendarChart
Block = (
    Paragraph | Bullets | Preformatted | KeyFigures | TableBlock | Chart | GridBlock | ChangeList
)


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    level: int = 1  # 2 is a subsection of the one before


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str = ""
    finding: str = ""  # what the reader must know, in a sentence or three
    sections: Sequence[Section] = ()
    figures: Sequence[Figure] = ()  # shown with the finding
    what_if: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    banner: str = ""  # what holds for every number, such as the data being synthetic

    @property
    def banners(self) -> list[str]:
        return [text for text in (what_if_banner(self.what_if), self.banner) if text]


def series_by(table: Table, x: str, y: str, keys: Sequence[str] = ()) -> list[Series]:
    """One series for each value of the keys, in the table's order."""
    points: dict[tuple[Cell, ...], list[tuple[Cell, ...]]] = {}
    for row in zip(*map(table.cells, (x, y, *keys)), strict=True):
        points.setdefault(row[2:], []).append(row[:2])
    return [
        Series(key_label(keys, key) or y, *zip(*pairs, strict=True))
        for key, pairs in points.items()
    ]

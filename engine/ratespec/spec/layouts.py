"""Publishers' layouts: how a file with someone else's headers feeds our tables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ratespec.parsing.headers import read_header
from ratespec.syntax.fields import Model, Name, Names, Worded, Words, validated
from ratespec.syntax.tree import read_tree

# Sources that are not columns, in the order in which they follow a row's own cells.
SURROUNDINGS = ("$title", "$file_name", "$date", "$row", "$section", "$heading", "$cell")
GROUP = re.compile(r"\{(\d)(?::(0+)\.(0+))?\}")  # in `gives`, with any padding


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except (re.error, RecursionError, OverflowError) as error:
        raise ValueError(f"this is not a regular expression: {error}") from None
    return pattern


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _as_sources(value: object) -> object:
    return [{"from": item} if isinstance(item, str) else item for item in _as_list(value)]


Pattern = Annotated[Words, AfterValidator(_compiles)]
Headers = Annotated[
    list[Words], BeforeValidator(_as_list, json_schema_input_type=Words | list[Words])
]
_FROM = (
    "A header; or several, whose cells are joined by spaces; or $title (the text above the "
    "header), $file_name, $date (the date in the title, or else in the file's name), $row (all "
    "of the row's cells), $section (the latest row that holds one cell), $heading or $cell."
)


class ColumnSource(Model):
    """One way to fill a column."""

    headers: Headers = Field([], alias="from", description=_FROM)
    pattern: Pattern | None = Field(
        None,
        description="A regular expression, in any letter case, that the text must contain. "
        "The value is its first group, or else the whole text.",
    )
    gives: Words | None = Field(
        None,
        description="The value to use. {1}, {2} and so on stand for the pattern's groups. "
        "{1:00.00} pads a number with zeros, so that 7.1 is 07.10.",
    )
    unit: Literal["rupees", "thousand", "lakh", "million", "crore", "percent", "bp"] | None = Field(
        None, description="The unit of the numbers, where the file's header names none."
    )
    warning: Words = Field("", description="Shown when a row takes its value in this way.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.headers and (self.gives is None or self.pattern):
            raise ValueError("'from' is missing; only 'gives' can stand without it")
        groups = re.compile(self.pattern or "").groups
        for number, _, _ in GROUP.findall(self.gives or ""):
            if not 1 <= int(number) <= groups:
                raise ValueError(f"'gives' uses {{{number}}}, but the pattern has no such group")
        return self


class RowRule(Model):
    """Picks rows by their text."""

    headers: Headers = Field(alias="from", description=_FROM)
    matches: Pattern | None = Field(None, description="Picks the rows that contain this.")
    unless: Pattern | None = Field(None, description="Picks the rows that do not contain this.")
    expected: bool = Field(
        False, description="Such rows are usual in this file, so they give a note, not a warning."
    )
    kept_as: dict[Name, Words] = Field(
        {},
        description="If the version that runs allows these values in these columns, the row is "
        "kept and given them. '' is an empty cell.",
    )

    @model_validator(mode="after")
    def _has_one_test(self) -> Self:
        if (self.matches is None) == (self.unless is None):
            raise ValueError("give either 'matches' or 'unless'")
        return self


Sources = Annotated[
    list[ColumnSource],
    BeforeValidator(
        _as_sources, json_schema_input_type=Words | ColumnSource | list[Words | ColumnSource]
    ),
]


class Feed(Worded):
    """How the file fills one table."""

    columns: dict[Name, Sources] = Field(
        description="For each column, a header or a list of ways to fill it. "
        "The first way that gives a value is used."
    )
    leave_out: dict[Words, RowRule] = Field(
        {}, description="Rows that do not belong in the table, under the reason that a run gives."
    )
    only_listed: Names = Field(
        [], description="Columns in which a value outside the table's list leaves the row out."
    )
    across: Pattern | None = Field(
        None,
        description="For a matrix: each column whose header matches gives a row of its own, "
        "with the header as $heading and the cell as $cell.",
    )
    file_name: Pattern | None = Field(
        None,
        description="What the file's name must contain for it to be found in a data folder, "
        "where headers alone do not tell it from the publisher's other files.",
    )
    second_choice: bool = Field(
        False, description="In a data folder, it is read only if no file has the table's name."
    )
    only_if_needed: bool = Field(
        False,
        description="A file that has the table's own headers is read without the layout, unless "
        "its first rows hold a value that only_listed leaves out.",
    )
    joins_sheets: bool = Field(
        False, description="A workbook's sheets that each say this are read as one table."
    )
    headings: Pattern | None = Field(
        None, description="A row of one cell that contains this is a heading, and is passed over."
    )
    warning: Words = Field("", description="Shown whenever the file gives this table rows.")

    def reads(self, source: str) -> bool:
        """Whether any column or rule reads this header, or a source such as $title."""
        ways = [way.headers for ways in self.columns.values() for way in ways]
        ways += [rule.headers for rule in self.leave_out.values()]
        return any(source in headers for headers in ways)


class Layout(Worded):
    """A publisher's file. Its name is its YAML file's, and replaces a shipped one of that name."""

    headers: list[Words] = Field(
        min_length=1,
        description="The headers that identify the file. Case, spacing, order and units are free.",
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="The publisher's order for dates in figures; it outranks the user's."
    )
    exchange: Words = Field(
        "", description="Files of different exchanges may share a day without a warning."
    )
    splits_rows: bool = Field(
        False,
        description="The tables share out the rows, so a row that another table takes is not "
        "reported as left out.",
    )
    tables: dict[Name, Feed] = Field(min_length=1, description="The tables that it feeds.")

    @property
    def header_keys(self) -> set[str]:
        """The identifying headers, as they are matched."""
        return {read_header(text).key for text in self.headers}

    def may_take_files_of(self, other: Layout) -> bool:
        """Whether a file that the other layout describes could have this one's headers too."""
        sources = (
            s for feed in other.tables.values() for ways in feed.columns.values() for s in ways
        )
        named = other.header_keys | {read_header(text).key for s in sources for text in s.headers}
        return self.header_keys <= named or self.header_keys >= other.header_keys


@dataclass(frozen=True)
class LayoutFile:
    name: str
    path: Path
    layout: Layout


def load_layouts(own: Sequence[Path], shipped: Path | None) -> list[LayoutFile]:
    """The layouts in the order in which they are tried: the users', then the most exacting."""
    found: dict[str, LayoutFile] = {}
    for folder in filter(None, (*own, shipped)):
        for path in sorted(folder.glob("[!.]*.y*ml")):
            if path.stem not in found:
                found[path.stem] = _read(path, path.read_bytes() if path.is_file() else b"")
    return sorted(found.values(), key=lambda f: (f.path.parent not in own, -len(f.layout.headers)))


@lru_cache(maxsize=256)
def _read(path: Path, _contents: bytes) -> LayoutFile:
    return LayoutFile(path.stem, path, validated(Layout, read_tree(path)))

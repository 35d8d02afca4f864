"""Finds a publisher's layout in a sheet, and applies it to rows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ratespec.inputs.formats.sheet import Sheet
from ratespec.inputs.headers import Binding
from ratespec.inputs.options import ReadOptions
from ratespec.parsing.cells import InUnit, RawCell, Unreadable, cell_text, is_empty
from ratespec.parsing.dates import DateOrder
from ratespec.parsing.headers import ColumnHeader, read_header
from ratespec.parsing.isins import is_isin
from ratespec.words import joined

if TYPE_CHECKING:
    from pathlib import Path

    from ratespec.spec.layouts import ColumnSource, Layout, RowRule

_PLAIN_NAME = re.compile(r"[a-z0-9_]*")
_LONGEST_TEXT = 2_000  # a pattern is tried on no more characters than this


@dataclass
class Recognised:
    """A layout, and the row of the sheet's head that holds its headers."""

    name: str
    file: Path
    layout: Layout
    position: int
    headers: list[ColumnHeader]
    used: set[int] = field(default_factory=set)
    warnings: dict[str, None] = field(default_factory=dict)

    def indexes(self, names: list[str]) -> list[int] | None:
        """Where each named source is in a row; None if the file lacks one."""
        from ratespec.spec.layouts import SURROUNDINGS

        keys = [header.key for header in self.headers] + list(SURROUNDINGS)
        wanted = [name if name in SURROUNDINGS else read_header(name).key for name in names]
        return [keys.index(key) for key in wanted] if set(wanted) <= set(keys) else None

    def binding(self, sources: list[ColumnSource]) -> Binding | None:
        """Bind a column to the first of its sources that has a value; None if the file has none."""
        usable = [
            (source, indexes)
            for source in sources
            if (indexes := self.indexes(source.headers)) is not None
        ]
        if not usable:
            return None
        first, places = usable[0]
        own = [self.headers[index] for index in places if index < len(self.headers)]
        unit = self._unit(first, places)
        ways = [(source, indexes, self._unit(source, indexes)) for source, indexes in usable]
        shown = " and ".join(
            self.headers[index].text if index < len(self.headers) else name
            for name, index in zip(first.headers, places, strict=True)
        )
        is_unchanged = len(usable) == len(places) == len(own) == 1 and not (
            first.pattern or first.gives
        )
        if is_unchanged:
            self.used.add(places[0])

        def cell(row: list[RawCell]) -> RawCell:
            for source, indexes, its_unit in ways:
                if not is_empty(value := _value(source, [row[index] for index in indexes])):
                    if source.warning:
                        self.warnings[source.warning] = None
                    return InUnit(value, its_unit) if its_unit and its_unit != unit else value
            return ""

        def full_name(row: list[RawCell]) -> str:
            for source, indexes in usable:
                cells = [row[index] for index in indexes]
                if not is_empty(value := _value(source, cells)):
                    return _in_full(source, _joined(cells), cell_text(value))
            return ""

        index = places[0] if is_unchanged else None
        rewrites = any(source.pattern for source, _ in usable)
        return Binding(
            shown or "the layout",
            cell,
            index,
            unit,
            self._date_order(usable),
            full_name=full_name if rewrites else None,
            reads=tuple(place for _, indexes in usable for place in indexes),
            is_verbatim=is_unchanged and not first.warning,
        )

    def _unit(self, source: ColumnSource, indexes: list[int]) -> str | None:
        """The unit that a source's header names, or else the one that the layout gives it."""
        own = [self.headers[index] for index in indexes if index < len(self.headers)]
        return (own[0].unit if own and not source.pattern else None) or source.unit

    def _date_order(self, ways: list[tuple[ColumnSource, list[int]]]) -> DateOrder | None:
        """The order of day and month that the headers behind a column name, if any does."""
        places = (index for source, indexes in ways if not source.gives for index in indexes)
        headers = (self.headers[index] for index in places if index < len(self.headers))
        named = {header.order: header.text for header in headers if header.order}
        if len(named) > 1:
            listed = joined(f"'{text}'" for text in named.values())
            raise Unreadable(f"{listed} order day and month differently, but fill one column")
        return next(iter(named), None)

    def row_test(self, rule: RowRule) -> Callable[[list[RawCell]], bool]:
        """A function that says whether one of the layout's rules applies to a row."""
        indexes = self.indexes(rule.headers)
        pattern = re.compile(rule.matches or rule.unless or "", re.IGNORECASE)

        def applies(row: list[RawCell]) -> bool:
            if indexes is None:
                return False
            found = pattern.search(_joined([row[index] for index in indexes]))
            return bool(found) == (rule.unless is None)

        return applies

    def marked(self, binding: Binding | None, rule: RowRule, value: str) -> Binding:
        """A binding that gives `value` in the rows that a rule picks."""
        applies, given = self.row_test(rule), binding or Binding("the layout", lambda _: "")
        return replace(
            given,
            cell=lambda row: value if applies(row) else given.cell(row),
            reads=(*given.reads, *(self.indexes(rule.headers) or ())),
            is_verbatim=False,
        )

    def read_by_rules(self) -> set[int]:
        """The places in a row that the rules of any of the layout's tables look at."""
        rules = (rule for feed in self.layout.tables.values() for rule in feed.leave_out.values())
        return {index for rule in rules for index in self.indexes(rule.headers) or ()}

    def feeds(self, name: str, file: Path) -> bool:
        """Whether a file of this name, lying in a data folder, is read for the table `name`."""
        feed = self.layout.tables.get(name)
        return feed is not None and bool(re.search(feed.file_name or "", file.name, re.IGNORECASE))

    def feeds_any(self, file: Path) -> bool:
        return any(self.feeds(name, file) for name in self.layout.tables)

    def taken_test(self) -> Callable[[list[RawCell]], bool]:
        """A function that says whether a layout that splits its rows gives a row to some table."""
        feeds = self.layout.tables.values() if self.layout.splits_rows else []
        tests = [[self.row_test(rule) for rule in feed.leave_out.values()] for feed in feeds]
        return lambda row: any(not any(applies(row) for applies in rules) for rules in tests)


def recognise(sheet: Sheet, options: ReadOptions) -> Recognised | None:
    """The layout whose headers the sheet has. The user's come first, then the most specific."""
    folders = tuple(folder for folder in options.layout_folders if folder.is_dir())
    if not sheet.head or (not folders and _has_plain_names(sheet.head[0][1])):
        return None  # no publisher heads a file so; loading the layouts would only cost time
    from ratespec.spec.layouts import load_layouts

    layouts = load_layouts(folders, options.shipped_layouts)
    wanted = {found.name: found.layout.header_keys for found in layouts}
    for position, (_, cells) in enumerate(sheet.head):
        headers = headers_of(cells)
        keys = {header.key for header in headers}
        for found in layouts:
            if wanted[found.name] <= keys:
                return Recognised(found.name, found.path, found.layout, position, headers)
    return None


def headers_of(cells: list[RawCell]) -> list[ColumnHeader]:
    headers = [read_header(cell_text(cell)) for cell in cells]
    while headers and not headers[-1].text:
        headers.pop()
    return headers


def _has_plain_names(cells: list[RawCell]) -> bool:
    """Whether the headers are written like declared columns, as in trade_date.

    A key and its value, with or without `date`, may be a publisher's table that was retyped.
    """
    cells = [cell for cell in cells if cell != ""]
    names = [cell for cell in cells if isinstance(cell, str) and _PLAIN_NAME.fullmatch(cell)]
    others = [name for name in names if name != "date"]
    if len(others) == 2 and not any("date" in name for name in others):
        return False
    return len(names) == len(cells) and any("_" in name or name == "date" for name in names)


def _joined(cells: list[RawCell]) -> str:
    return unicodedata.normalize("NFKC", " ".join(map(cell_text, cells))[:_LONGEST_TEXT])


def _in_full(source: ColumnSource, text: str, value: str) -> str:
    """A value that was cut from a text, with what stands before and after the pattern's match."""
    found = re.search(source.pattern or "", text, re.IGNORECASE)
    is_cut = found and found.re.groups and (source.gives is None or "{" in source.gives)
    if not (found and is_cut) or is_isin(value):
        return ""
    return text[: found.start()] + value + text[found.end() :]


def _value(source: ColumnSource, cells: list[RawCell]) -> RawCell:
    whole = cells[0] if len(cells) == 1 else _joined(cells)
    if source.pattern is None:
        return whole if source.gives is None else source.gives
    if not (found := re.search(source.pattern, _joined(cells), re.IGNORECASE)):
        return ""
    if source.gives is not None:
        from ratespec.spec.layouts import GROUP

        return GROUP.sub(lambda it: _padded(found[int(it[1])] or "", it[2], it[3]), source.gives)
    return (found[1] or "") if found.re.groups else whole


def _padded(text: str, zeros_before: str | None, zeros_after: str | None) -> str:
    if not (zeros_before and zeros_after):
        return text
    whole, _, decimals = text.partition(".")
    before, after = whole.lstrip("0"), decimals.rstrip("0")
    return f"{before:0>{len(zeros_before)}}.{after:0<{len(zeros_after)}}"

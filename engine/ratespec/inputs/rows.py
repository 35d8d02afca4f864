"""Tells a file's rows of data from its blanks, totals, notes and repeated headers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from ratespec.errors import Problem
from ratespec.inputs.bad_rows import BadRows
from ratespec.inputs.file_plan import FileNote, FilePlan
from ratespec.inputs.split_numbers import SplitNumbers
from ratespec.parsing.cells import RawCell, Row, Unreadable, cell_text, folded, is_empty, quoted
from ratespec.parsing.dates import DateReader, date_in
from ratespec.spec.input_table import InputTable
from ratespec.words import listed

_TOTAL = re.compile(
    r"((grand|sub|day|daily)[ -]?)?(totals?|sum|average)( (for|of|on) .*| ?\(.*\))? ?:?"
)
_NAMED_TOTAL = re.compile(r"(sub[ -]?)?totals?\b.*|.*\b(sub)?totals? ?:?")  # as in "HTM Total"
_NOTE = re.compile(
    r"(notes?|sources?|disclaimer|generated|downloaded|exported|printed|copyright|end of)\b"
    r"|[*©`]|#(?![a-z/0]+[!?]|n/a|#)|\d\d?[.)] +[a-z]+ [a-z]|.*:$"
)


class DataRows:
    """The rows below the header that hold data, each as wide as the header.

    With a layout, a row is followed by its surroundings (see `layouts.SURROUNDINGS`).
    """

    def __init__(self, plan: FilePlan, declaration: InputTable, bad: BadRows) -> None:
        self.plan, self.bad, self.problems = plan, bad, bad.problems
        self.source, self.width = plan.sheet.rows, len(plan.headers)
        self.left_out: dict[str, list[int]] = {}
        self.short_rows: list[int] = []
        self.footnotes: list[Row] = []
        places = {n: b.index for n, b in plan.columns.items() if b.index is not None}
        self.last_used = max(places.values(), default=0)
        self.split_numbers = SplitNumbers(plan, self.last_used)
        self.dates = [i for name, i in places.items() if declaration.columns[name].type == "date"]
        # A total may repeat a date that is optional, so only the others show that a row is data.
        optional = {places[name] for name in places if declaration.columns[name].optional}
        self.own_dates = [index for index in self.dates if index not in optional]
        # A row of data fills at least one column of each group.
        self.required = [[i] for name, i in places.items() if declaration.columns[name].required]
        either = [places[name] for name in declaration.needs_one_of if name in places]
        self.required += [either] if either else []
        self.figures = [i for name, i in places.items() if declaration.columns[name].type != "text"]
        self.needed = [
            index
            for name, index in places.items()
            if index in self.figures and declaration.columns[name].required
        ]
        self.section: RawCell = plan.title
        for number, cells in plan.sheet.head:
            if number < plan.header_row:
                self.section = next(cell for cell in cells if cell != "")
        rules = plan.feed.leave_out if plan.feed else {}
        rules = {reason: rule for reason, rule in rules.items() if reason not in plan.kept_anyway}
        self.expected = {reason for reason, rule in rules.items() if rule.expected}
        found = plan.recognised
        self.rules = [(reason, found.row_test(rule)) for reason, rule in rules.items() if found]
        self.rules_read = found.read_by_rules() if found else set()
        self.is_for_another_table = found.taken_test() if found else lambda _: False
        self.headings = plan.feed and plan.feed.headings
        self.reads_whole_rows = plan.feed and plan.feed.reads("$row")
        is_dated = plan.feed and plan.feed.reads("$date")
        self.date = _date_of(plan) if is_dated else ""
        across = plan.feed and plan.feed.across
        self.across = [
            index
            for index, header in enumerate(plan.headers)
            if across and re.search(across, header.text, re.IGNORECASE)
        ]

    def __iter__(self) -> Iterator[Row]:
        for number, cells in self.source():
            if number <= self.plan.header_row:
                if self._has_every_figure(cells):
                    remedy = "Move the header to the top of the table."
                    self._refuse(number, "holds data, but is above the header", remedy)
                continue
            dates = self.own_dates
            dated = dates and dates[0] < len(cells) and is_date(cells[dates[0]])
            is_regular = len(cells) == self.width <= self.split_numbers.usual_width
            if not (dated and is_regular and cells.count("") < self.width - 2):
                if self._is_not_data(number, cells, bool(dated)):
                    continue
                if not self._check_width(number, cells):
                    continue
                cells = cells[: self.width] + [""] * (self.width - len(cells))
            if self.footnotes:
                self._refuse_footnotes()
            if self.plan.feed:
                yield from self._through_layout(number, cells)
            else:
                yield number, cells
        for number, _ in self.footnotes:
            self.leave_out("notes below the table", number)

    def surrounded(self, cells: list[RawCell], pair: Sequence[RawCell] = ("", "")) -> list[RawCell]:
        """A row and its surroundings. `pair` is the heading and cell of a column read across."""
        whole = " ".join(map(cell_text, cells)) if self.reads_whole_rows else ""
        return [*cells, self.plan.title, self.plan.path.name, self.date, whole, self.section, *pair]

    def reason_against(self, row: list[RawCell]) -> str | None:
        """The first of the layout's reasons to leave a row out, if it has any."""
        return next((reason for reason, applies in self.rules if applies(row)), None)

    def leave_out(self, reason: str, number: int) -> None:
        rows = self.left_out.setdefault(reason, [])
        if rows[-1:] != [number]:
            rows.append(number)

    def notes(self) -> list[FileNote]:
        return [
            FileNote(f"left out {_rows(rows)}: {reason}.", reason, reason in self.expected)
            for reason, rows in self.left_out.items()
        ]

    def warnings(self) -> list[str]:
        if not self.short_rows:
            return []
        return [
            f"there are fewer cells than headers in {_rows(self.short_rows)}. Is the file whole?"
        ]

    def _has_every_figure(self, cells: list[RawCell]) -> bool:
        if len(self.needed) < 2 or len(cells) <= self.last_used:
            return False
        dated = any(is_date(cells[index]) for index in self.dates)
        return dated and all(re.match(r"\W*\d", cell_text(cells[index])) for index in self.needed)

    def _is_not_data(self, number: int, cells: list[RawCell], dated: bool) -> bool:
        filled = [cell for cell in cells if cell != "" and not _is_filler(cell)]
        if not filled:
            return True
        if dated and len(filled) > 2:
            return False
        first = folded(filled[0])
        if [cell_text(cell) for cell in filled] == [h.text for h in self.plan.headers if h.text]:
            self.leave_out("the header again", number)
        elif not dated and self._is_total(cells, filled):
            self.leave_out("totals", number)
        elif len(filled) == 1 and self.headings and re.search(self.headings, first, re.IGNORECASE):
            self.section = filled[0]
        elif self.across and len(filled) == 1:
            self.section = filled[0]
            self.leave_out("headings and notes", number)
        elif self._is_note(cells, filled, first):
            if first.startswith("#"):
                self.leave_out("comments", number)
            else:
                self.footnotes.append((number, filled))
        else:
            return False
        return True

    def _is_total(self, cells: list[RawCell], filled: list[RawCell]) -> bool:
        texts = [folded(cell) for cell in filled if isinstance(cell, str)]
        # A name may hold the word too, so such a row must also lack what a row of data needs.
        is_partial = any(all(i >= len(cells) or cells[i] == "" for i in g) for g in self.required)
        labelled = any(map(_TOTAL.fullmatch, texts)) or (
            is_partial and any(map(_NAMED_TOTAL.fullmatch, texts))
        )
        return labelled and not any(is_date(cells[i]) for i in self.own_dates if i < len(cells))

    def _is_note(self, cells: list[RawCell], filled: list[RawCell], first: str) -> bool:
        if first.endswith(":") and len(filled) <= 2:
            return True
        if _NOTE.match(first):  # it may hold commas, but then nothing after them is a figure
            rest = [cells[i] for i in self.figures if i < len(cells) and cells[i] is not filled[0]]
            return not any(is_date(cell) or re.fullmatch(r"[\d.,]+", folded(cell)) for cell in rest)
        is_sentence = re.match(r"\W*[a-z]{2,}\W.*[a-z]{2}", first) is not None
        return len(filled) == 1 and self.width > 1 and is_sentence

    def _refuse_footnotes(self) -> None:
        """Refuse notes that more data follows: such a heading may change what the rows mean."""
        for number, filled in self.footnotes:
            cause = f"holds only the text {quoted(filled[0])}, and more rows of data follow"
            self._refuse(
                number, cause, "Delete the row, or the rows below it if they do not count."
            )
        self.footnotes.clear()

    def _check_width(self, number: int, cells: list[RawCell]) -> bool:
        """Whether the row has a usable number of cells. If not, it is reported."""
        separator = self.plan.sheet.separator
        if not any(cells[self.width :]) and (remedy := self.split_numbers.remedy(cells)):
            self._refuse(number, "has more cells than it should: a comma splits a number", remedy)
            return False
        cause = f"has {len(cells)} cells, but the header has {self.width}"
        if separator and any(cell_text(cell) for cell in cells[self.width :]):
            remedy = (
                f'Put a cell that holds {separator!r} in "quotes", or give each column a header.'
            )
            self.bad.add(number, "", cause, remedy)
            if self.problems.full:
                self.problems.raise_any()
        elif separator and len(cells) <= self.last_used:
            remedy = f"The row may be cut short. An empty cell still needs its {separator!r}."
            self._refuse(number, cause, remedy)  # never set aside: the rest of the file may be lost
        else:
            if separator and len(cells) < self.width:
                self.short_rows.append(number)
            return True
        return False

    def _refuse(self, number: int, cause: str, remedy: str) -> None:
        self.problems.add(
            Problem(cause, f"{self.plan.shown}, row {number}", remedy), self.plan.shown
        )
        if self.problems.full:
            self.problems.raise_any()

    def _through_layout(self, number: int, cells: list[RawCell]) -> Iterator[Row]:
        """The row with its surroundings, once for each column that the layout reads across."""
        pairs: list[list[RawCell]] = [[self.plan.headers[i].text, cells[i]] for i in self.across]
        for pair in pairs or [["", ""]]:
            row = self.surrounded(cells, pair)
            if reason := self.reason_against(row):
                if not self.is_for_another_table(row):
                    self.leave_out(reason, number)
            else:
                yield number, row


def _date_of(plan: FilePlan) -> str:
    """The date in the title, or else in the file's name. It warns if they differ."""
    title, name = date_in(plan.title), date_in(plan.path.name)
    warning = f"its title says {title} and its name {name}. The title's date is used."
    with suppress(Unreadable):
        if DateReader().date(title) != DateReader().date(name) and warning not in plan.warnings:
            plan.warnings.append(warning)
    return title or name


@lru_cache(maxsize=50_000)
def is_date(cell: RawCell) -> bool:
    """Whether a cell is a date, read day first or month first."""
    for order in ("dmy", "mdy"):
        with suppress(Unreadable):
            return bool(DateReader(order).date(cell))
    return False


def _is_filler(cell: RawCell) -> bool:
    """Empty, or a rule drawn with dashes."""
    return isinstance(cell, str) and (is_empty(cell) or not cell.strip("-=_ \x1a"))


def _rows(numbers: list[int]) -> str:
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    return f"{len(numbers):,} rows ({listed(numbers)})"

"""Reads a file cell by cell in Python, when `sql_reader` cannot read it in DuckDB alone."""

from __future__ import annotations

import csv
import datetime as dt
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import compress, islice
from pathlib import Path

import duckdb

from ratespec.errors import Argument, InputError, Problem
from ratespec.inputs.bad_rows import BadRows, DroppedRow
from ratespec.inputs.column_reader import ColumnReader
from ratespec.inputs.file_plan import FileNote, FilePlan
from ratespec.inputs.headers import unit_of
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.problem_list import ProblemList
from ratespec.inputs.rows import DataRows
from ratespec.inputs.short_names import NamePair
from ratespec.inputs.sql import csv_source, sql_type
from ratespec.inputs.swapped_dates import SwappedDates, swapped
from ratespec.parsing.cells import Ambiguous, RawCell, Row, Unreadable, cell_text, is_empty, quoted
from ratespec.parsing.dates import DateReader
from ratespec.parsing.numbers import decimal_mark_in
from ratespec.parsing.ratings import Rating, lowest, read_ratings
from ratespec.spec.input_table import InputTable
from ratespec.tables.sql import quote

BATCH_ROWS = 20_000
RawColumns = dict[str, list[RawCell]]

ColumnTypes = tuple[tuple[str, str], ...]


class CellReader:
    """Converts a file's rows to text that DuckDB can load: `names`, the extras, and `_row`."""

    def __init__(
        self, plan: FilePlan, declaration: InputTable, options: ReadOptions, problems: ProblemList
    ) -> None:
        self.plan, self.declaration, self.problems = plan, declaration, problems
        may_set_aside = bool(plan.feed) or options.skip_bad_rows
        self.bad = BadRows(plan.shown, problems, may_set_aside=may_set_aside)
        self.rows = DataRows(plan, declaration, self.bad)
        self.rows.split_numbers.is_possible &= options.strict_cells
        self.days_of_bad_rows: dict[int, dt.date] = {}
        self.excel_dates = options.excel_dates
        is_workbook = not (plan.sheet.separator or plan.sheet.types)
        self.date_columns = [
            name
            for name, binding in plan.columns.items()
            if is_workbook
            and binding.index is not None
            and declaration.columns[name].type == "date"
        ]
        self.decimal = options.decimal
        self.count = 0
        self.shortened: list[tuple[str, NamePair, int]] = []  # each with its column and row
        self.full_names = {
            name: binding.full_name
            for name, binding in plan.columns.items()
            if binding.full_name and declaration.columns[name].is_free_text and options.strict_cells
        }
        spelled = {column.spelling: name for name, column in declaration.columns.items()}
        self.rating, self.agency = spelled.get("rating"), spelled.get("agency")
        self.names = [n for n in declaration.columns if n in plan.columns or n == self.agency]
        self.types = {name: sql_type(declaration.columns[name]) for name in self.names}
        only_listed = plan.feed.only_listed if plan.feed else []
        self.only_listed = [name for name in only_listed if name in plan.columns]
        layout_order = plan.recognised.layout.date_order if plan.recognised else None
        self.readers = {}
        for name in self.names:
            column, binding = declaration.columns[name], plan.columns.get(name)
            order = (binding.order if binding else None) or layout_order or options.date_order
            from_unit, to_unit = binding.unit if binding else None, unit_of(name, column)
            self.readers[name] = ColumnReader(column, from_unit, to_unit, dates=DateReader(order))
            self.readers[name].standard_isins = options.strict_cells

    def batches(
        self, first_row: int, extras: Sequence[int]
    ) -> Iterator[Iterable[Sequence[object]]]:
        rows = self._listed_only(iter(self.rows)) if self.only_listed else iter(self.rows)
        dates = SwappedDates()
        to_swap = self._swapped_columns() if self.excel_dates == "swapped" else []
        while not self.problems.full and (batch := list(islice(rows, BATCH_ROWS))):
            batch, cells = self._cells(batch)
            self.detect_decimal_mark(cells)
            numbers = [number for number, _ in batch]
            for name in self.date_columns:
                dates.see(name, numbers, cells[name])
            cells |= {name: list(map(swapped, cells[name])) for name in to_swap}
            values = {name: self._converted(name, cells[name], numbers) for name in self.names}
            self._require_one_of(values, numbers)
            is_good = [number not in self.bad.reasons for number in numbers]
            self.count += len(set(compress(numbers, is_good)))
            self._date_bad_rows(values, numbers)
            self.shortened += [
                (name, (short, full), number)
                for name, full_name in self.full_names.items()
                for (number, row), short in compress(zip(batch, values[name], strict=True), is_good)
                if (full := full_name(row))
            ]
            others = [[cell_text(row[index]) for _, row in batch] for index in extras]
            places = (first_row + number for number in numbers)
            yield compress(zip(*values.values(), *others, places, strict=True), is_good)
        self.bad.refuse_if_most(self.count)
        if self.excel_dates is None:
            headers = {name: binding.header for name, binding in self.plan.columns.items()}
            for problem in dates.problems(self.plan.shown, headers):
                self.problems.add(problem)

    def bad_rows(self, first_row: int) -> list[DroppedRow]:
        """The rows that were set aside, once every batch has been read."""
        return [
            DroppedRow(first_row + number, self.days_of_bad_rows.get(number), reason)
            for number, reason in sorted(self.bad.reasons.items())
        ]

    def notes(self) -> list[FileNote]:
        notes = self.rows.notes()
        if self.plan.recognised and self.plan.feed and self.count:
            texts = [self.plan.feed.warning, *self.plan.recognised.warnings]
            notes += [FileNote(text) for text in texts if text]
        return notes

    def warnings(self) -> list[str]:
        found = self.rows.warnings()
        if assumed := self.assumed_date():
            found.append(
                f"no date shows whether the day or the month comes first, so {assumed[0]} was read "
                f"as {assumed[1].day} {assumed[1]:%B %Y}. "
                f"{Argument('date_order', 'dmy')} or mdy settles it."
            )
        return found

    def assumed_date(self) -> tuple[str, dt.date] | None:
        """The first date that was read day first, if nothing in the file shows that order."""
        dates = [reader.dates for reader in self.readers.values()]
        if any(reader.order_is_proven for reader in dates):
            return None
        return next((reader.assumed for reader in dates if reader.assumed), None)

    def _swapped_columns(self) -> list[str]:
        """The columns to swap back, which only a pass over the whole file can tell."""
        dates = SwappedDates()
        unreported = BadRows(self.plan.shown, ProblemList(), may_set_aside=True)
        rows = list(DataRows(self.plan, self.declaration, unreported)) if self.date_columns else []
        for name in self.date_columns:
            cells = [self.plan.columns[name].cell(row) for _, row in rows]
            dates.see(name, [number for number, _ in rows], cells)
        if names := dates.columns():
            self.plan.notes.append(FileNote(f"swapped day and month back in {', '.join(names)}."))
        return names

    def _date_bad_rows(self, values: dict[str, list[str]], numbers: list[int]) -> None:
        if self.bad.reasons and (days := values.get(self.declaration.date_column or "")):
            for number, day in zip(numbers, days, strict=True):
                if number in self.bad.reasons and day not in ("", "?"):
                    self.days_of_bad_rows[number] = dt.date.fromisoformat(day)

    def unlisted(self, row: list[RawCell]) -> str | None:
        """The first `only_listed` column in which a row has a value that the table has not."""
        for name in self.only_listed:
            try:
                self.readers[name].read(self.plan.columns[name].cell(row))
            except Unreadable:
                return name
        return None

    def _listed_only(self, rows: Iterator[Row]) -> Iterator[Row]:
        for number, row in rows:
            if name := self.unlisted(row):
                self.rows.leave_out(f"a {name} that this table does not have", number)
            else:
                yield number, row

    def _cells(self, batch: list[Row]) -> tuple[list[Row], RawColumns]:
        """The rows and their cells by column. A row with several agencies' ratings is split."""
        rows = [row for _, row in batch]
        cells = {name: list(map(binding.cell, rows)) for name, binding in self.plan.columns.items()}
        if self.agency is None:
            return batch, cells
        cells.setdefault(self.agency, [""] * len(batch))
        if self.rating is None or self.rating not in cells:
            return batch, cells
        term = self.declaration.columns[self.rating].term
        split = [
            (place, agency, rating)
            for place, pair in enumerate(zip(cells[self.agency], cells[self.rating], strict=True))
            for agency, rating in _by_agency(*pair, term)
        ]
        cells = {name: [column[place] for place, _, _ in split] for name, column in cells.items()}
        cells[self.agency] = [agency for _, agency, _ in split]
        cells[self.rating] = [rating for _, _, rating in split]
        return [batch[place] for place, _, _ in split], cells

    def detect_decimal_mark(self, cells: RawColumns) -> None:
        numeric = [n for n in self.names if self.readers[n].column.type in ("number", "integer")]
        self.decimal = self.decimal or decimal_mark_in({c for n in numeric for c in cells[n]})
        for name in numeric:
            self.readers[name].decimal = self.decimal

    def _converted(self, name: str, cells: list[RawCell], numbers: list[int]) -> list[str]:
        values: dict[RawCell, str] = {}
        faults: dict[RawCell, Unreadable] = {}
        for cell in dict.fromkeys(cells):
            try:
                value = self.readers[name].read(cell)
                values[cell] = "" if value is None else str(value)
            except Unreadable as fault:
                values[cell], faults[cell] = "?", fault
        if faults:
            binding, file = self.plan.columns.get(name), self.plan.shown
            header = binding.header if binding else name
            column = f"column {name}" if header == name else f"column '{header}' ({name})"
            for number, cell in zip(numbers, cells, strict=True):
                if found := faults.get(cell):
                    problem = self._problem(name, cell, found, f"{file}, row {number}, {column}")
                    if isinstance(found, Ambiguous):  # the file's other rows may be misread too
                        self.problems.add(problem, f"{file}, {column}")
                    else:
                        self.bad.add(number, column, problem.cause, problem.remedy)
        return [values[cell] for cell in cells]

    def _problem(self, name: str, cell: RawCell, fault: Unreadable, where: str) -> Problem:
        binding, found = self.plan.columns.get(name), self.plan.recognised
        is_date = self.declaration.columns[name].type == "date"
        if isinstance(fault, Ambiguous) and is_date and found and found.layout.date_order:
            # The layout's order outranks the option that the usual remedy names.
            remedy = "The publisher does not write dates so. Use the file as it was downloaded."
            return Problem(f"{quoted(cell)} {fault.cause}", where, remedy)
        if not is_empty(cell):
            return Problem(f"{quoted(cell)} {fault.cause}", where, fault.remedy)
        if found and binding and binding.index is None:
            remedy = f"Restore the publisher's text or file name, or add a column {name}."
            return Problem(f"the layout {found.name} finds no {name} there", where, remedy)
        return Problem(f"the cell {fault.cause}", where, fault.remedy)

    def _require_one_of(self, values: dict[str, list[str]], numbers: list[int]) -> None:
        names = [name for name in self.declaration.needs_one_of if name in values]
        if not names or any("" not in values[name] for name in names):
            return
        column = f"column {' or '.join(self.declaration.needs_one_of)}"
        for number, *cells in zip(numbers, *(values[name] for name in names), strict=True):
            if not any(cells):
                self.bad.add(number, column, "there is no value", "Fill one in, or remove the row.")


def _by_agency(agency: RawCell, cell: RawCell, term: str) -> list[tuple[RawCell, RawCell]]:
    """Each agency's lowest rating in a cell. An unreadable cell is kept, to be reported later."""
    groups: dict[RawCell, list[Rating]] = {}
    with suppress(Unreadable):
        for rating in read_ratings(cell):
            groups.setdefault(rating.agency or agency, []).append(rating)
    return [(name, str(lowest(own, term))) for name, own in groups.items()] or [(agency, cell)]


class Staging(ExitStack):
    """Carries converted rows into DuckDB, through one temporary CSV for each set of columns."""

    def __init__(self) -> None:
        super().__init__()
        self.folder: Path | None = None
        self.files: dict[ColumnTypes, Path] = {}

    def write(self, types: dict[str, str], rows: Iterable[Sequence[object]]) -> None:
        try:
            if self.folder is None:
                self.folder = Path(self.enter_context(tempfile.TemporaryDirectory("ratespec")))
            path = self.files.setdefault(
                tuple(types.items()), self.folder / f"{len(self.files)}.csv"
            )
            with path.open("a", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)
        except OSError as error:
            remedy = "Free some space, or set TMPDIR to a folder that can be written."
            raise InputError(
                f"cannot write a temporary file: {error.strerror}", None, remedy
            ) from None

    def load(self, connection: duckdb.DuckDBPyConnection, store: str) -> list[str]:
        """Load each temporary file into a table, and give a query for each."""
        queries = []
        for number, (types, path) in enumerate(self.files.items()):
            source = csv_source([path], dict(types), "header = false, delim = ','")
            table = quote(f"{store} {number}")
            connection.execute(f"CREATE TEMP TABLE {table} AS FROM {source}")
            queries.append(f"FROM {table}")
        return queries

"""Files to one typed table in DuckDB."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from ratespec.errors import Argument, RatespecError, UsageError
from ratespec.inputs.bad_rows import DroppedRow, set_aside_warning, without_rows
from ratespec.inputs.file_plan import FilePlan, plan_file
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.overlaps import copied_days
from ratespec.inputs.problem_list import ProblemList
from ratespec.inputs.short_names import Shortened, choose_full_names, twins, with_full_names
from ratespec.inputs.sql import ROWS_PER_FILE, sql_type
from ratespec.inputs.sql_reader import read_with_sql, scan_group
from ratespec.inputs.table_checks import TableChecks
from ratespec.spec.input_table import InputTable
from ratespec.tables.sql import quote

if TYPE_CHECKING:
    from ratespec.inputs.cell_reader import CellReader

_NOTES_FOR_A_REASON = 3
_stores = itertools.count(1)


@dataclass
class TableRead:
    """What was found while reading a table. `absent` has the columns that no file has."""

    absent: frozenset[str]
    files: tuple[Path, ...]
    warnings: list[str] = field(default_factory=list)
    notes: frozenset[str] = frozenset()  # those of the warnings that point to no mistake
    layouts: dict[Path, set[Path]] = field(default_factory=dict)  # those recognised in each file
    bad_rows: list[DroppedRow] = field(default_factory=list)  # set aside for one of their cells
    lenient_files: frozenset[int] = frozenset()  # by number: those whose bad rows are set aside
    copies: list[DroppedRow] = field(default_factory=list)  # rows that another file holds too
    remarks: list[str] = field(default_factory=list)  # notes, which do not fail a strict run
    # For each optional column that only some files have, the numbers of the other files.
    lacking: dict[str, list[int]] = field(default_factory=dict)
    shortened: dict[str, Shortened] = field(default_factory=dict)  # by column
    is_strict: bool = True  # see `ReadOptions.strict_cells`

    def has_column_sql(self, column: str) -> str:
        """SQL for whether a row's file has an optional column that some file has."""
        files = ", ".join(map(str, self.lacking.get(column, ())))
        return f"_row // {ROWS_PER_FILE} NOT IN ({files})" if files else "true"


def read_table(
    connection: duckdb.DuckDBPyConnection,
    relation: str,
    name: str,
    declaration: InputTable,
    files: list[Path],
    options: ReadOptions,
    *,
    first_file: int = 0,
    extras: bool = False,
) -> TableRead:
    """Create the view `relation`: every declared column, `_row`, and other columns if `extras`.

    `_row` is (`first_file` + the file's index) * ROWS_PER_FILE + the row's number in its file.
    """
    if options.decimal not in (None, ".", ","):
        raise UsageError(
            f"'{options.decimal}' is not a decimal mark", Argument("decimal"), "Give . or ,"
        )
    reader = _TableReader(connection, declaration, options, extras)
    for number, path in enumerate(files, first_file):
        reader.plan(number, path, name)
    reader.read()
    reader.problems.raise_any()
    reader.keep_twins_apart()
    reader.create_view(relation)
    checks = TableChecks(connection, relation, declaration, reader.plans)
    for problem in checks.copied_files():
        reader.problems.add(problem)
    reader.problems.raise_any()
    copies: list[DroppedRow] = []
    overlap_notes: list[str] = []
    if options.merge_overlaps:
        copies, overlap_notes = copied_days(connection, relation, declaration, reader.plans)
    if copies:
        reader.create_view(relation, copies)
    absent = frozenset(declaration.columns) - reader.present
    plans = reader.plans.values()
    notes = _notes(plans, expected=False)
    of_files = _with_files((p, text) for p in plans for text in p.sheet.warnings + p.warnings)
    warnings = [*of_files.values(), *reader.set_aside, *checks.warnings(), *notes]
    remarks = overlap_notes + reader.remarks + _notes(plans, expected=True)
    layouts = {plan.path: plan.layouts for plan in plans}
    lenient = [n for n, plan in reader.plans.items() if plan.feed or options.skip_bad_rows]
    return TableRead(
        absent,
        tuple(files),
        warnings,
        frozenset(notes),
        layouts,
        bad_rows=reader.bad_rows,
        lenient_files=frozenset(lenient),
        copies=copies,
        remarks=remarks + checks.uneven_columns(likely_slips=False),
        lacking=checks.lacking() if options.strict_cells else {},
        shortened=reader.shortened,
        is_strict=options.strict_cells,
    )


class _TableReader:
    """Reads a table's files: in DuckDB where it can, and otherwise cell by cell."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        declaration: InputTable,
        options: ReadOptions,
        extras: bool,
    ) -> None:
        self.connection, self.declaration = connection, declaration
        self.options, self.extras = options, extras
        self.problems = ProblemList()
        self.plans: dict[int, FilePlan] = {}
        self.present: set[str] = set()
        self.queries: list[str] = []
        self.bad_rows: list[DroppedRow] = []
        self.remarks: list[str] = []
        self.shortened: dict[str, Shortened] = {}
        self.set_aside: list[str] = []  # a warning for each file with bad rows

    def plan(self, number: int, path: Path, name: str) -> None:
        if self.problems.full:
            return
        try:
            plan = plan_file(path, name, self.declaration, self.options, self.connection)
        except RatespecError as error:
            self._add_problems(error)
        else:
            self.plans[number] = plan
            self.present |= set(plan.columns)

    def read(self) -> None:
        groups: dict[Hashable, dict[int, FilePlan]] = {}
        for number, plan in self.plans.items():
            groups.setdefault(scan_group(plan, self.declaration, self.options), {})[number] = plan
        left = groups.pop(None, {})
        for group in groups.values():
            left |= self._read_with_sql(group)
        if left:
            self._read_untidy(dict(sorted(left.items())))

    def keep_twins_apart(self) -> None:
        """Give full names to rows whose keys a layout has shortened to one."""
        for column in self.shortened.keys() & self.declaration.unique:
            found, store = self.shortened[column], quote(f"input {next(_stores)}")
            chosen, notices = choose_full_names(twins(found), known=())
            self.remarks += [f"{notice.topic}: {notice.text}" for notice in notices]
            if rows := {pair: found.pop(pair) for pair in sorted(chosen)}:
                self.queries = [
                    f"FROM {with_full_names(self.connection, store, self._union(), column, rows)}"
                ]

    def _union(self) -> str:
        query = " UNION ALL BY NAME ".join(f"({query})" for query in self.queries)
        return f"({query or 'SELECT 0::BIGINT AS _row WHERE false'})"

    def create_view(self, relation: str, without: Sequence[DroppedRow] = ()) -> None:
        types = {name: sql_type(column) for name, column in self.declaration.columns.items()}
        others = [n for p in self.plans.values() if self.extras for n in p.extras(self.declaration)]
        cells = [
            quote(name) if name in self.present else f"NULL::{kind} AS {quote(name)}"
            for name, kind in types.items()
        ]
        cells += ["_row", *map(quote, dict.fromkeys(others))]
        rows = self._union()
        if without:
            rows = f"({without_rows(self.connection, f'input {next(_stores)}', rows, without)})"
        self.connection.execute(
            f"CREATE OR REPLACE TEMP VIEW {quote(relation)} AS "
            f"SELECT {', '.join(cells)} FROM {rows}"
        )

    def _read_with_sql(self, plans: dict[int, FilePlan]) -> dict[int, FilePlan]:
        """Read a scan group, halving it on failure. Give the files left to read cell by cell."""
        store = f"input {next(_stores)}"
        strict = self.options.strict_cells
        if query := read_with_sql(
            self.connection, store, plans, self.declaration, self.extras, strict
        ):
            self.queries.append(query)
            return {}
        if len(plans) == 1:
            return plans
        items, half = list(plans.items()), len(plans) // 2
        return self._read_with_sql(dict(items[:half])) | self._read_with_sql(dict(items[half:]))

    def _read_untidy(self, plans: dict[int, FilePlan]) -> None:
        """Read each long file by its distinct cells if it can be, and the others cell by cell."""
        from ratespec.inputs.distinct_cells import is_long_text, read_distinct

        waiting: dict[int, FilePlan] = {}
        for number, plan in plans.items():
            if not self.extras and is_long_text(plan, self.declaration, self.options):
                self._read_cells(waiting)  # the rows stay in the order of their files
                waiting, store, first = {}, f"input {next(_stores)}", number * ROWS_PER_FILE
                arguments = (store, plan, self.declaration, self.options, first)
                if reader := read_distinct(self.connection, *arguments):
                    self._keep_findings(reader, first)
                    self.queries.append(f"FROM {quote(store)}")
                    continue
            waiting[number] = plan
        self._read_cells(waiting)

    def _read_cells(self, plans: dict[int, FilePlan]) -> None:
        from ratespec.inputs.cell_reader import CellReader, Staging

        with Staging() as staging:
            for number, plan in [(n, s) for n, p in plans.items() for s in (p, *p.further)]:
                first_row = number * ROWS_PER_FILE + plan.rows_before
                reader = CellReader(plan, self.declaration, self.options, self.problems)
                others = plan.extras(self.declaration) if self.extras else {}
                types = reader.types | dict.fromkeys(others, "VARCHAR") | {"_row": "BIGINT"}
                staging.write(types, [])
                try:
                    for rows in reader.batches(first_row, list(others.values())):
                        staging.write(types, rows)
                except RatespecError as error:
                    self._add_problems(error)
                self._keep_findings(reader, first_row)
            if not self.problems.problems:
                self.queries += staging.load(self.connection, f"input {next(_stores)}")

    def _keep_findings(self, reader: CellReader, first_row: int) -> None:
        plan = reader.plan
        self.present |= set(reader.names)
        for name, pair, row in reader.shortened:
            self.shortened.setdefault(name, {}).setdefault(pair, []).append(first_row + row)
        plan.warnings += reader.warnings()
        plan.notes += reader.notes()
        if reasons := sorted(reader.bad.reasons.items()):
            self.bad_rows += reader.bad_rows(first_row)
            self.set_aside.append(set_aside_warning(plan.shown, reasons))

    def _add_problems(self, error: RatespecError) -> None:
        for problem in error.problems:
            self.problems.add(problem)


def _with_files(messages: Iterable[tuple[FilePlan, str]]) -> dict[str, str]:
    """Each distinct message, and the same with the first of its files and a count of the rest."""
    files: dict[str, list[FilePlan]] = {}
    for plan, text in messages:
        files.setdefault(text, []).append(plan)
    return {
        text: f"{first.shown}{f' and {len(more):,} more' if more else ''}: {text}"
        for text, (first, *more) in files.items()
    }


def _notes(plans: Collection[FilePlan], *, expected: bool) -> list[str]:
    """The files' notes, with only the first few about rows left out for any one reason."""
    notes = [(p, note) for p in plans for note in p.notes if note.is_expected == expected]
    reasons = {note.text: note.left_out_for for _, note in notes}
    kept: list[str] = []
    counts: Counter[str] = Counter()
    for text, shown in _with_files((plan, note.text) for plan, note in notes).items():
        counts[reasons[text]] += 1
        if not reasons[text] or counts[reasons[text]] <= _NOTES_FOR_A_REASON:
            kept.append(shown)
    return kept + [
        f"rows of other files were also left out: {reason}."
        for reason, count in counts.items()
        if reason and count > _NOTES_FOR_A_REASON
    ]

"""Files to one typed table in DuckDB."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from ratespec.errors import Argument, RatespecError, UsageError
from ratespec.files import note_read
from ratespec.inputs.file_plan import FilePlan, plan_file
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.problem_list import ProblemList
from ratespec.inputs.sql import ROWS_PER_FILE, sql_type
from ratespec.inputs.sql_reader import direct_kind, read_directly
from ratespec.inputs.table_checks import TableChecks
from ratespec.spec.input_table import InputTable
from ratespec.tables.sql import quote

_stores = itertools.count(1)


@dataclass
class TableRead:
    """What was found while reading a table. `absent` has the columns that no file has."""

    absent: frozenset[str]
    files: tuple[Path, ...]
    warnings: list[str] = field(default_factory=list)
    routine: frozenset[str] = frozenset()  # the warnings that point to no mistake
    layouts: dict[Path, set[Path]] = field(default_factory=dict)  # those recognised in each file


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
    note_read(*files)
    reading = _Reading(connection, declaration, options, extras)
    for number, path in enumerate(files, first_file):
        reading.plan(number, path, name)
    reading.read()
    reading.findings.raise_any()
    reading.create_view(relation)
    doubts = TableChecks(connection, relation, declaration, reading.plans)
    for problem in doubts.copies():
        reading.findings.add(problem)
    reading.findings.raise_any()
    absent = frozenset(declaration.columns) - reading.present
    plans = reading.plans.values()
    routine = _by_message([(plan, plan.routine) for plan in plans]) + doubts.uneven(by_layout=True)
    doubtful = _by_message([(plan, plan.sheet.warnings + plan.warnings) for plan in plans])
    warnings = doubtful + doubts.warnings() + routine
    layouts = {plan.path: plan.layouts for plan in plans}
    return TableRead(absent, tuple(files), warnings, frozenset(routine), layouts)


class _Reading:
    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        declaration: InputTable,
        options: ReadOptions,
        extras: bool,
    ) -> None:
        self.connection, self.declaration = connection, declaration
        self.options, self.extras = options, extras
        self.findings = ProblemList()
        self.plans: dict[int, FilePlan] = {}
        self.present: set[str] = set()
        self.queries: list[str] = []

    def plan(self, number: int, path: Path, name: str) -> None:
        if self.findings.full:
            return
        try:
            plan = plan_file(path, name, self.declaration, self.options, self.connection)
        except RatespecError as error:
            self._note(error)
        else:
            self.plans[number] = plan
            self.present |= set(plan.columns)

    def read(self) -> None:
        kinds: dict[Hashable, dict[int, FilePlan]] = {}
        for number, plan in self.plans.items():
            kinds.setdefault(direct_kind(plan, self.declaration, self.options), {})[number] = plan
        left = kinds.pop(None, {})
        for alike in kinds.values():
            left |= self._directly(alike)
        if left:
            self._convert(dict(sorted(left.items())))

    def create_view(self, relation: str) -> None:
        types = {name: sql_type(column) for name, column in self.declaration.columns.items()}
        others = [n for p in self.plans.values() if self.extras for n in p.extras(self.declaration)]
        cells = [
            quote(name) if name in self.present else f"NULL::{kind} AS {quote(name)}"
            for name, kind in types.items()
        ]
        cells += ["_row", *map(quote, dict.fromkeys(others))]
        query = " UNION ALL BY NAME ".join(f"({query})" for query in self.queries)
        self.connection.execute(
            f"CREATE OR REPLACE VIEW {quote(relation)} AS SELECT {', '.join(cells)} "
            f"FROM ({query or 'SELECT 0::BIGINT AS _row WHERE false'})"
        )

    def _directly(self, plans: dict[int, FilePlan]) -> dict[int, FilePlan]:
        """Read like files together, halving the set to single out any that need converting."""
        store = f"input {next(_stores)}"
        if query := read_directly(self.connection, store, plans, self.declaration, self.extras):
            self.queries.append(query)
            return {}
        if len(plans) == 1:
            return plans
        items, half = list(plans.items()), len(plans) // 2
        return self._directly(dict(items[:half])) | self._directly(dict(items[half:]))

    def _convert(self, plans: dict[int, FilePlan]) -> None:
        from ratespec.inputs.cell_reader import Conversion, Staging

        with Staging() as staging:
            for number, plan in plans.items():
                conversion = Conversion(plan, self.declaration, self.options, self.findings)
                self.present |= set(conversion.names)
                others = plan.extras(self.declaration) if self.extras else {}
                types = {
                    name: sql_type(self.declaration.columns[name]) for name in conversion.names
                }
                types |= dict.fromkeys(others, "VARCHAR") | {"_row": "BIGINT"}
                staging.write(types, [])
                try:
                    for rows in conversion.batches(number * ROWS_PER_FILE, list(others.values())):
                        staging.write(types, rows)
                except RatespecError as error:
                    self._note(error)
                plan.warnings += conversion.warnings()
                plan.routine += conversion.routine()
            self.findings.raise_any()
            self.queries += staging.load(self.connection, f"input {next(_stores)}")

    def _note(self, error: RatespecError) -> None:
        for problem in error.problems:
            self.findings.add(problem)


def _by_message(said: list[tuple[FilePlan, list[str]]]) -> list[str]:
    """Each warning once, since a folder of daily files tends to repeat itself."""
    files: dict[str, list[FilePlan]] = {}
    for plan, messages in said:
        for message in messages:
            files.setdefault(message, []).append(plan)
    warnings = [
        f"{first.shown}{f' and {len(more):,} more' if more else ''}: {message}"
        for message, (first, *more) in files.items()
    ]
    # Daily downloads each leave out their own rows; after a few, only the reason is news.
    kept: list[str] = []
    repeats: dict[str, int] = {}
    for message, warning in zip(files, warnings, strict=True):
        reason = message.partition(": ")[2] if message.startswith("left out") else message
        repeats[reason] = repeats.get(reason, 0) + 1
        if repeats[reason] <= 3:
            kept.append(warning)
    return kept + [
        f"rows of other files were also left out: {r}" for r, n in repeats.items() if n > 3
    ]

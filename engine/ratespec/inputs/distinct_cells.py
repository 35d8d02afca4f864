"""Reads a long untidy file by converting each different cell once, and joining the results back.

`CellReader` still gives every cell its meaning. It is also handed, whole, each row that is not
plainly one of data: titles, totals, notes and bad rows. If it finds a problem, or if a result could
depend on the order in which it meets the cells, the file is read again row by row.
"""

from __future__ import annotations

import csv
import math
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import duckdb

from ratespec.errors import RatespecError
from ratespec.inputs.cell_reader import CellReader, RawColumns, Staging
from ratespec.inputs.column_reader import ColumnReader
from ratespec.inputs.file_plan import FilePlan
from ratespec.inputs.long_text import Irregular, LongText, split_file
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.problem_list import ProblemList
from ratespec.inputs.rows import is_date
from ratespec.inputs.sql import csv_source, sql_type
from ratespec.inputs.sql_reader import IS_ODD, PLAIN, is_untidy
from ratespec.parsing.cells import RawCell, Unreadable
from ratespec.parsing.numbers import conversion_factor, decimal_mark_in
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.tables.sql import literal, quote

LONG_BYTES = 500_000  # a shorter file is read row by row before DuckDB has planned its queries
_FIRST_ROWS = 50  # these must show the decimal mark
_GROUPED = r"(\d{1,15}|[1-9]\d{0,2}(,\d\d\d?){0,5},\d\d\d)(\.\d{1,15})?"
# What becomes of a row. Those left out for the layout's reasons are numbered from 1.
_KEPT, _HANDED_ON, _FOR_ANOTHER_TABLE = 0, -1, -2
_FAULT = "\t"  # stands for a value that cannot be read; no tidied cell holds it


def is_long_text(plan: FilePlan, declaration: InputTable, options: ReadOptions) -> bool:
    """Whether a file is worth reading this way, and each of its rows can be judged alone."""
    sheet, feed = plan.sheet, plan.feed
    return (
        bool(sheet.separator and sheet.separator.isascii() and sheet.utf8)
        and plan.path.stat().st_size >= LONG_BYTES
        and options.strict_cells
        and options.decimal != ","
        and not any(column.spelling == "agency" for column in declaration.columns.values())
        and not (feed and (feed.headings or feed.across or feed.reads("$row")))
    )


def read_distinct(
    connection: duckdb.DuckDBPyConnection,
    store: str,
    plan: FilePlan,
    declaration: InputTable,
    options: ReadOptions,
    first_row: int,
) -> CellReader | None:
    """Read a file into the table `store`, and give the reader that has its notes and bad rows.

    Gives None, and makes no table, if the file must be read row by row.
    """
    reader = _PointReader(plan, declaration, options, ProblemList())
    work = _DistinctRead(connection, store, reader)
    try:
        with tempfile.TemporaryDirectory("ratespec") as folder:
            work.read(split_file(plan.path, plan.sheet, Path(folder, "middle.csv")), first_row)
    except duckdb.InterruptException:
        raise
    except (Irregular, RatespecError, OSError, csv.Error, duckdb.Error):
        if plan.recognised:
            plan.recognised.warnings.clear()
        return None
    finally:
        for table in work.scratch:
            connection.execute(f"DROP TABLE IF EXISTS {table}")
    return reader


class _PointReader(CellReader):
    """Takes the decimal mark to be a point, and checks that the file leaves no doubt of it."""

    def __init__(
        self, plan: FilePlan, declaration: InputTable, options: ReadOptions, problems: ProblemList
    ) -> None:
        super().__init__(plan, declaration, options, problems)
        self.is_shown = self.is_given = bool(options.decimal)
        self.numeric = [n for n in self.names if sql_type(self.readers[n].column) == "DOUBLE"]
        for name in self.numeric:
            self.readers[name].decimal = "."

    def detect_decimal_mark(self, cells: RawColumns) -> None:
        if self.is_given or not self.numeric:
            return
        first = {cell for name in self.numeric for cell in cells[name][:_FIRST_ROWS]}
        self.is_shown = self.is_shown or decimal_mark_in(first) == "."
        every = {cell for name in self.numeric for cell in cells[name]}
        if not self.is_shown or any(decimal_mark_in([cell]) == "," for cell in every):
            raise Irregular


class _DistinctRead:
    """The reading of one file."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, store: str, reader: CellReader):
        self.connection, self.store, self.reader = connection, store, reader
        self.plan, self.rows = reader.plan, reader.rows
        self.reasons = [reason for reason, _ in self.rows.rules]
        self.scratch: list[str] = []
        self.forms = {
            name: form
            for name, binding in self.plan.columns.items()
            if binding.is_verbatim and (form := _form(f"c{binding.index}", reader.readers[name]))
        }

    def read(self, text: LongText, first_row: int) -> None:
        reader, rows = self.reader, self.rows
        if not (rows.own_dates and rows.width <= text.width <= rows.split_numbers.usual_width):
            raise Irregular
        cells = self._loaded(text)
        kinds = self._kinds_of_row(cells)
        typed = self._typed(cells, kinds, self._judge(kinds))
        places = self._places(typed)
        # The first row of each fate keeps the notes in order, and the last shows whether data
        # follows a note. So the reader is handed these too.
        chosen = places.pop(_HANDED_ON, [])
        kept = places.pop(_KEPT)
        ends = (number for numbers in places.values() for number in (numbers[0], numbers[-1]))
        chosen = sorted({*chosen, *kept, *ends})
        plain = f"FROM {typed} WHERE _fate = {_KEPT} AND _row NOT IN ({_listed(kept)})"
        reader.count = self.connection.execute(f"SELECT count(*) {plain}").fetchall()[0][0]
        rows.source = lambda: text.rows(chosen)
        with Staging() as staging:
            staging.write(types := reader.types | {"_row": "BIGINT"}, [])
            for batch in reader.batches(0, []):
                staging.write(types, batch)
            reader.problems.raise_any()
            self._check_row_order_does_not_matter()
            (others,) = staging.load(self.connection, f"{self.store} rows")
            self.scratch.append(others.removeprefix("FROM "))
        for fate, numbers in places.items():
            if fate > 0:
                left_out = rows.left_out[self.reasons[fate - 1]]
                left_out[:] = sorted(left_out + numbers[1:-1])
        self.connection.execute(
            f"CREATE TEMP TABLE {quote(self.store)} AS "
            f"SELECT * REPLACE (_row + {first_row} AS _row) "
            f"FROM (SELECT * EXCLUDE (_fate) {plain} UNION ALL BY NAME {others}) ORDER BY _row"
        )

    def _loaded(self, text: LongText) -> str:
        """A query for the values that SQL can give, and the middle's other cells as text."""
        read = [index for binding in self.plan.columns.values() for index in binding.reads]
        read += [*self.rows.rules_read]
        used = self._in_file(read)
        cells = [f"coalesce(c{index}, '') AS c{index}" for index in used]
        cells += [f"{form} AS {quote('= ' + name)}" for name, form in self.forms.items()]
        # `DataRows` takes a dated row for data if three cells are filled, and none is too many.
        filled = " + ".join(f"coalesce(c{index} >= '0' AND c{index} < ':', 0)" for index in used)
        spare = "".join(f" AND c{index} IS NULL" for index in range(self.rows.width, text.width))
        types = {f"c{index}": "VARCHAR" for index in range(text.width)}
        source = csv_source(
            [text.middle], types, f"header = true, delim = {literal(text.separator)}"
        )
        query = f"SELECT {', '.join(cells)}, {filled} >= 3{spare} AS _filled FROM {source}"
        for name in self.forms:
            value, column = quote("= " + name), self.reader.readers[name].column
            query = f"SELECT * REPLACE ({_if_allowed(value, column)} AS {value}) FROM ({query})"
            # A text that nothing else reads is dropped, so that rows fall into few kinds.
            (index,) = self.plan.columns[name].reads
            if read.count(index) == 1 and name not in self.reader.only_listed:
                unread = f"CASE WHEN {value} IS NULL THEN c{index} END AS c{index}"
                query = f"SELECT * REPLACE ({unread}) FROM ({query})"
        with ThreadPoolExecutor(1) as pool:
            is_regular = pool.submit(text.is_regular)
            table = self._table(query)
        count, start = self.connection.execute(
            f"SELECT count(*), (SELECT rowid FROM {table} LIMIT 1) FROM {table}"
        ).fetchall()[0]
        if count != text.count or not is_regular.result():
            raise Irregular
        return f"(SELECT *, rowid + ({text.first - start}) AS _row FROM {table})"

    def _kinds_of_row(self, cells: str) -> str:
        """A table of the rows that differ in their texts, in which to look for distinct cells."""
        values = [quote("= " + name) for name in self.forms]
        known = "".join(f", nullif({value} IS NOT NULL, false) AS {value}" for value in values)
        others = f"* EXCLUDE ({', '.join(['_row', *values])})"
        return self._table(f"SELECT DISTINCT {others}{known} FROM {cells}")

    def _judge(self, kinds: str) -> Callable[[str], str]:
        """Decide what becomes of each kind of row before its cells are converted.

        Gives SQL, for some rows, of the same rows each with its `_fate`.
        """
        day = self.rows.own_dates[0]
        dated = self._lookup(kinds, [day], lambda row: str(is_date(row[day])), "BOOLEAN")
        bindings = [self.plan.columns[name] for name in self.reader.only_listed]
        read = {*self.rows.rules_read, *(index for it in bindings for index in it.reads)}
        fate = self._lookup(kinds, read, lambda row: str(self._fate(row)), "INTEGER")
        if self.plan.recognised:
            self.plan.recognised.warnings.clear()  # some of those rows were not data
        return lambda rows: (
            f"(SELECT t.*, CASE WHEN _filled AND d.value THEN f.value ELSE {_HANDED_ON} END "
            f"AS _fate FROM {rows} t {dated('d')} {fate('f')})"
        )

    def _fate(self, row: list[RawCell]) -> int:
        if reason := self.rows.reason_against(row):
            is_taken = self.rows.is_for_another_table(row)
            return _FOR_ANOTHER_TABLE if is_taken else self.reasons.index(reason) + 1
        return _HANDED_ON if self.reader.unlisted(row) else _KEPT

    def _typed(self, loaded: str, kinds: str, judged: Callable[[str], str]) -> str:
        """A table of each row's values. A row with a cell that cannot be read is handed on."""
        cells, joins, faults = [], [], []
        for number, name in enumerate(self.reader.names):
            known = quote("= " + name) if name in self.forms else "NULL"
            wanted = f"(FROM {judged(kinds)} WHERE {known} IS NULL AND _fate = {_KEPT})"
            kind, reads = self.reader.types[name], self.plan.columns[name].reads
            joins.append(self._lookup(wanted, reads, self._converter(name), kind)(f"v{number}"))
            cells.append(f"coalesce({known}, v{number}.value) AS {quote(name)}")
            faults.append(f"v{number}.is_fault")
        either = [quote(n) for n in self.reader.declaration.needs_one_of if n in self.reader.names]
        is_bad = f"_is_bad OR {' AND '.join(f'{name} IS NULL' for name in either) or 'false'}"
        return self._table(
            f"SELECT * EXCLUDE (_is_bad) REPLACE (CASE WHEN _fate = {_KEPT} AND ({is_bad}) "
            f"THEN {_HANDED_ON} ELSE _fate END AS _fate) FROM (SELECT {', '.join(cells)}, _row, "
            f"_fate, {' OR '.join(faults)} AS _is_bad FROM {judged(loaded)} t {' '.join(joins)})"
        )

    def _converter(self, name: str) -> Callable[[list[RawCell]], str]:
        read, cell = self.reader.readers[name].read, self.plan.columns[name].cell
        full_name = self.reader.full_names.get(name)

        def convert(row: list[RawCell]) -> str:
            try:
                value = read(cell(row))
            except Unreadable:
                return _FAULT
            if full_name and full_name(row):
                return _FAULT  # the reader keeps a record of each such row
            return "" if value is None else str(value)

        return convert

    def _lookup(
        self, rows: str, reads: Iterable[int], work: Callable[[list[RawCell]], str], kind: str
    ) -> Callable[[str], str]:
        """Work out a value once for each different set of some cells.

        Gives SQL, for an alias, that joins `value` and `is_fault` to the rows `t`.
        """
        places = self._in_file(reads)
        keys = [f"c{index}" for index in places]
        distinct = self._table(f"SELECT DISTINCT {', '.join(keys) or '0'} FROM {rows}")
        row, values = self.rows.surrounded([""] * self.rows.width), []
        for found in self.connection.execute(f"FROM {distinct}").fetchall():
            for index, cell in zip(places, found, strict=False):
                row[index] = cell
            values.append(work(row))
        listed = f"SELECT unnest(string_split({literal(chr(10).join(values))}, chr(10))) AS given"
        table = self._table(
            f"SELECT * EXCLUDE (given), given = '{_FAULT}' AS is_fault, "
            f"nullif(nullif(given, ''), '{_FAULT}')::{kind} AS value "
            f"FROM {distinct} POSITIONAL JOIN ({listed} LIMIT {len(values)})"
        )
        return lambda alias: (
            f"LEFT JOIN {table} {alias} ON "
            + (" AND ".join(f"t.{key} = {alias}.{key}" for key in keys) or "true")
        )

    def _places(self, typed: str) -> dict[int, list[int]]:
        """The rows' numbers by their fate. Of those kept, only the first few and the last."""
        numbers = f"SELECT _row FROM {typed} WHERE _fate ="
        queries = {
            fate: f"{numbers} {fate} ORDER BY _row"
            for fate in (_HANDED_ON, *range(1, len(self.reasons) + 1))
        }
        queries[_KEPT] = (
            f"({numbers} {_KEPT} ORDER BY _row LIMIT {_FIRST_ROWS}) UNION "
            f"({numbers} {_KEPT} ORDER BY _row DESC LIMIT 1)"
        )
        queries[_FOR_ANOTHER_TABLE] = f"{numbers} {_FOR_ANOTHER_TABLE} ORDER BY _row DESC LIMIT 1"
        found = {
            fate: self.connection.execute(query).fetchnumpy()["_row"].tolist()
            for fate, query in queries.items()
        }
        return {fate: rows for fate, rows in found.items() if rows or fate == _KEPT}

    def _check_row_order_does_not_matter(self) -> None:
        """A warning may quote the first doubtful date, and a layout's are given as they are met."""
        recognised = self.plan.recognised
        if self.reader.assumed_date() or (recognised and len(recognised.warnings) > 1):
            raise Irregular

    def _in_file(self, indexes: Iterable[int]) -> list[int]:
        """Leave out the surroundings, such as the title, which are the same for every row."""
        return sorted(index for index in set(indexes) if index < self.rows.width)

    def _table(self, query: str) -> str:
        self.scratch.append(name := quote(f"{self.store} work {len(self.scratch)}"))
        self.connection.execute(f"CREATE TEMP TABLE {name} AS {query}")
        return name


def _form(cell: str, reader: ColumnReader) -> str | None:
    """SQL for a kind of value that few rows share. It is NULL for any cell but a plain one.

    `tests/inputs/test_readers_agree.py` holds each form equal to `reader`.
    """
    column = reader.column
    if column.type == "time":
        return f"CASE WHEN regexp_full_match({cell}, '{PLAIN['TIME']}') THEN {cell}::TIME END"
    if column.type == "text" and not (column.spelling or column.one_of):
        return f"CASE WHEN NOT ({is_untidy(cell)}) THEN {cell} END"
    scale = conversion_factor(reader.from_unit, reader.to_unit)
    if column.type != "number" or not scale:
        return None
    power = round(math.log10(scale))
    if scale != Fraction(10) ** power:
        return None
    # The exponent is parsed with the digits, so the value is rounded only once.
    grouped = f"TRY_CAST(replace({cell}, ',', '') || 'e{power}' AS DOUBLE)"
    grouped = f"CASE WHEN regexp_full_match({cell}, '{_GROUPED}') THEN {grouped} END"
    if power:
        return grouped
    is_odd = f"contains({cell}, ',') OR {IS_ODD['DOUBLE'].format(cell)}"
    return f"CASE WHEN {is_odd} THEN {grouped} ELSE TRY_CAST({cell} AS DOUBLE) END"


def _if_allowed(value: str, column: InputColumn) -> str:
    """SQL that makes a number NULL if the reader must judge it. A zero may have a sign."""
    if column.type != "number":
        return value
    limits = {">=": column.min, ">": column.above, "<=": column.max, "<>": 0}
    tests = [f"{value} {op} {literal(limit)}" for op, limit in limits.items() if limit is not None]
    return f"CASE WHEN isfinite({value}) AND {' AND '.join(tests)} THEN {value} END"


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers)) or "0"

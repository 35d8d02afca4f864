"""Reads clean CSV and Parquet in DuckDB alone.

It never reports a problem. If a file may have one, it gives up, and `cell_reader` finds either the
right values or the row at fault.
"""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Hashable
from concurrent.futures import ThreadPoolExecutor

import duckdb

from ratespec.inputs.column_reader import ColumnReader, out_of_range
from ratespec.inputs.csv_shape import regular_lines
from ratespec.inputs.file_plan import FilePlan
from ratespec.inputs.formats.parquet import as_double, is_numeric, parquet_source
from ratespec.inputs.headers import unit_of
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.sql import ROWS_PER_FILE, csv_source, sql_type
from ratespec.parsing.cells import EMPTY, Unreadable
from ratespec.parsing.dates import EARLIEST
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.tables.sql import literal, quote

_MOST_RESPELLINGS = 100
PLAIN = {
    "DATE": r"\d{4}-\d\d-\d\d",
    "TIME": r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?",
    "DOUBLE": r"[-+\d.eE]+",
}
# DuckDB's casts take more than `column_reader` does, such as 1_000, epoch and 17:0. These find
# such cells, without a regular expression where that would slow a clean file.
IS_ODD = {
    "DATE": "{0} NOT LIKE '____-__-__'",
    "TIME": "NOT regexp_full_match({0}, '{1}')",
    "DOUBLE": "contains({0}, '_') OR contains({0}, '+-') OR strlen({0}) > 30",
}
_LENIENT = {
    "DATE": "strptime({0}, '%Y-%m-%d')",
    "TIME": "strptime({0}, ['%H:%M:%S', '%H:%M', '%H:%M:%S.%f'])",
}
_CODE = "[A-Z0-9]{5,}"  # tidy, and too long to mean empty
_LIKE_AN_ISIN = "[a-zA-Z] ?[a-zA-Z]( ?[a-zA-Z0-9]){9} ?[0-9]"
# Matches at least the labels of totals and notes that `rows` leaves out.
_LIKE_A_LABEL = (
    r"(?i)^((grand|sub|day|daily).?)?(totals?|sum|average)\b|^[*©`#]|^\d\d?[.)] |:$|"
    r"^(notes?|sources?|disclaimer|generated|downloaded|exported|printed|copyright|end of)\b"
)
_TIDY_TEXT = "[!$-<>-~][!-~]*( [!-~]+)*"
_NULLS = ("", "-", "NA")


def scan_group(plan: FilePlan, declaration: InputTable, options: ReadOptions) -> Hashable | None:
    """A key shared by files that can be scanned together; None if this one needs `cell_reader`."""
    sheet, columns = plan.sheet, declaration.columns
    if plan.feed or options.decimal == "," or not any(c.required for c in columns.values()):
        return None
    if any(c.spelling == "agency" for c in columns.values()):  # a cell may give several rows
        return None
    if any(b.unit not in (None, unit_of(n, columns[n])) for n, b in plan.columns.items()):
        return None
    places = tuple((name, binding.index) for name, binding in plan.columns.items())
    if sheet.types:
        return places, tuple(sheet.head[0][1]), tuple(sheet.types)
    header = sheet.head[0][1]
    if not (sheet.separator and sheet.separator.isascii() and sheet.utf8 and plan.header_row == 1):
        return None
    if len(header) != len(plan.headers) or sheet.warnings:
        return None
    for _, cells in sheet.head[1:3]:
        if len(cells) != len(header):
            return None
        for name, index in places:
            cell = str(cells[index or 0])
            plain = PLAIN.get(sql_type(columns[name]), ".*")
            if cell not in _NULLS and not re.fullmatch(plain, cell):
                return None
    return places, tuple(header), sheet.separator


def read_with_sql(
    connection: duckdb.DuckDBPyConnection,
    store: str,
    plans: dict[int, FilePlan],
    declaration: InputTable,
    extras: bool,
    strict: bool,
) -> str | None:
    """A query for the rows of one scan group, or None if they need `cell_reader`.

    `plans` is by file number. The rows of CSV files are kept in the table `store`.
    """
    plan = next(iter(plans.values()))
    others = plan.extras(declaration) if extras else {}
    try:
        if plan.sheet.types:
            query = _parquet_query(plans, declaration, others, strict)
        else:
            query = _load_csv(connection, store, plans, declaration, others, strict)
        columns = {name: declaration.columns[name] for name in plan.columns}
        checked = query and _checked(connection, query, columns, declaration.needs_one_of, strict)
        if checked and strict and _may_hold_labels(connection, checked, plan, declaration):
            checked = None
    except duckdb.InterruptException:
        raise
    except (duckdb.Error, Unreadable):
        checked = None
    if not checked:
        connection.execute(f"DROP TABLE IF EXISTS {quote(store)}")
    return checked


def _parquet_query(
    plans: dict[int, FilePlan], declaration: InputTable, others: dict[str, int], strict: bool
) -> str | None:
    plan = next(iter(plans.values()))
    stored = [quote(str(name)) for name in plan.sheet.head[0][1]]
    if {'"file_row_number"', '"file_index"'} & set(stored):
        return None
    cells = []
    for name, binding in plan.columns.items():
        index = binding.index or 0
        cell = _typed(stored[index], plan.sheet.types[index], declaration.columns[name], strict)
        if cell is None:
            return None
        cells.append(f"{cell} AS {quote(name)}")
    cells += [f"{stored[index]}::VARCHAR AS {quote(name)}" for name, index in others.items()]
    first = _by_file([number * ROWS_PER_FILE + 1 for number in plans])
    source = parquet_source([plan.path for plan in plans.values()])
    return f"SELECT {', '.join(cells)}, {first} + file_row_number AS _row FROM {source}"


def _typed(cell: str, stored: str, column: InputColumn, strict: bool) -> str | None:
    wanted = sql_type(column)
    if wanted == "DOUBLE" and is_numeric(stored):
        return as_double(cell, stored)
    if wanted == stored or (wanted == "DATE" and re.fullmatch(r"TIMESTAMP(_\w+)?", stored)):
        return f"{cell}::{wanted}"
    if wanted == "BOOLEAN":
        return f"{cell}::VARCHAR::BOOLEAN"
    is_text = stored == "VARCHAR" and wanted in ("DATE", "TIME")
    return _from_text(cell, wanted, strict) if is_text else None


def _from_text(cell: str, wanted: str, strict: bool) -> str:
    """SQL that casts text, and fails on a spelling that `column_reader` may read otherwise."""
    if not strict or wanted not in IS_ODD:
        return f"{_LENIENT.get(wanted, '{0}').format(cell)}::{wanted}"
    is_odd = IS_ODD[wanted].format(cell, PLAIN[wanted])
    return f"CASE WHEN {is_odd} THEN error('not plain') ELSE {cell}::{wanted} END"


def _load_csv(
    connection: duckdb.DuckDBPyConnection,
    store: str,
    plans: dict[int, FilePlan],
    declaration: InputTable,
    others: dict[str, int],
    strict: bool,
) -> str | None:
    plan, paths = next(iter(plans.values())), [plan.path for plan in plans.values()]
    types = {f"c{index}": "VARCHAR" for index in range(len(plan.headers))}
    cells = [f"c{index}" for index in others.values()]
    for name, binding in plan.columns.items():
        cell, wanted = f"c{binding.index}", sql_type(declaration.columns[name])
        cells.append(f"{_from_text(cell, wanted, strict)} AS {cell}")
    separator = plan.sheet.separator
    settings = f"header = true, delim = {literal(separator)}, nullstr = {list(_NULLS)}"
    kept = {name: binding.index for name, binding in plan.columns.items()} | others
    if len(plans) > 1:
        cells.append("file_index::INTEGER AS file_index")
    source = csv_source(paths, types, settings)
    width = len(types) if strict else None
    with ThreadPoolExecutor(1) as pool:
        counting = pool.submit(lambda: [regular_lines(p, separator, width) for p in paths])
        connection.execute(
            f"CREATE TEMP TABLE {quote(store)} AS SELECT {', '.join(cells)} FROM {source}"
        )
    lines = [length for length in counting.result() if length is not None]
    # Rows are stored in order, so a row's place gives its line unless DuckDB skipped or joined any.
    count, place = connection.execute(
        f"SELECT count(*), (SELECT rowid FROM {quote(store)} LIMIT 1) FROM {quote(store)}"
    ).fetchall()[0]
    if len(lines) < len(paths) or count != sum(lines):
        return None
    offsets, place = [], place or 0
    for number, length in zip(plans, lines, strict=True):
        offsets.append(number * ROWS_PER_FILE + 2 - place)
        place += length
    named = ", ".join(f"c{index} AS {quote(name)}" for name, index in kept.items())
    return f"SELECT {named}, {_by_file(offsets)} + rowid AS _row FROM {quote(store)}"


def _by_file(values: list[int]) -> str:
    """SQL that gives each row the value for its file."""
    if len(values) == 1:
        return f"({values[0]})::BIGINT"
    return f"('{values}'::BIGINT[])[file_index::BIGINT + 1]"


def _may_hold_labels(
    connection: duckdb.DuckDBPyConnection, query: str, plan: FilePlan, declaration: InputTable
) -> bool:
    """Whether a row may be a total, a note or the header again. One with a date is data."""
    columns = {name: declaration.columns[name] for name in plan.columns}
    if any(column.type == "date" and column.required for column in columns.values()):
        return False
    tests = [
        f"regexp_matches({quote(name)}, '{_LIKE_A_LABEL}') "
        f"OR {quote(name)} = {literal(plan.columns[name].header)}"
        for name, column in columns.items()
        if column.type == "text"
    ]
    found = f"SELECT 1 FROM ({query}) WHERE {' OR '.join(tests)} LIMIT 1"
    return bool(tests and connection.execute(found).fetchall())


def _checked(
    connection: duckdb.DuckDBPyConnection,
    query: str,
    columns: dict[str, InputColumn],
    needs_one_of: list[str],
    strict: bool,
) -> str | None:
    """The query with its text respelled, if one pass shows every value to be allowed."""
    either = [f"{quote(name)} IS NULL" for name in needs_one_of if name in columns]
    summaries = [f"count(*) FILTER ({' AND '.join(either) or 'false'})", "count(*)"]
    summaries += [_summary(quote(name), column) for name, column in columns.items()]
    neither, rows, *found = connection.execute(
        f"SELECT {', '.join(summaries)} FROM ({query})"
    ).fetchall()[0]
    respelled = []
    for (name, column), (count, *facts) in zip(columns.items(), found, strict=True):
        if neither or (column.required and count < rows):
            return None
        if count and column.type == "text":
            reader = ColumnReader(column, standard_isins=strict)
            changes = {old: new for old in facts[0] or [] if (new := reader.read(old)) != old}
            if len(changes) > _MOST_RESPELLINGS or (
                None in changes.values() and name in needs_one_of
            ):
                return None
            if changes:
                cases = " ".join(f"WHEN {literal(a)} THEN {literal(b)}" for a, b in changes.items())
                respelled.append(
                    f"CASE {quote(name)} {cases} ELSE {quote(name)} END AS {quote(name)}"
                )
        elif count and not _allowed(column, facts):
            return None
    return f"SELECT * REPLACE ({', '.join(respelled)}) FROM ({query})" if respelled else query


def _summary(cell: str, column: InputColumn) -> str:
    """SQL for a column's count, and the facts that show whether its values are allowed."""
    if column.type == "text":
        # Free text can have millions of values, so only those that may need tidying come back.
        wanted = f"{cell} IS NOT NULL" if column.spelling or column.one_of else is_untidy(cell)
        return f"row(count({cell}), list(DISTINCT {cell}) FILTER ({wanted}))"
    facts = [f"count({cell})", f"min({cell})", f"max({cell})"]
    if column.type == "number":
        facts.append(f"count_if(isnan({cell}))")  # Parquet's own statistics leave NaN out
    elif column.type == "integer":
        facts.append(f"count_if(isnan({cell}) OR {cell} <> floor({cell}))")
    return f"row({', '.join(facts)})"


def is_untidy(cell: str) -> str:
    """SQL for whether `column_reader` may give something other than this free text itself."""
    empty = ", ".join(map(literal, sorted(EMPTY)))
    return (
        f"CASE WHEN regexp_full_match({cell}, '{_CODE}') THEN false "
        f"ELSE NOT regexp_full_match({cell}, '{_TIDY_TEXT}') OR lower({cell}) IN ({empty}) "
        f"OR regexp_full_match({cell}, '{_LIKE_AN_ISIN}') END"
    )


def _allowed(column: InputColumn, facts: list[object]) -> bool:
    least, most, *faults = facts
    if isinstance(least, float) and isinstance(most, float):
        ends = (least, most)
        return not any(faults) and all(
            math.isfinite(x) and not out_of_range(x, column) for x in ends
        )
    if column.type == "date":
        return (
            isinstance(least, dt.date)
            and isinstance(most, dt.date)
            and (EARLIEST <= least <= most < dt.date.max)
        )
    return column.type != "time" or isinstance(most, dt.time)

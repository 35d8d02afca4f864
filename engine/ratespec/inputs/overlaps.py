"""Finds the days that two downloads of one table both hold, so that their deals count once."""

from __future__ import annotations

import datetime as dt

import duckdb

from ratespec.inputs.bad_rows import DroppedRow
from ratespec.inputs.file_plan import FilePlan
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.spec.input_table import InputTable
from ratespec.tables.sql import quote
from ratespec.words import counted, listed

_MOST_NOTES = 5


def copied_days(
    connection: duckdb.DuckDBPyConnection,
    relation: str,
    declaration: InputTable,
    plans: dict[int, FilePlan],
) -> tuple[list[DroppedRow], list[str]]:
    """The rows of each file's day that another file holds in full, and notes that say so.

    Where the other file has more rows that day, each row needs a time or an id: without one,
    separate deals can look alike.
    """
    if are_daily_lists(declaration, plans):
        return _listed_before(connection, relation, declaration, plans), []
    if len(plans) < 2 or not declaration.date_column or declaration.unique:
        return [], []
    copies: dict[int, DroppedRow] = {}
    found: dict[tuple[int, int], list[tuple[dt.date, int]]] = {}
    for file, holder, day, rows in connection.execute(_query(relation, declaration)).fetchall():
        if rows[0] not in copies and _exchange(plans[file]) == _exchange(plans[holder]):
            reason = f"the same deal is in {plans[holder].path.name}"
            copies |= {row: DroppedRow(row, day, reason) for row in rows}
            found.setdefault((file, holder), []).append((day, len(rows)))
    notes = [
        f"{plans[file].shown}: {plans[holder].shown} also holds its "
        f"{counted(sum(rows for _, rows in days), 'row')} dated "
        f"{listed([str(day) for day, _ in days], 3)}. Each is counted once."
        for (file, holder), days in found.items()
    ]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES:,} more pairs of files overlap."]
    return list(copies.values()), notes


def are_daily_lists(declaration: InputTable, plans: dict[int, FilePlan]) -> bool:
    """Whether the files are a publisher's editions of a reference table, which repeat its rows."""
    is_list = bool(declaration.unique) and not declaration.date_column
    return is_list and len(plans) > 1 and all(plan.feed for plan in plans.values())


def _listed_before(
    connection: duckdb.DuckDBPyConnection,
    relation: str,
    declaration: InputTable,
    plans: dict[int, FilePlan],
) -> list[DroppedRow]:
    cells = ", ".join(map(quote, declaration.columns))
    rows = connection.execute(
        f"SELECT _row, min(_row // {ROWS_PER_FILE}) OVER (PARTITION BY {cells}) AS earliest "
        f"FROM {quote(relation)} QUALIFY earliest < _row // {ROWS_PER_FILE} ORDER BY _row"
    ).fetchall()
    return [DroppedRow(row, None, f"the same row is in {plans[n].path.name}") for row, n in rows]


def _exchange(plan: FilePlan) -> str:
    return plan.recognised.layout.exchange if plan.recognised else ""


def _query(relation: str, declaration: InputTable) -> str:
    """Each file and day, a file that holds all those rows, and the rows. The fullest is first."""
    columns = declaration.columns
    marks = [n for n, c in columns.items() if c.type == "time" or n == declaration.id_column]
    is_marked = " OR ".join(f"{quote(name)} IS NOT NULL" for name in marks) or "false"
    day, file = quote(declaration.date_column or ""), f"_row // {ROWS_PER_FILE}"
    return f"""
        WITH shared AS (
            SELECT {day} FROM {quote(relation)} GROUP BY 1 HAVING min({file}) < max({file})
        ), hashed AS (
            SELECT _row, {file} AS file, {day} AS day, {is_marked} AS is_marked,
                hash({", ".join(map(quote, columns))}) AS content
            FROM {quote(relation)} WHERE {day} IN (FROM shared)
        ), deals AS (
            SELECT *, count(*) OVER (PARTITION BY file, day) AS size,
                row_number() OVER (PARTITION BY file, day, content ORDER BY _row) AS repeat
            FROM hashed
        )
        SELECT a.file, b.file, day, list(a._row ORDER BY a._row)
        FROM deals a JOIN deals b USING (day, content, repeat)
        WHERE (a.size = b.size AND a.file > b.file) OR (a.size < b.size AND a.is_marked)
        GROUP BY a.file, b.file, day, a.size, b.size HAVING count(*) = a.size
        ORDER BY a.file, day, b.size DESC, b.file
    """

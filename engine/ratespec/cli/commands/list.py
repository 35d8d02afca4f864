from __future__ import annotations

from ratespec.cli import options
from ratespec.cli.output import print_table
from ratespec.spec.library import Library
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import DATE, TEXT

_COLUMNS = {
    "benchmark": TEXT,
    "version": TEXT,
    "status": TEXT,
    "effective_from": DATE,
    "says": TEXT,
    "corrects": TEXT,
}


def command(
    form: options.OutputFormat = options.Format.table, methodologies: options.Methodologies = None
) -> None:
    """List the benchmarks and their versions."""
    library = Library(methodologies or [])
    headers = [
        version.header for name in library.benchmarks() for version in library.versions(name)
    ]
    rows = [{column: getattr(header, column) for column in _COLUMNS} for header in headers]
    for row, header in zip(rows, headers, strict=True):
        row["corrects"] = header.corrected_version
    table = table_from_rows(_COLUMNS, rows)
    if form is options.Format.table:
        shown = list(_COLUMNS)[:-1]
        if any(row["corrects"] for row in rows):
            shown.insert(2, "corrects")
        table = table.select(shown)
    print_table(table, form)

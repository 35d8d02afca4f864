"""Standard output."""

from __future__ import annotations

import sys

from ratespec.cli.options import Format
from ratespec.report.text import csv_text, json_text
from ratespec.tables.table import Table


def print_table(table: Table, form: Format, title: str = "") -> None:
    if form is Format.table:
        from ratespec.report.terminal import table_text

        sys.stdout.write(table_text(table, title))
    else:
        sys.stdout.write(csv_text(table) if form is Format.csv else json_text(table))

"""A spec's lists as tables."""

from __future__ import annotations

from dataclasses import replace

from ratespec.errors import SpecError
from ratespec.expr.check import type_of
from ratespec.spec.model import FixedList
from ratespec.syntax.fields import Value
from ratespec.syntax.tree import place_of
from ratespec.tables.numbers import DECIMALS, TOLERANCE
from ratespec.tables.table import Table, table_from_rows


def list_table(name: str, fixed: FixedList) -> Table:
    rows: list[dict[str, Value]] = fixed.rows
    if span := fixed.range:
        count = int((span.to - span.start) / span.by + TOLERANCE) + 1
        rows = [
            {span.column: round(span.start + step * span.by, DECIMALS)} for step in range(count)
        ]
    schema = {}
    for column in dict.fromkeys(column for row in rows for column in row):
        values = [row[column] for row in rows if column in row]
        found = type_of(values)
        if found.kind == "any" or column == "date":
            cause = "cannot be in a list" if column == "date" else "holds values of different kinds"
            remedy = 'Rename it, or put text that looks like a number in "quotes".'
            raise SpecError(f"the column '{column}' of '{name}' {cause}", place_of(column), remedy)
        labels = tuple(dict.fromkeys(map(str, values))) if found.kind == "text" else ()
        schema[str(column)] = replace(found, labels=labels)
    return table_from_rows(schema, rows)

"""What to advise when a file lacks a column."""

from __future__ import annotations

import re

from ratespec.inputs.formats.sheet import Sheet
from ratespec.inputs.headers import similar_headers, unit_of
from ratespec.parsing.cells import cell_text, quoted
from ratespec.parsing.headers import ColumnHeader, read_header
from ratespec.parsing.numbers import is_money
from ratespec.spec.input_table import InputColumn


def missing_column_remedy(
    name: str, column: InputColumn, unused: list[ColumnHeader], sheet: Sheet
) -> str:
    """Offer every header that may be the column, under a name that keeps an amount's unit."""
    similar = list(similar_headers(name, column, unused))
    near = [header for header in unused if header in similar or _abbreviates(header, name)]
    if near:
        offered = " or ".join(f"'{header.text}'" for header in near[:4])
        renamed = new_header(name, column, near[0] if len(near) == 1 else None)
        remedy = f"If {offered} is that column, rename it {renamed}."
    elif unused:
        others = ", ".join(f"'{header.text}'" for header in unused[:12])
        remedy = f"Add it, or give its name to one of the columns not used: {others}."
        if (renamed := new_header(name, column, None)) != name:
            remedy = f"Add it, or rename one of the columns not used ({others}) {renamed}."
    else:
        return "Add it."
    return remedy + (_footnote(near or unused, sheet) if is_money(unit_of(name, column)) else "")


def new_header(name: str, column: InputColumn, old: ColumnHeader | None) -> str:
    """What to rename a header. An amount keeps its unit, which the column's name would replace."""
    if not is_money(unit_of(name, column)):
        return name
    stem = " ".join(read_header(name).words)
    if old and is_money(old.unit):
        return f"'{stem} ({old.unit})'"
    return f"with the unit that it is in: '{stem} (rupees)', '{stem} (lakh)' or '{stem} (crore)'"


def _abbreviates(header: ColumnHeader, name: str) -> bool:
    """Whether the header has the column's name without its vowels, as YLD is for yield."""
    key = read_header(name).key
    short = key[:1] + re.sub("[aeiou]", "", key[1:])
    return len(short) > 2 and short in header.words


def _footnote(headers: list[ColumnHeader], sheet: Sheet) -> str:
    """The note that a starred header points to, which often gives its unit."""
    starred = [header.text for header in headers if header.text.endswith("*")]
    if starred:
        for _, cells in sheet.rows():
            if cells and cell_text(cells[0]).startswith("*"):
                return f" The note on '{starred[0]}' says {quoted(cells[0])}."
    return ""

"""How the renderers word a block's cells, so that they all agree."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ratespec.render.table_files import shown_columns
from ratespec.tables.numbers import rounded_text
from ratespec.tables.table import Table

if TYPE_CHECKING:
    from ratespec.render.document import TableBlock


def numeric_columns(table: Table) -> list[bool]:
    return [table.schema[name].kind == "number" for name in table.columns]


def limited_rows(block: TableBlock) -> tuple[list[tuple[str, ...]], str]:
    """The rows that fit, and the block's note with a word on any that do not."""
    table, note = block.table, block.note
    if block.limit is not None and (block.start or len(table) > block.limit):
        rows = np.arange(len(table))[block.start : block.start + block.limit]
        which = f"The first {len(rows):,} of {len(table):,} rows are shown"
        if not len(rows):
            which = f"The plain rows ({len(table):,}) are left out here"
        elif block.start:
            which = f"Rows {rows[0] + 1:,} to {rows[-1] + 1:,} of {len(table):,} are shown"
        note = f"{note} {which}; a workbook (.xlsx) has them all."
        table = Table(table.schema, table.frame.take(rows))
    return list(zip(*shown_columns(table), strict=True)), note.strip()


def percent_text(part: int, whole: int) -> str:
    """A whole percentage that never passes off a few as none, or most as all."""
    share = 100 * part / whole
    return "<1%" if 0 < share < 1 else ">99%" if 99 < share < 100 else f"{rounded_text(share, 0)}%"

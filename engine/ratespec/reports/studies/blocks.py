"""What the reports of the studies share."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, having
from ratespec.render.document import Block, HeatMap, Section, TableBlock
from ratespec.studies.deals import Deals
from ratespec.tables.table import Table

MOST_CHARTED = 30  # groups; more make a chart that nobody can read
_MOST_ROWS = 120


@dataclass(frozen=True)
class Description:
    finding: str
    sections: Sequence[Section]
    method: str  # how the figures were made


def period_blocks(table: Table, each: str) -> list[Block]:
    """The whole period's figures and, if there is more than one, each year's or month's."""
    whole, names = having(table, PERIOD, WHOLE_PERIOD), table.cells(PERIOD)
    blocks: list[Block] = [TableBlock(whole, "Whole period", limit=_MOST_ROWS)]
    if len(set(names)) > 2:
        periods = table.where(np.array(names) != WHOLE_PERIOD)
        blocks.append(TableBlock(periods, f"By {each.replace('_', ' ')}", limit=_MOST_ROWS))
    return blocks


def correlation_blocks(matrix: Mapping[str, Mapping[str, float]], title: str = "") -> list[Block]:
    if not matrix:
        return []
    columns = list(next(iter(matrix.values())))
    cells = [[None if math.isnan(r) else r for r in row.values()] for row in matrix.values()]
    note = "Each pair is taken over the days that both have, if there are three or more."
    return [
        HeatMap(title, [*matrix], columns, cells, "", 4, note, name="Correlations", diverging=True)
    ]


def deals_sentence(deals: Deals) -> str:
    roles = ", ".join(f"the {role} is `{name}`" for role, name in deals.columns.items())
    return f"The deals are the rows of `{deals.table}`, after its rules: {roles}."

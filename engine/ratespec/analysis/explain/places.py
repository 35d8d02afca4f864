"""How a reader tells one row from another: by its keys, or by its file and row."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ratespec.inputs import ROWS_PER_FILE
from ratespec.plan.model import InputPlan, Plan, TablePlan
from ratespec.running.market import Market
from ratespec.steps.base import Op
from ratespec.steps.group import Group
from ratespec.steps.join import Join
from ratespec.tables.cells import Cell, show_cell
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, Schema


def file_and_row(market: Market, frame: Frame, row: int) -> tuple[str | None, float | None]:
    """The file is named from the data folder, if it is inside it."""
    if ROW not in frame or math.isnan(frame[ROW][row]):
        return None, None
    file, number = divmod(int(frame[ROW][row]), ROWS_PER_FILE)
    path = market.files_read[file]
    inside = market.folder is not None and path.is_relative_to(market.folder)
    return str(path.relative_to(market.folder) if inside and market.folder else path), float(number)


def naming_columns(table: TablePlan, op: Op) -> list[str]:
    """The table's keys or, where it has none yet, what its steps group and match rows by."""
    names = [name for name in table.keys if name in op.before]
    if names:
        return names
    for other in table.ops:
        if isinstance(other, Group):
            names += other.keys
        elif isinstance(other, Join):
            names += (ours for ours, _ in other.pairs)
        names += getattr(other, "per", ())
    return [name for name in dict.fromkeys(names) if name in op.before]


def row_label(frame: Frame, schema: Schema, names: Iterable[str], row: int) -> str:
    return " ".join(filter(None, (show_cell(frame[name][row], schema[name]) for name in names)))


class OtherColumns:
    """What a row's file says besides the columns that the spec declares."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self._tables: dict[str, Table] = {}

    def is_dated(self, plan: Plan, origin: float) -> bool:
        table = self._input(plan, origin)
        return table is not None and "date" in table.schema

    def of(self, plan: Plan, origin: float) -> dict[str, Cell]:
        table = self._input(plan, origin)
        if table is None:
            return {}
        if table.name not in self._tables:
            self._tables[table.name] = self.market.other_columns(table)
        rows = self._tables[table.name]
        return next(iter(rows.where(rows.frame[ROW] == origin).rows()), {}) if rows.columns else {}

    def _input(self, plan: Plan, origin: float) -> InputPlan | None:
        if math.isnan(origin):
            return None
        path, reads = self.market.files_read[int(origin) // ROWS_PER_FILE], self.market.reads
        found = (
            t for name, t in plan.inputs.items() if name in reads and path in reads[name].files
        )
        return next(found, None)

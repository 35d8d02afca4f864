"""Absent columns, which pass the rules that read them, and blank ones, which fail them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ratespec.files import shown_path
from ratespec.inputs.dataset import Dataset, LoadedInput
from ratespec.notices import Notice
from ratespec.plan.model import Plan
from ratespec.steps.base import AbsentColumns
from ratespec.steps.filter import Filter
from ratespec.tables.sql import quote
from ratespec.words import listed


def absent_columns(inputs: Mapping[str, LoadedInput]) -> AbsentColumns:
    """The optional columns that some or all of the files of these tables lack."""
    absent = AbsentColumns()
    for name, loaded in inputs.items():
        absent.update({(name, column): rows for column, rows in loaded.blank_rows.items()})
    absent.partly = frozenset(absent)
    for name, loaded in inputs.items():
        columns = loaded.read.absent if loaded.read.files else ()
        absent.update({(name, column): np.empty(0) for column in columns})
    return absent


def blank_column_notices(
    dataset: Dataset, plan: Plan, name: str, loaded: LoadedInput
) -> list[Notice]:
    """A warning for each column of the input `name` that a rule needs, and that is all empty."""
    rules = {
        column: op.step
        for table in plan.tables.values()
        for op in table.ops
        if isinstance(op, Filter) and op.drops
        for source, column in op.condition.type.needs_inputs
        if source == name
    }

    def has_value(column: str) -> bool:
        query = f"SELECT 1 FROM {loaded.relation} WHERE {quote(column)} IS NOT NULL LIMIT 1"
        return bool(dataset.database.connection.execute(query).fetchall())

    needed = rules.keys() - loaded.read.absent - set(plan.inputs[name].declaration.needs_one_of)
    needed -= {column for column, rows in loaded.blank_rows.items() if not len(rows)}
    blank = [column for column in sorted(needed) if not has_value(column)]
    if not (blank and has_value("_row")) or name in dataset.stored:
        return []
    files = listed([shown_path(file) for file in loaded.read.files[:4]], 3)
    return [
        Notice(
            f"{files}, column {column}: every cell is empty, and the rule '{rules[column]}' "
            "needs it. Fill it in, or remove the column."
        )
        for column in blank
    ]

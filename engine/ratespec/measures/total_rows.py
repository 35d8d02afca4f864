"""Find the rows of an output that sum its others."""

from __future__ import annotations

import numpy as np

from ratespec.plan.model import OutputPlan
from ratespec.tables.cells import show
from ratespec.tables.table import Table
from ratespec.tables.types import Mask


def total_rows(table: Table, output: OutputPlan) -> Mask:
    """The rows that the output's `total_row` names. It gives each key as text, even a number."""
    marks = [
        np.array([show(cell) == text for cell in table.cells(key)], np.bool_)
        for key, text in output.model.total_row.items()
    ]
    return np.logical_and.reduce(marks) if marks else np.zeros(len(table), np.bool_)

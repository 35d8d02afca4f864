"""What a total adds up: the rows of the output that its `breakdown` names."""

from __future__ import annotations

import numpy as np

from ratespec.execution.output_tables import with_published_values
from ratespec.execution.run import Run
from ratespec.explain.model import Breakdown
from ratespec.plan.model import OutputPlan, Plan
from ratespec.tables.cells import Cell, encode, show
from ratespec.tables.table import Table


def breakdown_of(
    run: Run, plan: Plan, output: OutputPlan, day: float, key: dict[str, Cell]
) -> Breakdown | None:
    """The rows behind one row of a total: those with no value, and then the largest first."""
    if (name := output.model.breakdown) is None or name not in run.state:
        return None
    parts, rows = plan.outputs[name], with_published_values(plan, name, run.state[name])
    value = output.value if output.value in parts.schema else parts.value
    chosen = rows.frame["date"] == day
    for column, cell in key.items():
        if column in parts.schema and output.model.total_row.get(column) != show(cell):
            chosen &= rows.frame[column] == encode(cell)
    rows = rows.where(chosen).sorted_by(parts.keys)
    size = np.nan_to_num(np.abs(rows.frame[value]), nan=np.inf)
    lacking = int(np.isnan(rows.frame[value]).sum())
    shown = [*parts.keys, parts.method, value, parts.model.reason if lacking else None]
    schema = {
        str(column): parts.schema.get(column, rows.schema[column]) for column in shown if column
    }
    ordered = Table(schema, rows.frame.take((-size).argsort(kind="stable")), [rows])
    return Breakdown(name, parts.keys, ordered, lacking)

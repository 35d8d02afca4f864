"""How a reader tells one row from another: by its keys, or by its file and row."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path

from ratespec.inputs.dataset import Dataset
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import InputPlan, Plan, TablePlan
from ratespec.steps.base import Op
from ratespec.steps.group import Group
from ratespec.steps.join import Join
from ratespec.tables.cells import show_cell
from ratespec.tables.frame import Frame
from ratespec.tables.types import ROW, Schema


def file_and_row(dataset: Dataset, frame: Frame, row: int) -> tuple[str | None, float | None]:
    """The file is named from the data folder, if it is inside it."""
    if ROW not in frame or math.isnan(frame[ROW][row]):
        return None, None
    return file_and_row_of(dataset, frame[ROW][row])


def file_and_row_of(dataset: Dataset, origin: float) -> tuple[str, float]:
    """The same, for a `_row`."""
    file, _, number = dataset.place(origin).rpartition(", row ")
    inside = dataset.folder is not None and Path(file).is_relative_to(dataset.folder)
    return str(Path(file).relative_to(dataset.folder or "")) if inside else file, float(number)


def published_note(dataset: Dataset, plan: Plan, name: str) -> str:
    """What to say of an output that has rows on a day, but no traces."""
    names = published_names(plan.spec, name) if name in plan.outputs else []
    files = [(n, path) for n in names if n in dataset.reads for path in dataset.reads[n].files]
    if not files:
        return ""
    where = files[0][1].name if len(files) == 1 else files[0][0]
    return f"The day's {name} were taken as published in {where}, and were not computed."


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


def dated_input(dataset: Dataset, plan: Plan, origin: float) -> InputPlan | None:
    """The table of deals, polls or the like that a `_row` belongs to."""
    if math.isnan(origin):
        return None
    path, reads = dataset.files_read[int(origin) // ROWS_PER_FILE], dataset.reads
    dated = (table for table in plan.inputs.values() if "date" in table.schema)
    return next((t for t in dated if t.name in reads and path in reads[t.name].files), None)

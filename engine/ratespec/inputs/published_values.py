"""Values that a file gives in place of computed ones: a `published_` table, or official values."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ratespec.errors import Argument, InputError, RatespecError
from ratespec.files import shown_path
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.find import files_at
from ratespec.inputs.options import ReadOptions
from ratespec.notices import Notice
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import OutputPlan, Plan
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.steps.methods import PUBLISHED, UNAVAILABLE
from ratespec.tables.cells import day_date, encode
from ratespec.tables.days import distinct_days
from ratespec.tables.numbers import DECIMALS, TOLERANCE, round_half_away
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, Type

_TENOR = re.compile(r"\d+[DM]")


def values_declaration(plan: Plan, output: OutputPlan) -> InputTable:
    """How a file of an output's values is read: its keys are needed, the rest is optional."""
    keys = [output.clock, *output.keys]
    spellings = {
        name: column.spelling
        for table in plan.spec.inputs.values()
        for name, column in table.columns.items()
    }

    def declared(name: str, column: Type) -> InputColumn:
        is_tenor = column.labels and all(map(_TENOR.fullmatch, column.labels))
        limits = {key: getattr(output.model, key) for key in ("unit", "min", "max")}
        kind: Any = {"curve": "text", "any": "number"}.get(column.kind, column.kind)
        return InputColumn.model_construct(
            type=kind,
            optional=name not in keys,
            one_of=list(column.labels) if name in keys else [],
            spelling="tenor" if is_tenor else spellings.get(name),
            **(limits if name == output.value else {}),
        )

    columns = {name: declared(name, column) for name, column in output.schema.items()}
    return InputTable.model_construct(
        columns=columns, date_column=output.clock, optional=True, unique=keys
    )


def read_values(
    dataset: Dataset, name: str, plan: Plan, output: OutputPlan, notices: list[Notice]
) -> Table:
    """A file of an output's values, in the output's own columns, with `date` for its clock."""
    table = dataset.plain(name, values_declaration(plan, output))
    read = dataset.reads[name]
    if output.value in read.absent:
        remedy = f"Give it the columns {', '.join([output.clock, *output.keys, output.value])}."
        raise InputError(f"there is no column '{output.value}'", shown_path(read.files[0]), remedy)
    notices += map(Notice, read.warnings)
    frame = table.frame.with_columns({"date": table.frame[output.clock]})
    if output.method:
        unnamed = np.where(np.isnan(frame[output.value]), encode(UNAVAILABLE), encode(PUBLISHED))
        methods = frame[output.method]
        frame = frame.with_columns({output.method: np.where(np.isnan(methods), unnamed, methods)})
    return Table(
        {"date": output.schema[output.clock]} | output.schema | {ROW: table.schema[ROW]}, frame
    )


def read_published(
    dataset: Dataset, plan: Plan, calendar: Calendar, notices: list[Notice]
) -> dict[str, Table]:
    published = {}
    for output in plan.outputs.values():
        declaration = values_declaration(plan, output)
        names = [
            n for n in published_names(plan.spec, output.name) if dataset.files(n, declaration)
        ]
        if len(names) > 1:
            raise InputError(
                f"{' and '.join(names)} give the same table", remedy="Keep one of them."
            )
        if names:
            table = read_values(dataset, names[0], plan, output, notices)
            days = table.frame["date"]
            counts = calendar.is_open(days) | (output.clock == "month")
            topic = f"{names[0]} is dated on a closed day, and those rows are left out"
            notices += [
                Notice(str(day_date(day)), topic=topic) for day in distinct_days(days[~counts])
            ]
            published[output.name] = table.where(counts)
    return published


def without_methods(output: OutputPlan, table: Table) -> Table:
    """Given rows with the method `published`, whichever one their file claims."""
    if not output.method:
        return table
    empty = np.isnan(table.frame[output.value])
    methods = np.where(empty, encode(UNAVAILABLE), encode(PUBLISHED))
    return Table(table.schema, table.frame.with_columns({output.method: methods}))


@dataclass(frozen=True)
class Official:
    path: Path
    output: OutputPlan
    table: Table  # the clock, the keys and the value
    warnings: list[str]

    @property
    def decimals(self) -> int:
        """The fewest that hold every value. A few round percentages do not make it under two."""
        values = self.table.frame[self.output.value]
        fewest = 2 if self.output.model.unit == "percent" else 0
        for places in range(fewest, DECIMALS):
            if not (np.abs(round_half_away(values, places) - values) > TOLERANCE).any():
                return places
        return DECIMALS


def read_official(path: Path, plan: Plan, output: OutputPlan, options: ReadOptions) -> Official:
    """Unlike history for a run, it may hold keys that the spec lacks: those are to be reported."""
    declaration, needed = values_declaration(plan, output), _needed(output)
    columns = {n: c.model_copy(update={"one_of": []}) for n, c in declaration.columns.items()}
    columns = {name: columns[name] for name in needed}
    dataset, name = _market(path, plan, output, options)
    table = dataset.plain(name, declaration.model_copy(update={"columns": columns}))
    if output.value in dataset.reads[name].absent:
        remedy = (
            f"Give it the columns {', '.join(needed)}, "
            f"or name another table with {Argument('table')}."
        )
        raise InputError(f"there is no column '{output.value}'", shown_path(path), remedy)
    return Official(path, output, table.select(needed), dataset.reads[name].warnings)


def output_in(path: Path, plan: Plan, options: ReadOptions) -> OutputPlan:
    """The main output if the file has its columns; else the one whose columns it has most of."""
    main = plan.outputs[plan.main]
    if not files_at(path):
        raise InputError(
            "this folder holds no files", shown_path(path), "Give the file of official values."
        )
    if len(plan.outputs) == 1:
        return main
    fits: dict[str, int] = {}
    errors = []
    for output in plan.outputs.values():
        try:
            present = _columns_in(path, plan, output, options)
        except RatespecError as error:
            errors.append(error)
            continue
        if present >= set(_needed(output)):
            if output is main:
                return main
            fits[output.name] = len(present)
    best = [name for name, count in fits.items() if count == max(fits.values())]
    if len(best) > 1:
        cause = f"its columns fit the tables {' and '.join(best)} alike"
        raise InputError(cause, shown_path(path), f"Say which with {Argument('table')}.")
    if best:
        return plan.outputs[best[0]]
    if len(errors) == len(plan.outputs):
        raise errors[0]
    shapes = "; ".join(f"{name}: {', '.join(_needed(o))}" for name, o in plan.outputs.items())
    cause = f"its columns fit no table of {plan.spec.benchmark}"
    raise InputError(cause, shown_path(path), f"Give it the columns of one of these. {shapes}.")


def _needed(output: OutputPlan) -> list[str]:
    return list(dict.fromkeys([output.clock, *output.keys, output.value]))


def _columns_in(path: Path, plan: Plan, output: OutputPlan, options: ReadOptions) -> set[str]:
    """Every cell is read as text, so that one bad cell cannot make the file seem another table."""
    columns = dict.fromkeys(output.schema, InputColumn(type="text", optional=True))
    dataset, name = _market(path, plan, output, options)
    dataset.plain(name, InputTable(columns=columns))
    return set(columns) - dataset.reads[name].absent


def _market(
    path: Path, plan: Plan, output: OutputPlan, options: ReadOptions
) -> tuple[Dataset, str]:
    """A market of its own, so that the run cannot take these values as given."""
    name = published_names(plan.spec, output.name)[0]  # the name that publishers' layouts know
    return Dataset(None, {name: path}, options), name

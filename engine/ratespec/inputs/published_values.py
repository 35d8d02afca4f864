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
from ratespec.tables.frame import blank
from ratespec.tables.numbers import DECIMALS, TOLERANCE, round_half_away
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, Array, Type

_TENOR = re.compile(r"\d+[DM]")


def values_declaration(plan: Plan, output: OutputPlan, *, official: bool = False) -> InputTable:
    """How a file of an output's values is read: its keys are required, the rest is optional."""
    keys = [output.clock, *output.keys]
    spellings = {
        name: column.spelling
        for table in plan.spec.inputs.values()
        for name, column in table.columns.items()
    }

    def declared(name: str, column: Type) -> InputColumn:
        is_tenor = column.labels and all(map(_TENOR.fullmatch, column.labels))
        limits = {key: getattr(output.model, key) for key in ("unit", "min", "max")}
        limits["unit"] = limits["unit"] if output.is_rate else None
        kind: Any = {"curve": "text", "any": "number"}.get(column.kind, column.kind)
        return InputColumn.model_construct(
            type=kind,
            optional=name not in keys,
            one_of=list(column.labels) if name in keys and not official else [],
            spelling="tenor" if is_tenor else spellings.get(name),
            **(limits if name == output.value else {}),
        )

    method = [output.method] if output.method else []
    names = [*_keys_and_value(output), *method] if official else output.schema
    columns = {name: declared(name, output.schema[name]) for name in names}
    return InputTable.model_construct(
        columns=columns, date_column=output.clock, optional=True, unique=keys
    )


def read_values(
    dataset: Dataset, name: str, plan: Plan, output: OutputPlan, *, official: bool = False
) -> Table:
    """Read the dataset's table `name` as values of an output.

    `official` values are only compared with a run, so they may hold keys that the spec lacks, and
    only their keys, value and method are read. Other files need the value too, but for a
    publisher's sheet, whose layout says which columns it has.
    """
    table = dataset.plain(name, values_declaration(plan, output, official=official))
    read = dataset.reads[name]
    if output.value in read.absent and (official or not all(read.layouts.values())):
        path = dataset.paths[name] if official else read.files[0]
        other = f", or name another table with {Argument('table')}" if official else ""
        remedy = f"Give it the columns {', '.join(_keys_and_value(output))}{other}."
        raise InputError(f"there is no column '{output.value}'", shown_path(path), remedy)
    return table


def read_published(
    dataset: Dataset, plan: Plan, calendar: Calendar, notices: list[Notice]
) -> dict[str, Table]:
    """The dataset's `published_` tables by output, without rows dated on closed days."""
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
            table = _as_output(output, read_values(dataset, names[0], plan, output))
            notices += map(Notice, dataset.reads[names[0]].warnings)
            days = table.frame["date"]
            is_open = calendar.is_open(days) | (output.clock == "month")
            topic = f"{names[0]} is dated on a closed day, and those rows are left out"
            notices += [
                Notice(str(day_date(day)), topic=topic) for day in distinct_days(days[~is_open])
            ]
            published[output.name] = table.where(is_open)
    return published


def _as_output(output: OutputPlan, table: Table) -> Table:
    """The values in the output's own types, with `date` for its clock and no method empty."""
    columns = {"date": table.frame[output.clock]}
    if output.method:
        named = table.frame[output.method]
        columns[output.method] = np.where(np.isnan(named), _default_methods(output, table), named)
    schema = {"date": output.schema[output.clock]} | output.schema | {ROW: table.schema[ROW]}
    return Table(schema, table.frame.with_columns(columns))


def without_methods(output: OutputPlan, table: Table) -> Table:
    """The rows with the method `published`, whichever one their file claims."""
    if not output.method:
        return table
    methods = _default_methods(output, table)
    return Table(table.schema, table.frame.with_columns({output.method: methods}))


def _default_methods(output: OutputPlan, table: Table) -> Array:
    return np.where(np.isnan(table.frame[output.value]), encode(UNAVAILABLE), encode(PUBLISHED))


@dataclass(frozen=True)
class Official:
    """Officially published values of one output, to compare a run with."""

    path: Path
    output: OutputPlan
    table: Table  # the clock, the keys and the value
    warnings: list[str]
    methods: Array  # of each row, as the file writes them; empty where it does not

    @property
    def decimals(self) -> int:
        """The fewest decimals that hold every value, and at least two for a percentage."""
        values = self.table.frame[self.output.value]
        fewest = 2 if self.output.model.unit == "percent" else 0
        for places in range(fewest, DECIMALS):
            if not (np.abs(round_half_away(values, places) - values) > TOLERANCE).any():
                return places
        return DECIMALS


def read_official(path: Path, plan: Plan, output: OutputPlan, options: ReadOptions) -> Official:
    """Read official values apart from the run's dataset, so that the run cannot use them."""
    name = _table_name(plan, output)
    dataset = Dataset(None, {name: path}, options)
    table = read_values(dataset, name, plan, output, official=True)
    methods = table.frame[output.method] if output.method else blank(len(table))
    values = table.select(_keys_and_value(output))
    return Official(path, output, values, dataset.reads[name].warnings, methods)


def output_in(path: Path, plan: Plan, options: ReadOptions) -> OutputPlan:
    """The output that a file of official values is for.

    It is the main one if the file has its keys and value, or else the one with most columns there.
    """
    main = plan.outputs[plan.main]
    if not files_at(path):
        raise InputError(
            "this folder holds no files", shown_path(path), "Give the file of official values."
        )
    if len(plan.outputs) == 1:
        return main
    dataset = Dataset(None, {_table_name(plan, o): path for o in plan.outputs.values()}, options)
    fits: dict[str, int] = {}
    errors = []
    for output in plan.outputs.values():
        try:
            present = _columns_in(dataset, _table_name(plan, output), output)
        except RatespecError as error:
            errors.append(error)
            continue
        if present >= set(_keys_and_value(output)):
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
    shapes = "; ".join(
        f"{name}: {', '.join(_keys_and_value(o))}" for name, o in plan.outputs.items()
    )
    cause = f"its columns fit no table of {plan.spec.benchmark}"
    raise InputError(cause, shown_path(path), f"Give it the columns of one of these. {shapes}.")


def _keys_and_value(output: OutputPlan) -> list[str]:
    return list(dict.fromkeys([output.clock, *output.keys, output.value]))


def _columns_in(dataset: Dataset, name: str, output: OutputPlan) -> set[str]:
    """The output's columns that the table has. All are read as text, so no bad cell hides one."""
    columns = dict.fromkeys(output.schema, InputColumn(type="text", optional=True))
    dataset.plain(name, InputTable(columns=columns))
    return set(columns) - dataset.reads[name].absent


def _table_name(plan: Plan, output: OutputPlan) -> str:
    """The name under which publishers' layouts know the output."""
    return published_names(plan.spec, output.name)[0]

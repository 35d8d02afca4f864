"""A file of officially published values: which output it holds, and to how many decimals."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ratespec.errors import RatespecError, mistake
from ratespec.inputs import ReadOptions, files_at
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import OutputPlan, Plan
from ratespec.running.given import values_declaration
from ratespec.running.market import Market
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.tables.numbers import DECIMALS, TOLERANCE, round_half_away
from ratespec.tables.table import Table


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
    market, name = _market(path, plan, output, options)
    table = market.plain(name, declaration.model_copy(update={"columns": columns}))
    if output.value in market.reads[name].absent:
        remedy = f"Give it the columns {', '.join(needed)}, or name another table with --table."
        raise mistake(f"there is no column '{output.value}'", str(path), remedy)
    return Official(path, output, table.select(needed), market.reads[name].warnings)


def output_in(path: Path, plan: Plan, options: ReadOptions) -> OutputPlan:
    """The main output if the file has its columns; else the one whose columns it has most of."""
    main = plan.outputs[plan.main]
    if not files_at(path):
        raise mistake("this folder holds no files", str(path), "Give the file of official values.")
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
        raise mistake(cause, str(path), "Say which with --table.")
    if best:
        return plan.outputs[best[0]]
    if len(errors) == len(plan.outputs):
        raise errors[0]
    shapes = "; ".join(f"{name}: {', '.join(_needed(o))}" for name, o in plan.outputs.items())
    cause = f"its columns fit no table of {plan.spec.benchmark}"
    raise mistake(cause, str(path), f"Give it the columns of one of these. {shapes}.")


def _needed(output: OutputPlan) -> list[str]:
    return list(dict.fromkeys([output.clock, *output.keys, output.value]))


def _columns_in(path: Path, plan: Plan, output: OutputPlan, options: ReadOptions) -> set[str]:
    """Every cell is read as text, so that one bad cell cannot make the file seem another table."""
    columns = dict.fromkeys(output.schema, InputColumn(type="text", optional=True))
    market, name = _market(path, plan, output, options)
    market.plain(name, InputTable(columns=columns))
    return set(columns) - market.reads[name].absent


def _market(path: Path, plan: Plan, output: OutputPlan, options: ReadOptions) -> tuple[Market, str]:
    """A market of its own, so that the run cannot take these values as given."""
    name = published_names(plan.spec, output.name)[0]  # the name that publishers' layouts know
    return Market(None, {name: path}, options), name

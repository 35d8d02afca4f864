"""Auction results, each set against the output's key whose bucket holds its days."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.execution.runner import Runner
from ratespec.inputs.dataset import Dataset
from ratespec.measures.subject import Subject
from ratespec.notices import condensed
from ratespec.plan.model import InputPlan, Plan
from ratespec.spec.input_table import InputTable
from ratespec.steps.bucket import BucketStep
from ratespec.tables.frame import Frame, blank
from ratespec.tables.numbers import number_text
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, NUMBER, WHOLE

DAYS = "auction_days"


@dataclass(frozen=True)
class Auctions:
    name: str
    rows: Table  # date, the output's key, `auction_days`, and the yield as the output's value
    warnings: list[str]


def read_auctions(runner: Runner, plan: Plan, subject: Subject) -> Auctions:
    """Read the auctions table, and give each auction its key.

    Call this before the run, which refuses an input that its spec does not read.
    """
    buckets, output = _buckets(plan, subject), subject.output
    subject.require_daily()
    name, declaration = _declaration(runner, plan, subject)
    paths = runner.dataset.paths
    path = paths.get(name) if name in plan.inputs else paths.pop(name, None)
    dataset = Dataset(runner.dataset.folder, {name: path} if path else {}, runner.dataset.options)
    if not dataset.files(name, declaration):
        remedy = (
            f"Add {name}.csv (or .xlsx) to the data, or use {Argument('inputs', 'PATH', name)}."
        )
        raise UsageError(
            f"there is no {name} table", str(dataset.folder or Argument("data")), remedy
        )
    table = _input_plan(runner, plan, name, declaration)
    calendar = runner.dataset.calendar(plan.calendar)
    loaded = dataset.load(table, calendar)
    read = dataset.database.fetch(loaded.relation, table.schema)
    read = read.where(calendar.is_open(read["date"]))
    days, rate = (read[_in_unit(declaration, unit)[0]] for unit in ("days", "percent"))
    key, keys = output.keys[0], blank(read.size)
    edges = buckets.frame.select(["from", "to"])
    for code, start, end in zip(buckets.frame[key], edges["from"], edges["to"], strict=True):
        keys[(days >= np.fmax(start, -math.inf)) & (days <= np.fmin(end, math.inf))] = code
    columns = {"date": read["date"], key: keys, DAYS: days, output.value: rate}
    schema = {"date": DATE, key: output.schema[key], DAYS: WHOLE, output.value: NUMBER}
    warnings = condensed(notice for notice in loaded.notices if notice.is_warning)
    if len(unplaced := np.unique(days[np.isnan(keys)])):
        listed = ", ".join(map(number_text, unplaced))
        warnings.append(f"auctions of {listed} days fall in no bucket, and are left out")
    rows = Table(schema, Frame(columns, read.size)).where(~np.isnan(keys))
    return Auctions(name, rows.sorted_by([DAYS, "date"]), warnings)


def _input_plan(runner: Runner, plan: Plan, name: str, declaration: InputTable) -> InputPlan:
    """Plan the auctions as one more input of the spec, with their defaults and checks."""
    if name not in plan.inputs:
        spec = plan.spec.model_copy(update={"inputs": plan.spec.inputs | {name: declaration}})
        plan = runner.planner.plan(replace(plan.loaded, spec=spec))
    return plan.inputs[name]


def _buckets(plan: Plan, subject: Subject) -> Table:
    """The list of buckets that gives the output its key."""
    output = subject.output
    reached = [plan.tables[name] for name in plan.tables if name in plan.reach({output.name})]
    for step in (step for table in reached for step in table.steps.values()):
        buckets = plan.lists[step.into] if isinstance(step, BucketStep) else None
        if buckets and buckets.columns[:1] == output.keys and output.model.unit == "percent":
            return buckets
    why = "auctions need a rate in percent whose one key comes from a 'bucket' step over days"
    raise subject.unsuitable(why)


def _declaration(runner: Runner, plan: Plan, subject: Subject) -> tuple[str, InputTable]:
    """The declared table that has one row for each date and number of days, with a rate."""
    tables = runner.planner.library.declared_inputs()
    found = {n: table for n, table in (tables | plan.spec.inputs).items() if _is_auctions(table)}
    if name := subject.roles.get("auctions"):
        if name not in found:
            cause = f"no table of auctions is declared as '{name}'"
            raise UsageError(cause, Argument("role", key="auctions"), suggest(name, found))
        return name, found[name]
    given = [name for name in found if name in runner.dataset.paths] or list(found)
    if len(given) != 1:
        remedy = f"Name one with {Argument('role', 'TABLE', 'auctions')}. {suggest('', given)}"
        raise UsageError(f"{len(given)} declared tables could hold auctions", remedy=remedy)
    return given[0], found[given[0]]


def _is_auctions(table: InputTable) -> bool:
    days = _in_unit(table, "days")[:1]
    has_rate = _in_unit(table, "percent")
    return bool(days and has_rate) and set(table.unique) == {table.date_column, *days}


def _in_unit(table: InputTable, unit: str) -> list[str]:
    return [name for name, column in table.columns.items() if column.unit == unit]

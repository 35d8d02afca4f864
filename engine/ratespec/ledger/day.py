"""Compute one day on top of the ledger, and turn it into a record."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ratespec.errors import Argument, LedgerError
from ratespec.execution.rerun import EarlierRows, rerun_day
from ratespec.execution.run import Run
from ratespec.execution.runner import Runner
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published, without_methods
from ratespec.ledger.acceptance import Accept
from ratespec.ledger.history import StoredHistory, load_history
from ratespec.ledger.records import (
    Override,
    Record,
    Tail,
    in_fixed_order,
    pack_calendar,
    pack_schema,
)
from ratespec.ledger.specs import CompiledSpec, software
from ratespec.ledger.stored_inputs import InputWriter
from ratespec.ledger.view import View
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.tables.cells import Cell, day_date
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, Type

# How a day takes the benchmark's own `published_` rows. Opening history keeps the methods in its
# file, since later days' rules read them. Other days do not: a typed value must not look traded.
TypedRows = Literal["with_methods", "without_methods", "ignored"]


@dataclass
class ComputedDay:
    """A computed day, with all that it was computed from."""

    date: dt.date
    compiled: CompiledSpec
    dataset: Dataset
    calendar: Calendar
    history: StoredHistory
    run: Run
    overrides: list[Override]
    basis: int
    typed: TypedRows


def typed_rows_of(record: Record) -> TypedRows:
    """How a stored revision took its `published_` rows."""
    return "without_methods" if Accept.given in record.accepted else "with_methods"


def compute_day(
    view: View,
    compiled: CompiledSpec,
    dataset: Dataset,
    date: dt.date,
    overrides: Sequence[Override] = (),
    *,
    typed: TypedRows,
    trace: bool = False,
    upstream: Mapping[str, Table] | None = None,
) -> ComputedDay:
    """Compute a day on top of the records that `view` shows.

    `upstream` tables take the place of the ledger's, in a day that is not to be stored.
    """
    plan = compiled.plan
    calendar = dataset.calendar(plan.calendar)
    history = load_history(view, compiled, calendar, date)
    dataset.may_lack = set(plan.spec.covers)  # their absence has been accepted already
    runner, schedule = Runner(compiled.planner, dataset), Schedule([plan.loaded])
    overridden = _override_tables(plan, date, overrides)
    published = _published(dataset, plan, calendar, typed)
    runner.check_paths(schedule)
    run = rerun_day(
        runner,
        schedule,
        date,
        list(plan.outputs),
        EarlierRows(history.own, {**history.upstream, **(upstream or {})}),
        trace=trace,
        overrides=overridden,
        published=published,
    )
    return ComputedDay(
        date, compiled, dataset, calendar, history, run, list(overrides), view.upto, typed
    )


def _published(
    dataset: Dataset, plan: Plan, calendar: Calendar, typed: TypedRows
) -> dict[str, Table]:
    tables = {} if typed == "ignored" else read_published(dataset, plan, calendar, [])
    if typed == "without_methods":
        return {name: without_methods(plan.outputs[name], rows) for name, rows in tables.items()}
    return tables


def with_values(record: Record, day: ComputedDay, keep: Callable[[Table], str]) -> Record:
    """A record with a day's tables. `keep` stores a table and gives its name."""
    tails = {
        name: Tail(
            windows=look_back.window_names,
            through=day_date(look_back.through).isoformat(),
            rows=keep(in_fixed_order(rows)),
        )
        for name, (look_back, rows) in day.history.tails.items()
    }
    return replace(
        record,
        outputs={name: keep(table) for name, table in day.run.tables.items()},
        state={name: keep(in_fixed_order(rows)) for name, rows in sorted(day.run.state.items())},
        tails=tails,
        overrides=day.overrides,
        basis=day.basis,
    )


def store_day(input_writer: InputWriter, record: Record, day: ComputedDay) -> Record:
    """Append a day with all that is needed to compute it again."""
    ledger, plan = input_writer.ledger, day.compiled.plan
    record = replace(
        with_values(record, day, ledger.put_table),
        version=plan.loaded.version,
        spec=ledger.put(day.compiled.text),
        calendar=ledger.put(pack_calendar(day.calendar)),
        software=ledger.put_json(software()),
        upstream={
            benchmark: ledger.put_json({name: pack_schema(s) for name, s in outputs.items()})
            for benchmark, outputs in day.compiled.upstream.items()
        }
        | {name: ledger.put_table(rows) for name, rows in plan.lists.items() if "." in name},
        inputs=input_writer.store(
            day.dataset, day.compiled.declarations, day.calendar, day.date, day.compiled.own_aliases
        ),
    )
    return ledger.append(record)


def _override_tables(plan: Plan, date: dt.date, overrides: Sequence[Override]) -> dict[str, Table]:
    rows: dict[str, list[dict[str, Cell]]] = {}
    for override in overrides:
        output = plan.outputs.get(override["table"])
        if output is None or set(output.keys) != set(override["key"]):
            cause = f"{plan.spec.label} has no table {override['table']} with the overridden keys"
            raise LedgerError(cause, remedy=f"Restate with {Argument('overrides', 'drop')}.")
        key = {name: _cell(text, output.schema[name]) for name, text in override["key"].items()}
        rows.setdefault(output.name, []).append(
            {"date": date, **key, output.value: override["value"]}
        )
    return {
        name: table_from_rows({"date": DATE} | plan.outputs[name].schema, given)
        for name, given in rows.items()
    }


def _cell(printed: str, column: Type) -> Cell:
    readers: dict[str, Callable[[str], Cell]] = {
        "number": float,
        "date": dt.date.fromisoformat,
        "time": dt.time.fromisoformat,
        "boolean": "true".__eq__,
    }
    return readers.get(column.kind, str)(printed)

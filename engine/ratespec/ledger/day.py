"""Compute one day on top of the ledger, and turn it into a record."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ratespec.errors import Argument, LedgerError
from ratespec.execution.rerun import History, rerun_day
from ratespec.execution.run import Run
from ratespec.execution.runner import Runner
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published, without_methods
from ratespec.ledger.evidence import Evidence
from ratespec.ledger.history import StoredHistory, load_history
from ratespec.ledger.packing import in_fixed_order, pack_calendar, pack_schema
from ratespec.ledger.publish_checks import Accept
from ratespec.ledger.records import Override, Record, Tail
from ratespec.ledger.specs import DayRules, software
from ratespec.ledger.view import View
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.tables.cells import Cell, day_date
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, Type

# What becomes of the benchmark's own `published_` rows. Opening history keeps the methods that its
# file names, since later days' rules read them; a typed value must not pass for a traded one.
Typed = Literal["with_methods", "without_methods", "ignored"]


@dataclass
class Day:
    date: dt.date
    rules: DayRules
    dataset: Dataset
    calendar: Calendar
    history: StoredHistory
    result: Run
    overrides: list[Override]
    basis: int
    typed: Typed


def typed_as_stored(record: Record) -> Typed:
    """How a stored revision took its `published_` rows."""
    return "without_methods" if Accept.given in record.accepted else "with_methods"


def compute_day(
    view: View,
    rules: DayRules,
    dataset: Dataset,
    date: dt.date,
    overrides: Sequence[Override] = (),
    *,
    typed: Typed,
    trace: bool = False,
    upstream: Mapping[str, Table] | None = None,
) -> Day:
    """`upstream` tables take the place of the ledger's, in a day that is not to be stored."""
    plan = rules.plan
    calendar = dataset.calendar(plan.calendar)
    history = load_history(view, rules, calendar, date)
    dataset.may_lack = set(plan.spec.covers)  # a publisher has been asked about these already
    runner, schedule = Runner(rules.planner, dataset), Schedule([plan.loaded])
    overridden = _override_tables(plan, date, overrides)
    published = _published(dataset, plan, calendar, typed)
    runner.check_paths(schedule)
    result = rerun_day(
        runner,
        schedule,
        date,
        list(plan.outputs),
        History(history.own, {**history.upstream, **(upstream or {})}),
        trace=trace,
        overrides=overridden,
        published=published,
    )
    return Day(date, rules, dataset, calendar, history, result, list(overrides), view.upto, typed)


def _published(dataset: Dataset, plan: Plan, calendar: Calendar, typed: Typed) -> dict[str, Table]:
    tables = {} if typed == "ignored" else read_published(dataset, plan, calendar, [])
    if typed == "without_methods":
        return {name: without_methods(plan.outputs[name], rows) for name, rows in tables.items()}
    return tables


def with_values(record: Record, day: Day, keep: Callable[[Table], str]) -> Record:
    """A record with a day's tables. `keep` stores a table and gives its name."""
    tails = {
        name: Tail(
            windows=reach.window_names,
            through=day_date(reach.through).isoformat(),
            rows=keep(in_fixed_order(rows)),
        )
        for name, (reach, rows) in day.history.tails.items()
    }
    return replace(
        record,
        outputs={name: keep(table) for name, table in day.result.tables.items()},
        state={name: keep(in_fixed_order(rows)) for name, rows in sorted(day.result.state.items())},
        tails=tails,
        overrides=day.overrides,
        basis=day.basis,
    )


def store_day(evidence: Evidence, record: Record, day: Day) -> Record:
    """Append a day with all that is needed to compute it again."""
    ledger, plan = evidence.ledger, day.rules.plan
    record = replace(
        with_values(record, day, ledger.put_table),
        version=plan.loaded.version,
        spec=ledger.put(day.rules.text),
        calendar=ledger.put(pack_calendar(day.calendar)),
        software=ledger.put_json(software()),
        upstream={
            benchmark: ledger.put_json({name: pack_schema(s) for name, s in outputs.items()})
            for benchmark, outputs in day.rules.upstream.items()
        },
        inputs=evidence.store(
            day.dataset, day.rules.declarations, day.calendar, day.date, day.rules.own_aliases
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

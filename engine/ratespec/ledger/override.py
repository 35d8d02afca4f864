"""Record expert judgement on one value of a published day."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ratespec.errors import Argument, LedgerError, UsageError, suggest
from ratespec.execution.given_rows import overridden_after
from ratespec.ledger import checks
from ratespec.ledger.acceptance import Accept, PublishChecks, check_approver
from ratespec.ledger.day import ComputedDay, with_values
from ratespec.ledger.differences import Difference, printed_rows, value_differences
from ratespec.ledger.publisher import Publication
from ratespec.ledger.records import Override
from ratespec.ledger.replay import any_differences, recompute
from ratespec.ledger.specs import StoredSpecs, software
from ratespec.ledger.store import LedgerStore, write
from ratespec.ledger.stored_inputs import open_datasets
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.parsing.keys import find_row
from ratespec.plan.model import OutputPlan, Plan, TablePlan
from ratespec.steps.base import Op
from ratespec.steps.derive import Derive
from ratespec.steps.source import TableSource
from ratespec.tables.cells import show
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.table import Table


@dataclass(frozen=True)
class OverrideRequest:
    benchmark: str
    date: dt.date
    table: str | None
    key: Sequence[str]
    value: float
    reason: str
    by: str
    approver: str
    accept: Sequence[Accept] = ()
    in_percent: bool = False  # the value was written with a percent sign


def override(path: Path, request: OverrideRequest) -> tuple[Publication, list[Difference]]:
    """Store a revision of a day with one value replaced, and list what it changes."""
    check_approver(request.by, request.approver, "override")
    return write(path, lambda ledger: _override(ledger, request))


def _override(
    ledger: LedgerStore, request: OverrideRequest
) -> tuple[Publication, list[Difference]]:
    """Compute the day on its original history, so that only the override can change it."""
    date = request.date
    (record,) = View(ledger).published(request.benchmark, date, date)
    view, specs = View(ledger, record.basis), StoredSpecs(ledger)
    output = _output(specs.of(record).plan, request.table)
    if request.in_percent and output.model.unit != "percent":
        cause = f"{output.value} in {output.name} is not in percent"
        raise UsageError(cause, Argument("value"), "Leave out the % sign.")
    request = replace(request, value=round_number(request.value, DECIMALS))  # as 6.6617 + 0.01
    _check_value(output, request.value)
    key = _key(output, view.table(record.outputs[output.name]), request)
    new = Override(
        table=output.name,
        key=key,
        value=request.value,
        reason=request.reason,
        by=request.by,
        approver=request.approver,
    )
    if new in record.overrides:
        return Publication(unchanged=[date], head=ledger.head), []
    others = [old for old in record.overrides if (old["table"], old["key"]) != (output.name, key)]
    with open_datasets(ledger) as datasets:
        before = recompute(record, view, specs, datasets)
        if any_differences(view, record, before):
            cause = f"{record.label}, no longer computes to the values that were published"
            remedy = "`ratespec replay` shows the differences. Restate the day first."
            raise LedgerError(cause, str(ledger.path), remedy)
        day = recompute(replace(record, overrides=[*others, new]), view, specs, datasets)
    for standing in day.overrides:
        check_applied(day, standing, "A value that was given as published is restated instead.")
    known = {*checks.large_moves(view, before), *checks.unavailable(before)}
    notices = _not_carried_forward(day.compiled.plan, output.name) + [
        Notice(case, topic="this leaves a value unavailable")
        for case in checks.unavailable(day)
        if case not in known
    ]
    publish_checks = PublishChecks(request.accept, notices)
    moves = [case for case in checks.large_moves(view, day, record) if case not in known]
    publish_checks.note(Accept.moves, moves, "Check the value.")
    publish_checks.refuse_any()
    revision = replace(
        with_values(record, day, ledger.put_table),
        kind="override",
        revision=record.revision + 1,
        by=request.by,
        reason=request.reason,
        approver=request.approver,
        accepted=sorted({*record.accepted, *publish_checks.end_day()}),
        software=ledger.put_json(software()),
    )
    stored = ledger.append(revision)
    return Publication([stored], [], notices, ledger.head), value_differences(view, record, day)


def _not_carried_forward(plan: Plan, name: str) -> list[Notice]:
    read_later = carried_outputs(plan)
    if name in read_later:
        return []
    text = (
        f"later days of {plan.spec.benchmark} do not build on {name}, so this is for one day only"
    )
    if carried := [str(Argument("table", other)) for other in read_later]:
        text += f". To carry a judgement forward, override {' or '.join(carried)}"
    return [Notice(text)]


def check_applied(day: ComputedDay, given: Override, remedy: str) -> None:
    """Refuse an override whose value does not appear in the day's table."""
    output = day.compiled.plan.outputs[given["table"]]
    wanted = given["key"] | {output.value: show(given["value"], _decimals(output))}
    if not any(wanted.items() <= row.items() for row in printed_rows(day.run.tables[output.name])):
        cause = f"on {day.date} the day's rules do not take the override {override_text(given)}"
        raise LedgerError(cause, remedy=remedy)


def override_text(given: Override) -> str:
    """An override in one line, with who made it and why."""
    where = " ".join([given["table"], *given["key"].values()])
    return (
        f"{where} = {show(given['value'])} "
        f"(by {given['by']}, approved by {given['approver']}: {given['reason']})"
    )


def _output(plan: Plan, name: str | None) -> OutputPlan:
    if (name := name or plan.main) not in plan.outputs:
        cause = f"{plan.spec.benchmark} publishes no table '{name}'"
        raise UsageError(cause, Argument("table"), suggest(name, plan.outputs))
    return plan.outputs[name]


def _decimals(output: OutputPlan) -> int | None:
    return output.schema[output.value].decimals


def _check_value(output: OutputPlan, value: float) -> None:
    name, low, high = output.value, output.model.min, output.model.max
    if output.schema[name].kind != "number":
        cause = f"{output.name} publishes {name}, which is not a number"
        raise UsageError(cause, Argument("table"), "Correct its inputs, and restate the day.")
    if not math.isfinite(value):
        raise UsageError(f"{value} is not a number", Argument("value"))
    if (low is not None and value < low) or (high is not None and value > high):
        unit = f" It is in {output.model.unit}." if output.model.unit else ""
        limits = f"The spec allows {show(low) or 'anything'} to {show(high) or 'anything'}.{unit}"
        raise UsageError(f"{show(value)} cannot be a {name}", Argument("value"), limits)
    if (decimals := _decimals(output)) is not None and round(value, decimals) != value:
        cause = f"{name} is published to {decimals} decimals, and {show(value)} has more"
        raise UsageError(cause, Argument("value"), "Round it yourself.")


def _key(output: OutputPlan, rows: Table, request: OverrideRequest) -> dict[str, str]:
    place = find_row(rows, output.keys, request.key, f"{output.name} of {request.date}")
    row = printed_rows(rows)[place]
    return {key: row[key] for key in output.keys}


def carried_outputs(plan: Plan) -> list[str]:
    """The outputs in which an override reaches the values of later days.

    If an output builds on its own earlier rows, the override must reach that output itself.
    """
    by_any, carried = _ColumnsBehind(plan, plan.outputs).overridden, []
    for name in plan.outputs:
        own = _ColumnsBehind(plan, [name])
        if name in (own.overridden if (name, True) in own.read else by_any):
            carried.append(name)
    return carried


class _ColumnsBehind:
    """The columns behind some outputs' values, found by walking each table's steps backwards.

    This is narrower than `Dependencies.value_rules`, which counts every waterfall and every column
    of a step that looks back. That would hide the warning about an override that later days ignore.
    """

    def __init__(self, plan: Plan, outputs: Iterable[str]) -> None:
        self.plan = plan
        self.read: dict[tuple[str, bool], set[str]] = {}  # by table, and whether of earlier days
        self.overridden: set[str] = set()  # the outputs whose earlier overrides would count
        for name in outputs:
            self._add(name, {plan.outputs[name].value}, earlier=False)
        before = None
        while self.read != before:
            before = {key: set(columns) for key, columns in self.read.items()}
            for name, earlier in before:
                if name in plan.tables:
                    self._trace(plan.tables[name], earlier)

    def _add(self, name: str, columns: Iterable[str], *, earlier: bool) -> None:
        table = self.plan.tables.get(name)
        lasts = bool(table and table.rule.every)  # its rows serve the rest of their period
        self.read.setdefault((name, earlier or lasts), set()).update(columns)

    def _add_source(self, source: TableSource, live: set[str], earlier: bool) -> None:
        columns = live if source.columns is None else source.columns
        self._add(source.table, {*columns, *source.per}, earlier=earlier or source.reads_earlier)

    def _trace(self, table: TablePlan, earlier: bool) -> None:
        output = self.plan.outputs.get(table.name)
        live = self.read[table.name, earlier] | set(table.keys)
        for op in reversed(table.ops):
            if (
                earlier
                and output
                and output.value in live
                and op is overridden_after(table, output)
            ):
                self.overridden.add(table.name)
            if op.keeps_rows and live.isdisjoint(op.writes):
                continue
            needed = _narrowed(op, live)
            for source in needed.sources:
                self._add_source(source, live, earlier)
            if needed.earlier_columns:
                self._add(table.name, needed.earlier_columns, earlier=True)
            live = needed.needs(live)
        for source in table.start:
            self._add_source(source, live, earlier)


def _narrowed(op: Op, live: set[str]) -> Op:
    """An operation without the columns that it derives alongside the wanted ones."""
    if not isinstance(op, Derive):
        return op
    nodes = {name: column.node for name, column in op.columns.items() if name in live}
    narrowed = Derive(nodes, op.per, op.along)
    narrowed.writes = set(nodes)
    return narrowed

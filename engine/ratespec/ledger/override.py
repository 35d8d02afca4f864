"""Record expert judgement on one value of a published day."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ratespec.errors import Argument, LedgerError, UsageError, suggest
from ratespec.ledger import checks
from ratespec.ledger.approval import check_approver
from ratespec.ledger.carried_forward import carried_outputs
from ratespec.ledger.datasets import open_datasets
from ratespec.ledger.day import Day, with_values
from ratespec.ledger.differences import Difference, printed_rows, value_differences
from ratespec.ledger.file import write
from ratespec.ledger.publish_checks import Accept, PublishChecks
from ratespec.ledger.publisher import Publication
from ratespec.ledger.records import Override
from ratespec.ledger.replay import departures, recompute
from ratespec.ledger.specs import StoredRules, software
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.parsing.keys import find_row
from ratespec.plan.model import OutputPlan, Plan
from ratespec.tables.cells import show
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


def override(path: Path, judgement: OverrideRequest) -> tuple[Publication, list[Difference]]:
    check_approver(judgement.by, judgement.approver, "override")
    return write(path, lambda ledger: _override(ledger, judgement))


def _override(
    ledger: LedgerStore, judgement: OverrideRequest
) -> tuple[Publication, list[Difference]]:
    """The day is computed on its own old basis, so only what follows from the value can change."""
    date = judgement.date
    (record,) = View(ledger).published(judgement.benchmark, date, date)
    view, rules = View(ledger, record.basis), StoredRules(ledger)
    output = _output(rules.of(record).plan, judgement.table)
    if judgement.in_percent and output.model.unit != "percent":
        cause = f"{output.value} in {output.name} is not in percent"
        raise UsageError(cause, Argument("value"), "Leave out the % sign.")
    _check_value(output, judgement.value)
    key = _key(output, view.table(record.outputs[output.name]), judgement)
    new = Override(
        table=output.name,
        key=key,
        value=judgement.value,
        reason=judgement.reason,
        by=judgement.by,
        approver=judgement.approver,
    )
    if new in record.overrides:
        return Publication(unchanged=[date], head=ledger.head), []
    others = [old for old in record.overrides if (old["table"], old["key"]) != (output.name, key)]
    with open_datasets(ledger) as datasets:
        before = recompute(record, view, rules, datasets)
        if departures(view, record, before):
            cause = f"{record.label}, no longer computes to the values that were published"
            remedy = "`ratespec replay` shows the differences. Restate the day first."
            raise LedgerError(cause, str(ledger.path), remedy)
        day = recompute(replace(record, overrides=[*others, new]), view, rules, datasets)
    for standing in day.overrides:
        check_took_hold(day, standing, "A value that was given as published is restated instead.")
    known = {*checks.large_moves(view, before), *checks.unavailable(before)}
    notices = _not_carried_forward(day.rules.plan, output.name) + [
        Notice(case, topic="this leaves a value unavailable")
        for case in checks.unavailable(day)
        if case not in known
    ]
    publish_checks = PublishChecks(judgement.accept, notices)
    moves = [case for case in checks.large_moves(view, day, record) if case not in known]
    publish_checks.note(Accept.moves, moves, "Check the value.")
    publish_checks.refuse_any()
    revision = replace(
        with_values(record, day, ledger.put_table),
        kind="override",
        revision=record.revision + 1,
        by=judgement.by,
        reason=judgement.reason,
        approver=judgement.approver,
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


def check_took_hold(day: Day, given: Override, remedy: str) -> None:
    output = day.rules.plan.outputs[given["table"]]
    wanted = given["key"] | {output.value: show(given["value"], _decimals(output))}
    if not any(
        wanted.items() <= row.items() for row in printed_rows(day.result.tables[output.name])
    ):
        cause = f"on {day.date} the day's rules do not take the override {described(given)}"
        raise LedgerError(cause, remedy=remedy)


def described(given: Override) -> str:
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


def _key(output: OutputPlan, rows: Table, judgement: OverrideRequest) -> dict[str, str]:
    row = find_row(rows, output.keys, judgement.key, f"{output.name} of {judgement.date}")
    return {key: printed_rows(rows)[row][key] for key in output.keys}

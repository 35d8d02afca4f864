"""Computed tables as their readers get them: published columns, a version, and a fixed order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ratespec.execution.source_rows import period_start
from ratespec.finance.calendar import month_number, month_start
from ratespec.notices import Notice
from ratespec.plan.model import OutputPlan, Plan
from ratespec.steps.methods import UNAVAILABLE
from ratespec.steps.waterfall import Waterfall
from ratespec.tables.cells import day_date, encode, show_cell
from ratespec.tables.days import distinct_days
from ratespec.tables.frame import Frame, blank, gather
from ratespec.tables.grouping import group_rows, match_rows
from ratespec.tables.numbers import round_half_away
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, LEVEL_OF, TEXT, visible

FILLED_LATER = "filled_later"  # the method of a value that no level gave, but a later step did
_PARTS_NAMED = 50  # in one warning


def as_output(plan: Plan, name: str, table: Table, first: float) -> Table:
    """Give a table its published columns and order, and keep its rows from the day `first`.

    A table with `every` keeps its rows from the start of that day's period.
    """
    rule = plan.tables[name].rule if name in plan.tables else None
    output, table = plan.outputs.get(name), with_published_values(plan, name, table)
    if "date" in table.schema:
        table = table.where(
            table.frame["date"] >= period_start(first, rule.every if rule else None)
        )
    columns = list(output.schema) if output else visible(table.schema)
    order = [*(output.model.order_by if output else []), *((rule.keys or []) if rule else [])]
    if not output:
        order += columns
    table = table.sorted_by(["date", *order] if "date" in table.schema else order)
    added = {"version": np.full(len(table), encode(plan.loaded.version))}
    schema = table.schema | {"version": TEXT}
    schema |= {name: output.schema[name] for name in output.money} if output else {}
    if output and output.clock == "month":
        added["month"], schema["month"] = month_start(month_number(table.frame["date"])), DATE
    return Table(schema, table.frame.with_columns(added)).select([*columns, "version"])


def with_published_values(plan: Plan, name: str, table: Table) -> Table:
    """Round an output's value, and replace the method `unavailable` in rows that have a value.

    The spec's own rules see neither: one may use `unavailable` to leave filled values out.
    """
    schema, frame, output = table.schema, table.frame, plan.outputs.get(name)
    if output and output.decimals is not None and output.value in frame:
        schema = schema | {output.value: output.schema[output.value]}
        rounded = round_half_away(frame[output.value], output.decimals)
        frame = frame.with_columns({output.value: rounded})
    for method, value in _values_by_method(plan, name).items():
        if method in frame and value in frame:
            is_filled = (frame[method] == encode(UNAVAILABLE)) & ~np.isnan(frame[value])
            level = frame.select([LEVEL_OF + method])[LEVEL_OF + method]
            has_none = np.isnan(level) | (level == encode(UNAVAILABLE))
            source = np.where(has_none, encode(FILLED_LATER), level)
            frame = frame.with_columns({method: np.where(is_filled, source, frame[method])})
    return Table(schema, frame)


def with_curves(published: Table, computed: Table | None) -> Table:
    """An output's rows with each day's fitted curves, which `computed`, its whole table, has."""
    schema, frame = published.schema, published.frame
    for name, column in computed.schema.items() if computed else ():
        if computed and column.kind == "curve" and name not in schema:
            known = computed.frame.where(~np.isnan(computed.frame[name]))
            days = known.take(group_rows([known["date"], known[name]], known.size).first)
            matches = match_rows([frame["date"]], [days["date"]], frame.size, days.size)
            rows = np.where(matches.found == 1, matches.first(), -1)
            schema, frame = (
                schema | {name: column},
                frame.with_columns({name: gather(days[name], rows)}),
            )
    return Table(schema, frame, [published, computed] if computed else [published])


def _values_by_method(plan: Plan, name: str) -> dict[str, str]:
    """The value column of each method column, in a table or in those that it starts from."""
    found: dict[str, str] = {}
    seen = set()
    while name in plan.tables and name not in seen:
        seen.add(name)
        table, output = plan.tables[name], plan.outputs.get(name)
        own = {op.method_column: op.settles for op in table.ops if isinstance(op, Waterfall)}
        if output and output.method:
            own[output.method] = output.value
        found, name = own | found, table.rule.source or ""
    return found


def unlikely_values(plan: Plan, name: str, table: Table) -> list[Notice]:
    """Warn of computed values outside the output's `min` and `max`."""
    output = plan.outputs[name]
    least, most = output.model.min, output.model.max
    values = table.frame[output.value]
    outside = (values < (-np.inf if least is None else least)) | (
        values > (np.inf if most is None else most)
    )
    rows = table.frame.where(outside)
    topic = f"{plan.spec.benchmark} gives a {output.value} in {name} beyond its usual range"
    shown = ("date", *output.keys, output.value)
    return [
        Notice(_words(rows, table, shown, row), True, topic, rows["date"][row])
        for row in range(rows.size)
    ]


def _words(rows: Frame, table: Table, names: Sequence[str], row: int) -> str:
    return " ".join(show_cell(rows[name][row], table.schema[name]) for name in names)


def missing_values(plan: Plan, name: str, table: Table, first: float = -np.inf) -> list[Notice]:
    """Warn of each row of an output that has no value, from the day `first`, with the reason."""
    output = plan.outputs[name]
    rows = table.frame.where(np.isnan(table.frame[output.value]) & (table.frame["date"] >= first))
    for total in plan.outputs.values():
        if total.model.breakdown == name:
            return _missing_parts(plan, output, total, Table(table.schema, rows))
    topic = f"{plan.spec.benchmark} has no {output.value} in {name}, which is unavailable"
    notices = []
    for row in range(rows.size):
        words = _words(rows, table, ("date", *output.keys), row)
        column = output.model.reason
        reason = show_cell(rows[column][row], table.schema[column]) if column else ""
        notices.append(
            Notice(f"{words}: {reason}" if reason else words, True, topic, rows["date"][row])
        )
    return notices


def _missing_parts(plan: Plan, parts: OutputPlan, total: OutputPlan, rows: Table) -> list[Notice]:
    """Name the rows that a total lacks: one warning for each reason, however many days it holds."""
    keys = [key for key in parts.keys if key not in total.keys] or parts.keys
    column = parts.model.reason
    reasons = rows.frame[column] if column else blank(len(rows))
    by_reason, notices = group_rows([reasons], len(rows)), []
    for number, first in enumerate(by_reason.first.tolist()):
        alike = rows.frame.select(["date", *keys]).where(by_reason.ids == number)
        distinct = group_rows([alike[key] for key in keys], alike.size).first
        names = sorted(_words(alike, rows, keys, row) for row in distinct.tolist())
        more = f" and {len(names) - _PARTS_NAMED:,} more" if len(names) > _PARTS_NAMED else ""
        days = distinct_days(alike["date"])
        when = str(day_date(days[-1]))
        when = f"{len(days):,} days from {day_date(days[0])} to {when}" if len(days) > 1 else when
        text = (
            f"{plan.spec.benchmark}'s {total.name} leave out {', '.join(names[:_PARTS_NAMED])}"
            f"{more}, whose {parts.value} is unavailable in {parts.name} on {when}"
        )
        why = show_cell(reasons[first], rows.schema[column]) if column else ""
        notices.append(Notice(f"{text}: {why}" if why else text, day=days[-1]))
    return sorted(notices, key=lambda notice: notice.text)

"""Computed tables as their readers get them: published columns, a version, and a fixed order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ratespec.execution.source_rows import period_start
from ratespec.finance.calendar import month_number, month_start
from ratespec.notices import Notice
from ratespec.plan.model import Plan
from ratespec.steps.methods import UNAVAILABLE
from ratespec.steps.waterfall import Waterfall
from ratespec.tables.cells import encode, show_cell
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, LEVEL_OF, TEXT, visible

FILLED_LATER = "filled_later"  # the method of a value that no level gave, but a later step did


def as_output(plan: Plan, name: str, table: Table, first: float) -> Table:
    """Give a table its published columns and order, and keep its rows from the day `first`.

    A table with `every` keeps its rows from the start of that day's period.
    """
    rule = plan.tables[name].rule if name in plan.tables else None
    output, table = plan.outputs.get(name), with_filled_methods(plan, name, table)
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
    if output and output.clock == "month":
        added["month"], schema["month"] = month_start(month_number(table.frame["date"])), DATE
    return Table(schema, table.frame.with_columns(added)).select([*columns, "version"])


def with_filled_methods(plan: Plan, name: str, table: Table) -> Table:
    """Replace the method `unavailable` in rows that have a value.

    The spec's own rules go on seeing `unavailable`: one may use it to leave filled values out.
    """
    frame = table.frame
    for method, value in _values_by_method(plan, name).items():
        if method in frame and value in frame:
            is_filled = (frame[method] == encode(UNAVAILABLE)) & ~np.isnan(frame[value])
            level = frame.select([LEVEL_OF + method])[LEVEL_OF + method]
            has_none = np.isnan(level) | (level == encode(UNAVAILABLE))
            source = np.where(has_none, encode(FILLED_LATER), level)
            frame = frame.with_columns({method: np.where(is_filled, source, frame[method])})
    return Table(table.schema, frame)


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


def missing_values(plan: Plan, name: str, table: Table) -> list[Notice]:
    """Warn of each row of an output that has no value, with the spec's reason."""
    output = plan.outputs[name]
    rows = table.frame.where(np.isnan(table.frame[output.value]))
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

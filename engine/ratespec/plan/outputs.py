"""Check an output against the table that it publishes."""

from __future__ import annotations

from ratespec.plan.model import OutputPlan, TablePlan
from ratespec.spec.model import Output
from ratespec.steps.scope import Catalogue, Scope
from ratespec.syntax.tree import place_of
from ratespec.tables.types import DATE, OPEN

METHOD = "method"


def plan_output(name: str, output: Output, table: TablePlan, catalogue: Catalogue) -> OutputPlan:
    scope = Scope(catalogue, table.schema)
    scope.at = place_of(name)
    clock = "month" if table.rule.every == "month" else "date"
    if table.rule.keys is None:
        remedy = "Give the table 'keys': the columns that tell a day's rows apart, or []."
        scope.report(f"the table '{name}' is published, but has no keys", name, remedy)
    if not {"date", OPEN} & set(table.schema):
        scope.report(f"the table '{name}' has no dates", name, "Start it with 'for_each'.")
    for column in output.columns:
        if column in (clock, "date", "version"):
            scope.report(f"'{column}' is added to every output", column, "Leave it out.")
    columns = scope.known(output.columns)
    scope.known([*output.order_by, *filter(None, [output.reason])])
    shown = [output.grid.across, output.grid.down] if output.grid else []
    for column in filter(None, (*table.keys, output.value, *shown)):
        if column not in output.columns:
            scope.report(f"'{column}' is not among the output's columns", name, "Add it to them.")
    for column in filter(None, shown):
        if column not in table.keys:
            scope.report(f"'{column}' is not one of the table's keys", column, "A grid shows keys.")
    limit = scope.constant(output.max_move_bp, "number") if output.max_move_bp else None
    value = table.schema.get(output.value)
    if output.unit and value and value.kind not in ("number", "any"):
        scope.report(f"'{output.value}' is not a number, so it has no unit", output.value)
    if output.max_move_bp and not output.unit:
        scope.report("'max_move_bp' needs the output's 'unit'", output.max_move_bp)
    schema = {clock: DATE} | {str(column): table.schema[column] for column in columns}
    method = METHOD if METHOD in columns else None
    return OutputPlan(str(name), output, clock, list(map(str, table.keys)), schema, method, limit)

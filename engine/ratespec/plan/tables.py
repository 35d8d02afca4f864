"""Check one table's start and steps."""

from __future__ import annotations

from collections.abc import Mapping

from ratespec.plan.model import TablePlan
from ratespec.spec.model import TableRule
from ratespec.steps.scope import Catalogue, Scope, Step, bind_source
from ratespec.steps.source import TableSource
from ratespec.syntax.tree import place_of
from ratespec.tables.types import DATE, LEVEL_OF, OPEN, ROW, Schema


def plan_table(
    name: str, rule: TableRule, steps: Mapping[str, Step | None], catalogue: Catalogue
) -> TablePlan:
    scope = Scope(catalogue, {}, name, rule.keys)
    scope.at = place_of(name)
    if rule.source is not None:
        start = [bind_source(scope, rule.source, rule.dates)]
        start_schema = start[0].schema
    else:
        start = [bind_source(scope, table, "today") for table in rule.for_each or []]
        start_schema = _grid_schema(start, scope)
    scope.columns = dict(start_schema)
    scope.bind_steps(steps)
    scope.at = place_of(name)
    scope.known(rule.keys or [])
    if "date" in (rule.keys or []):
        scope.report("'date' is a key of every table already", name, "Leave it out of 'keys'.")
    if rule.every and not {"date", OPEN} & set(scope.columns):
        scope.report("'every' needs a table with dates", name, "Start it with 'for_each'.")
    # A step's working columns end with its table.
    schema = {
        str(name): column
        for name, column in scope.columns.items()
        if name == ROW or name.startswith(LEVEL_OF) or not name.startswith("_")
    }
    return TablePlan(
        str(name), rule, start, start_schema, scope.ops, scope.steps, schema, scope.uses
    )


def _grid_schema(sources: list[TableSource], scope: Scope) -> Schema:
    schema: Schema = {"date": DATE}
    for source in sources:
        if "date" in source.schema:
            cause = f"'{source.table}' has dates of its own"
            scope.report(cause, source.at, "Start with 'from' instead.")
        for column in set(source.schema) & set(schema) - {"date", ROW, OPEN}:
            cause = f"two of these tables have a column '{column}'"
            scope.report(cause, source.at, "Rename one, or use a join.")
        schema |= source.schema
    return schema

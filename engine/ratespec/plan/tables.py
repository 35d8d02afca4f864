"""Check a spec's lists, computed tables and outputs, one at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ratespec.errors import Problem, SpecError, suggest
from ratespec.expr.check import described, how_to_write, type_of
from ratespec.expr.units import UNITS
from ratespec.plan.model import OutputPlan, TablePlan
from ratespec.spec.model import FixedList, Output, TableRule
from ratespec.steps.scope import Catalogue, Scope, Step, bind_source
from ratespec.steps.source import TableSource
from ratespec.syntax.fields import Value
from ratespec.syntax.tree import Tree, place_of
from ratespec.tables.numbers import DECIMALS, TOLERANCE
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, LEVEL_OF, OPEN, ROW, Schema

METHOD = "method"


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
    if catalogue.is_incomplete:
        scope.lose_track()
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


def list_table(name: str, fixed: FixedList, written: Sequence[Tree]) -> Table:
    """A list as a table. `written` holds its rows as they stand in the YAML."""
    rows: list[dict[str, Value]] = fixed.rows
    if span := fixed.range:
        count = int((span.to - span.start) / span.by + TOLERANCE) + 1
        rows = [
            {span.column: round(span.start + step * span.by, DECIMALS)} for step in range(count)
        ]
    schema = {}
    for column in dict.fromkeys(column for row in rows for column in row):
        values = [row[column] for row in rows if column in row]
        found = type_of(values)
        if column == "date":
            cause = f"the column 'date' of '{name}' cannot be in a list"
            raise SpecError(cause, place_of(column), "Rename it.")
        cells = [row[column] for row in written if column in row]
        if found.kind == "any":
            raise SpecError.of(_cells_of_another_kind(column, values, cells))
        labels = tuple(dict.fromkeys(map(str, values))) if found.kind == "text" else ()
        places = dict(zip(map(str, values), map(place_of, cells), strict=False))
        schema[str(column)] = replace(
            found,
            labels=labels,
            written_at=place_of(cells),
            labels_at=tuple(places[label] for label in labels),
        )
    return table_from_rows(schema, rows)


def _cells_of_another_kind(
    column: str, values: Sequence[Value], cells: Sequence[object]
) -> Iterator[Problem]:
    """The odd cells of a column. Nobody writes a time or a date by mistake, so those are right."""
    kinds = [type_of(value).kind for value in values]
    meant = max(kinds, key=lambda k: (k in ("time", "date"), kinds.count(k), k != "text"))
    for kind, cell in zip(kinds, cells, strict=True):
        if kind != meant:
            cause = (
                f"'{cell}' is {described(kind)}, but '{column}' is {described(meant)} in other rows"
            )
            yield Problem(cause, place_of(cell), how_to_write(meant))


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
    for column in filter(None, (*table.keys, output.value, *shown, *output.money)):
        if column not in output.columns:
            scope.report(f"'{column}' is not among the output's columns", name, "Add it to them.")
    for column in filter(None, shown):
        if column not in table.keys:
            scope.report(f"'{column}' is not one of the table's keys", column, "A grid shows keys.")
    for column in output.total_row:
        if column not in table.keys:
            scope.report(f"'{column}' is not one of the table's keys", column, "Keys name a row.")
    for column in output.money:
        if column in table.schema and table.schema[column].kind not in ("number", "any"):
            scope.report(f"'{column}' is not a number, so it is not money", column)
    limit = scope.constant(output.max_move_bp, "number") if output.max_move_bp else None
    value = table.schema.get(output.value)
    if output.unit and value and value.kind not in ("number", "any"):
        scope.report(f"'{output.value}' is not a number, so it has no unit", output.value)
    if output.max_move_bp and not output.unit:
        scope.report("'max_move_bp' needs the output's 'unit'", output.max_move_bp)
    if output.max_move_bp and output.unit == "rupees":
        scope.report("'max_move_bp' is for rates, and not for rupees", output.max_move_bp)
    schema = {clock: DATE} | {str(column): table.schema[column] for column in columns}
    if output.unit and output.unit in UNITS and output.value in schema:
        declared = replace(schema[output.value], unit=UNITS[output.unit])
        both = {f"'{output.value}'": schema[output.value], "the output's unit": declared}
        scope.check_units(both, output.value)
        schema[output.value] = declared
    decimals = scope.whole_number(output.decimals, 0, DECIMALS) if output.decimals else None
    if output.decimals and output.value in schema:
        if schema[output.value].kind not in ("number", "any"):
            scope.report(
                f"'{output.value}' is not a number, so it has no decimals", output.decimals
            )
        schema[output.value] = replace(schema[output.value], decimals=decimals)
    for column in [*output.money, *([output.value] if output.unit == "rupees" else [])]:
        if column in schema:
            schema[column] = replace(schema[column], is_money=True)
    curves = {name: column for name, column in table.schema.items() if column.kind == "curve"}
    method = METHOD if METHOD in columns else None
    keys = list(map(str, table.keys))
    parameters = sorted(used for _, used in scope.uses.get("", ()))
    return OutputPlan(
        str(name), output, clock, keys, schema, method, limit, decimals, curves, parameters
    )


def breakdown_problems(output: OutputPlan, outputs: Mapping[str, OutputPlan]) -> Iterator[Problem]:
    """Check that the output which is said to make up this one can do so."""
    if (name := output.model.breakdown) is None:
        return
    others = {key: other for key, other in outputs.items() if other is not output}
    if name not in others:
        yield Problem(f"there is no other output '{name}'", place_of(name), suggest(name, others))
    elif output.value not in others[name].schema and others[name].model.unit != output.model.unit:
        remedy = f"Give it a value in the same unit, or a column '{output.value}'."
        yield Problem(f"'{name}' cannot make up '{output.name}'", place_of(name), remedy)

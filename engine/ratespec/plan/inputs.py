"""An input's declaration as a schema, with its defaults and checks as typed expressions."""

from __future__ import annotations

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from ratespec.expr.node import Node, call, named
from ratespec.expr.to_sql import has_sql
from ratespec.expr.units import UNITS
from ratespec.plan.model import InputPlan
from ratespec.spec.input_table import InputColumn, InputTable
from ratespec.steps.filter import Filter, check_message
from ratespec.steps.scope import Catalogue, Scope
from ratespec.syntax.tree import place_of
from ratespec.tables.types import DATE, ROW, WHOLE, Kind, Schema, Type


def plan_input(
    name: str, declaration: InputTable, catalogue: Catalogue, *, spelled: bool = False
) -> InputPlan:
    """Compile an input's declaration.

    With `spelled`, constants that the rules compare with a column must be in its spelling.
    """
    scope = Scope(catalogue, column_types(name, declaration))
    scope.at = place_of(name)
    schema = scope.columns
    defaults = {}
    for key, column in declaration.columns.items():
        if (filler := column.default or column.if_empty) is not None:
            value = _row_expression(scope, filler, schema[key].kind)
            defaults[str(key)] = scope.built(call("coalesce", named(key), value))
            schema[key] = replace(schema[key], decimals=defaults[key].type.decimals)
        elif spelled and column.type == "text" and not column.one_of:
            schema[key] = replace(schema[key], spelling=column.spelling)
    defaults = _in_order_of_need(defaults, scope)
    checks = {}
    for key, check in declaration.checks.items():
        scope.known([check.column])
        check_message(scope, check.message, key)
        condition = _row_expression(scope, check.require, "boolean")
        checks[str(key)] = Filter(condition, "warn" if check.warn else "stop", (), check.message)
    scope.known([*declaration.unique, *declaration.needs_one_of])
    if (clock := declaration.date_column) and scope.known([clock]):
        if schema[clock].kind != "date" or not declaration.columns[clock].required:
            scope.report(f"'{clock}' must be a date that every row has", clock)
        schema = {"date": DATE} | schema
    if "date" in declaration.columns and clock != "date":
        scope.report(
            "a column called 'date' must be the 'date_column'", name, "Add date_column: date."
        )
    return InputPlan(str(name), declaration, schema | {ROW: WHOLE}, defaults, checks)


def column_types(table: str, declaration: InputTable) -> Schema:
    return {str(name): _type(table, name, column) for name, column in declaration.columns.items()}


def _in_order_of_need(defaults: dict[str, Node], scope: Scope) -> dict[str, Node]:
    """Order defaults so that each sees the others filled in, however they are written."""
    needs = {
        name: [other for other in value.columns() if other in defaults and other != name]
        for name, value in defaults.items()
    }
    try:
        return {name: defaults[name] for name in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        cause = f"these defaults form a cycle: {' needs '.join(error.args[1][::-1])}"
        scope.report(cause, remedy="Work one of them out in a table's step.")
        return defaults


def _row_expression(scope: Scope, formula: str, kind: Kind) -> Node:
    node = scope.expression(formula, kind)
    if not has_sql(node) and all(part.type.kind != "any" for part in node.walk()):
        scope.report("an input cannot use this function", formula, "Use it in a table's step.")
    return node


def _type(table: str, name: str, column: InputColumn) -> Type:
    plain = WHOLE if column.type == "integer" else Type(column.type, labels=tuple(column.one_of))
    if column.unit in UNITS:
        plain = replace(plain, unit=UNITS[column.unit])
    if column.optional and column.default is None:
        return replace(plain, needs_inputs=frozenset([(str(table), str(name))]))
    return plain

"""Find which of a spec's tables holds the deals behind an output."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.plan.model import Plan
from ratespec.spec.input_table import InputColumn
from ratespec.studies.study import Study
from ratespec.tables.table import Table
from ratespec.tables.types import ROW, Array

_COLUMN_ROLES = ("rate", "amount", "count", "spread")


@dataclass(frozen=True)
class Deals:
    """A table of deals, and the column that plays each role in it."""

    table: str
    columns: dict[str, str]  # by role: `amount`, and the others where there are such

    def amounts(self, rows: Table) -> Array:
        return np.nan_to_num(rows.frame[self.columns["amount"]])

    def counts(self, rows: Table) -> Array:
        """How many deals each row stands for."""
        if "count" not in self.columns:
            return np.ones(len(rows))
        return np.nan_to_num(rows.frame[self.columns["count"]], nan=1)


def find_deals(
    study: Study, plan: Plan, needs: Sequence[str] = (), *, keyed: bool = False
) -> Deals:
    """Find the table nearest to an input in `covers`, preferring one with the output's keys.

    `needs` are the roles that must have columns. With `keyed`, the table must have the keys.
    """
    subject = study.subject
    keys, reached = set(subject.output.keys), plan.reach({subject.output.name})
    lineages = {name: _lineage(plan, name) for name in plan.tables}
    if name := subject.roles.get("deals"):
        if "date" not in (plan.tables[name].schema if name in plan.tables else ()):
            cause = f"{subject.label} has no dated table '{name}'"
            raise UsageError(cause, Argument("role", key="deals"), suggest(name, plan.tables))
        names = [name]
    else:
        names = [n for n, each in lineages.items() if n in reached and each[-1] in plan.spec.covers]
    found = [Deals(name, _columns(study, plan, name, lineages[name][-1])) for name in names]
    if not found:
        why = f"none of its tables starts from {' or '.join(plan.spec.covers)}"
        raise subject.unsuitable(
            why, f"Name the table of deals with {Argument('role', 'TABLE', 'deals')}."
        )

    def distance(deals: Deals) -> tuple[bool, int, bool, int]:
        schema = plan.tables[deals.table].schema
        lacking = len(keys - set(schema))
        return "amount" not in deals.columns, lacking, ROW not in schema, len(lineages[deals.table])

    best = min(found, key=distance)
    schema = plan.tables[best.table].schema
    if keyed and (lacking := sorted({subject.output.clock, *keys} - set(schema))):
        why = f"the deals in '{best.table}' have no '{lacking[0]}'"
        raise subject.unsuitable(
            why, f"Name a table that has, with {Argument('role', 'TABLE', 'deals')}."
        )
    numbers = [n for n, column in schema.items() if column.kind == "number" and n != ROW]
    for role in _COLUMN_ROLES:
        if role in subject.roles and subject.roles[role] not in numbers:
            cause = f"'{best.table}' has no column of numbers called '{subject.roles[role]}'"
            raise UsageError(
                cause, Argument("role", key=role), suggest(subject.roles[role], numbers)
            )
        if role in needs and role not in best.columns:
            why = f"no column of '{best.table}' is known to be a deal's {role}"
            raise subject.unsuitable(
                why, f"Name it with {Argument('role', 'COLUMN', role)}. {suggest('', numbers)}"
            )
    return best


def _lineage(plan: Plan, name: str) -> list[str]:
    """The table, the one that it starts from on the same day, and so on."""
    lineage = [name]
    while (table := plan.tables.get(lineage[-1])) and table.rule.source:
        if table.start[0].kind != "today":
            break
        lineage.append(table.start[0].table)
    return lineage


def _columns(study: Study, plan: Plan, table: str, origin: str) -> dict[str, str]:
    output, found = study.subject.output, {}
    declared = plan.spec.inputs[origin].columns if origin in plan.inputs else {}
    for name, column in declared.items():
        role = "rate" if name == output.value else _role(column, output.model.unit)
        if role and role not in found and name in plan.tables[table].schema:
            found[role] = str(name)
    roles = study.subject.roles
    return found | {role: roles[role] for role in _COLUMN_ROLES if role in roles}


def _role(column: InputColumn, unit: str | None) -> str | None:
    if column.unit:
        return {"crore": "amount", unit: "rate"}.get(column.unit)
    if column.type == "integer" and column.default == "1":
        return "count"
    # Other currencies have no unit to declare; an amount is the number that must be positive.
    return "amount" if column.type == "number" and column.above == 0 else None

"""The output that a study or a sweep looks at, and which of its rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ratespec.errors import Argument, RatespecError, UsageError, suggest
from ratespec.parsing.keys import find_rows
from ratespec.plan.model import OutputPlan, Plan
from ratespec.steps.methods import RESERVED_METHODS
from ratespec.tables.cells import encode
from ratespec.tables.table import Table
from ratespec.tables.types import Mask

ROLES = ("traded", "deals", "rate", "amount", "count", "auctions", "upstream")


@dataclass(frozen=True)
class Subject:
    label: str
    output: OutputPlan
    levels: tuple[str, ...]  # of every version that runs, in order
    keys: Sequence[str] = ()  # as given to --key
    roles: Mapping[str, str] = field(default_factory=dict)  # as given to --role

    @property
    def traded(self) -> str:
        """The level whose values count as traded."""
        if not self.levels:
            raise self.misfit("no waterfall gives it a 'method' column")
        return self.roles.get("traded", self.levels[0])

    @property
    def scale(self) -> float:
        """Basis points in one unit of the value; 1 where the output declares no unit."""
        return 100 if self.output.model.unit == "percent" else 1

    @property
    def unit(self) -> str:
        return "bp" if self.output.model.unit else "points"

    def misfit(self, why: str, remedy: str = "") -> RatespecError:
        cause = f"this does not fit the table '{self.output.name}' of {self.label}: {why}"
        return UsageError(
            cause, remedy=remedy or f"Try another of its outputs, with {Argument('table', 'NAME')}."
        )

    def is_traded(self, rows: Table) -> Mask:
        code = encode(self.traded)
        return np.equal(rows.frame[self.output.method or ""], code)

    def chosen(self, rows: Table) -> Table:
        """The rows that any `--key` names."""
        if not self.keys:
            return rows
        keys, named = [n for n in self.output.keys if n in rows.schema], np.zeros(len(rows), bool)
        for key in self.keys:
            named[find_rows(rows, keys, [key], f"{self.label} {self.output.name}")] = True
        return rows.where(named)


def find_subject(
    label: str,
    plans: Sequence[Plan],
    table: str | None = None,
    keys: Sequence[str] = (),
    roles: Mapping[str, str] | None = None,
) -> Subject:
    """`plans` are the versions that may run, oldest first."""
    name, roles = table or plans[-1].main, dict(roles or {})
    outputs = [plan.outputs[name] for plan in reversed(plans) if name in plan.outputs]
    if not outputs:
        raise UsageError(
            f"{label} has no output '{name}'", Argument("table"), suggest(name, plans[-1].outputs)
        )
    methods = (method for o in outputs if o.method for method in o.schema[o.method].labels)
    levels = tuple(m for m in dict.fromkeys(methods) if m not in RESERVED_METHODS)
    for role in set(roles) - set(ROLES):
        raise UsageError(f"there is no role '{role}'", Argument("role"), suggest(role, ROLES))
    if "traded" in roles and roles["traded"] not in levels:
        cause = f"'{name}' has no level '{roles['traded']}'"
        raise UsageError(cause, Argument("role", key="traded"), suggest(roles["traded"], levels))
    subject = Subject(label, outputs[0], tuple(map(str, levels)), tuple(keys), roles)
    if subject.output.schema[subject.output.value].kind != "number":
        raise subject.misfit(f"its value, '{subject.output.value}', is not a number")
    return subject

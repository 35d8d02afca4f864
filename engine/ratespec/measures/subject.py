"""The output that a study or a sweep looks at, and which of its rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.parsing.keys import find_rows
from ratespec.plan.model import OutputPlan, Plan
from ratespec.steps.methods import RESERVED_METHODS
from ratespec.tables.cells import encode
from ratespec.tables.table import Table
from ratespec.tables.types import Mask

ROLES = ("traded", "deals", "rate", "amount", "count", "spread", "auctions", "upstream")


@dataclass(frozen=True)
class Subject:
    label: str
    output: OutputPlan
    levels: tuple[str, ...]  # of every version that runs, in order
    keys: Sequence[str] = ()  # the `key` argument
    roles: Mapping[str, str] = field(default_factory=dict)  # the `role` argument

    @property
    def traded(self) -> str:
        """The level whose values count as traded."""
        self.require_levels()
        return self.roles.get("traded", self.levels[0])

    @property
    def unit(self) -> str:
        """The unit of a gap between two values."""
        return "bp" if self.output.is_rate else "points"

    def require_levels(self) -> None:
        if not self.levels:
            raise self.unsuitable("no waterfall gives it a 'method' column")

    def require_daily(self) -> None:
        if self.output.clock != "date":
            raise self.unsuitable("its values are monthly, and these are matched day by day")

    def unsuitable(self, why: str, remedy: str = "") -> UsageError:
        """The error to raise when the output lacks what a study or a measure needs."""
        cause = f"this does not fit the table '{self.output.name}' of {self.label}: {why}"
        return UsageError(
            cause, remedy=remedy or f"Try another of its outputs, with {Argument('table', 'NAME')}."
        )

    def no_traded_value(self, purpose: str = "") -> UsageError:
        why = f"the level '{self.traded}' gave no value {purpose}".strip()
        role = Argument("role", "LEVEL", "traded")
        return self.unsuitable(why, f"Check the data, or name another level with {role}.")

    def is_traded(self, rows: Table) -> Mask:
        code = encode(self.traded)
        return np.equal(rows.frame[self.output.method or ""], code)

    def chosen(self, rows: Table) -> Table:
        """The rows that any of `keys` names, or all if there are none."""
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
    """Check the arguments that choose an output. `plans` are its versions, oldest first."""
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
        raise subject.unsuitable(f"its value, '{subject.output.value}', is not a number")
    return subject

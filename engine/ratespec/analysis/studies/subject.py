"""The output that a study or a sweep looks at, and which of its rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ratespec.errors import RatespecError, mistake, suggest
from ratespec.plan.model import OutputPlan, Plan
from ratespec.steps.waterfall import RESERVED_METHODS
from ratespec.tables.cells import encode, show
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
        return mistake(cause, remedy=remedy or "Try another of its outputs, with --table NAME.")

    def is_traded(self, rows: Table) -> Mask:
        code = encode(self.traded)
        return np.equal(rows.frame[self.output.method or ""], code)

    def chosen(self, rows: Table) -> Table:
        """The rows that any `--key` names."""
        if not self.keys:
            return rows
        return rows.where(np.any([self._named(rows, key) for key in self.keys], axis=0))

    def _named(self, rows: Table, key: str) -> Mask:
        """A key is one or more of VALUE and COLUMN=VALUE, with commas between."""
        cells = {
            name: np.array([show(cell) for cell in rows.cells(name)], str)
            for name in self.output.keys
            if name in rows.schema
        }
        named = np.ones(len(rows), np.bool_)
        for part in key.split(","):
            column, _, value = (word.strip() for word in part.rpartition("="))
            if column and column not in cells:
                raise mistake(f"'{column}' is not a key", f"--key {key}", suggest(column, cells))
            offered = [cells[column]] if column else list(cells.values())
            named &= np.any([np.char.lower(texts) == value.lower() for texts in offered], axis=0)
            if not named.any():
                known = dict.fromkeys(text for texts in offered for text in texts.tolist())
                raise mistake("no row has this key", f"--key {key}", suggest(value, known))
        return named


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
        raise mistake(
            f"{label} has no output '{name}'", "--table", suggest(name, plans[-1].outputs)
        )
    methods = (method for o in outputs if o.method for method in o.schema[o.method].labels)
    levels = tuple(m for m in dict.fromkeys(methods) if m not in RESERVED_METHODS)
    for role in set(roles) - set(ROLES):
        raise mistake(f"there is no role '{role}'", "--role", suggest(role, ROLES))
    if "traded" in roles and roles["traded"] not in levels:
        cause = f"'{name}' has no level '{roles['traded']}'"
        raise mistake(cause, "--role traded", suggest(roles["traded"], levels))
    subject = Subject(label, outputs[0], tuple(map(str, levels)), tuple(keys), roles)
    if subject.output.schema[subject.output.value].kind != "number":
        raise subject.misfit(f"its value, '{subject.output.value}', is not a number")
    return subject

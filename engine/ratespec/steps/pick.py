"""pick: the best row of each group."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from ratespec.expr.node import Node, call, literal, operation
from ratespec.steps.base import Step, within
from ratespec.steps.filter import Filter
from ratespec.steps.scope import Scope
from ratespec.syntax.fields import Expression, Model, Names


class Preference(Model):
    """One test of which row is best. Empty always comes last.

    True is higher than false, and a text from a list is higher the later it is written there.
    """

    highest: Expression | None = Field(None, description="Prefer the highest value.")
    lowest: Expression | None = Field(None, description="Prefer the lowest value.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.highest is None) == (self.lowest is None):
            raise ValueError("give either 'highest' or 'lowest'")
        return self


class PickStep(Step):
    """Keep the best row of each group. Each preference settles the ties of the one before."""

    verb = "pick"
    pick: list[Preference] = Field(min_length=1, description="The preferences, in order.")
    per: Names = Field([], description="The columns that make a group within a day.")
    ties: Literal["stop", "keep"] = Field(
        "stop", description="Whether a tie that is left stops the run, or all its rows stay."
    )

    def bind(self, scope: Scope) -> None:
        per = scope.known(self.per)
        for preference in self.pick:
            value = scope.expression(preference.highest or preference.lowest or "")
            value = _ranked(value) if value.type.labels else value
            best = call("max" if preference.highest else "min", value)
            wins = call("coalesce", operation("=", value, best), operation("is null", best))
            scope.add(Filter(scope.built(wins), "drop", per))
        if self.ties == "stop":
            alone = scope.built(operation("=", call("count"), literal(1.0)))
            message = "several rows tie for best. Add a preference that tells them apart."
            scope.add(Filter(alone, "stop", per, message))

    def sentence(self) -> str:
        order = ", then ".join(
            f"the highest `{item.highest}`" if item.highest else f"the lowest `{item.lowest}`"
            for item in self.pick
        )
        return f"Keep the row{'s' * (self.ties == 'keep')}{within(self.per)} with {order}."


def _ranked(text: Node) -> Node:
    """A text's place in its list, which is how it sorts everywhere else."""
    arms = (
        (operation("=", text, literal(label)), literal(float(place)))
        for place, label in enumerate(text.type.labels)
    )
    return operation("case", *(part for arm in arms for part in arm))

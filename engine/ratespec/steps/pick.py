"""pick: the best row of each group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from ratespec.expr.node import Node, call, literal, operation
from ratespec.steps.base import OpTrace
from ratespec.steps.explaining import (
    Explainer,
    RowStep,
)
from ratespec.steps.filter import Filter
from ratespec.steps.phrases import within
from ratespec.steps.scope import Scope, Step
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
        for number, preference in enumerate(self.pick, 1):
            written = scope.expression(preference.highest or preference.lowest or "")
            value = _ranked(written) if written.type.labels else written
            best = call("max" if preference.highest else "min", value)
            wins = call("coalesce", operation("=", value, best), operation("is null", best))
            scope.add(KeepBest(scope.built(wins), per, written, is_last=number == len(self.pick)))
        if self.ties == "stop":
            alone = scope.built(operation("=", call("count"), literal(1.0)))
            message = "several rows tie for best. Add a preference that tells them apart."
            scope.add(Filter(alone, "stop", per, message))

    def sentence(self) -> str:
        order = ", then ".join(
            f"the highest `{item.highest}`" if item.highest else f"the lowest `{item.lowest}`"
            for item in self.pick
        )
        rows = "rows" if self.ties == "keep" else "row"
        return f"Keep the {rows}{within(self.per)} with {order}."


class KeepBest(Filter):
    """Keeps each group's best rows by one preference, whose expression is `judged`."""

    def __init__(self, condition: Node, per: Sequence[str], judged: Node, *, is_last: bool) -> None:
        super().__init__(condition, "drop", per)
        self.judged, self.is_last = judged, is_last

    def why_dropped(self, trace: OpTrace, row: int) -> str:
        values = trace.values(row)
        best = next(node for node in self.condition.walk() if node.reach == "group")
        which = "highest" if best.name == "max" else "lowest"
        reason = f"{values.annotated(self.judged)} is not the {which}"
        # The best of a ranked text is a place in its list, which would tell a reader nothing.
        winner = None if self.judged.type.labels else values.text(best)
        return f"{reason}, {winner}" if winner else reason

    def verdict(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> list[str]:
        if row.after is not None and self.is_last:
            return ["kept: no row ranks above it"]
        return super().verdict(trace, row, explainer)


def _ranked(text: Node) -> Node:
    """A text's place in its list, which is how it sorts everywhere else."""
    arms = (
        (operation("=", text, literal(label)), literal(float(place)))
        for place, label in enumerate(text.type.labels)
    )
    return operation("case", *(part for arm in arms for part in arm))

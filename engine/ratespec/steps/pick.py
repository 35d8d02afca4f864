"""pick: the best row, or the best few, of each group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from ratespec.expr.node import Node, call, literal, named, operation
from ratespec.steps.base import OpTrace
from ratespec.steps.derive import Derive
from ratespec.steps.explaining import (
    Explainer,
    RowStep,
)
from ratespec.steps.filter import Filter
from ratespec.steps.phrases import within
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Model, Names

_PLACE = "_place_in_group"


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
    """Keep the best row, or `top` rows, of each group.

    Each preference settles the ties of the one before.
    """

    verb = "pick"
    pick: list[Preference] = Field(min_length=1, description="The preferences, in order.")
    per: Names = Field([], description="The columns that make a group within a day.")
    top: Expression | None = Field(None, description="How many rows to keep; 1 if not given.")
    ties: Literal["stop", "keep"] = Field(
        "stop",
        description="Whether a tie that is left for the last place stops the run, or all its rows "
        "stay.",
    )

    def bind(self, scope: Scope) -> None:
        per = scope.known(self.per)
        judged = [scope.expression(item.highest or item.lowest or "") for item in self.pick]
        values = [_ranked(written) if written.type.labels else written for written in judged]
        top = scope.whole_number(self.top, 1) if self.top else 1
        if self.top:
            place = self._place(values, scope)
            Derive({_PLACE: place}, per).add_to(scope)
            within_top = scope.built(operation("<=", named(_PLACE), literal(float(top))))
            scope.add(KeepTop(within_top, per, judged, top))
        else:
            for item, written, value in zip(self.pick, judged, values, strict=True):
                best = call("max" if item.highest else "min", value)
                wins = call("coalesce", operation("=", value, best), operation("is null", best))
                scope.add(KeepBest(scope.built(wins), per, written, is_last=written is judged[-1]))
        if self.ties == "stop":
            few_enough = operation("<=" if self.top else "=", call("count"), literal(float(top)))
            prize = f"the last of the top {top}" if top > 1 else "best"
            message = f"several rows tie for {prize}. Add a preference that tells them apart."
            scope.add(Filter(scope.built(few_enough), "stop", per, message))

    def _place(self, values: Sequence[Node], scope: Scope) -> Node:
        """Each row's place by all the preferences, from 1 for the best."""
        place, size = literal(1.0), call("count")
        for item, value in zip(self.pick, values, strict=True):
            rank = call("rank", value)
            own = operation("-", size, rank) if item.highest else operation("-", rank, literal(1.0))
            # Every place by the earlier preferences outweighs any by this one. Empty comes last.
            earlier = operation("*", place, operation("+", size, literal(1.0)))
            place = scope.built(call("rank", operation("+", earlier, call("coalesce", own, size))))
        return place

    def sentence(self) -> str:
        order = ", then ".join(
            f"the highest `{item.highest}`" if item.highest else f"the lowest `{item.lowest}`"
            for item in self.pick
        )
        rows = f"`{self.top}` rows" if self.top else "rows" if self.ties == "keep" else "row"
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


class KeepTop(Filter):
    """Keeps the rows whose place, by the preferences `judged`, is among the top ones."""

    def __init__(self, condition: Node, per: Sequence[str], judged: list[Node], top: int) -> None:
        super().__init__(condition, "drop", per)
        self.judged, self.top = judged, top

    def why_dropped(self, trace: OpTrace, row: int) -> str:
        return f"{self._standing(trace, row)}, outside the top {self.top}"

    def verdict(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> list[str]:
        if row.after is None:
            return super().verdict(trace, row, explainer)
        return [f"kept: {self._standing(trace, row.before)}, within the top {self.top}"]

    def _standing(self, trace: OpTrace, row: int) -> str:
        by = ", then ".join(map(trace.values(row).annotated, self.judged))
        return f"place {trace.before[_PLACE][row]:.0f} by {by}"


def _ranked(text: Node) -> Node:
    """A text's place in its list, which is how it sorts everywhere else."""
    arms = (
        (operation("=", text, literal(label)), literal(float(place)))
        for place, label in enumerate(text.type.labels)
    )
    return operation("case", *(part for arm in arms for part in arm))

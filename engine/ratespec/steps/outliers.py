"""drop_outliers: drop rows far from their group's centre."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from ratespec.expr.node import Node, call, literal, named, operation
from ratespec.expr.render import render
from ratespec.expr.row_values import cell_text
from ratespec.steps.base import OpTrace
from ratespec.steps.derive import Derive
from ratespec.steps.filter import Filter
from ratespec.steps.phrases import within
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Names
from ratespec.tables.types import NUMBER

# Hidden columns that show, in the trail, what each row was judged by.
CENTRE, SD, COUNT = "_centre", "_sd", "_count"


class OutlierStep(Step):
    """Drop, in one pass, rows too many sample SDs from their group's centre.

    A row exactly on the limit stays, and so does a group of one.
    """

    verb = "drop_outliers"
    drop_outliers: Expression = Field(description="The number to judge.")
    per: Names = Field([], description="The columns that make a group within a day.")
    centre: Literal["mean", "median"] = Field("mean", description="What distance is taken from.")
    weight: Expression | None = Field(None, description="Weights for the mean; not for the SD.")
    times: Expression | None = Field(
        None, description="How many equal values a row stands for, in the SD, count and plain mean."
    )
    beyond_sd: Expression = Field(description="The limit, in standard deviations.")
    min_count: Expression | None = Field(None, description="Smaller groups are left alone.")
    min_sd: Expression | None = Field(None, description="Groups with a smaller SD are left alone.")

    def bind(self, scope: Scope) -> None:
        def number(formula: str | None, default: float) -> Node:
            return (
                scope.built(literal(default))
                if formula is None
                else scope.expression(formula, "number")
            )

        if self.centre == "median" and (self.weight or self.times):
            scope.report("a median takes no 'weight' or 'times'", remedy="Use centre: mean.")
        per, value, times = (
            scope.known(self.per),
            number(self.drop_outliers, 0),
            number(self.times, 1),
        )
        weight = number(self.weight, 1) if self.weight else times
        measures = {
            CENTRE: call("median", value)
            if self.centre == "median"
            else call("mean", value, weight),
            SD: call("sd", value, times),
            COUNT: call("sum", call("if", operation("not", operation("is null", value)), times)),
        }
        Measures({name: scope.built(tree) for name, tree in measures.items()}, per).add_to(scope)
        limit = number(self.beyond_sd, 0)
        distance = call("abs", operation("-", value, named(CENTRE)))
        stays = operation("<=", distance, operation("*", limit, named(SD)))
        for measure, least in ((SD, self.min_sd), (COUNT, self.min_count)):
            if least is not None:
                stays = operation("or", operation("<", named(measure), number(least, 0)), stays)
        condition = scope.built(call("coalesce", stays, literal(True)))
        scope.add(DropOutliers(condition, value, limit, self.centre))

    def sentence(self) -> str:
        centre = f"mean weighted by `{self.weight}`" if self.weight else self.centre
        limits = [
            f"there are at least `{self.min_count}` values" if self.min_count else "",
            f"the SD is at least `{self.min_sd}`" if self.min_sd else "",
        ]
        when = " and ".join(filter(None, limits))
        return (
            f"Drop rows whose `{self.drop_outliers}` is over `{self.beyond_sd}` SD from the "
            f"{centre}{within(self.per)}{f', if {when}' if when else ''}."
        ) + (f" Each row counts as `{self.times}` values." if self.times else "")


class Measures(Derive):
    """Each group's centre, SD and count."""

    def headings(self, needed: set[str]) -> dict[str, str]:
        return {name: name.removeprefix("_") for name in needed}


class DropOutliers(Filter):
    """Drops the rows whose `judged` value is over `limit` SDs from the centre."""

    def __init__(self, condition: Node, judged: Node, limit: Node, centre: str) -> None:
        super().__init__(condition, "drop")
        self.judged, self.limit, self.centre = judged, limit, centre

    def why_dropped(self, trace: OpTrace, row: int) -> str:
        values = trace.values(row)
        centre, sd = (cell_text(trace.before[name][row], NUMBER) for name in (CENTRE, SD))
        limit = values.text(self.limit) or render(self.limit)
        return (
            f"{values.annotated(self.judged)} is over {limit} SD "
            f"of {sd} from the {self.centre}, {centre}"
        )

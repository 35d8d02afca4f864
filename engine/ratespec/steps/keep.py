"""keep: drop the rows that fail a rule."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import Field

from ratespec.expr.conditions import fixed_value, never_true
from ratespec.expr.row_values import with_parameters
from ratespec.steps.base import OpTrace
from ratespec.steps.explaining import (
    Explainer,
    RowStep,
)
from ratespec.steps.filter import CHECK_THE_CONDITION, Filter, Otherwise, check_message
from ratespec.steps.phrases import within
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Names, Words


class KeepStep(Step):
    """Keep the rows for which a condition is true. The others go to the trail."""

    verb = "keep"
    keep: Expression = Field(description="The condition. Where it is empty the row is dropped.")
    per: Names = Field([], description="The group, within a day, that `sum` and the like see.")
    message: Words = Field(
        "", description="Warn of each dropped row in these words. `{column}` shows its value."
    )

    def bind(self, scope: Scope) -> None:
        condition = scope.expression(self.keep, "boolean", groups=True)
        if never_true(condition):
            scope.slip("this is never true, so it drops every row", self.keep, CHECK_THE_CONDITION)
        elif fixed_value(condition) == 1:
            scope.slip("this is always true, so it drops no row", self.keep, CHECK_THE_CONDITION)
        check_message(scope, self.message)
        otherwise: Otherwise = "drop_and_warn" if self.message else "drop"
        scope.add(Keep(condition, otherwise, scope.known(self.per), self.message))

    def sentence(self) -> str:
        return f"Keep rows where `{self.keep}`{within(self.per)}."


class Keep(Filter):
    """The owner wrote its condition, so explanations show that for kept rows too."""

    def verdict(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> list[str]:
        if row.after is None:
            return super().verdict(trace, row, explainer)
        held = trace.values(row.before).verdict(self.condition, "{}")
        return [f"kept: {held}", *self.other_rows(trace, row, explainer)]

    def rule(self, trace: OpTrace, rows: Sequence[RowStep], explainer: Explainer) -> list[str]:
        return [f"keep if {with_parameters(self.condition)}"]

"""keep: drop the rows that fail a rule."""

from __future__ import annotations

from pydantic import Field

from ratespec.steps.base import Step, within
from ratespec.steps.filter import Filter, Otherwise, check_message
from ratespec.steps.scope import Scope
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
        check_message(scope, self.message)
        otherwise: Otherwise = "drop_and_warn" if self.message else "drop"
        scope.add(Filter(condition, otherwise, scope.known(self.per), self.message))

    def sentence(self) -> str:
        return f"Keep rows where `{self.keep}`{within(self.per)}."

"""require: stop the run, or warn, when a row breaks a condition."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from ratespec.expr.conditions import fixed_value, never_true
from ratespec.expr.node import call, literal
from ratespec.steps.filter import CHECK_THE_CONDITION, Filter, check_message
from ratespec.steps.phrases import within
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression, Names, Words


class RequireStep(Step):
    """Object to each row for which a condition is false."""

    verb = "require"
    require: Expression = Field(description="The condition. Where it is empty the row passes.")
    message: Words = Field(description="The cause and remedy. `{column}` shows the row's value.")
    otherwise: Literal["stop", "warn", "bad_row"] = Field(
        "stop",
        description="What a false one leads to. A `bad_row` cannot be true: it is set aside from a "
        "publisher's download, and stops the run in your own file unless bad rows are skipped.",
    )
    per: Names = Field([], description="The group, within a day, that `sum` and the like see.")

    def bind(self, scope: Scope) -> None:
        condition = scope.expression(self.require, "boolean", groups=True)
        if fixed_value(condition) == 1:
            scope.slip(
                "this is always true, so it never objects", self.require, CHECK_THE_CONDITION
            )
        elif never_true(condition):
            cause = "this is never true, so it objects to every row"
            scope.slip(cause, self.require, CHECK_THE_CONDITION)
        check_message(scope, self.message)
        per = scope.known(self.per)
        if self.otherwise == "bad_row":
            unless_false = scope.built(call("coalesce", condition, literal(True)))
            scope.add(Filter(unless_false, "drop_as_bad", per, self.message))
        else:
            scope.add(Filter(condition, self.otherwise, per, self.message))

    def sentence(self) -> str:
        verb = "A row is bad" if self.otherwise == "bad_row" else self.otherwise.capitalize()
        return f"{verb} unless `{self.require}`{within(self.per)}."

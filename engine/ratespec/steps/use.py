"""use: run a routine's steps."""

from __future__ import annotations

from pydantic import Field

from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Name

MAX_STEPS = 300  # in one table, with its routines written out


class UseStep(Step):
    """Run the steps of a routine here, so that several tables share one rule."""

    verb = "use"
    use: Name = Field(description="The routine's name.")

    def bind(self, scope: Scope) -> None:
        steps = scope.catalogue.routine_named(self.use)
        scope.note_use("routines", self.use)
        if self.use in scope.routines:
            scope.report(f"the routine '{self.use}' uses itself", self.use, "Break the cycle.")
        elif len(scope.steps) > MAX_STEPS:
            scope.report(f"the table has over {MAX_STEPS} steps", scope.table, "Split it.")
        elif steps is not None:
            scope.routines.append(self.use)
            scope.bind_steps(steps, f"{scope.step}.")
            scope.routines.pop()
            return
        scope.lose_track()

    def sentence(self) -> str:
        return f"Follow the routine `{self.use}`."

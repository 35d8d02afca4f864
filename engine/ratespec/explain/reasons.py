"""Why a row was dropped, and why a level passed, in words with the values."""

from __future__ import annotations

from ratespec.explain.arithmetic import RowValues, cell_text
from ratespec.expr.node import Node
from ratespec.expr.render import render
from ratespec.steps.base import Step
from ratespec.steps.bucket import BucketStep
from ratespec.steps.filter import Filter, fill_message
from ratespec.steps.outliers import CENTRE, SD, OutlierStep
from ratespec.steps.pick import PickStep
from ratespec.steps.trace import LevelTrace
from ratespec.tables.types import NUMBER


def why_dropped(step: Step, op: Filter, values: RowValues) -> str:
    if op.message:
        return fill_message(op.message, values.frame, op.before, values.row)
    if isinstance(step, OutlierStep):
        test = next(node for node in op.condition.walk() if node.op == "<=")
        judged, limit = test.args[0].args[0].args[0], test.args[1].args[0]
        centre, sd = (cell_text(values.frame[name][values.row], NUMBER) for name in (CENTRE, SD))
        return (
            f"{values.annotated(judged)} is over {values.text(limit) or render(limit)} SD "
            f"of {sd} from the {step.centre}, {centre}"
        )
    if isinstance(step, BucketStep):
        name = str(step.bucket)
        known = name in values.frame
        value = f" [{cell_text(values.frame[name][values.row], NUMBER)}]" if known else ""
        return f"{name}{value} is in none of {step.into}"
    if isinstance(step, PickStep):
        own, best = op.condition.args[0].args
        which = "highest" if best.name == "max" else "lowest"
        winner = f", {text}" if (text := values.text(best)) else ""
        if own.op == "case" and not own.end:
            own, winner = own.args[0].args[0], ""  # not as written: a text ranked by its list
        return f"{values.annotated(own)} is not the {which}{winner}"
    return unmet(op.condition, values)


def unmet(condition: Node, values: RowValues) -> str:
    return "; ".join(values.verdict(test, "needs {}") for test in values.failing(condition))


def level_workings(trial: LevelTrace, row: int) -> list[str]:
    """The level's test, if it has one, and then its arithmetic or why it has none."""
    level, values = trial.level, RowValues(trial.frame, trial.workings, row)
    if level.when and not trial.allowed[row]:
        return [unmet(level.when.node, values)]
    lines = [values.verdict(level.when.node, "{} holds")] if level.when else []
    if trial.worn_out[row]:
        return [*lines, f"it gave the value on the last {level.at_most_days} days, the most it may"]
    return [*lines, _arithmetic(level.value.node, values)]


def _arithmetic(node: Node, values: RowValues) -> str:
    return f"the value is {values.text(node)}" if node.op == "literal" else values.equation(node)

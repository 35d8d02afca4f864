"""fit_curve: a smooth zero curve through each day's bonds and bills."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
from pydantic import Field

from ratespec.expr.context import Context
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.function import RowError
from ratespec.expr.node import Node
from ratespec.expr.row_values import with_parameters
from ratespec.finance.arrays import FinanceError
from ratespec.finance.calendar import Calendar
from ratespec.finance.convention import Convention
from ratespec.finance.curve import SplineAxis
from ratespec.finance.fitting import CurveInputs
from ratespec.finance.spline import Smoothing, fit_spline
from ratespec.finance.svensson import fit_svensson
from ratespec.steps.base import Environment, Op, OpTrace
from ratespec.steps.explaining import Explainer, RowStep, Working
from ratespec.steps.matching import day_of, on_day
from ratespec.steps.phrases import listing
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.types import CURVE, NUMBER, RATE, Array

_NEW = {"curve": CURVE, "fitted_yield": RATE}
_SPLINE_NEEDS = ("smoothing", "min_knot_gap_years")
_YEARS = "years"


class FitCurveStep(Step):
    """Fit a curve of zero rates to each day's rows, and add `curve` and `fitted_yield`.

    It minimises the squares of price errors scaled by duration, which are close to yield errors in
    percent. A spline adds a penalty: the squared curvature of forward rates, integrated over tenor.
    With too few inputs both columns are empty. A fit that does not converge stops the run.
    """

    verb = "fit_curve"
    fit_curve: Expression = Field(description="Each input's yield. A row without one is left out.")
    coupon: Expression = Field(description="Its coupon; empty for a bill, whose yield is simple.")
    settlement: Expression = Field(description="The settlement date, the same for a day's rows.")
    maturity: Expression = Field(description="Its maturity date.")
    convention: Expression = Field(description="The name of the bonds' convention.")
    model: Literal["spline", "svensson"] = Field(
        "spline",
        description="A natural cubic `spline`, flat beyond the inputs, or `svensson` "
        "(Nelson-Siegel-Svensson), which needs six maturities and follows its formula beyond them.",
    )
    weight: Expression | None = Field(
        None, description="Multiplies an input's squared error; above 0, and 1 if not given."
    )
    pass_through: Expression | None = Field(
        None, description="Where this holds, a spline reprices the input exactly, at its own knot."
    )
    smoothing: Expression | None = Field(
        None,
        description="The weight of the penalty, which a spline needs. "
        "It may vary with the tenor, written `years`.",
    )
    min_knot_gap_years: Expression | None = Field(
        None, description="Knots sit at inputs at least this far apart. A spline needs it."
    )
    axis: SplineAxis = Field(
        "sqrt_tenor",
        description="Whether a spline, and the curvature in its penalty, run along `sqrt_tenor` "
        "(the square root of tenor) or `tenor`.",
    )
    min_inputs: Expression = Field(description="The fewest inputs that make a curve; 3 or more.")
    max_iterations: Expression | None = Field(None, description="When to give up; 50 if not given.")

    def bind(self, scope: Scope) -> None:
        terms = [
            scope.expression(self.fit_curve, "number"),
            scope.expression(self.coupon, "number"),
            scope.expression(self.settlement, "date"),
            scope.expression(self.maturity, "date"),
        ]
        emphasis = {}
        if self.weight:
            emphasis["weight"] = scope.expression(self.weight, "number", groups=True)
        if self.pass_through:
            emphasis["pass_through"] = scope.expression(self.pass_through, "boolean", groups=True)
        convention = scope.constant(self.convention, "convention")
        smoothing, settings = self._bind_model(scope)
        if self.max_iterations:
            settings["max_iterations"] = scope.whole_number(self.max_iterations, 0, 1000)
        for name in _NEW:
            scope.check_new_name(name)
        min_inputs = scope.whole_number(self.min_inputs, 3)
        scope.add(FitCurve(terms, emphasis, convention, smoothing, settings, min_inputs), _NEW)

    def _bind_model(self, scope: Scope) -> tuple[Node | None, dict[str, Any]]:
        """A spline's smoothing and other settings. Svensson has none, but any given are checked."""
        smoothing = gap = None
        if self.smoothing:
            tenor = {} if _YEARS in scope.catalogue.parameters else {_YEARS: NUMBER}
            smoothing = scope.expression(self.smoothing, "number", columns=tenor)
            if self.smoothing.strip().lower() == "null":
                scope.report("this cannot be empty", self.smoothing)
        if self.min_knot_gap_years:
            gap = scope.constant(self.min_knot_gap_years, "number")
        if self.model == "svensson":
            if self.pass_through:
                cause = "a Svensson curve has too few parameters to pass through chosen inputs"
                remedy = "Remove 'pass_through' and give them a large 'weight', or use a spline."
                scope.report(cause, self.pass_through, remedy)
            return None, {}
        for key in _SPLINE_NEEDS:
            if getattr(self, key) is None:
                scope.report(f"'{key}' is missing", None, f"Add '{key}:' with its value.")
        return smoothing, {"min_knot_gap_years": gap, "axis": self.axis}

    def sentence(self) -> str:
        is_spline = self.model == "spline"
        text = (
            f"With at least `{self.min_inputs}` inputs, fit a "
            f"{'cubic spline' if is_spline else 'Nelson-Siegel-Svensson curve'} of zero rates to "
            f"`{self.fit_curve}` under the convention `{self.convention}`"
        )
        if is_spline:
            text += (
                f", with smoothing `{self.smoothing}` "
                f"and knots at least `{self.min_knot_gap_years}` years apart"
            )
        sentences = [text]
        if is_spline and self.axis == "tenor":
            sentences.append("The spline runs along tenor, not its square root")
        if self.weight:
            sentences.append(f"Each input's squared error has the weight `{self.weight}`")
        if self.pass_through:
            sentences.append(f"The curve reprices an input exactly where `{self.pass_through}`")
        unused = [key for key in (*_SPLINE_NEEDS, "axis") if key in self.model_fields_set]
        if unused and not is_spline:
            sentences.append(f"This model does not use {listing(unused).replace('`', '')}")
        return ". ".join(sentences) + "."


class FitCurve(Op):
    """Fits each day's curve: a spline if it has a `smoothing`, and otherwise Svensson's."""

    only_adds_columns = True

    def __init__(
        self,
        terms: list[Node],
        emphasis: dict[str, Node],
        convention: Convention,
        smoothing: Node | None,
        settings: dict[str, Any],
        min_inputs: int,
    ) -> None:
        super().__init__([*terms, *emphasis.values()])
        self.terms = [Evaluator(node) for node in terms]
        self.emphasis = {key: Evaluator(node) for key, node in emphasis.items()}
        self.smoothing = Evaluator(smoothing) if smoothing else None
        self.convention, self.settings, self.min_inputs = convention, settings, min_inputs

    def apply(self, frame: Frame, env: Environment) -> Frame:
        context = env.context(frame)
        terms = [term(context) for term in self.terms]
        yields, coupon, settlement, maturity = terms
        usable = ~np.isnan(yields + settlement + maturity)
        emphasis = {key: value.for_rows(context, usable) for key, value in self.emphasis.items()}
        curves, fitted = blank(frame.size), blank(frame.size)
        days = context.groups.ids
        for day in np.split(days.argsort(kind="stable"), np.bincount(days).cumsum()[:-1]):
            rows = day[usable[day]]
            if len(rows) >= self.min_inputs:
                given = yields[rows], coupon[rows], settlement[rows], maturity[rows]
                more = {key: cells[rows] for key, cells in emphasis.items()}
                try:
                    inputs = CurveInputs(*given, self.convention, **more)
                    if self.smoothing:
                        smoothing = _smoothing(self.smoothing, context.calendar)
                        fit = fit_spline(inputs, smoothing=smoothing, **self.settings)
                    else:
                        fit = fit_svensson(inputs, **self.settings)
                except FinanceError as error:
                    raise RowError(str(error), int(rows[error.index or 0])) from None
                curves[day], fitted[rows] = encode(fit.curve.to_text()), fit.fitted_yields
        return frame.with_columns({"curve": curves, "fitted_yield": fitted})

    def working(self, trace: OpTrace, row: RowStep, explainer: Explainer) -> Working:
        lines = super().working(trace, row, explainer).lines
        return Working(lines and lines + self._settings_used(trace, row.before, explainer))

    def rule(self, trace: OpTrace, rows: Sequence[RowStep], explainer: Explainer) -> list[str]:
        lines = super().rule(trace, rows, explainer)
        return lines and lines + self._settings_used(trace, rows[0].before, explainer)

    def _settings_used(self, trace: OpTrace, row: int, explainer: Explainer) -> list[str]:
        """The values behind the sentence's formulas, and the inputs passed through on that day."""
        lines = [
            f"{key} = {with_parameters(value.node)}"
            for key, value in {"smoothing": self.smoothing, **self.emphasis}.items()
            if value and not value.node.is_constant
            if any(part.op == "parameter" for part in value.node.walk())
        ]
        if condition := self.emphasis.get("pass_through"):
            today = on_day(trace.before, day_of(trace.before, row))
            exact = [
                explainer.label(other)
                for other in np.flatnonzero(today & ~np.isnan(trace.after["fitted_yield"])).tolist()
                if trace.values(other).cell(condition.node) == 1
            ]
            lines.append(f"It passes through {'; '.join(exact) or 'no input on this day'}.")
        return lines


def _smoothing(formula: Evaluator, calendar: Calendar) -> Smoothing:
    at_tenors = partial(_at_tenors, formula, calendar)
    return at_tenors if formula.reads else float(at_tenors(np.zeros(1))[0])


def _at_tenors(formula: Evaluator, calendar: Calendar, years: Array) -> Array:
    try:
        return formula(Context(Frame({_YEARS: years}, len(years)), calendar))
    except RowError as error:
        where = f" at {years[error.row]:.2f} years" if formula.reads else ""
        raise FinanceError(f"smoothing has no value{where}: {error.cause}") from None

"""fit_curve: a smooth zero curve through each day's bonds and bills."""

from __future__ import annotations

from typing import Any

import numpy as np
from pydantic import Field

from ratespec.expr.evaluate import Evaluator
from ratespec.expr.function import RowError
from ratespec.expr.node import Node
from ratespec.finance.arrays import FinanceError
from ratespec.finance.spline import fit_curve
from ratespec.steps.base import Environment, Op
from ratespec.steps.scope import Scope, Step
from ratespec.syntax.fields import Expression
from ratespec.tables.cells import encode
from ratespec.tables.frame import Frame, blank
from ratespec.tables.types import CURVE, NUMBER

_NEW = {"curve": CURVE, "fitted_yield": NUMBER}


class FitCurveStep(Step):
    """Fit a cubic spline of zero rates to each day's rows, and add `curve` and `fitted_yield`.

    It minimises price errors scaled by duration, plus a penalty on the forward curve's curvature.
    With too few inputs both columns are empty. A fit that does not converge stops the run.
    """

    verb = "fit_curve"
    fit_curve: Expression = Field(description="Each input's yield. A row without one is left out.")
    coupon: Expression = Field(description="Its coupon; empty for a bill, whose yield is simple.")
    settlement: Expression = Field(description="The settlement date, the same for a day's rows.")
    maturity: Expression = Field(description="Its maturity date.")
    convention: Expression = Field(description="The name of the bonds' convention.")
    smoothing: Expression = Field(description="The weight of the penalty.")
    min_knot_gap_years: Expression = Field(
        description="Knots sit at inputs at least this far apart."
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
        settings = {
            "convention": scope.constant(self.convention, "convention"),
            "smoothing": scope.constant(self.smoothing, "number"),
            "min_knot_gap_years": scope.constant(self.min_knot_gap_years, "number"),
        }
        if self.max_iterations:
            settings["max_iterations"] = scope.whole_number(self.max_iterations, 0, 1000)
        for name in _NEW:
            scope.check_new_name(name)
        scope.add(FitCurve(terms, settings, scope.whole_number(self.min_inputs, 3)), _NEW)

    def sentence(self) -> str:
        return (
            f"With at least `{self.min_inputs}` inputs, fit a cubic spline of zero rates to "
            f"`{self.fit_curve}` under the convention `{self.convention}`, with smoothing "
            f"`{self.smoothing}` and knots at least `{self.min_knot_gap_years}` years apart."
        )


class FitCurve(Op):
    """Fits each day's curve."""

    only_adds_columns = True

    def __init__(self, terms: list[Node], settings: dict[str, Any], min_inputs: int) -> None:
        super().__init__(terms)
        self.terms = [Evaluator(node) for node in terms]
        self.settings, self.min_inputs = settings, min_inputs

    def apply(self, frame: Frame, env: Environment) -> Frame:
        context = env.context(frame)
        terms = [term(context) for term in self.terms]
        yields, coupon, settlement, maturity = terms
        usable = ~np.isnan(yields + settlement + maturity)
        curves, fitted = blank(frame.size), blank(frame.size)
        days = context.groups.ids
        for day in np.split(days.argsort(kind="stable"), np.bincount(days).cumsum()[:-1]):
            rows = day[usable[day]]
            if len(rows) >= self.min_inputs:
                try:
                    dates = settlement[rows], maturity[rows]
                    fit = fit_curve(yields[rows], coupon[rows], *dates, **self.settings)
                except FinanceError as error:
                    raise RowError(str(error), int(rows[error.index or 0])) from None
                curves[day], fitted[rows] = encode(fit.curve.to_text()), fit.fitted_yields
        return frame.with_columns({"curve": curves, "fitted_yield": fitted})

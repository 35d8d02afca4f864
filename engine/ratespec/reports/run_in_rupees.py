"""The opening of a run's report when its main output is in rupees, as a book's is."""

from __future__ import annotations

import numpy as np

from ratespec.measures.total_rows import total_rows
from ratespec.plan.model import OutputPlan
from ratespec.render.document import Figure, LineChart, series_by
from ratespec.render.labels import name_label, row_label
from ratespec.reports.output_grids import last_day
from ratespec.tables.cells import show
from ratespec.tables.money import CRORE, rupees_text
from ratespec.tables.table import Table


def total_figures(table: Table, output: OutputPlan) -> list[Figure]:
    """Each number in the last day's total row, the value first; none if there is no such row."""
    if not (output.model.total_row and len(table)):
        return []
    total = last_day(table, output.clock)
    total = total.where(total_rows(total, output))
    if len(total) != 1:
        return []
    row, day = total.rows()[0], row_label(total, [output.clock], 0)
    names = [n for n in output.schema if n in row and total.schema[n].kind == "number"]
    return [
        Figure(name_label(name), _number_text(row[name], name in output.money), f"on {day}")
        for name in sorted(names, key=lambda name: name != output.value)
    ]


def total_finding(figures: list[Figure]) -> str:
    """The total row in a sentence."""
    value, *others = figures
    rest = "; ".join(f"{figure.label.lower()} {figure.value}" for figure in others)
    sentence = f"{value.note.capitalize()} the total {value.label.lower()} is {value.value}"
    return f"{sentence} ({rest})." if rest else f"{sentence}."


def history_in_crore(table: Table, output: OutputPlan) -> LineChart:
    crore = table.frame.with_columns({output.value: table.frame[output.value] / CRORE})
    series = series_by(Table(table.schema, crore, [table]), output.clock, output.value, output.keys)
    label = name_label(output.value)
    return LineChart(f"{label} over time", series, f"{label} (Rs crore)")


def _number_text(number: float | None, is_money: bool) -> str:
    if number is None or np.isnan(number):
        return "unavailable"
    return rupees_text(number) if is_money else show(number)

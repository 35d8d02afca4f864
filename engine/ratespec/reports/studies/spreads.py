"""The report of a benchmark's spread over, and regression on, its upstream benchmark."""

from __future__ import annotations

import math

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import label
from ratespec.render.document import LineChart, Section, Series, TableBlock
from ratespec.reports.studies.blocks import Description, correlation_blocks
from ratespec.studies.spreads import SpreadFindings
from ratespec.tables.numbers import rounded_text


def describe(found: SpreadFindings, subject: Subject) -> Description:
    table, by, upstream = found.table, found.by, found.upstream
    narrow, wide = (end(found.rows, key=lambda row: row["spread_bp"]) for end in (min, max))
    finding = f"The mean spread over {upstream.label} is {rounded_text(narrow['spread_bp'], 1)} bp"
    if wide is not narrow:
        finding += f" at its narrowest ({label(narrow, by)})"
        finding += f" and {rounded_text(wide['spread_bp'], 1)} bp at its widest ({label(wide, by)})"
    if fits := [row["r_squared"] for row in found.rows if not math.isnan(row["r_squared"])]:
        span = " to ".join(dict.fromkeys(rounded_text(fit, 2) for fit in (min(fits), max(fits))))
        finding += f". The regression's R² is {span}"
    lines = [Series(*line) for line in found.spreads]
    chart = LineChart(f"Spread over {upstream.label}", lines, "Spread (bp)")
    split = table.columns.index("alpha")
    sections = [
        Section("Spreads", [TableBlock(table.select(table.columns[:split])), chart]),
        Section("Regression", [TableBlock(table.select([*by, "n", *table.columns[split:]]))]),
    ]
    if found.correlations:
        sections.append(Section("Correlations", correlation_blocks(found.correlations)))
    ours, theirs = (f"the level `{level}`" if level else "any level" for level in found.levels)
    return Description(
        f"{finding}.",
        sections,
        f"A day counts when `{subject.output.value}` comes from {ours}, and "
        f"`{upstream.output.value}` in `{upstream.label}.{upstream.output.name}` from {theirs}. "
        "The regression is value = alpha + beta × upstream value, by least squares, and "
        "needs three days. Its t-tests are against zero, and take no account of one day's rate "
        "following the last.",
    )

"""The report of a benchmark's traded values against all its values."""

from __future__ import annotations

import math

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import label
from ratespec.render.document import BarChart, Section, TableBlock
from ratespec.reports.studies.blocks import MOST_CHARTED, Description, period_blocks
from ratespec.studies.study import Findings
from ratespec.tables.numbers import rounded_text


def describe(found: Findings, subject: Subject) -> Description:
    by, title = found.by, "Final mean less traded mean"
    charted = [row for row in found.whole_period if not math.isnan(row["deviation_bp"])]
    widest = sorted(charted, key=lambda row: -abs(row["deviation_bp"]))
    if len(charted) > MOST_CHARTED:
        charted, title = widest[:MOST_CHARTED], f"{title}, the {MOST_CHARTED} widest"
    names, bars = [label(r, by) for r in charted], [r["deviation_bp"] for r in charted]
    chart = BarChart(title, names, {"deviation": bars}, f"Deviation ({subject.unit})", decimals=2)
    worst = widest[0]
    where = f" at its widest ({label(worst, by)})" if by else ""
    descriptive = TableBlock(found.tables["descriptive"], in_terminal=False)
    return Description(
        "The mean of all values less the mean of traded ones is "
        f"{rounded_text(worst['deviation_bp'], 2, signed=True)} {subject.unit}{where}, with "
        f"{worst['traded_days']:,} of {worst['final_days']:,} days traded.",
        [
            Section("Traded against final", [chart, *period_blocks(found.table, found.period)]),
            Section("Descriptive statistics", [descriptive]),
        ],
        f"Traded values are those of the level `{subject.traded}`; final values are those of any "
        "level. The two means cover different days, so a trend in rates shows here too. The "
        "`fallbacks` study measures a fallback's error on the same day.",
    )

"""Whether the fallbacks shift a benchmark: its traded values against all its values."""

from __future__ import annotations

import math

import numpy as np

from ratespec.errors import Argument
from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, Row, groups, label, periods
from ratespec.render.document import BarChart, Section, TableBlock
from ratespec.studies.statistics import Sample, describe
from ratespec.studies.study import MOST_CHARTED, Findings, Study, period_blocks, types_of


def study(study: Study) -> Findings:
    subject, value = study.subject, study.subject.output.value
    level = subject.traded
    rows, _ = study.run()
    rows, by = rows.where(~np.isnan(rows.frame[value])), study.by(rows)
    figures: list[Row] = []
    described: list[Row] = []
    for names, group in groups(rows, by):
        for period, part in periods(group, subject.output.clock):
            final = Sample.of(part.frame[value])
            traded = Sample.of(part.frame[value][subject.is_traded(part)])
            figures.append(
                names
                | {PERIOD: period}
                | {"traded_days": traded.n, "traded_mean": traded.mean, "traded_sd": traded.sd}
                | {"final_days": final.n, "final_mean": final.mean, "final_sd": final.sd}
                | {"deviation_bp": (final.mean - traded.mean) * subject.scale}
            )
        samples = {"traded": group.where(subject.is_traded(group)), "final": group}
        described += [
            names | {"values": name} | describe(sample.frame[value])
            for name, sample in samples.items()
            if len(sample)
        ]
    whole = [r for r in figures if r[PERIOD] == WHOLE_PERIOD and not math.isnan(r["deviation_bp"])]
    if not whole:
        remedy = (
            f"Check the data, or name another level with {Argument('role', 'LEVEL', 'traded')}."
        )
        raise subject.misfit(f"the level '{level}' gave no value", remedy)
    widest = sorted(whole, key=lambda row: -abs(row["deviation_bp"]))
    charted = whole if len(whole) <= MOST_CHARTED else widest[:MOST_CHARTED]
    chart = BarChart(
        "Final mean less traded mean" + f", the {MOST_CHARTED} widest" * (charted is not whole),
        [label(row, by) for row in charted],
        {"deviation": [row["deviation_bp"] for row in charted]},
        f"Deviation ({subject.unit})",
        decimals=2,
    )
    known, worst = types_of(rows, by), widest[0]
    table, descriptions = study.table(figures, known), study.table(described, known)
    return Findings(
        table,
        f"The mean of all values less the mean of traded ones is {worst['deviation_bp']:+.2f} "
        f"{subject.unit}{f' at its widest ({label(worst, by)})' * bool(by)}, with "
        f"{worst['traded_days']:,} of {worst['final_days']:,} days traded.",
        [
            Section("Traded against final", [chart, *period_blocks(table)]),
            Section("Descriptive statistics", [TableBlock(descriptions, in_terminal=False)]),
        ],
        f"Traded values are those of the level `{level}`; final values are those of any level. The "
        "two means cover different days, so a trend in rates shows here too. The `fallbacks` study "
        "measures a fallback's error on the same day.",
        {"descriptive": descriptions},
    )

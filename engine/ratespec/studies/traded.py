"""Whether the fallbacks shift a benchmark: its traded values against all its values."""

from __future__ import annotations

import math

import numpy as np

from ratespec.measures.tabulate import PERIOD, Row, groups, periods
from ratespec.studies.statistics import Sample, describe
from ratespec.studies.study import Findings, Study, types_of


def measure(study: Study) -> Findings:
    subject, value = study.subject, study.subject.output.value
    subject.require_levels()
    (rows, _), length = study.run(), study.period or "year"
    rows, by = rows.where(~np.isnan(rows.frame[value])), study.by(rows)
    figures: list[Row] = []
    described: list[Row] = []
    for names, group in groups(rows, by):
        for period, subset in periods(group, subject.output.clock, length):
            final = Sample.of(subset.frame[value])
            traded = Sample.of(subset.frame[value][subject.is_traded(subset)])
            figures.append(
                names
                | {PERIOD: period}
                | {"traded_days": traded.n, "traded_mean": traded.mean, "traded_sd": traded.sd}
                | {"final_days": final.n, "final_mean": final.mean, "final_sd": final.sd}
                | {"deviation_bp": (final.mean - traded.mean) * subject.output.bp_per_unit}
            )
        samples = {"traded": group.where(subject.is_traded(group)), "final": group}
        described += [
            names | {"values": name} | describe(sample.frame[value])
            for name, sample in samples.items()
            if len(sample)
        ]
    if all(math.isnan(row["deviation_bp"]) for row in figures):
        raise subject.no_traded_value()
    known = types_of(rows, by)
    table, descriptions = study.table(figures, known), study.table(described, known)
    more = {"descriptive": descriptions}
    return Findings(table=table, rows=figures, by=by, tables=more, period=length)

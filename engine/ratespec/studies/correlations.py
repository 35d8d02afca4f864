"""How closely the keys of an output, such as a curve's tenors, move together."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ratespec.errors import Argument
from ratespec.measures.tabulate import Row, groups, label
from ratespec.studies.statistics import MOST_SERIES, correlation
from ratespec.studies.study import Findings, Study
from ratespec.tables.days import distinct_days
from ratespec.tables.table import Table
from ratespec.tables.types import Array


@dataclass(frozen=True, kw_only=True)
class CorrelationFindings(Findings):
    keys: list[str]


def measure(study: Study) -> CorrelationFindings:
    subject, (rows, _) = study.subject, study.run()
    samples = {"traded": rows.where(subject.is_traded(rows))} if subject.levels else {}
    samples["final"] = rows
    dates = distinct_days(rows.frame[subject.output.clock])
    series = {name: _series(study, sample, dates) for name, sample in samples.items()}
    keys = list(series["final"])
    if not 2 <= len(keys) <= MOST_SERIES:
        why = f"it takes 2 to {MOST_SERIES} keys, and there are {len(keys):,}"
        raise subject.unsuitable(why, f"Name each with {Argument('key', 'KEY')}.")
    figures: list[Row] = [
        {"values": name, "key": one, "other": other} | _figures(by_key[one], by_key[other])
        for name, by_key in series.items()
        for one, other in combinations(by_key, 2)
    ]
    if all(math.isnan(row["correlation"]) for row in figures):
        why = "no two keys have values that vary on three days in common"
        raise subject.unsuitable(why, "Give data that covers more days.")
    return CorrelationFindings(table=study.table(figures, {}), rows=figures, by=[], keys=keys)


def _series(study: Study, rows: Table, dates: Array) -> dict[str, Array]:
    """Each key's value on each of the dates."""
    output, found = study.subject.output, {}
    for names, group in groups(rows, output.keys):
        values = found[label(names, output.keys)] = np.full(len(dates), np.nan)
        values[dates.searchsorted(group.frame[output.clock])] = group.frame[output.value]
    return found


def _figures(x: Array, y: Array) -> Row:
    x_moves, y_moves = np.diff(x), np.diff(y)
    return {
        "days": int((~np.isnan(x + y)).sum()),
        "correlation": correlation(x, y),
        "moves": int((~np.isnan(x_moves + y_moves)).sum()),
        "move_correlation": correlation(x_moves, y_moves),
    }

"""Where a benchmark sits among the day's deals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ratespec.measures.tabulate import PERIOD, Row, groups, mean, percent, periods, with_columns
from ratespec.studies.deals import Deals, find_deals
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.grouping import match_rows
from ratespec.tables.numbers import TOLERANCE
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_PERCENTILES = (10, 25, 50, 75, 90)
RATES = [f"p{percentile}" for percentile in _PERCENTILES]
SHARES = [f"{name}_volume_pct" for name in RATES]
_MEASURES = ["benchmark", "median_gap_bp", "deals_pct", "volume_pct", *RATES, "iqr_bp", *SHARES]


@dataclass(frozen=True, kw_only=True)
class PercentileFindings(Findings):
    deals: Deals
    pooled: Row  # the means over every day and key


def measure(study: Study) -> PercentileFindings:
    deals = find_deals(study, study.plan, ["amount", "rate"], keyed=True)
    daily = _daily(study, deals)
    by = study.by(daily)
    figures: list[Row] = [
        names | {PERIOD: period, "days": len(subset)} | _means(subset)
        for names, group in groups(daily, by)
        for period, subset in periods(group, "date", "month")
    ]
    table = study.table(figures, types_of(daily, by))
    return PercentileFindings(table=table, rows=figures, by=by, deals=deals, pooled=_means(daily))


def _means(days: Table) -> Row:
    return {name: mean(days.frame[f"_{name}"]) for name in _MEASURES}


def _daily(study: Study, deals: Deals) -> Table:
    """The output's rows that have deals, each with its measures as hidden columns."""
    subject, output = study.subject, study.subject.output
    place = [output.clock, *output.keys]
    rows, run = study.run(deals.table)
    dealt = run.table(deals.table)
    dealt = dealt.where(~np.isnan(dealt.frame[deals.columns["rate"]]) & (deals.counts(dealt) > 0))
    rates, counts = dealt.frame[deals.columns["rate"]], deals.counts(dealt)
    amounts, values = deals.amounts(dealt), rows.frame[output.value]
    ours, theirs = ([table.frame[name] for name in place] for table in (rows, dealt))
    matches = match_rows(ours, theirs, len(rows), len(dealt))
    usable = (matches.found > 0) & ~np.isnan(values)
    if not usable.any():
        raise subject.unsuitable(
            "no day has both deals and a value", "Check the data and the dates."
        )
    measured = []
    for row in np.flatnonzero(usable):
        own = matches.order[matches.start[row] :][: matches.found[row]]
        measured.append(
            _day(values[row], rates[own], counts[own], amounts[own], output.bp_per_unit)
        )
    columns = {f"_{n}": cells for n, cells in zip(_MEASURES, np.array(measured).T, strict=True)}
    return with_columns(rows.where(usable), **columns)


def _day(value: float, rates: Array, counts: Array, amounts: Array, scale: float) -> list[float]:
    def at_or_below(limit: float, weights: Array) -> float:
        return percent(weights[rates <= limit + TOLERANCE].sum(), weights.sum())

    each = np.repeat(rates, np.ceil(counts).astype(np.intp))
    points = np.percentile(each, _PERCENTILES, method="averaged_inverted_cdf").tolist()
    _, lower, median, upper, _ = points
    return [
        *(value, (median - value) * scale, at_or_below(value, counts), at_or_below(value, amounts)),
        *points,
        (upper - lower) * scale,
        *(at_or_below(point, amounts) for point in points),
    ]

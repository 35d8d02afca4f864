"""Where a benchmark sits among the day's deals."""

from __future__ import annotations

import numpy as np

from ratespec.measures.tabulate import (
    PERIOD,
    WHOLE_PERIOD,
    Row,
    groups,
    having,
    label,
    mean,
    percent,
    periods,
    with_columns,
)
from ratespec.render.document import BarChart, Block, Section, TableBlock
from ratespec.studies.deals import find_deals
from ratespec.studies.study import MOST_CHARTED, Findings, Study, period_blocks, types_of
from ratespec.tables.grouping import match_rows
from ratespec.tables.numbers import TOLERANCE, round_number, rounded_text
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_PERCENTILES = (10, 25, 50, 75, 90)
_RATES = [f"p{percentile}" for percentile in _PERCENTILES]
_SHARES = [f"{name}_volume_pct" for name in _RATES]
_PLACE = ["benchmark", "median_gap_bp", "deals_pct", "volume_pct"]
_MEASURES = [*_PLACE, *_RATES, "iqr_bp", *_SHARES]


def study(study: Study) -> Findings:
    daily, words = _daily(study)
    by = study.by(daily)
    figures: list[Row] = [
        names | {PERIOD: period, "days": len(part)} | _means(part)
        for names, group in groups(daily, by)
        for period, part in periods(group, "date", "M")
    ]
    table = study.table(figures, types_of(daily, by))
    named = dict(zip(_MEASURES, table.columns[-len(_MEASURES) :], strict=True))
    place = [*by, PERIOD, "days"]
    blocks = period_blocks(table.select([*place, *map(named.__getitem__, _PLACE)]), "month")
    whole = [row for row in figures if row[PERIOD] == WHOLE_PERIOD]
    if len(whole) <= MOST_CHARTED:
        shares = {
            "deals": [row["deals_pct"] for row in whole],
            "volume": [row["volume_pct"] for row in whole],
        }
        names = [label(row, by) for row in whole]
        blocks.insert(0, BarChart("At or below the benchmark", names, shares, "Mean share (%)"))
    overall = having(table, PERIOD, WHOLE_PERIOD)
    spread: list[Block] = [
        TableBlock(overall.select([*by, *_RATES, named["iqr_bp"]]), "Rates"),
        TableBlock(overall.select([*by, *_SHARES]), "Volume at or below each"),
    ]
    pooled = _means(daily)
    return Findings(
        table,
        f"On average {rounded_text(pooled['volume_pct'], 1)}% of a day's volume and "
        f"{rounded_text(pooled['deals_pct'], 1)}% of its deals were at or below the benchmark. "
        "The median deal less the benchmark is "
        f"{round_number(pooled['median_gap_bp'], 2):+.2f} {study.subject.unit}.",
        [Section("The benchmark's place", blocks), Section("The deals' percentiles", spread)],
        f"{words} Each figure is worked out for each day and key that has both deals and a value, "
        "and then averaged. Percentiles count deals, whatever their size; one that falls between "
        "two deals is their mean. A deal at the benchmark counts as at or below it, so thin days, "
        "on which few rates differ, raise the shares.",
    )


def _means(days: Table) -> Row:
    return {name: mean(days.frame[f"_{name}"]) for name in _MEASURES}


def _daily(study: Study) -> tuple[Table, str]:
    """The output's rows that have deals, each with its measures as hidden columns."""
    subject, output = study.subject, study.subject.output
    deals = find_deals(study, study.plan, ["amount", "rate"], keyed=True)
    place = [output.clock, *output.keys]
    rows, result = study.run(deals.table)
    dealt = result.table(deals.table)
    dealt = dealt.where(~np.isnan(dealt.frame[deals.columns["rate"]]) & (deals.counts(dealt) > 0))
    rates, counts = dealt.frame[deals.columns["rate"]], deals.counts(dealt)
    amounts, values = deals.amounts(dealt), rows.frame[output.value]
    ours, theirs = ([side.frame[name] for name in place] for side in (rows, dealt))
    matches = match_rows(ours, theirs, len(rows), len(dealt))
    usable = (matches.found > 0) & ~np.isnan(values)
    if not usable.any():
        raise subject.misfit("no day has both deals and a value", "Check the data and the dates.")
    measured = []
    for row in np.flatnonzero(usable):
        own = matches.order[matches.start[row] :][: matches.found[row]]
        measured.append(_day(values[row], rates[own], counts[own], amounts[own], subject.scale))
    columns = {f"_{n}": cells for n, cells in zip(_MEASURES, np.array(measured).T, strict=True)}
    return with_columns(rows.where(usable), **columns), deals.words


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

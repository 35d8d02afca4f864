"""The report of where a benchmark sits among the day's deals."""

from __future__ import annotations

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, having, label
from ratespec.render.document import BarChart, Section, TableBlock
from ratespec.reports.studies.blocks import MOST_CHARTED, Description, deals_sentence, period_blocks
from ratespec.studies.percentiles import RATES, SHARES, PercentileFindings
from ratespec.tables.numbers import rounded_text


def describe(found: PercentileFindings, subject: Subject) -> Description:
    table, by, whole, pooled = found.table, found.by, found.whole_period, found.pooled
    bp = "_bp" if subject.unit == "bp" else ""
    place = [*by, PERIOD, "days", "benchmark", f"median_gap{bp}", "deals_pct", "volume_pct"]
    blocks = period_blocks(table.select(place), "month")
    if len(whole) <= MOST_CHARTED:
        shares = {name: [row[f"{name}_pct"] for row in whole] for name in ("deals", "volume")}
        names = [label(row, by) for row in whole]
        blocks.insert(0, BarChart("At or below the benchmark", names, shares, "Mean share (%)"))
    overall = having(table, PERIOD, WHOLE_PERIOD)
    spread = [
        TableBlock(overall.select([*by, *RATES, f"iqr{bp}"]), "Rates"),
        TableBlock(overall.select([*by, *SHARES]), "Volume at or below each"),
    ]
    return Description(
        f"On average {rounded_text(pooled['volume_pct'], 1)}% of a day's volume and "
        f"{rounded_text(pooled['deals_pct'], 1)}% of its deals were at or below the benchmark. "
        "The median deal less the benchmark is "
        f"{rounded_text(pooled['median_gap_bp'], 2, signed=True)} {subject.unit}.",
        [Section("The benchmark's place", blocks), Section("The deals' percentiles", spread)],
        f"{deals_sentence(found.deals)} "
        "Each figure is worked out for each day and key that has both deals and a value, "
        "and then averaged. Percentiles count deals, whatever their size; one that falls between "
        "two deals is their mean. A deal at the benchmark counts as at or below it, so thin days, "
        "on which few rates differ, raise the shares.",
    )

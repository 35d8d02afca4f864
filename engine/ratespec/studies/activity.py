"""How much trading each bucket has."""

from __future__ import annotations

import numpy as np

from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, Row, groups, label, percent, periods
from ratespec.render.document import BarChart, Section
from ratespec.studies.deals import find_deals
from ratespec.studies.study import MOST_CHARTED, Findings, Study, period_blocks, types_of
from ratespec.tables.cells import day_number
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import round_number, rounded_text
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, Type


def study(study: Study) -> Findings:
    deals = find_deals(study, study.plan, ["amount"])
    _, result = study.run(deals.table)
    every = result.table(deals.table)
    rows, by = study.subject.chosen(every), study.by(every)
    if not len(rows):
        raise study.subject.misfit(f"'{deals.table}' has no rows", "Check the data and the dates.")
    days = np.concatenate([segment.days for segment in result.segments])
    days = days[days >= day_number(study.start)] if study.start else days
    calendar = Table({"date": DATE}, Frame({"date": days}, len(days)))
    open_days = {period: len(part) for period, part in periods(calendar, "date")}
    totals = {
        period: (deals.counts(part).sum(), deals.amounts(part).sum())
        for period, part in periods(every, "date")
    }
    figures: list[Row] = []
    for names, group in groups(rows, by):
        for period, part in periods(group, "date"):
            active = len(np.unique(part.frame["date"]))
            count, amount = deals.counts(part).sum(), deals.amounts(part).sum()
            figures.append(
                names
                | {
                    PERIOD: period,
                    "days_traded": active,
                    "days_pct": percent(active, open_days[period]),
                    "deals": int(count),
                    "deals_daily": count / active,
                    "deals_pct": percent(count, totals[period][0]),
                    "amount": round_number(amount, 2),
                    "amount_daily": amount / active,
                    "amount_pct": percent(amount, totals[period][1]),
                }
            )
    table = study.table(figures, types_of(rows, by) | {"amount": Type("number", 2)})
    whole = [row for row in figures if row[PERIOD] == WHOLE_PERIOD]
    busiest = sorted(whole, key=lambda row: -row["amount"])
    charted = whole if len(whole) <= MOST_CHARTED else busiest[:MOST_CHARTED]
    chart = BarChart(
        "Share of trading" + f", the {MOST_CHARTED} largest" * (charted is not whole),
        [label(row, by) for row in charted],
        {name: [row[f"{name}_pct"] for row in charted] for name in ("deals", "amount")},
        "Share of all trading (%)",
    )
    top = busiest[0]
    share = rounded_text(top["amount_pct"], 1)
    leader = f"The most traded is {label(top, by)}, with {share}% of the amount and"
    return Findings(
        table,
        f"{totals[WHOLE_PERIOD][0]:,.0f} deals count, over {len(days):,} business days. "
        f"{leader if by else 'There were'} deals on {rounded_text(top['days_pct'], 1)}% of days.",
        [Section("Trading", [chart, *period_blocks(table)])],
        f"{deals.words} Daily figures are means over the days that have a deal. `days_pct` is a "
        "share of business days, and the other shares are of all deals in the period.",
    )

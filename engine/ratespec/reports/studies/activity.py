"""The report of how much trading each bucket has."""

from __future__ import annotations

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import label
from ratespec.render.document import BarChart, Section
from ratespec.reports.studies.blocks import MOST_CHARTED, Description, deals_sentence, period_blocks
from ratespec.studies.activity import ActivityFindings
from ratespec.tables.numbers import rounded_text


def describe(found: ActivityFindings, subject: Subject) -> Description:
    by, charted, title = found.by, found.whole_period, "Share of trading"
    busiest = sorted(charted, key=lambda row: -row["amount"])
    if len(charted) > MOST_CHARTED:
        charted, title = busiest[:MOST_CHARTED], f"{title}, the {MOST_CHARTED} largest"
    shares = {name: [row[f"{name}_pct"] for row in charted] for name in ("deals", "amount")}
    chart = BarChart(title, [label(row, by) for row in charted], shares, "Share of all trading (%)")
    top = busiest[0]
    share = rounded_text(top["amount_pct"], 1)
    leader = f"The most traded is {label(top, by)}, with {share}% of the amount and"
    return Description(
        f"{found.deal_count:,} deals count, over {found.business_days:,} business days. "
        f"{leader if by else 'There were'} deals on {rounded_text(top['days_pct'], 1)}% of days.",
        [Section("Trading", [chart, *period_blocks(found.table, found.period)])],
        f"{deals_sentence(found.deals)} Daily figures are means over the days that have a deal. "
        "`days_pct` is a share of business days, and the other shares are of all deals in the "
        "period.",
    )

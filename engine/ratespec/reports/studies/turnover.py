"""The report of how much was traded."""

from __future__ import annotations

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import label
from ratespec.render.document import BarChart, Section, TableBlock
from ratespec.reports.studies.blocks import MOST_CHARTED, Description, deals_sentence, period_blocks
from ratespec.studies.turnover import TurnoverFindings
from ratespec.tables.numbers import rounded_text
from ratespec.words import counted


def describe(found: TurnoverFindings, subject: Subject) -> Description:
    by, total, each = found.by, found.total, found.period.replace("_", " ")
    finding = f"There were {counted(total['deals'], 'deal')} on {counted(total['days'], 'day')}."
    sections = [
        Section(f"All deals, by {each}", [TableBlock(found.tables["totals"], name="Totals")])
    ]
    if by:
        parts, top = found.whole_period, max(found.whole_period, key=lambda row: row["amount"])
        names = " and ".join(by)
        finding += (
            f" By {names}, the largest share of the amount is "
            f"{rounded_text(top['amount_pct'], 1)}%, for {label(top, by)}."
        )
        shares = {"amount": [row["amount_pct"] for row in parts]}
        chart = BarChart("Share of the amount", [label(r, by) for r in parts], shares, "Share (%)")
        charts = [chart] if len(parts) <= MOST_CHARTED else []
        sections.append(
            Section(f"By {names}", [*charts, *period_blocks(found.table, found.period)])
        )
    return Description(
        finding,
        sections,
        f"{deals_sentence(found.deals)} Means are weighted by amount. `amount_daily` is over the "
        "period's days that have any deal, and `amount_pct` is a share of the period's amount."
        + (" A fiscal year runs from April to March." if found.period == "fiscal_year" else ""),
    )

"""The report of how many values each level of the waterfall gave."""

from __future__ import annotations

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import label, percent
from ratespec.render.document import CalendarChart, HeatMap, Section
from ratespec.reports.studies.blocks import MOST_CHARTED, Description, period_blocks
from ratespec.steps.methods import UNAVAILABLE
from ratespec.studies.levels import LevelFindings
from ratespec.tables.numbers import rounded_text


def describe(found: LevelFindings, subject: Subject) -> Description:
    by, levels, whole = found.by, found.levels, found.whole_period
    output, traded, count = subject.output, subject.traded, len(found.values)
    shares = {level: [r["share_pct"] for r in whole if r["level"] == level] for level in levels}
    categories = list(dict.fromkeys(label(row, by) for row in whole))
    blocks = period_blocks(found.days, found.period)
    if len(categories) <= MOST_CHARTED:
        values = list(zip(*shares.values(), strict=True))
        blocks.append(HeatMap("Share (%)", categories, levels, values, " ".join(by), unit="%"))
    method = output.method or ""
    blocks.append(
        CalendarChart("Each day's level", found.values, output.keys, method, output.clock)
    )
    traded_share = rounded_text(percent(found.counts[traded], count), 1)
    finding = f"`{traded}` gave {traded_share}% of {count:,} values"
    if len(categories) > 1 and traded in shares:
        ranked = sorted(zip(shares[traded], categories, strict=True))
        ends = (f"{rounded_text(share, 1)}% at {key}" for share, key in (ranked[0], ranked[-1]))
        finding += f", from {' to '.join(ends)}"
    return Description(
        f"{finding}. Unavailable: {found.counts[UNAVAILABLE]:,}.",
        [Section("Days at each level", blocks)],
        "A day counts once for each key, under the level that its `method` names.",
    )

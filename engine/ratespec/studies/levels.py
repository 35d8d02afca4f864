"""How many values each level of the waterfall gave."""

from __future__ import annotations

from collections import Counter

from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, Row, groups, label, percent, periods
from ratespec.render.document import Block, CalendarChart, HeatMap, Section
from ratespec.steps.methods import RESERVED_METHODS, UNAVAILABLE
from ratespec.studies.study import MOST_CHARTED, Findings, Study, period_blocks, types_of
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text


def study(study: Study) -> Findings:
    subject, output = study.subject, study.subject.output
    traded, method = subject.traded, output.method or ""
    rows, result = study.run()
    by, overall = study.by(rows), Counter(map(show, rows.cells(method)))
    ran = {
        level
        for segment in result.segments
        if (own := segment.plan.outputs.get(output.name)) and own.method
        for level in own.schema[own.method].labels
        if level not in RESERVED_METHODS
    }
    order = dict.fromkeys([*subject.levels, *overall, UNAVAILABLE])
    levels = [name for name in order if name in ran or name in overall]
    figures: list[Row] = []
    for names, group in groups(rows, by):
        for period, part in periods(group, output.clock):
            counts = Counter(map(show, part.cells(method)))
            figures += [
                names
                | {PERIOD: period, "level": level, "days": counts[level]}
                | {"share_pct": percent(counts[level], len(part))}
                for level in levels
            ]
    known = types_of(rows, by)
    wide: dict[tuple[str, str], Row] = {}
    for row in figures:
        cells = wide.setdefault((label(row, by), row[PERIOD]), {n: row[n] for n in (*by, PERIOD)})
        cells[f"{row['level']} " if row["level"] in (*by, PERIOD) else row["level"]] = row["days"]
    whole = [row for row in figures if row[PERIOD] == WHOLE_PERIOD]
    shares = {level: [r["share_pct"] for r in whole if r["level"] == level] for level in levels}
    categories = list(dict.fromkeys(label(row, by) for row in whole))
    charts: list[Block] = [
        CalendarChart("Each day's level", rows, output.keys, method, output.clock)
    ]
    if len(categories) <= MOST_CHARTED:
        values = list(zip(*shares.values(), strict=True))
        charts.insert(0, HeatMap("Share (%)", categories, levels, values, " ".join(by), unit="%"))
    traded_share = rounded_text(percent(overall[traded], len(rows)), 1)
    finding = f"`{traded}` gave {traded_share}% of {len(rows):,} values"
    if len(categories) > 1 and traded in shares:
        ranked = sorted(zip(shares[traded], categories, strict=True))
        ends = (f"{rounded_text(share, 1)}% at {key}" for share, key in (ranked[0], ranked[-1]))
        finding += f", from {' to '.join(ends)}"
    counted = period_blocks(study.table(list(wide.values()), known))
    return Findings(
        study.table(figures, known),
        f"{finding}. Unavailable: {overall[UNAVAILABLE]:,}.",
        [Section("Days at each level", [*counted, *charts])],
        "A day counts once for each key, under the level that its `method` names.",
    )

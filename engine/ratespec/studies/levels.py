"""How many values each level of the waterfall gave."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from ratespec.measures.tabulate import PERIOD, Row, groups, label, percent, periods
from ratespec.steps.methods import RESERVED_METHODS, UNAVAILABLE
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.cells import show
from ratespec.tables.table import Table


@dataclass(frozen=True, kw_only=True)
class LevelFindings(Findings):
    levels: list[str]
    counts: Counter[str]  # of values, by level
    days: Table  # the days at each level, with a column for each
    values: Table  # the output's rows


def measure(study: Study) -> LevelFindings:
    subject, output = study.subject, study.subject.output
    subject.require_levels()
    method, length = output.method or "", study.period or "year"
    rows, run = study.run()
    by, overall = study.by(rows), Counter(map(show, rows.cells(method)))
    ran = {
        level
        for segment in run.segments
        if (own := segment.plan.outputs.get(output.name)) and own.method
        for level in own.schema[own.method].labels
        if level not in RESERVED_METHODS
    }
    order = dict.fromkeys([*subject.levels, *overall, UNAVAILABLE])
    levels = [name for name in order if name in ran or name in overall]
    figures: list[Row] = []
    for names, group in groups(rows, by):
        for period, subset in periods(group, output.clock, length):
            counts = Counter(map(show, subset.cells(method)))
            figures += [
                names
                | {PERIOD: period, "level": level, "days": counts[level]}
                | {"share_pct": percent(counts[level], len(subset))}
                for level in levels
            ]
    known = types_of(rows, by)
    wide: dict[tuple[str, str], Row] = {}
    for row in figures:
        cells = wide.setdefault((label(row, by), row[PERIOD]), {n: row[n] for n in (*by, PERIOD)})
        cells[f"{row['level']} " if row["level"] in (*by, PERIOD) else row["level"]] = row["days"]
    return LevelFindings(
        table=study.table(figures, known),
        rows=figures,
        by=by,
        period=length,
        levels=levels,
        counts=overall,
        days=study.table(list(wide.values()), known),
        values=rows,
    )

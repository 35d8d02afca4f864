"""The report of each fallback's error when a traded value is hidden."""

from __future__ import annotations

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import label
from ratespec.render.document import BarChart, Block, HeatMap, Section, TableBlock
from ratespec.reports.studies.blocks import MOST_CHARTED, Description
from ratespec.studies.fallbacks import WHOLE_WATERFALL, FallbackFindings
from ratespec.tables.numbers import rounded_text


def describe(found: FallbackFindings, subject: Subject) -> Description:
    by, whole = found.by, found.pooled[-1]
    tried = [row for row in found.pooled if row["given"]]
    finding = f"Of {whole['hidden']:,} traded values, hidden one at a time, " + (
        f"the waterfall replaced {whole['given']:,}, with an RMSE of "
        f"{rounded_text(whole['rmse_bp'], 2)} {subject.unit}."
        if whole["given"]
        else "no other level could give any."
    )
    axis, levels = f"RMSE ({subject.unit})", [row["level"] for row in tried]
    bars = {"RMSE": [row["rmse_bp"] for row in tried]}
    charts = [BarChart("Error of each level", levels, bars, axis, decimals=2)] if tried else []
    sections = [Section("All keys", [TableBlock(found.tables["overall"]), *charts])]
    if by:
        detail: list[Block] = [TableBlock(found.table, name="Errors")]
        cells = {(label(r, by), r["level"]): r["rmse_bp"] for r in found.rows if r["given"]}
        if 0 < len(keys := list(dict.fromkeys(key for key, _ in cells))) <= MOST_CHARTED:
            values = [[cells.get((key, level)) for level in levels] for key in keys]
            detail = [
                HeatMap(axis, keys, levels, values, " ".join(by), unit=subject.unit),
                TableBlock(found.table, "Every figure", name="Errors", in_terminal=False),
            ]
        sections.append(Section(f"By {' and '.join(by)}", detail))
    return Description(
        finding,
        sections,
        f"For each value of the level `{subject.traded}`, its rows are taken out of "
        f"`{found.deals.table}` and the spec is run again for that day, with the "
        "true history and every other deal. Each later level is tried as if those before it gave "
        "nothing. Its conditions still apply, so levels are judged on different days. "
        f"`{WHOLE_WATERFALL}` is what would have been published, and `chosen` counts the times "
        "that a level gave it. An error is the stand-in less the traded value.",
    )

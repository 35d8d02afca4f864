"""The report of one output under several values of a parameter."""

from __future__ import annotations

import math

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import Row, label
from ratespec.render.document import BarChart, Block, GridBlock, Section, TableBlock
from ratespec.reports.studies.blocks import MOST_CHARTED, Description
from ratespec.studies.variants import VariantFindings
from ratespec.tables.numbers import rounded_text


def describe(found: VariantFindings, subject: Subject) -> Description:
    by, values, count = found.by, found.tables["values"], len(found.variants)
    # The figures run through the variants for each group in turn.
    lines = [found.rows[first : first + count] for first in range(0, len(found.rows), count)]

    def grid(title: str, figure: str, decimals: int) -> GridBlock:
        cells = [[row[figure] for row in line] for line in lines]
        names = [label(line[0], by) for line in lines]
        return GridBlock(
            title, names, found.variants, cells, " ".join(by), decimals, limit=MOST_CHARTED
        )

    charted, title = lines[:MOST_CHARTED], "Mean gap to the spec's own value"
    gaps = {
        name: [None if math.isnan(gap := line[n]["mean_gap_bp"]) else gap for line in charted]
        for n, name in enumerate(found.variants)
    }
    names = [label(line[0], by) for line in charted]
    blocks: list[Block] = [
        BarChart(title, names, gaps, f"Gap ({subject.unit})", decimals=2),
        grid(f"Mean {subject.output.value}", "mean", 4),
        grid("Its standard deviation", "sd", 4),
        grid(f"Mean absolute gap to the spec's own value ({subject.unit})", "abs_gap_bp", 2),
    ]
    dates = values.frame[subject.output.clock]
    latest = int(dates.searchsorted(dates[-1]))
    return Description(
        _finding(found, subject.unit),
        [
            Section(
                "Side by side",
                [*blocks, TableBlock(found.table, name="Figures", in_terminal=False)],
            ),
            Section("The values", [TableBlock(values, name="Values", start=latest)]),
        ],
        "Each variant is a what-if: the whole methodology is run with that setting, fallbacks too. "
        "Upstream benchmarks keep their own settings. A gap is the variant's value less the "
        "spec's own, on the days that have both.",
    )


def _finding(found: VariantFindings, unit: str) -> str:
    apart: list[Row] = [
        r for r in found.rows if r["abs_gap_bp"] and not math.isnan(r["abs_gap_bp"])
    ]
    if not apart:
        return f"Where both have a value, no choice of {found.varied} differs from the spec's own."
    widest = max(apart, key=lambda row: row["abs_gap_bp"])
    where = f" at {label(widest, found.by)}" if found.by else ""
    return (
        f"The furthest from the spec's own values is {widest['variant']}{where}, with a mean "
        f"absolute gap of {rounded_text(widest['abs_gap_bp'], 2)} {unit}."
    )

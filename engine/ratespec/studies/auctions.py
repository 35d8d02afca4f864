"""A benchmark against the yields at auction on the same days."""

from __future__ import annotations

import numpy as np

from ratespec.errors import Argument, UsageError
from ratespec.measures.auctions import DAYS, read_auctions
from ratespec.measures.gaps import cells_at
from ratespec.measures.tabulate import Row, groups, having, label, mean, with_columns
from ratespec.render.document import Block, LineChart, Section, Series, TableBlock
from ratespec.studies.correlations import correlation_map
from ratespec.studies.statistics import (
    Sample,
    correlation,
    describe,
    paired_test,
    rmse,
    two_sample_tests,
)
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.numbers import round_number, rounded_text
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_AUCTION, _GAP, _VALUES, _ALL = "_auction", "_gap", "values", "all"
_TESTS = {
    "Equal means": ("pooled_", "satterthwaite_"),
    "Equal variances, and no mean gap": ("folded_", "paired_"),
}


def study(study: Study) -> Findings:
    subject, value = study.subject, study.subject.output.value
    if study.grouping:
        raise UsageError(
            "this study is always by the auction's days", Argument("group_by"), "Leave it out."
        )
    pairs, name = _pairs(study)
    by = [*subject.output.keys, DAYS]
    figures: list[Row] = []
    described: list[Row] = []
    limits: list[Row] = []
    lines: list[Series] = []
    series: dict[str, tuple[Array, Array]] = {}
    for names, group in groups(pairs, by):
        samples = {_ALL: group}
        if subject.levels:
            samples["traded"] = group.where(subject.is_traded(group))
        figures += [
            names | {_VALUES: which} | _figures(rows, value)
            for which, rows in samples.items()
            if len(rows)
        ]
        sides = {"benchmark": group.frame[value], "auction": group.frame[_AUCTION]}
        for side, cells in (sides | {"gap in bp": group.frame[_GAP]}).items():
            described.append(names | {"of": side} | describe(cells))
            limits.append(names | {"of": side} | Sample.of(cells).limits())
        key, days = label(names, subject.output.keys), f"{names[DAYS]:.0f}-day"
        lines.append(Series(f"{key} less {days}", group.cells("date"), group.cells(_GAP)))
        series[f"{days} auction"] = (group.frame["date"], sides["auction"])
        series[key] = (group.frame["date"], sides["benchmark"])
    known = types_of(pairs, by)
    table, descriptions, ranges = (study.table(x, known) for x in (figures, described, limits))
    place = [*by, _VALUES]
    tests: list[Block] = [
        TableBlock(table.select([*place, *(n for n in table.columns if n.startswith(own))]), title)
        for title, own in _TESTS.items()
    ]
    closeness = table.select([*place, "n", "rmse_bp", "bias_bp", "correlation"])
    chart = LineChart("Benchmark less auction yield", lines, "Gap (bp)", zero_line=True)
    return Findings(
        table,
        " ".join(_sentence(row, by[0]) for row in having(table, _VALUES, _ALL).rows()),
        [
            Section("Closeness", [TableBlock(closeness), chart]),
            Section("Tests", tests),
            Section(
                "Descriptive statistics",
                [
                    TableBlock(descriptions, in_terminal=False),
                    TableBlock(ranges, "95% confidence limits", in_terminal=False),
                ],
            ),
            Section("Correlations", correlation_map(series, [*series])),
        ],
        f"Each auction in `{name}` is set against the same day's value of the bucket that holds "
        "its days. Its yield is (100 / price - 1) × 365 / days × 100, or the yield given where "
        "there is no price. A gap is the benchmark less the auction. The two-sample tests treat "
        "the two series as unrelated, so they seldom find a difference; the paired t-test asks "
        "whether the mean gap is zero, and is far stricter.",
        {"descriptive": descriptions, "limits": ranges},
    )


def _pairs(study: Study) -> tuple[Table, str]:
    """Each auction on a day that has a value, with that value and its method."""
    subject, output = study.subject, study.subject.output
    auctions = read_auctions(study.runner, study.plan, subject)
    study.warnings += auctions.warnings
    rows, _ = study.run()
    index = auctions.rows.select(["date", *output.keys])
    ours = {name: cells_at(index, rows, name) for name in (output.value, output.method) if name}
    yields = auctions.rows.frame[output.value]
    gaps = (ours[output.value] - yields) * subject.scale
    pairs = with_columns(auctions.rows, **ours, **{_AUCTION: yields, _GAP: gaps})
    dates = rows.frame["date"]
    within = (index.frame["date"] >= dates.min()) & (index.frame["date"] <= dates.max())
    within &= np.isin(index.frame[output.keys[0]], rows.frame[output.keys[0]])
    if unmatched := int((within & np.isnan(gaps)).sum()):
        study.warnings.append(f"auctions left out, as their day has no value: {unmatched:,}")
    if np.isnan(gaps).all():
        held = sorted(auctions.rows.cells("date"))
        span = f"run from {held[0]} to {held[-1]}" if held else "have no rows"
        remedy = f"The auctions {span}, and the values from {study.span}."
        raise UsageError("no auction falls on a day that has a value", auctions.name, remedy)
    return pairs.where(~np.isnan(gaps)), auctions.name


def _figures(rows: Table, value: str) -> Row:
    ours, theirs, gaps = (rows.frame[name] for name in (value, _AUCTION, _GAP))
    benchmark, auction = Sample.of(ours), Sample.of(theirs)
    return (
        {"n": len(rows), "rmse_bp": rmse(gaps), "bias_bp": mean(gaps)}
        | {"benchmark_mean": benchmark.mean, "benchmark_sd": benchmark.sd}
        | {"auction_mean": auction.mean, "auction_sd": auction.sd}
        | {"correlation": correlation(ours, theirs)}
        | two_sample_tests(benchmark, auction)
        | paired_test(gaps)
    )


def _sentence(row: Row, key: str) -> str:
    tests = {"the pooled t-test": row["pooled_p"], "the paired t-test": row["paired_p"]}
    chances = " and ".join(
        f"{rounded_text(p, 4)} in {name}" for name, p in tests.items() if p is not None
    )
    return (
        f"{label(row, [key])} against {row[DAYS]:.0f}-day auctions (n = {row['n']:,.0f}): an RMSE "
        f"of {rounded_text(row['rmse_bp'], 2)} bp and a mean gap of "
        f"{round_number(row['bias_bp'], 2):+.2f} bp"
        f"{f', with p of {chances}' * bool(chances)}."
    )

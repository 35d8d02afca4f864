"""A benchmark against the yields at auction on the same days."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from ratespec.errors import Argument, UsageError
from ratespec.measures.auctions import DAYS, read_auctions
from ratespec.measures.gaps import cells_at
from ratespec.measures.tabulate import Row, groups, label, mean, rmse, with_columns
from ratespec.studies.statistics import (
    Matrix,
    Sample,
    correlation,
    correlation_matrix,
    describe,
    paired_test,
    two_sample_tests,
)
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.cells import show
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_AUCTION, _GAP = "_auction", "_gap"


@dataclass(frozen=True, kw_only=True)
class AuctionFindings(Findings):
    source: str  # the name of the auctions table
    gaps: list[tuple[Row, list[dt.date], list[float]]]  # each group, its dates and its gaps
    correlations: Matrix


def measure(study: Study) -> AuctionFindings:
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
    gaps: list[tuple[Row, list[dt.date], list[float]]] = []
    series: dict[str, tuple[Array, Array]] = {}
    for names, group in groups(pairs, by):
        samples = {"all": group}
        if subject.levels:
            samples["traded"] = group.where(subject.is_traded(group))
        figures += [
            names | {"values": which} | _figures(rows, value)
            for which, rows in samples.items()
            if len(rows)
        ]
        compared = {"benchmark": group.frame[value], "auction": group.frame[_AUCTION]}
        for what, cells in (compared | {"gap in bp": group.frame[_GAP]}).items():
            described.append(names | {"of": what} | describe(cells))
            limits.append(names | {"of": what} | Sample.of(cells).limits())
        key = label(names, subject.output.keys)
        gaps.append((names, group.cells("date"), group.cells(_GAP)))
        series[f"{show(names[DAYS])}-day auction"] = (group.frame["date"], compared["auction"])
        series[key] = (group.frame["date"], compared["benchmark"])
    known = types_of(pairs, by)
    table, descriptions, ranges = (study.table(x, known) for x in (figures, described, limits))
    return AuctionFindings(
        table=table,
        rows=figures,
        by=by,
        tables={"descriptive": descriptions, "limits": ranges},
        source=name,
        gaps=gaps,
        correlations=correlation_matrix(series, [*series]),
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
    gaps = (ours[output.value] - yields) * output.bp_per_unit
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

"""A sweep's ranking as a table, and as a document."""

from __future__ import annotations

import numpy as np

from ratespec.measures.tabulate import Row, figures_table
from ratespec.render.document import (
    BarChart,
    Block,
    Bullets,
    Document,
    LineChart,
    Section,
    Series,
    TableBlock,
)
from ratespec.render.labels import settings_label
from ratespec.reports.gap_blocks import ANCHORED, ANCHORED_NOTE
from ratespec.reports.report import Report
from ratespec.spec.inferred import inferred_banner
from ratespec.sweep.grid import Variant
from ratespec.sweep.measure import Measure
from ratespec.sweep.run import Sweep
from ratespec.sweep.scoring import Score
from ratespec.tables.numbers import rounded_text
from ratespec.tables.table import Table
from ratespec.tables.types import TEXT
from ratespec.words import capitalised

_AS_WRITTEN = "as written"
_MEASURES = {
    Measure.published: "mean absolute gap to the published values",
    Measure.auctions: "mean absolute gap to the auction yields",
    Measure.traded: "share of values that are traded",
    Measure.volatility: "SD of day-to-day moves",
}
_MOST_BARS = 25


def sweep_report(sweep: Sweep, what_if: dict[str, str]) -> Report:
    return Report(
        name="sweep",
        document=lambda: sweep_document(sweep, what_if),
        tables={"sweep": sweep_table(sweep)},
        warnings=sweep_warnings(sweep),
        notes=[ANCHORED_NOTE, *sweep.written.notes] if sweep.anchored else sweep.written.notes,
        what_if=what_if,
        facts={"anchored": sweep.anchored},
    )


def ranked(sweep: Sweep) -> list[tuple[int, Variant, Score]]:
    pairs = zip(sweep.variants, sweep.outcomes, strict=True)
    scored = [(variant, score) for variant, score in pairs if isinstance(score, Score)]
    ranks = sweep.scorer.ranks([score for _, score in scored])
    rows = [(rank, *pair) for rank, pair in zip(ranks, scored, strict=True)]
    return sorted(rows, key=lambda row: row[0])


def failures(sweep: Sweep) -> list[tuple[Variant, str]]:
    pairs = zip(sweep.variants, sweep.outcomes, strict=True)
    return [(variant, cause) for variant, cause in pairs if isinstance(cause, str)]


def sweep_warnings(sweep: Sweep) -> list[str]:
    failed, count = failures(sweep), len(sweep.variants)
    warning = f"{len(failed):,} of {count:,} variants could not be run, and have no rank"
    return list(dict.fromkeys([warning, *sweep.warnings] if failed else sweep.warnings))


def sweep_table(sweep: Sweep) -> Table:
    """The variants by rank, then those that failed. `status` marks every row as a what-if."""
    rows = [
        {"rank": rank} | _settings(variant) | _figures(score) | {"status": "what-if"}
        for rank, variant, score in ranked(sweep)
    ]
    rows += [_settings(v) | {"status": f"failed: {cause}"} for v, cause in failures(sweep)]
    known = dict.fromkeys(_settings(sweep.variants[0]), TEXT)
    return figures_table(rows, known, in_bp=sweep.scorer.subject.unit == "bp")


def _settings(variant: Variant) -> Row:
    """A variant's values as columns. One named like a column of the ranking is given a prefix."""
    own = ("rank", "status", "lost", "changed")
    return {
        f"parameters.{name}" if name in own or name.endswith("_pct") else name: value
        for name, value in variant.items()
    }


def _figures(score: Score) -> Row:
    shares = {"traded_pct": score.traded_pct} if score.traded_pct is not None else {}
    counts = {"coverage_pct": score.coverage_pct, "lost": score.lost, "changed": score.changed}
    return score.figures | shares | counts


def sweep_document(sweep: Sweep, what_if: dict[str, str]) -> Document:
    scorer, order = sweep.scorer, ranked(sweep)
    subject, measure = scorer.subject, _MEASURES[scorer.measure]
    _, best, score = order[0]
    ties = sum(rank == 1 for rank, _, _ in order) - 1
    as_good = f" ({ties} more as good)" if ties else ""
    finding = (
        f"The best {measure} is {_score_text(sweep, score)}, with {settings_label(best)}"
        f"{as_good}. As written it is {_score_text(sweep, sweep.written_score)}."
    )
    if score.lost:
        finding += f" Every variant loses values: this one leaves {score.lost:,} unavailable."
    elif not any(other.changed for _, _, other in order):
        finding += " No variant changes any of these values."
    if sweep.anchored:
        finding += f" {ANCHORED}"
    dates = scorer.written.cells(subject.output.clock)
    scope = [subject.output.name, *subject.keys, f"{dates[0]} to {dates[-1]}"]
    table = sweep_table(sweep)
    note = (
        f"Each is judged on the same {len(dates):,} dates and keys. `lost` counts values that the "
        "spec as written has and the variant has not: a variant ranks below all that lose fewer. "
        "`changed` counts values that differ from those as written."
    )
    ran = table.where(~np.isnan(table.frame["rank"])).select(table.columns[:-1])
    written = figures_table([_figures(sweep.written_score)], {}, in_bp=subject.unit == "bp")
    failed = [f"{settings_label(variant)}: {cause}" for variant, cause in failures(sweep)]
    sections = [
        Section(
            "Ranking",
            [
                _chart(sweep, measure),
                TableBlock(ran, note=note, name="Ranking"),
                TableBlock(written, _AS_WRITTEN.capitalize()),
            ],
        )
    ]
    if failed:
        sections.append(Section("Variants that could not be run", [Bullets(failed)]))
    return Document(
        f"Sweep of {subject.label}{', anchored' if sweep.anchored else ''}",
        ", ".join(scope),
        finding,
        sections,
        what_if=what_if,
        warnings=sweep_warnings(sweep),
        notes=sweep.written.notes,
        banner=inferred_banner(sweep.written.specs),
    )


def _chart(sweep: Sweep, measure: str) -> Block:
    """A line along one parameter that is a number; else bars for the best variants."""
    title, order = capitalised(measure), ranked(sweep)
    axis = f"{title.partition(' to the ')[0]} ({_unit(sweep)})"
    name = next(iter(sweep.variants[0]))
    is_one_axis = len({variant[name] for variant in sweep.variants}) == len(sweep.variants)
    try:
        points = sorted((float(v[name]), place) for place, (_, v, _) in enumerate(order))
    except ValueError:
        points = []
    if len(points) > 2 and is_one_axis:
        x, scores = [value for value, _ in points], [order[place][2] for _, place in points]
        series = [
            Series("variants", x, [None if s.lost else s.figure for s in scores]),
            Series(_AS_WRITTEN, x, [sweep.written_score.figure] * len(x)),
        ]
        note = "Variants that lose values are left out." if any(s.lost for s in scores) else ""
        return LineChart(f"{title}, by {name}", series, axis, name, note)
    best = order[:_MOST_BARS]
    names = [settings_label(v) + (f" (loses {s.lost:,})" if s.lost else "") for _, v, s in best]
    values = [s.figure for _, _, s in best] + [sweep.written_score.figure]
    return BarChart(
        f"{title}, best first", [*names, _AS_WRITTEN], {measure: values}, axis, decimals=2
    )


def _unit(sweep: Sweep) -> str:
    return "%" if sweep.scorer.measure is Measure.traded else sweep.scorer.subject.unit


def _score_text(sweep: Sweep, score: Score) -> str:
    if score.figure is None:
        return "unknown"
    unit = _unit(sweep)
    figure = rounded_text(score.figure, {"%": 1, "bp": 2}.get(unit, 4))
    return f"{figure}%" if unit == "%" else f"{figure} {unit}"

"""The reconciliation report: how near the run comes to the official values, and where it misses."""

from __future__ import annotations

import numpy as np

from ratespec.compare.reconciliation import GIVEN, Reconciliation
from ratespec.measures.gaps import Gaps, date_span
from ratespec.measures.summaries import Summary, split, summarise, summarise_by
from ratespec.render.document import (
    Block,
    Document,
    Figure,
    HeatMap,
    Paragraph,
    Section,
    TableBlock,
)
from ratespec.render.table_files import json_rows
from ratespec.reports.gap_blocks import (
    ANCHORED,
    ANCHORED_NOTE,
    DECIMALS,
    FEW_KEYS,
    ROWS_SHOWN,
    VOLATILITY_NOTE,
    gap_figures,
    gap_text,
    largest_first,
    limit_verdict,
    summary_block,
    with_unit,
)
from ratespec.reports.gap_charts import calendars, gap_charts, matrix_maps, value_charts
from ratespec.reports.patterns import claims, claims_by_row, pattern_blocks, patterns_table
from ratespec.reports.report import Report
from ratespec.spec.inferred import inferred_banner
from ratespec.tables.cells import Cell, encode, show
from ratespec.tables.numbers import number_text
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import TEXT, WHOLE
from ratespec.words import counted, joined

_MEANING = "A gap is the computed value minus the official one; a miss is its size."
_COLUMNS = {"values": "compared", "median_miss": "median_size"} | {
    name: name for name in ("median", "mean", "rms", "worst")
}
_VOLATILITY = {"official_vol": "old_volatility", "computed_vol": "new_volatility"}

_FEWEST = 3  # values that make a cluster, unless no group has as many
_NAMED = 2  # keys in a sentence


def reconcile_report(found: Reconciliation, limit_bp: float | None) -> Report:
    failure = ""
    if limit_bp is not None and found.failures(limit_bp):
        failure = _verdict(found, limit_bp)
    table, anchored = found.table(), [ANCHORED_NOTE] if found.anchored else []
    patterns = {"patterns": claims_by_row(found.search, found.rows.index)}
    return Report(
        name="reconcile",
        document=lambda: reconciliation_document(found, limit_bp),
        tables={"reconcile": table},
        json_table=Table(table.schema | {"patterns": TEXT}, table.frame.with_columns(patterns)),
        facts={"anchored": found.anchored, "patterns": json_rows(patterns_table(found.search))},
        ok=not failure,
        failure=failure,
        warnings=[*found.official.warnings, *found.run.warnings],
        notes=[*anchored, *found.notes],
        what_if=found.run.what_if,
    )


def reconciliation_document(found: Reconciliation, limit_bp: float | None) -> Document:
    gaps, run = found.matched, found.run
    summary, output = summarise(gaps), gaps.output
    finding = [
        ANCHORED if found.anchored else "",
        _agreement(found, summary),
        *_cluster_sentences(gaps, found.allowance),
        claims(found.search),
        _left_out(found),
        "" if limit_bp is None else _verdict(found, limit_bp),
    ]
    sections: dict[str, list[Block]] = {
        "Patterns in the misses": pattern_blocks(found.search),
        "Computed and official": [
            Paragraph(f"{_MEANING} {_rounding(found)}"),
            *value_charts(gaps, ("official", "computed"), [run]),
            *gap_charts(gaps, _MEANING),
            *matrix_maps(gaps),
        ],
        "Where the misses cluster": _cluster_blocks(gaps) if len(gaps) else [],
        "Not matched": _unmatched_blocks(found),
        "The values": _value_tables(found),
    }
    title = f"{found.scenario.name} against {found.official.path.name}"
    return Document(
        f"{title}, anchored" if found.anchored else title,
        f"{run.plan.spec.title or run.benchmark}: {output.value} in the table "
        f"{output.name}, {date_span(gaps.dates)}",
        " ".join(filter(None, finding)),
        [Section(title, blocks) for title, blocks in sections.items() if blocks],
        _figures(found, summary),
        run.what_if,
        [*found.official.warnings, *run.warnings],
        found.notes,
        inferred_banner(run.specs),
    )


def _agreement(found: Reconciliation, summary: Summary) -> str:
    gaps = found.matched
    if not summary.compared:
        return "No official value has a computed one beside it."
    agreeing = summary.compared - (summary.moved if summary.worst is None else found.misses(gaps))
    within = f" to within rounding ({_allowance(found)})" if found.allowance else ""
    verb = "agrees" if agreeing == 1 else "agree"
    text = f"{agreeing:,} of {counted(summary.compared, 'matched value')} {verb}{within}."
    if agreeing < summary.compared and summary.worst is not None:
        text += f" The median miss is {gap_text(summary.median_size, gaps.unit)}."
    return text


def _cluster_sentences(gaps: Gaps, allowance: float) -> list[str]:
    """For each kind of value, the worse first: its median miss, and the keys that miss most."""
    if np.isnan(gaps.gap).all():
        return []
    kinds = _by_kind(gaps)
    summaries = {kind: summarise(own) for kind, own in kinds.items()}
    has_several_keys = len(split(gaps, gaps.output.keys)) > 1
    usual, sentences = max(allowance, summarise(gaps).median_size or 0), []
    for kind, summary in sorted(summaries.items(), key=lambda pair: -(pair[1].median_size or 0)):
        worst = _worst_keys(kinds[kind], usual) if has_several_keys else []
        if len(kinds) > 1:
            verb = "misses" if summary.compared == 1 else "miss"
            most = f", most at {joined(worst)}" if worst else ""
            sentences.append(
                f"The {counted(summary.compared, f'{kind} value')} {verb} by a median of "
                f"{gap_text(summary.median_size, gaps.unit)}{most}."
            )
        elif worst:
            sentences.append(f"The median miss is largest at {joined(worst)}.")
    return sentences


def _by_kind(gaps: Gaps) -> dict[str, Gaps]:
    """The values of the waterfall's first level, and those of all the fallbacks.

    Fallbacks are pooled, since any one of them gives too few values to judge a key by.
    """
    method = gaps.output.method
    levels = gaps.output.schema[method].labels if method else ()
    if not levels:
        return {"": gaps}
    is_first = gaps.new_method == encode(levels[0])
    pooled = "fallback" if levels[0] != "fallback" else "other"
    both = {levels[0]: gaps.where(is_first), pooled: gaps.where(~is_first)}
    return {kind: own for kind, own in both.items() if len(own)}


def _worst_keys(gaps: Gaps, usual: float) -> list[str]:
    """Keys that miss by more than is usual, and by over half as much as the worst."""
    groups = {own.label(0): summarise(own) for _, own in split(gaps, gaps.output.keys)}
    sizeable = {key: s for key, s in groups.items() if s.compared >= _FEWEST} or groups
    sizes = {key: summary.median_size or 0 for key, summary in sizeable.items()}
    floor = max(usual, max(sizes.values()) / 2)
    return [
        f"{key} ({gap_text(sizes[key], gaps.unit)} over {counted(groups[key].compared, 'value')})"
        for key in sorted(sizes, key=lambda key: -sizes[key])[:_NAMED]
        if sizes[key] > floor
    ]


def _left_out(found: Reconciliation) -> str:
    given, sentences = int(found.unmatched[GIVEN].sum()), []
    if lone := _unmatched_counts(found):
        sentences.append(f"Values with no match: {joined(lone)}.")
    if found.not_computed:
        lacking = counted(found.not_computed, "official value")
        sentences.append(f"Within its own dates, the run has nothing for {lacking}.")
    if given:
        sentences.append(
            f"Left out, as a published_ table gave them to the run: {counted(given, 'value')}."
        )
    return " ".join(sentences)


def _unmatched_counts(found: Reconciliation) -> list[str]:
    rows = found.rows
    lone = {"official": rows.only_old, "computed": rows.only_new & ~found.unmatched[GIVEN]}
    return [f"{mask.sum():,} {side}" for side, mask in lone.items() if mask.any()]


def _verdict(found: Reconciliation, limit_bp: float) -> str:
    limit = f"{number_text(limit_bp)} bp"
    limit += f" (plus {_allowance(found)} for rounding)" if found.allowance else ""
    return limit_verdict(limit, found.failures(limit_bp), found.not_computed, "the run lacks")


def _allowance(found: Reconciliation) -> str:
    return f"{number_text(found.allowance)} {found.rows.unit}".strip()


def _figures(found: Reconciliation, summary: Summary) -> list[Figure]:
    rows, unit = found.rows, found.rows.unit
    figures = [Figure("Values matched", f"{summary.compared:,}", counted(summary.days, "date"))]
    if summary.worst is not None:
        figures.append(Figure("Median miss", gap_text(summary.median_size, unit)))
        figures += gap_figures(summary, unit)
    if len(rows) > summary.compared:
        given = int(found.unmatched[GIVEN].sum())
        note = ", ".join(_unmatched_counts(found) + ([f"{given:,} given"] if given else []))
        figures.append(Figure("Not matched", f"{len(rows) - summary.compared:,}", note))
    return figures


def _rounding(found: Reconciliation) -> str:
    if found.rows.value_type.kind != "number":
        return "The values are not numbers, so they either agree or do not."
    theirs = f"The official values have {counted(found.official.decimals, 'decimal')}"
    if not found.allowance:
        return f"{theirs}, no fewer than the computed ones, so no allowance is made for rounding."
    carried = " A value that builds on official ones carries their rounding too."
    return (
        f"{theirs} and the computed ones have more, so rounding alone can make a gap of "
        f"{_allowance(found)}. A gap up to that counts as agreement. "
        f"The statistics are not adjusted.{carried if found.anchored else ''}"
    )


def _cluster_blocks(gaps: Gaps) -> list[Block]:
    def table(by: list[str], named: str, more: dict[str, str], note: str = "") -> TableBlock:
        return summary_block(gaps, by, _COLUMNS | more, f"By {named}", note, f"by {named}")

    keys, kinds = gaps.output.keys, _by_kind(gaps)
    groups, named = [cells for cells, _ in split(gaps, keys)], joined(keys or ["all"])
    blocks: list[Block] = []
    if len(kinds) > 1 and len(groups) <= FEW_KEYS:
        values = [
            [of_kind[cells].median_size if cells in of_kind else None for cells in groups]
            for of_kind in (summarise_by(own, keys) for own in kinds.values())
        ]
        title = with_unit("Median miss", gaps.unit)
        columns = [" ".join(map(show, cells)) for cells in groups]
        blocks.append(HeatMap(title, list(kinds), columns, values, "", DECIMALS, unit=gaps.unit))
    blocks.append(table(keys, named, _VOLATILITY, VOLATILITY_NOTE))
    if gaps.output.method:
        blocks.append(table(["new_method"], "method", {}))
        if len(np.unique(gaps.new_method)) > 1 and len(groups) > 1:
            blocks.append(table([*keys, "new_method"], f"{named} and method", {}))
        blocks += calendars(gaps, [("new_method", "The level behind each matched value")])
    return blocks


def _unmatched_blocks(found: Reconciliation) -> list[Block]:
    counts: list[dict[str, Cell]] = [
        {"values": len(rows), "which": reason, "dates": date_span(rows.dates)}
        for reason, mask in found.unmatched.items()
        if len(rows := found.rows.where(mask))
    ]
    if not counts:
        return []
    table = found.table()
    rows_of = np.concatenate([mask.nonzero()[0] for mask in found.unmatched.values()])
    listed = table.take(rows_of).select(table.columns[:-1])
    return [
        TableBlock(table_from_rows({"values": WHOLE, "which": TEXT, "dates": TEXT}, counts)),
        TableBlock(listed, "Each of them", "", ROWS_SHOWN, "not matched", in_terminal=False),
    ]


def _value_tables(found: Reconciliation) -> list[Block]:
    table = found.table()
    table = table.where(np.isnan(table.frame["unmatched"])).select(table.columns[:-2])
    ranked = table.take(largest_first(found.matched))
    return (
        [TableBlock(ranked, "Largest miss first", "", ROWS_SHOWN, "values")] if len(table) else []
    )

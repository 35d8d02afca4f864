"""The reconciliation report: how near the run comes to the official values, and where it misses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ratespec.compare.reconciliation import GIVEN, Reconciliation
from ratespec.measures.gaps import Gaps, period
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
from ratespec.reports import gap_blocks as gap_tables
from ratespec.reports import gap_blocks as words
from ratespec.reports import gap_charts
from ratespec.reports.gap_blocks import FEW_KEYS, ROWS_SHOWN, amount
from ratespec.reports.report import Report
from ratespec.tables.cells import Cell, encode, show
from ratespec.tables.numbers import number_text
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import TEXT, WHOLE, Schema
from ratespec.words import counted, joined

_MEANING = "A gap is the computed value minus the official one; a miss is its size."
_COLUMNS = {"values": "compared", "median_miss": "median_size"} | {
    name: name for name in ("median", "mean", "rms", "worst")
}
_VOLATILITY = {"official_vol": "old_volatility", "computed_vol": "new_volatility"}

_FEWEST = 3  # values that make a cluster, unless no group has as many
_NAMED = 2


def reconcile_report(found: Reconciliation, limit_bp: float | None) -> Report:
    failure = ""
    if limit_bp is not None and found.failures(limit_bp):
        failure = verdict(found, limit_bp)
    return Report(
        name="reconcile",
        document=lambda: reconciliation_document(found, limit_bp),
        tables={"reconcile": found.table()},
        ok=not failure,
        failure=failure,
        warnings=[*found.official.warnings, *found.result.warnings],
        notes=found.result.notes,
        what_if=found.result.what_if,
    )


def reconciliation_document(found: Reconciliation, limit_bp: float | None = None) -> Document:
    gaps, result = found.matched, found.result
    summary, output = summarise(gaps), gaps.output
    finding = [
        _agreement(found, summary),
        *cluster_sentences(gaps, found.allowance),
        _left_out(found),
        "" if limit_bp is None else verdict(found, limit_bp),
    ]
    sections: dict[str, list[Block]] = {
        "Computed and official": [
            Paragraph(f"{_MEANING} {_rounding(found)}"),
            *gap_charts.value_charts(gaps, ("official", "computed"), [result]),
            *gap_charts.gap_charts(gaps, _MEANING),
            *gap_charts.matrix_maps(gaps),
        ],
        "Where the misses cluster": _cluster_blocks(gaps) if len(gaps) else [],
        "Not matched": _unmatched_blocks(found),
        "The values": _value_tables(found),
    }
    return Document(
        f"{found.side.name} against {found.official.path.name}",
        f"{result.plan.spec.title or result.benchmark}: {output.value} in the table "
        f"{output.name}, {period(gaps)}",
        " ".join(filter(None, finding)),
        [Section(title, blocks) for title, blocks in sections.items() if blocks],
        _figures(found, summary),
        result.what_if,
        [*found.official.warnings, *result.warnings],
        result.notes,
    )


def verdict(found: Reconciliation, limit_bp: float) -> str:
    limit = f"the limit of {number_text(limit_bp)} bp"
    limit += f" (plus {number_text(found.allowance)} bp for rounding)" if found.allowance else ""
    if not (failures := found.failures(limit_bp)):
        return f"Every gap is within {limit}."
    lone = f", counting {found.not_computed:,} that the run lacks" if found.not_computed else ""
    return f"Beyond {limit}: {counted(failures, 'value')}{lone}."


def _agreement(found: Reconciliation, summary: Summary) -> str:
    gaps = found.matched
    if not summary.compared:
        return "No official value has a computed one beside it."
    agreeing = summary.compared - (summary.moved if summary.worst is None else found.misses(gaps))
    within = f" to within rounding ({number_text(found.allowance)} {gaps.unit})".replace(" )", ")")
    text = (
        f"{agreeing:,} of {counted(summary.compared, 'matched value')} "
        f"agree{'s' * (agreeing == 1)}{within * bool(found.allowance)}."
    )
    if agreeing < summary.compared and summary.worst is not None:
        text += f" The median miss is {words.amount(summary.median_size, gaps.unit)}."
    return text


def _lone_counts(found: Reconciliation) -> list[str]:
    rows = found.rows
    lone = {"official": rows.only_old, "computed": rows.only_new & ~found.unmatched[GIVEN]}
    return [f"{mask.sum():,} {side}" for side, mask in lone.items() if mask.any()]


def _left_out(found: Reconciliation) -> str:
    given, sentences = int(found.unmatched[GIVEN].sum()), []
    if lone := _lone_counts(found):
        sentences.append(f"Values with no match: {joined(lone)}.")
    if found.not_computed:
        lacking = counted(found.not_computed, "official value")
        sentences.append(f"Within its own dates, the run has nothing for {lacking}.")
    if given:
        sentences.append(
            f"Left out, as a published_ table gave them to the run: {counted(given, 'value')}."
        )
    return " ".join(sentences)


def _rounding(found: Reconciliation) -> str:
    if found.rows.value_type.kind != "number":
        return "The values are not numbers, so they either agree or do not."
    theirs = f"The official values have {counted(found.official.decimals, 'decimal')}"
    if not found.allowance:
        return f"{theirs}, no fewer than the computed ones, so no allowance is made for rounding."
    allowance = f"{number_text(found.allowance)} {found.rows.unit}".strip()
    return (
        f"{theirs} and the computed ones have more, so rounding alone can make a gap of "
        f"{allowance}. A gap up to that counts as agreement. The statistics are not adjusted."
    )


def _figures(found: Reconciliation, summary: Summary) -> list[Figure]:
    rows, unit = found.rows, found.rows.unit
    figures = [Figure("Values matched", f"{summary.compared:,}", counted(summary.days, "date"))]
    if summary.worst is not None:
        worst = words.amount(summary.worst, unit, signed=True)
        figures += [
            Figure("Median miss", words.amount(summary.median_size, unit)),
            Figure("Mean gap", words.amount(summary.mean, unit, signed=True)),
            Figure("RMS gap", words.amount(summary.rms, unit)),
            Figure("Worst gap", worst, words.where_worst(summary)),
        ]
    if len(rows) > summary.compared:
        given = int(found.unmatched[GIVEN].sum())
        note = ", ".join(_lone_counts(found) + [f"{given:,} given"] * bool(given))
        figures.append(Figure("Not matched", f"{len(rows) - summary.compared:,}", note))
    return figures


def _cluster_blocks(gaps: Gaps) -> list[Block]:
    keys, schema = gaps.output.keys, gap_tables.key_schema(gaps)
    by_key, named = summarise_by(gaps, keys), joined(keys or ["all"])
    blocks: list[Block] = []
    both = {kind.name: summarise_by(kind.gaps, keys) for kind in kinds(gaps)}
    if len(both) > 1 and len(by_key) <= FEW_KEYS:
        values = [
            [of_kind[cells].median_size if cells in of_kind else None for cells in by_key]
            for of_kind in both.values()
        ]
        title = words.with_unit("Median miss", gaps.unit)
        columns = [" ".join(map(show, cells)) for cells in by_key]
        blocks.append(HeatMap(title, list(both), columns, values, decimals=2, unit=gaps.unit))
    blocks.append(_summaries(gaps, schema, by_key, named, _VOLATILITY))
    if gaps.output.method:
        by_method = summarise_by(gaps, ["new_method"])
        blocks.append(_summaries(gaps, {"method": TEXT}, by_method, "method"))
        if len(by_method) > 1 and len(by_key) > 1:
            crossed = summarise_by(gaps, [*keys, "new_method"])
            blocks.append(
                _summaries(gaps, schema | {"method": TEXT}, crossed, f"{named} and method")
            )
        blocks += gap_charts.calendars(
            gaps, [("new_method", "The level behind each matched value")]
        )
    return blocks


def _summaries(
    gaps: Gaps,
    groups: Schema,
    summaries: Mapping[tuple[Cell, ...], Summary],
    named: str,
    more: Mapping[str, str] | None = None,
) -> TableBlock:
    table = gap_tables.summary_table(groups, summaries, _COLUMNS | dict(more or {}), gaps.unit)
    note = "Volatility (vol) is the SD of day-to-day moves." * bool(more)
    note += gap_tables.ranked_note(table)
    return TableBlock(table, f"By {named}", note.strip(), FEW_KEYS, f"by {named}")


def _unmatched_blocks(found: Reconciliation) -> list[Block]:
    counts: list[dict[str, Cell]] = [
        {"values": len(rows), "which": reason, "dates": period(rows)}
        for reason, mask in found.unmatched.items()
        if len(rows := found.rows.where(mask))
    ]
    if not counts:
        return []
    table = found.table()
    rows_of = np.concatenate([mask.nonzero()[0] for mask in found.unmatched.values()])
    listed = Table(table.schema, table.frame.take(rows_of)).select(table.columns[:-1])
    return [
        TableBlock(table_from_rows({"values": WHOLE, "which": TEXT, "dates": TEXT}, counts)),
        TableBlock(listed, "Each of them", "", ROWS_SHOWN, "not matched", in_terminal=False),
    ]


def _value_tables(found: Reconciliation) -> list[Block]:
    table = found.table()
    table = table.where(np.isnan(table.frame["unmatched"])).select(table.columns[:-2])
    ranked = Table(table.schema, table.frame.take(gap_tables.largest_first(found.matched)))
    return [TableBlock(ranked, "Largest miss first", "", ROWS_SHOWN, "values")] * bool(len(table))


@dataclass(frozen=True)
class Kind:
    """The values of the waterfall's first level, or those of all the others."""

    name: str
    gaps: Gaps


def kinds(gaps: Gaps) -> list[Kind]:
    """Fallbacks are pooled, since any one of them gives too few values to judge a key by."""
    method = gaps.output.method
    levels = gaps.output.schema[method].labels if method else ()
    if not levels:
        return [Kind("", gaps)]
    is_first = gaps.new_method == encode(levels[0])
    both = [Kind(levels[0], gaps.where(is_first)), Kind("fallback", gaps.where(~is_first))]
    return [kind for kind in both if len(kind.gaps)]


def cluster_sentences(gaps: Gaps, allowance: float) -> list[str]:
    """For each kind of value, the worse first: its median miss, and the keys that miss most."""
    if np.isnan(gaps.gap).all():
        return []
    found = [(kind, summarise(kind.gaps)) for kind in kinds(gaps)]
    has_several_keys = len(split(gaps, gaps.output.keys)) > 1
    usual, sentences = max(allowance, summarise(gaps).median_size or 0), []
    for kind, summary in sorted(found, key=lambda pair: -(pair[1].median_size or 0)):
        keys = _worst_keys(kind.gaps, usual) if has_several_keys else []
        worst = joined(keys) if keys else ""
        if len(found) > 1:
            sentences.append(
                f"The {counted(summary.compared, f'{kind.name} value')} "
                f"miss{'es' * (summary.compared == 1)} by a median of "
                f"{amount(summary.median_size, gaps.unit)}{f', most at {worst}' * bool(worst)}."
            )
        elif worst:
            sentences.append(f"The median miss is largest at {worst}.")
    return sentences


def _worst_keys(gaps: Gaps, usual: float) -> list[str]:
    """Keys that miss by more than is usual, and by over half as much as the worst."""
    groups = {part.label(0): summarise(part) for _, part in split(gaps, gaps.output.keys)}
    sizeable = {key: s for key, s in groups.items() if s.compared >= _FEWEST} or groups
    sizes = {key: summary.median_size or 0 for key, summary in sizeable.items()}
    floor = max(usual, max(sizes.values()) / 2)
    return [
        f"{key} ({amount(sizes[key], gaps.unit)} over {counted(groups[key].compared, 'value')})"
        for key in sorted(sizes, key=lambda key: -sizes[key])[:_NAMED]
        if sizes[key] > floor
    ]

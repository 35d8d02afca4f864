"""The impact report: what changed, what it does to the numbers, and why."""

from __future__ import annotations

from dataclasses import replace

from ratespec.analysis.compare import gap_charts, gap_tables, words
from ratespec.analysis.compare.attribution_blocks import (
    attribution_blocks,
    change_blocks,
    main_cause,
)
from ratespec.analysis.compare.comparison import Comparison
from ratespec.analysis.compare.downstream import Effect
from ratespec.analysis.compare.gap_tables import FEW_KEYS, ROWS_SHOWN
from ratespec.analysis.compare.gaps import Gaps
from ratespec.analysis.compare.summaries import Summary, summarise, summarise_by
from ratespec.report.cells import counted
from ratespec.report.document import (
    Block,
    Bullets,
    Document,
    Figure,
    Paragraph,
    Section,
    TableBlock,
)
from ratespec.tables.numbers import number_text

_MEANING = "A gap is the new value minus the old."
_BY_KEY = {name: name for name in ("values", "days_changed", "mean", "rms", "worst")}
_ONE_SIDED = {name: name for name in ("only_old", "only_new")}
_VOLATILITY = {"old_vol": "old_volatility", "new_vol": "new_volatility"}


def comparison_document(comparison: Comparison, limit_bp: float | None = None) -> Document:
    gaps, attribution, transition = comparison.gaps, comparison.attribution, comparison.transition
    summary, output = summarise(gaps), gaps.output
    names = (f"old: {comparison.old.name}", f"new: {comparison.new.name}")
    finding = [
        words.effect(gaps, summary),
        main_cause(attribution, gaps) if attribution and summary.changed else "",
        _downstream_sentence(comparison.downstream),
        "" if limit_bp is None else verdict(gaps, limit_bp),
    ]
    levels = [("old_method", f"Levels, {names[0]}"), ("new_method", f"Levels, {names[1]}")]
    sections: dict[str, list[Block]] = {
        "What changed": change_blocks(transition, attribution) if transition else [],
        "What it does to the numbers": [
            *gap_charts.value_charts(gaps, names, comparison.results[::-1]),
            *gap_charts.gap_charts(gaps, _MEANING),
            *gap_charts.matrix_maps(gaps),
            _by_key(gaps, "by key"),
        ],
        "Why": attribution_blocks(attribution, gaps) if attribution else [],
        "Which level gave each value": [
            *gap_charts.calendars(gaps, levels),
            *gap_tables.level_blocks(gaps),
        ],
        "Downstream": [block for e in comparison.downstream for block in _downstream_blocks(e)],
        "The values": _value_tables(gaps),
    }
    return Document(
        f"Impact of {comparison.new.name} against {comparison.old.name}",
        f"{comparison.results[1].plan.spec.title or comparison.new.schedule.benchmark}: "
        f"{output.value} in the table {output.name}, {words.period(gaps)}",
        " ".join(filter(None, finding)),
        [Section(title, blocks) for title, blocks in sections.items() if blocks],
        _figures(gaps, summary),
        comparison.what_if,
        comparison.warnings,
        comparison.notes,
    )


def verdict(gaps: Gaps, limit_bp: float) -> str:
    limit, beyond = f"the limit of {number_text(limit_bp)} bp", int(gaps.beyond(limit_bp).sum())
    if not beyond:
        return f"Every gap is within {limit}."
    lone = int((gaps.only_old | gaps.only_new).sum())
    including = f", counting {lone:,} that only one side has" if lone else ""
    return f"Beyond {limit}: {counted(beyond, 'value')}{including}."


def _figures(gaps: Gaps, summary: Summary) -> list[Figure]:
    figures = [Figure("Values changed", f"{summary.changed:,}", f"of {summary.values:,}")]
    if summary.moved and summary.worst is not None:
        worst = words.amount(summary.worst, gaps.unit, signed=True)
        figures += [
            Figure("Mean gap", words.amount(summary.mean, gaps.unit, signed=True)),
            Figure("RMS gap", words.amount(summary.rms, gaps.unit)),
            Figure("Worst gap", worst, words.where_worst(summary)),
        ]
    if summary.one_sided:
        sides = f"{summary.only_old:,} old, {summary.only_new:,} new"
        figures.append(Figure("On one side only", f"{summary.one_sided:,}", sides))
    if summary.on_neither:
        figures.append(Figure("Unavailable on both sides", f"{summary.on_neither:,}"))
    if gaps.output.method:
        figures.append(Figure("From another level", f"{summary.methods_changed:,}"))
    return figures


def _by_key(gaps: Gaps, name: str) -> TableBlock:
    keys, has_lone = gaps.output.keys, bool((gaps.only_old | gaps.only_new).any())
    columns = _BY_KEY | (_ONE_SIDED if has_lone else {}) | _VOLATILITY
    summaries = summarise_by(gaps, keys)
    table = gap_tables.summary_table(gap_tables.key_schema(gaps), summaries, columns, gaps.unit)
    note = f"{_MEANING} Volatility (vol) is the SD of day-to-day moves." + gap_tables.ranked_note(
        table
    )
    return TableBlock(table, f"By {words.joined(keys)}" if keys else "", note, FEW_KEYS, name)


def _first_changed(effect: Effect) -> Gaps | None:
    return next((gaps for gaps in effect.tables if gaps.changed.any()), None)


def _downstream_sentence(effects: list[Effect]) -> str:
    said = [_downstream_phrase(effect) for effect in effects if effect.tables]
    return f"Downstream, {'; '.join(said)}." if said else ""


def _downstream_phrase(effect: Effect) -> str:
    if (gaps := _first_changed(effect)) is None:
        return f"{effect.benchmark} does not change"
    summary = summarise(gaps)
    worst = words.amount(summary.worst, gaps.unit, signed=True)
    return (
        f"{effect.benchmark}.{gaps.output.name} changes in {summary.changed:,} of "
        f"{counted(summary.values, 'value')}{f', by {worst} at worst' * bool(summary.worst)}"
    )


def _downstream_blocks(effect: Effect) -> list[Block]:
    name, first = effect.benchmark, _first_changed(effect)
    if not effect.tables:
        return [Paragraph(f"`{name}` may be affected, but was not run: {effect.why_not}.")]
    said = [f"`{name}.{g.output.name}`: {words.effect(g, summarise(g))}" for g in effect.tables]
    if first is None:
        return [Bullets(said)]
    table = _by_key(first, f"{name} by key")
    title = f"{name}.{first.output.name} {table.title.lower()}".strip()
    return [Bullets(said), replace(table, title=title, limit=ROWS_SHOWN)]


def _value_tables(gaps: Gaps) -> list[Block]:
    lone, blocks = gaps.only_old | gaps.only_new, list[Block]()
    if lone.any():
        table = gaps.where(lone).table()
        blocks.append(TableBlock(table, "On one side only", "", ROWS_SHOWN, "one side only"))
    if not lone.all():
        rest = gaps.where(~lone)
        table, moved = rest.take(gap_tables.largest_first(rest)).table(), bool(rest.moved.any())
        blocks.append(TableBlock(table, "Largest gap first", "", ROWS_SHOWN, "values", moved))
    return blocks

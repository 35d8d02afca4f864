"""The impact report: what changed, what it does to the numbers, and why."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ratespec.compare.attribution import Attribution, Part
from ratespec.compare.comparison import Comparison
from ratespec.compare.downstream import Effect
from ratespec.compare.transition import Transition
from ratespec.measures.gaps import Gaps, date_span
from ratespec.measures.summaries import Summary, split, summarise
from ratespec.render.document import (
    BarChart,
    Block,
    Bullets,
    ChangeItem,
    ChangeList,
    Document,
    Figure,
    HeatMap,
    KeyFigures,
    Paragraph,
    Section,
    TableBlock,
)
from ratespec.reports.gap_blocks import (
    DECIMALS,
    FEW_KEYS,
    ROWS_SHOWN,
    VOLATILITY_NOTE,
    chart_scale,
    effect_text,
    gap_figures,
    gap_text,
    largest_first,
    level_blocks,
    limit_verdict,
    rounded_table,
    size_type,
    sized,
    summary_block,
    with_unit,
)
from ratespec.reports.gap_charts import calendars, gap_charts, matrix_maps, value_charts
from ratespec.reports.impact import impact_figures, impact_finding, impact_record, impact_section
from ratespec.reports.report import Report
from ratespec.spec.change import Change
from ratespec.spec.change_words import subject, written
from ratespec.spec.inferred import inferred_banner
from ratespec.tables.cells import Cell, show
from ratespec.tables.numbers import number_text
from ratespec.tables.table import Table
from ratespec.tables.types import TEXT, WHOLE
from ratespec.words import capitalised, counted, joined

_MEANING = "A gap is the new value minus the old."
_BY_KEY = {name: name for name in ("values", "days_changed", "mean", "rms", "worst")}
_ONE_SIDED = {name: name for name in ("only_old", "only_new")}
_VOLATILITY = {"old_vol": "old_volatility", "new_vol": "new_volatility"}

_VERBS = {"added": "add", "removed": "remove", "changed": "change", "renamed": "rename"}
_LONGEST_VALUE = 24
_ONE_SIDED_IN_TOTALS = "These gaps include the holdings that only one side prices."
_ORDER = (
    "The changes are made one at a time in this order, and each part is what that one adds. The "
    "parts sum exactly to the gap of every value. The split depends on the order: where two "
    "changes interact, the later one is given their joint effect."
)


def compare_report(comparison: Comparison, limit_bp: float | None) -> Report:
    gaps = comparison.gaps
    failure = ""
    if limit_bp is not None and gaps.beyond(limit_bp).any():
        failure = _verdict(gaps, limit_bp)
    return Report(
        name="compare",
        document=lambda: comparison_document(comparison, limit_bp),
        tables={"compare": _rows(comparison)},
        ok=not failure,
        failure=failure,
        warnings=comparison.warnings,
        notes=comparison.notes,
        what_if=comparison.what_if,
    )


def _rows(comparison: Comparison) -> Table:
    """`diff_bp` is always there, so a gap in any other unit goes in a last column, `diff`."""
    gaps = comparison.gaps
    table = gaps.table()
    if gaps.unit == "bp" or _is_plain(comparison):
        return table
    return Table(
        table.schema | {"diff": gaps.gap_type}, table.frame.with_columns({"diff": gaps.gap})
    )


def _is_plain(comparison: Comparison) -> bool:
    """Whether the table's own value is compared, and it has no unit."""
    return comparison.target.column is None and not comparison.gaps.unit


def comparison_document(comparison: Comparison, limit_bp: float | None = None) -> Document:
    gaps, attribution, transition = comparison.gaps, comparison.attribution, comparison.transition
    summary, output = summarise(gaps), gaps.output
    names = (f"old: {comparison.old.name}", f"new: {comparison.new.name}")
    target, impacts, parts = comparison.target, comparison.impacts, _part_names(attribution)
    finding = [
        f"For {output.value} in `{target.name}`:" if impacts else "",
        effect_text(gaps, summary),
        _ONE_SIDED_IN_TOTALS if _totals_one_sided_holdings(comparison) else "",
        _out_of_reach(comparison),
        _main_cause(attribution, gaps) if attribution and summary.changed else "",
        downstream_sentence(comparison.downstream),
        "" if limit_bp is None else _verdict(gaps, limit_bp),
    ]
    levels = [("old_method", f"Levels, {names[0]}"), ("new_method", f"Levels, {names[1]}")]
    sections: dict[str, list[Block]] = {
        "What changed": _change_blocks(transition, attribution) if transition else [],
        "What it does to the numbers": [
            *([KeyFigures(_figures(gaps, summary))] if impacts else []),
            *value_charts(gaps, names, comparison.runs[::-1]),
            *gap_charts(gaps, _MEANING),
            *matrix_maps(gaps),
            _by_key(gaps, "by key"),
        ],
        "Why": _attribution_blocks(attribution, gaps) if attribution else [],
        "Which level gave each value": [
            *calendars(gaps, levels),
            *level_blocks(gaps),
        ],
        "Downstream": [block for e in comparison.downstream for block in _downstream_blocks(e)],
        "The values": _value_tables(gaps, _is_plain(comparison)),
    }
    return Document(
        f"Impact of {comparison.new.name} against {comparison.old.name}",
        f"{comparison.runs[1].plan.spec.title or comparison.runs[1].benchmark}: "
        f"{output.value} in the table {target.name}, {date_span(gaps.dates)}",
        "\n".join([*(impact_finding(i, parts) for i in impacts), " ".join(filter(None, finding))]),
        [impact_section(impact, parts, comparison.warnings) for impact in impacts]
        + [Section(title, blocks) for title, blocks in sections.items() if blocks],
        impact_figures(impacts) or _figures(gaps, summary),
        comparison.what_if,
        comparison.warnings,
        comparison.notes,
        inferred_banner(spec for run in comparison.runs for spec in run.specs),
    )


def impact_records(comparison: Comparison) -> list[dict[str, Any]]:
    parts = _part_names(comparison.attribution) if comparison.impacts else []
    return [impact_record(impact, parts) for impact in comparison.impacts]


def _part_names(attribution: Attribution | None) -> list[str]:
    return list(map(part_name, attribution.parts)) if attribution else []


def _totals_one_sided_holdings(comparison: Comparison) -> bool:
    """Whether the table compared is a book's totals, and one side alone prices a holding."""
    return any(
        each.holding.is_one_sided
        for book, impact in zip(comparison.books, comparison.impacts, strict=True)
        if book.totals and book.totals.name == comparison.target.name
        for each in impact.unpriced
    )


def _out_of_reach(comparison: Comparison) -> str:
    """Say so if a downstream table reads the benchmark, but none of the rules that changed."""
    attribution, target = comparison.attribution, comparison.target
    if target.reader and attribution and not attribution.parts:
        return f"The changes cannot reach `{target.name}`: it reads nothing that they alter."
    return ""


def _main_cause(attribution: Attribution, whole: Gaps) -> str:
    """A sentence naming the parts that move the values most."""
    acting = [part for part in attribution.parts if part.step.changed.any()]
    if len(attribution.parts) < 2 or not acting:
        return ""
    if len(acting) == 1:
        number = attribution.parts.index(acting[0]) + 1
        return f"All of it comes from part {number} ({part_name(acting[0])})."
    sizes = {part: summarise(share_gaps(part, whole)).mean_size or 0 for part in acting}
    named = [
        f"{part_name(part)} ({gap_text(sizes[part], whole.unit)})"
        for part in sorted(acting, key=lambda part: -sizes[part])[:2]
        if sizes[part]
    ]
    return f"The largest parts, by mean size: {joined(named)}." if named else ""


def downstream_sentence(effects: list[Effect]) -> str:
    said = [_downstream_phrase(effect) for effect in effects if effect.tables]
    return f"Downstream, {'; '.join(said)}." if said else ""


def _downstream_phrase(effect: Effect) -> str:
    hidden = f" ({effect.given[0]})" if effect.given else ""
    if (gaps := _first_changed(effect)) is None:
        return f"{effect.benchmark} does not change{hidden}"
    summary = summarise(gaps)
    worst = gap_text(summary.worst, gaps.unit, signed=True)
    by = f", by {worst} at worst" if summary.worst else ""
    return (
        f"{effect.benchmark}.{gaps.output.name} changes in {summary.changed:,} of "
        f"{counted(summary.values, 'value')}{by}{hidden}"
    )


def _verdict(gaps: Gaps, limit_bp: float) -> str:
    beyond, lone = int(gaps.beyond(limit_bp).sum()), int(gaps.one_sided.sum())
    return limit_verdict(f"{number_text(limit_bp)} bp", beyond, lone, "only one side has")


def _figures(gaps: Gaps, summary: Summary) -> list[Figure]:
    figures = [Figure("Values changed", f"{summary.changed:,}", f"of {summary.values:,}")]
    if summary.moved and summary.worst is not None:
        figures += gap_figures(summary, gaps.unit)
    if summary.one_sided:
        sides = f"{summary.only_old:,} old, {summary.only_new:,} new"
        figures.append(Figure("On one side only", f"{summary.one_sided:,}", sides))
    if summary.on_neither:
        figures.append(Figure("Unavailable on both sides", f"{summary.on_neither:,}"))
    if gaps.output.method:
        figures.append(Figure("From another level", f"{summary.methods_changed:,}"))
    return figures


def _change_blocks(transition: Transition, attribution: Attribution | None) -> list[Block]:
    """An entry for each part, with a sentence for each of its changes."""
    parts, others = (attribution.parts, attribution.out_of_reach) if attribution else ([], [])
    entries = [
        ([*part.changes, *part.supporting], _tag(number, part))
        for number, part in enumerate(parts, 1)
    ]
    entries += [([change], "cannot move these values") for change in others]
    listed = [
        ChangeItem("\n".join(c.sentence for c in group), where=_where(group, transition), tag=tag)
        for group, tag in entries
    ]
    blocks: list[Block] = [
        ChangeList(listed) if listed else Paragraph("The rules are the same on these dates.")
    ]
    if transition.wording:
        count = counted(len(transition.wording), "change")
        blocks.append(Paragraph(f"`ratespec diff` also lists {count} of wording."))
    return blocks


def _tag(number: int, part: Part) -> str:
    changed = int(part.step.changed.sum())
    return f"part {number}: changes {counted(changed, 'value') if changed else 'no value'}"


def _where(changes: list[Change], transition: Transition) -> str:
    spans = transition.spans_of(changes[0])
    days = [f"{span.first} to {span.last}" for span in spans if len(spans) < len(transition.spans)]
    return "; ".join(dict.fromkeys(filter(None, [*(change.clause for change in changes), *days])))


def _by_key(gaps: Gaps, name: str) -> TableBlock:
    keys = gaps.output.keys
    columns = _BY_KEY | (_ONE_SIDED if gaps.one_sided.any() else {}) | _VOLATILITY
    title = f"By {joined(keys)}" if keys else ""
    return summary_block(gaps, keys, columns, title, f"{_MEANING} {VOLATILITY_NOTE}", name)


def _attribution_blocks(attribution: Attribution, whole: Gaps) -> list[Block]:
    if not any(map(_has_effect, attribution.parts)):
        return []
    if len(attribution.parts) == 1:
        return [
            Paragraph(f"The whole effect is that of part 1 ({part_name(attribution.parts[0])}).")
        ]
    names = {part: f"{n}. {part_name(part)}" for n, part in enumerate(attribution.parts, 1)}
    shares = {part: share_gaps(part, whole) for part in attribution.parts}
    summaries = {part: summarise(gaps) for part, gaps in shares.items()}
    moving = [part for part in attribution.parts if summaries[part].worst]
    blocks: list[Block] = [Paragraph(_ORDER)]
    if len(moving) > 1:
        sizes = [summaries[part].mean_size or 0 for part in moving]
        scale, unit = chart_scale(whole.unit, sizes)
        series = {
            "mean": [(summaries[part].mean or 0) / scale for part in moving],
            "mean size (without sign)": [size / scale for size in sizes],
        }
        labels, axis = [names[part] for part in moving], with_unit("Gap", unit)
        blocks.append(BarChart("What each change adds", labels, series, axis, decimals=DECIMALS))
    rows = [
        (names[part], part.step, summaries[part]) for part in filter(_has_effect, attribution.parts)
    ]
    blocks.append(_parts_table([*rows, ("all together", whole, summarise(whole))], whole))
    if idle := [names[part] for part in attribution.parts if not _has_effect(part)]:
        blocks.append(Paragraph(f"No effect on this data, in their turn: {'; '.join(idle)}."))
    if len(moving) > 1:
        blocks += _parts_by_key({names[part]: shares[part] for part in moving}, whole)
        blocks.append(_by_value(attribution, whole))
    return blocks


def _parts_table(parts: list[tuple[str, Gaps, Summary]], whole: Gaps) -> TableBlock:
    mean, size, worst = (sized(name, whole.unit) for name in ("mean", "mean_size", "worst"))
    schema = {"part": TEXT, "moved": WHOLE} | dict.fromkeys((mean, size, worst), size_type(whole))
    if any(step.one_sided.any() for _, step, _ in parts):
        schema |= {"appear": WHOLE, "vanish": WHOLE}
    if whole.output.method:
        schema |= {"other_level": WHOLE}
    rows: list[dict[str, Cell]] = [
        {
            "part": name,
            "moved": int(step.moved.sum()),
            mean: shares.mean,
            size: shares.mean_size,
            worst: shares.worst,
            "appear": int(step.only_new.sum()),
            "vanish": int(step.only_old.sum()),
            "other_level": int(step.method_changed.sum()),
        }
        for name, step, shares in parts
    ]
    note = "The means add up, but for rounding. Sizes do not, as parts can offset each other."
    if "appear" in schema:
        note += " A value that vanishes and returns has its move put to the part that restores it."
    return TableBlock(rounded_table(schema, rows), note=note, limit=None, name="parts")


def _parts_by_key(shares: dict[str, Gaps], whole: Gaps) -> list[Block]:
    keys = whole.output.keys
    columns = [" ".join(map(show, cells)) for cells, _ in split(whole, keys)]
    if not 1 < len(columns) <= FEW_KEYS:
        return []
    rows = shares | {"all together": whole}
    means = [[summarise(group).mean for _, group in split(gaps, keys)] for gaps in rows.values()]
    scale, unit = chart_scale(whole.unit, np.array(means, np.float64))
    values = [[mean and mean / scale for mean in row] for row in means]
    title = with_unit(f"Mean gap by part and {' and '.join(keys)}", unit)
    return [
        HeatMap(title, list(rows), columns, values, "part", DECIMALS, unit=unit, diverging=True)
    ]


def _by_value(attribution: Attribution, whole: Gaps) -> TableBlock:
    columns = {sized("diff", whole.unit): whole.gap} | {
        f"part_{number}": part.share
        for number, part in enumerate(attribution.parts, 1)
        if np.nan_to_num(part.share).any()
    }
    schema = whole.index.schema | dict.fromkeys(columns, whole.gap_type)
    touched = np.nan_to_num(np.array(list(columns.values()))).any(axis=0)
    order = np.argsort(-np.abs(whole.gap), kind="stable")
    frame = whole.index.frame.with_columns(columns).take(order[touched[order]])
    title = "The parts of each value, largest gap first"
    return TableBlock(Table(schema, frame), title, "", ROWS_SHOWN, "parts by value", False)


def _downstream_blocks(effect: Effect) -> list[Block]:
    name, first = effect.benchmark, _first_changed(effect)
    if not effect.tables:
        return [Paragraph(f"`{name}` may be affected, but was not run: {effect.why_not}.")]
    said = [f"`{name}.{g.output.name}`: {effect_text(g, summarise(g))}" for g in effect.tables]
    said += [f"{capitalised(note)}." for note in effect.given]
    if first is None:
        return [Bullets(said)]
    table = _by_key(first, f"{name} by key")
    title = f"{name}.{first.output.name} {table.title.lower()}".strip()
    return [Bullets(said), replace(table, title=title, limit=ROWS_SHOWN)]


def _first_changed(effect: Effect) -> Gaps | None:
    return next((gaps for gaps in effect.tables if gaps.changed.any()), None)


def _value_tables(gaps: Gaps, is_plain: bool) -> list[Block]:
    """The rows, with the gap in its own unit. A plain value, which has none, keeps `diff_bp`."""
    column = "diff_bp" if is_plain else sized("diff", gaps.unit)
    lone, blocks = gaps.one_sided, list[Block]()
    if lone.any():
        table = gaps.where(lone).table(column)
        blocks.append(TableBlock(table, "On one side only", "", ROWS_SHOWN, "one side only"))
    if not lone.all():
        rest = gaps.where(~lone)
        table, moved = rest.take(largest_first(rest)).table(column), bool(rest.moved.any())
        blocks.append(TableBlock(table, "Largest gap first", "", ROWS_SHOWN, "values", moved))
    return blocks


def part_name(part: Part) -> str:
    """A part in a few words, after its first change."""
    others = len(part.changes) - 1
    return _change_name(part.changes[0]) + (f" (+{others} more)" if others else "")


def _change_name(change: Change) -> str:
    address = change.edit.address
    if len(address) < 2:
        return f"change {change.path.strip('()')}"
    if change.kind == "reordered":
        return f"reorder the {address[-1].replace('levels', 'fallbacks')} of {address[1]}"
    name = ".".join((address[1], *address[3:])) if change.edit.row_key else address[-1]
    if change.kind == "changed" and not isinstance(change.new, dict):
        values = f"{written(change.old)} to {written(change.new)}"
        return f"{name} from {values}" if len(values) <= _LONGEST_VALUE else f"change {name}"
    noun = subject(address).removeprefix("the ").partition(" `")[0].removeprefix("fallback ")
    owner = f" of {address[1]}" if len(address) > 2 and not change.edit.row_key else ""
    return f"{_VERBS[change.kind]} {noun} {name}{owner}"


def share_gaps(part: Part, whole: Gaps) -> Gaps:
    """The part's shares as gaps from zero, so that they can be summarised."""
    return replace(whole, old=part.share * 0, new=part.share / whole.output.bp_per_unit)


def _has_effect(part: Part) -> bool:
    return bool(part.step.changed.any() or part.step.method_changed.any())

"""Sentences and tables about gaps, which compare, reconcile and sweep share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ratespec.measures.gaps import Gaps
from ratespec.measures.summaries import Summary, level_shares, split, summarise_by
from ratespec.render.document import Block, Figure, GridBlock, TableBlock
from ratespec.steps.methods import RESERVED_METHODS
from ratespec.tables.cells import Cell, show
from ratespec.tables.money import CRORE, LAKH, rupees_text
from ratespec.tables.numbers import figure_text, round_half_away
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import MONEY, TEXT, WHOLE, Index, Schema, Type
from ratespec.words import counted, joined

DECIMALS = 2  # of a statistic: a hundredth of a basis point is a rate's fourth decimal

FEW_KEYS = 15  # more are ranked, and only the first of them shown
ANCHORED = "Each day is computed from the official values of the days before."
ANCHORED_NOTE = "anchored: each day is computed from the official values of the days before"
VOLATILITY_NOTE = "Volatility (vol) is the SD of day-to-day moves."
ROWS_SHOWN = 10
SIZE, _SHARE = Type("number", DECIMALS), Type("number", 1)
_COUNTS = ("values", "compared", "moved", "days_changed", "only_old", "only_new")


def gap_text(value: float | None, unit: str, *, signed: bool = False) -> str:
    """A gap or a statistic of gaps, with its unit."""
    if value is None:
        return "none"
    if unit == "rupees":
        return rupees_text(value, signed=signed)
    return f"{figure_text(value, DECIMALS, signed=signed)} {unit}".strip()


def gap_figures(summary: Summary, unit: str) -> list[Figure]:
    return [
        Figure("Mean gap", gap_text(summary.mean, unit, signed=True)),
        Figure("RMS gap", gap_text(summary.rms, unit)),
        Figure("Worst gap", gap_text(summary.worst, unit, signed=True), where_worst(summary)),
    ]


def limit_verdict(limit: str, beyond: int, lacking: int, why: str) -> str:
    """Whether a limit holds. `lacking` of the values `beyond` it have no gap, for this reason."""
    if not beyond:
        return f"Every gap is within the limit of {limit}."
    counting = f", counting {lacking:,} that {why}" if lacking else ""
    return f"Beyond the limit of {limit}: {counted(beyond, 'value')}{counting}."


def where_worst(summary: Summary) -> str:
    return " on ".join(filter(None, [summary.worst_key, show(summary.worst_date)]))


def clock_noun(gaps: Gaps) -> str:
    return "month" if gaps.output.clock == "month" else "day"


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def size_type(gaps: Gaps) -> Type:
    """The type of a statistic of these gaps."""
    return MONEY if gaps.unit == "rupees" else SIZE


def chart_scale(unit: str, values: ArrayLike) -> tuple[float, str]:
    """What to divide a chart's values by, and their unit then: rupees go in lakh or crore."""
    largest = np.abs(np.nan_to_num(np.asarray(values, np.float64))).max(initial=0)
    if unit != "rupees" or largest < LAKH:
        return 1, unit
    return (CRORE, "Rs crore") if largest >= CRORE else (LAKH, "Rs lakh")


def effect_text(gaps: Gaps, summary: Summary) -> str:
    """What going from the old values to the new ones does, in a sentence or two."""
    values, unit = counted(summary.values, "value"), gaps.unit
    if not summary.values:
        return "Neither side has any value, so nothing is compared."
    if not summary.changed:
        others = summary.methods_changed
        by_another = f", though another level gives {others:,} of them" if others else ""
        return f"No value changes among the {values}{by_another}."
    days = f"{summary.days_changed:,} of {counted(summary.days, clock_noun(gaps))}"
    verb = "changes" if summary.changed == 1 else "change"
    text = f"{summary.changed:,} of {values} {verb}, on {days}."
    if summary.moved and summary.worst is not None:
        text += (
            f" The gap is {gap_text(summary.mean, unit, signed=True)} on average, "
            f"{gap_text(summary.rms, unit)} RMS, and {gap_text(summary.worst, unit, signed=True)} "
            f"at worst ({where_worst(summary)})."
        )
    lone = {"only the old side has": summary.only_old, "only the new side has": summary.only_new}
    if summary.one_sided:
        counts = joined(f"{counted(n, 'value')} that {side}" for side, n in lone.items() if n)
        text += f" The changes include {counts}, which no average can take in."
    return text


def rounded_table(schema: Schema, rows: Sequence[Mapping[str, Cell]]) -> Table:
    table = table_from_rows(schema, rows)
    places = {n: c.decimals for n, c in schema.items() if c in (SIZE, _SHARE, MONEY) and c.decimals}
    rounded = {name: round_half_away(table.frame[name], d) for name, d in places.items()}
    return Table(schema, table.frame.with_columns(rounded))


def sized(name: str, unit: str) -> str:
    """A column's name, with its unit."""
    return f"{name}_{unit}" if unit else name


def summary_block(
    gaps: Gaps, by: Sequence[str], columns: Mapping[str, str], title: str, note: str, name: str
) -> TableBlock:
    """A row of statistics for each group. `columns` gives each heading's field of `Summary`."""
    groups = {"method" if n == "new_method" else n: gaps.index.schema.get(n, TEXT) for n in by}
    schema, fields = dict(groups), {}
    for heading, field in columns.items():
        column = heading if field in _COUNTS else sized(heading, gaps.unit)
        column = f"{column}_" if column in groups else column
        schema[column], fields[column] = WHOLE if field in _COUNTS else size_type(gaps), field
    items = list(summarise_by(gaps, by).items())
    if len(items) > FEW_KEYS:
        items.sort(key=lambda item: (-(item[1].rms or 0), -item[1].changed))
        note += " The largest RMS comes first."
    rows = [
        dict(zip(groups, cells, strict=True)) | {n: getattr(summary, f) for n, f in fields.items()}
        for cells, summary in items
    ]
    return TableBlock(rounded_table(schema, rows), title, note.strip(), FEW_KEYS, name)


def largest_first(gaps: Gaps) -> Index:
    return np.lexsort((~gaps.changed, -np.nan_to_num(np.abs(gaps.gap))))


def level_order(gaps: Gaps) -> list[str]:
    """The levels that gave anything, in the waterfall's order; those it no longer has come last."""
    used = level_shares(np.concatenate([gaps.new_method, gaps.old_method]))
    declared = gaps.output.schema[gaps.output.method].labels if gaps.output.method else ()
    levels = [level for level in dict.fromkeys([*declared, *sorted(used)]) if level in used]
    return sorted(levels, key=RESERVED_METHODS.__contains__)


def level_blocks(gaps: Gaps) -> list[Block]:
    """The share of days on each level, for each key and side."""
    if not (levels := level_order(gaps)):
        return []
    keys = gaps.output.keys
    shares = {
        cells: (level_shares(group.old_method), level_shares(group.new_method))
        for cells, group in [*(split(gaps, keys) if keys else []), ((), gaps)]
    }
    is_short = len(shares) <= FEW_KEYS + 1
    shown = {cells: both for cells, both in shares.items() if is_short or not cells}
    grid = GridBlock(
        "Share of days on each level (%), old and new",
        [f"{' '.join(map(show, c)) or 'all'} {side}" for c in shown for side in ("old", "new")],
        levels,
        [[side.get(level) for level in levels] for both in shown.values() for side in both],
    )
    if is_short:
        return [grid]
    shifts = [
        (cells, level, old.get(level, 0), new.get(level, 0))
        for cells, (old, new) in shares.items()
        for level in levels
        if cells and (level in old or level in new)
    ]
    rows: list[Mapping[str, Cell]] = [
        dict(zip(keys, cells, strict=True))
        | {"level": level, "old_percent": old, "new_percent": new}
        for cells, level, old, new in sorted(shifts, key=lambda shift: -abs(shift[3] - shift[2]))
    ]
    schema = {key: gaps.index.schema[key] for key in keys}
    schema |= {"level": TEXT, "old_percent": _SHARE, "new_percent": _SHARE}
    title, note = f"The same for each {joined(keys)}", "The largest shift comes first."
    table = rounded_table(schema, rows)
    return [grid, TableBlock(table, title, note, ROWS_SHOWN, "levels", in_terminal=False)]

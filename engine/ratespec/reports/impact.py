"""The opening of the impact report: what a change does to a book, in rupees."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ratespec.compare.impact import Impact
from ratespec.compare.valuations import Holding, Line, ValuedDay
from ratespec.render.document import (
    Block,
    Bullets,
    Figure,
    LineChart,
    Paragraph,
    Section,
    Series,
    TableBlock,
)
from ratespec.reports.gap_blocks import chart_scale
from ratespec.tables.cells import Cell
from ratespec.tables.money import rupees_text
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import DATE, MONEY, TEXT, WHOLE, Schema
from ratespec.words import counted, joined, listed

_NAMED = 3  # holdings, in a sentence
_MOST_CATEGORIES = 4  # in a sentence
_UNPRICED_SHOWN = 30
_AMOUNTS = {"old": MONEY, "new": MONEY, "gain_or_loss": MONEY}


def impact_finding(impact: Impact, parts: Sequence[str]) -> str:
    """The gain or loss and its main cause, and then all that these figures leave out."""
    book, last, worst = f"`{impact.book}`", impact.last_day, impact.worst_day
    if not (last and worst):
        why = impact.why_not.splitlines()[0].rstrip(".")
        return f"{book} could not be valued, so the gain or loss in rupees is not known: {why}."
    said = [f"On the last day, {last.date}, {book} {_effect(last)}."]
    if worst.date != last.date:
        which = "worst day" if worst.total.gain < 0 else "day of the largest move"
        said.append(f"On the {which}, {worst.date}, it {_effect(worst)}.")
    elif len(impact.gains) > 1 and worst.total.gain:
        said.append(f"That is its largest {'loss' if worst.total.gain < 0 else 'move'} on any day.")
    elif len(impact.gains) > 1:
        said.append("No other day shows a gain or a loss.")
    said.append(_main_part(worst, _part_names(impact, parts, "part {} ({})")))
    warned = [*map(_one_sided_sentence, _days(impact)), _unpriced_sentence(impact)]
    if impact.given:
        warned.append(f"The effect may be understated: {impact.given[0]}.")
    return "\n".join(filter(None, (" ".join(filter(None, group)) for group in (said, warned))))


def _effect(day: ValuedDay) -> str:
    gain, moved = day.total.gain, [line for line in day.categories if line.gain]
    if not day.total.priced:
        return "has no holding that both sides price"
    text = f"{'gains' if gain > 0 else 'loses'} {rupees_text(abs(gain))}"
    text = text if gain else "neither gains nor loses"
    if len(day.categories) > 1 and 0 < len(moved) <= _MOST_CATEGORIES:
        each = (f"{line.category} {rupees_text(line.gain, signed=True)}" for line in moved)
        text += f" ({'; '.join(each)})"
    return text


def _main_part(day: ValuedDay, names: Sequence[str]) -> str:
    if len(names) < 2 or not any(day.total.parts):
        return ""
    gain, name = max(zip(day.total.parts, names, strict=True), key=lambda pair: abs(pair[0]))
    if sum(map(bool, day.total.parts)) == 1:
        return f"All of that comes from {name}."
    return f"The largest part of that is {rupees_text(gain, signed=True)}, from {name}."


def _one_sided_sentence(day: ValuedDay) -> str:
    lone = [holding.name for holding in day.unpriced if holding.is_one_sided]
    if not lone:
        return ""
    return (
        f"Not counted on {day.date}: {rupees_text(day.total.one_sided, signed=True)} from "
        f"{counted(len(lone), 'holding')} that only one side prices ({listed(lone, _NAMED)})."
    )


def _unpriced_sentence(impact: Impact) -> str:
    """Name the holdings that lack a price, other than those that the days' sentences cover."""
    covered = {h.name for day in _days(impact) for h in day.unpriced if h.is_one_sided}
    groups: dict[str, dict[str, None]] = {}
    for each in impact.unpriced:
        if not each.holding.is_one_sided:
            is_always = each.days == len(impact.gains)
            words = "Neither side prices" if is_always else "On some days neither side prices"
            groups.setdefault(words, {})[each.holding.name] = None
        elif each.holding.name not in covered:
            groups.setdefault("On other days only one side prices", {})[each.holding.name] = None
    return " ".join(
        f"{words} {counted(len(names), 'holding')} ({listed(list(names), _NAMED)})."
        for words, names in groups.items()
    )


def impact_figures(impacts: Sequence[Impact]) -> list[Figure]:
    figures = []
    for impact in impacts:
        whose = f"{impact.book}: " if len(impacts) > 1 else ""
        if not (impact.last_day and impact.worst_day):
            figures.append(Figure(f"{whose}Gain or loss", "not known", "it could not be valued"))
            continue
        worst = "Worst day" if impact.worst_day.total.gain <= 0 else "Largest move"
        for label, day in (("Last day", impact.last_day), (worst, impact.worst_day)):
            gain = rupees_text(day.total.gain, signed=True) if day.total.priced else "not known"
            figures.append(Figure(f"{whose}{label}", gain, str(day.date)))
        if lacking := {(each.holding.name, each.holding.category) for each in impact.unpriced}:
            figures.append(Figure(f"{whose}Without a price", counted(len(lacking), "holding")))
    return figures


def impact_section(impact: Impact, parts: Sequence[str], shown: Sequence[str]) -> Section:
    """`shown` are the warnings that the report has already."""
    title = f"What it does to `{impact.book}`, in rupees"
    if not impact.last_day:
        return Section(title, [Paragraph(f"It could not be valued: {impact.why_not}")])
    days = _days(impact)
    names = _part_names(impact, parts)
    blocks: list[Block] = [_by_category(days), *_by_part(days, names)]
    movers = [_holding_row(h) | {"date": day.date} for day in days for h in day.movers]
    if movers:
        columns = {"date": DATE, **_holding_columns(days), **_AMOUNTS}
        blocks.append(_table("Holdings that move most", columns, movers))
    if impact.unpriced:
        blocks.append(_without_a_price(impact))
    blocks += _over_time(impact) + _by_part_and_category(days, names)
    if warnings := [*impact.given, *(text for text in impact.warnings if text not in shown)]:
        blocks.append(Bullets(warnings, "Warnings from valuing it"))
    return Section(title, blocks)


def _by_category(days: Sequence[ValuedDay]) -> TableBlock:
    columns = {"date": DATE, "category": TEXT, **_AMOUNTS}
    note = "The gain or loss is the new value minus the old"
    if any(day.unpriced for day in days):
        note += ", over the holdings that both sides price. Unpriced counts the others"
        if any(holding.left_out for day in days for holding in day.unpriced):
            columns["one_side_only"] = MONEY
            note += ". One side only is the value that comes or goes with a price, and is no gain"
        columns["unpriced"] = WHOLE
    rows: list[dict[str, Any]] = [
        asdict(line)
        | {
            "date": day.date,
            "gain_or_loss": line.gain if line.priced else None,
            "one_side_only": line.one_sided,
        }
        for day in days
        for line in _lines(day)
    ]
    order = " The last day comes first, and then the worst." if len(days) > 1 else ""
    return _table("Gain or loss by category", columns, rows, f"{note}.{order}")


def _by_part(days: Sequence[ValuedDay], names: Sequence[str]) -> list[Block]:
    acting = [
        place
        for place in range(len(names))
        if any(line.parts[place] for day in days for line in _lines(day))
    ]
    if not acting:
        return []
    rows: list[dict[str, Any]] = [
        {"part": names[place]} | {str(day.date): day.total.parts[place] for day in days}
        for place in acting
    ]
    rows.append({"part": "all together"} | {str(day.date): day.total.gain for day in days})
    columns = {"part": TEXT} | {str(day.date): MONEY for day in days}
    note = "The changes are made one at a time, in this order. The parts add up to the paisa."
    if len(acting) < len(names):
        note += f" {counted(len(names) - len(acting), 'other part')} had no effect on these days."
    return [_table("Gain or loss by change of rule", columns, rows, note)]


def _by_part_and_category(days: Sequence[ValuedDay], names: Sequence[str]) -> list[Block]:
    rows: list[dict[str, Any]] = [
        {"date": day.date, "part": name, "category": line.category, "gain_or_loss": line.parts[n]}
        for day in days
        for n, name in enumerate(names)
        for line in day.categories
        if line.parts[n]
    ]
    if len({row["part"] for row in rows}) < 2:
        return []
    columns = {"date": DATE, "part": TEXT, "category": TEXT, "gain_or_loss": MONEY}
    title = "By change of rule and category"
    return [TableBlock(table_from_rows(columns, rows), title, in_terminal=False)]


def _without_a_price(impact: Impact) -> TableBlock:
    columns = _holding_columns(_days(impact))
    columns |= {"priced_on": TEXT, "days": WHOLE, "last_date": DATE}
    note = "None of these is in the gain or loss on such a day."
    if any(each.holding.is_one_sided for each in impact.unpriced):
        columns["one_side_only"] = MONEY
        note += " The amount is its value on the last date, with a minus if the new side loses it."
    rows: list[dict[str, Any]] = [
        _holding_row(each.holding)
        | {"priced_on": each.priced_on, "days": each.days, "last_date": each.last}
        | {"one_side_only": each.holding.left_out or None}
        for each in impact.unpriced
    ]
    table = table_from_rows(columns, rows)
    return TableBlock(table, "Holdings without a price", note, _UNPRICED_SHOWN)


def _over_time(impact: Impact) -> list[Block]:
    if len(impact.gains) < 2 or not any(impact.gains.values()):
        return []
    scale, unit = chart_scale("rupees", list(impact.gains.values()))
    line = Series("gain or loss", list(impact.gains), [g / scale for g in impact.gains.values()])
    return [LineChart("Gain or loss on each day", [line], f"Gain or loss ({unit})", zero_line=True)]


def impact_record(impact: Impact, parts: Sequence[str]) -> dict[str, Any]:
    """The report's figures as plain data. A line's `parts` follow the order of the book's."""

    def day_record(day: ValuedDay | None) -> dict[str, Any] | None:
        return asdict(day) | {"date": str(day.date)} if day else None

    return {
        "book": impact.book,
        "finding": impact_finding(impact, parts),
        "why_not": impact.why_not or None,
        "parts": _part_names(impact, parts),
        "last_day": day_record(impact.last_day),
        "worst_day": day_record(impact.worst_day),
        "days": [{"date": str(date), "gain": gain} for date, gain in impact.gains.items()],
        "unpriced": [
            asdict(each.holding)
            | {"priced_on": each.priced_on, "days": each.days}
            | {"first": str(each.first), "last": str(each.last)}
            for each in impact.unpriced
        ],
        "warnings": [*impact.given, *impact.warnings],
    }


def _days(impact: Impact) -> list[ValuedDay]:
    """The last day, and then the worst if that is another."""
    return list({day.date: day for day in (impact.last_day, impact.worst_day) if day}.values())


def _lines(day: ValuedDay) -> list[Line]:
    return [*day.categories, day.total]


def _part_names(impact: Impact, parts: Sequence[str], form: str = "{}. {}") -> list[str]:
    """Each of the impact's parts, by its number and name in the comparison."""
    return [joined(form.format(n + 1, parts[n]) for n in places) for places in impact.parts]


def _holding_columns(days: Iterable[ValuedDay]) -> Schema:
    category = {"category": TEXT} if any(day.categories for day in days) else {}
    return {"holding": TEXT, **category}


def _holding_row(holding: Holding) -> dict[str, Any]:
    return asdict(holding) | {"holding": holding.name, "gain_or_loss": holding.gain}


def _table(
    title: str, columns: Schema, rows: Sequence[Mapping[str, Cell]], note: str = ""
) -> TableBlock:
    return TableBlock(table_from_rows(columns, rows), title, note, limit=None)

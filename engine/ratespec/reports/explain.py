"""An explanation for the terminal, and as JSON."""

from __future__ import annotations

import datetime as dt
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ratespec.errors import Argument, printable
from ratespec.explain.model import (
    Breakdown,
    Entry,
    Explanation,
    InputValue,
    TableWorkings,
    ValueSummary,
)
from ratespec.expr.row_values import value_text
from ratespec.render.labels import what_if_banner
from ratespec.render.table_files import json_rows
from ratespec.render.terminal import aligned, table_text
from ratespec.reports.report import Report
from ratespec.steps.explaining import GAVE_THE_VALUE, NOT_REACHED, LevelTried, Rows
from ratespec.tables.cells import Cell, show
from ratespec.tables.money import grouped
from ratespec.tables.numbers import DECIMALS, round_number, rounded_text
from ratespec.words import counted, joined

WIDTH = 110
SUMMARY_WIDTH, SUMMARY_LINES = 100, 24
# An explanation is long when it is over both of these. One that only lists many deals is not.
_LONG_LINES, _LONG_TABLES = 100, 5
_MOST_ROWS = 60  # of those that were kept; every dropped row is shown
_PARTS_SHOWN = 14
_MOST_UPSTREAM = 5
_STEP_WIDTH = 24
_RECORD_KEYS = (
    "benchmark", "version", "date", "table", "key", "column", "value", "method", "row", "given",
    "what_if", "parts", "record",
)  # fmt: skip
_FULL_DECIMALS, _SHORT_DECIMALS = 6, 4


def explain_report(
    explanation: Explanation,
    warnings: Sequence[str] = (),
    notes: Sequence[str] = (),
    *,
    full: bool = False,
) -> Report:
    # Named now, while the caller's way of writing arguments is in force.
    option = str(Argument("full"))
    return Report(
        name="explain",
        title=f"{explanation.benchmark} on {explanation.date}",
        text=lambda: explanation_text(explanation, full=full, option=option),
        record=lambda: explanation_record(explanation),
        warnings=warnings,
        notes=notes,
        what_if=explanation.what_if,
    )


def explanation_record(explanation: Explanation) -> dict[str, Any]:
    """The JSON form, which is always whole. Users' programs rely on its keys."""

    def plain(item: object) -> Any:
        if isinstance(item, dict):
            return {key: plain(value) for key, value in item.items()}
        if isinstance(item, list | tuple):
            return list(map(plain, item))
        if isinstance(item, dt.date | dt.time):
            return show(item)
        return round_number(item, DECIMALS) if isinstance(item, float) else item

    whole = asdict(replace(explanation, summary=None, breakdown=None, upstream=[]))
    whole["parts"] = whole["tables"]
    record = {key: plain(whole[key]) for key in _RECORD_KEYS}
    if explanation.breakdown:
        record["breakdown"] = json_rows(explanation.breakdown.rows)
    if explanation.upstream:
        record["upstream"] = list(map(explanation_record, explanation.upstream))
    return record


def explanation_text(explanation: Explanation, *, full: bool = False, option: str = "full") -> str:
    """The text form. A long one opens with a summary, and stops there unless it is `full`."""
    if explanation.breakdown:
        lines = _answer(explanation) + _breakdown(explanation.breakdown, full=full, option=option)
        lines = _with_tables(lines, explanation) if full else lines
    else:
        lines = _one_value(explanation, full=full, option=option)
    for other in _all_upstream(explanation) if full else ():
        lines += ["", f"Upstream, in {other.benchmark}'s {other.table}"]
        lines += ["#" * len(lines[-1]), *_with_tables(_answer(other), other)]
    return printable("".join(f"{line.rstrip()}\n" for line in lines))


def _one_value(explanation: Explanation, *, full: bool, option: str) -> list[str]:
    lines = _with_tables(_answer(explanation), explanation)
    summary = explanation.summary
    is_long = len(lines) > _LONG_LINES and len(explanation.tables) > _LONG_TABLES
    if not (summary and (is_long or (explanation.upstream and not full))):
        return lines
    upstream = _upstream_in_brief(explanation)
    lines = _summary(explanation, summary, SUMMARY_LINES - len(upstream)) + upstream
    if full:
        return _with_tables(lines, explanation)
    every = (explanation, *_all_upstream(explanation))
    tables = counted(sum(len(each.tables) for each in every), "table")
    return [*lines, "", f"This is a summary. The option {option} shows every step, in {tables}."]


def _all_upstream(explanation: Explanation) -> Iterator[Explanation]:
    for other in explanation.upstream:
        yield other
        yield from _all_upstream(other)


def _upstream_in_brief(explanation: Explanation) -> list[str]:
    """A line for each upstream row. One that stands alone also gets its level and its inputs."""
    lines = []
    for other in explanation.upstream[:_MOST_UPSTREAM]:
        lines += _brief(_headline(other, f"{other.benchmark} {other.table}"), 2, 1)
    if len(explanation.upstream) == 1:
        (other,) = explanation.upstream
        lines += _brief(other.given, 4)
        levels = other.summary.levels if other.summary else []
        for level in (level for level in levels if level.outcome == GAVE_THE_VALUE):
            lines += _brief(level.workings[-1], 4, 1)
        for figure in other.summary.inputs[:_MOST_UPSTREAM] if other.summary else ():
            lines += _figure(figure, 2, with_workings=False)
    return ["", "What it read from other benchmarks", *lines] if lines else []


def _breakdown(breakdown: Breakdown, *, full: bool, option: str) -> list[str]:
    """The rows that a total adds up. Unless it is `full`, only as many as a screen holds."""
    rows = breakdown.rows
    shown = rows.where(np.arange(len(rows)) < (len(rows) if full else _PARTS_SHOWN))
    caption = f"It adds up {counted(len(rows) - breakdown.lacking, 'row')} of {breakdown.table}"
    if breakdown.lacking:
        caption += f", and leaves out {breakdown.lacking:,} with no value"
    lines = ["", caption, *(f"  {line}" for line in table_text(shown).splitlines())]
    if len(shown) < len(rows):
        lines.append(
            f"  and {len(rows) - len(shown):,} smaller; the option {option} lists them all"
        )
    return [*lines, "", f"To follow one row, give its {joined(breakdown.keys)} as the key."]


def _headline(explanation: Explanation, name: str) -> str:
    """The row's name and date, and then its value, method and version."""
    subject = " ".join([name, *map(show, explanation.key.values())])
    column = explanation.column
    value = _readable_row(explanation).get(column)
    said = [] if value is None else [f"{column} {value or 'is unavailable'}"]
    if explanation.method:
        said.append(f"method {explanation.method}")
    said.append(f"{'inferred ' if explanation.is_inferred else ''}version {explanation.version}")
    return f"{subject} on {explanation.date}: {', '.join(said)}"


def _readable_row(explanation: Explanation) -> dict[str, str]:
    return explanation.row | {name: grouped(explanation.row[name]) for name in explanation.money}


def _answer(explanation: Explanation, width: int = WIDTH) -> list[str]:
    """The opening lines: the value, the rest of its row, and any warning about it."""
    row = _readable_row(explanation)
    told = (explanation.column, "method" if explanation.method else "")
    texts = [
        _headline(explanation, explanation.benchmark),
        ", ".join(f"{name} {text}" for name, text in row.items() if text and name not in told),
    ]
    texts += [what_if_banner(explanation.what_if), explanation.given, *explanation.record]
    return [line for text in texts for line in _wrapped(text, width=width)]


def _summary(explanation: Explanation, summary: ValueSummary, most_lines: int) -> list[str]:
    """The answer, the levels and the direct inputs; then deeper inputs, while the screen lasts."""
    lines = _answer(explanation, SUMMARY_WIDTH)
    lines += ["", "What the rules alone gave" if explanation.given else "How it was reached"]
    for number, level in enumerate(summary.levels, 1):
        lines += _level_in_brief(number, level)
    for working in summary.workings:
        lines += _brief(f"then {working}" if summary.levels else working, 2)
    if not summary.inputs:
        return lines
    lines += ["", "Where its inputs came from"]
    room = most_lines - len(lines) - 2  # the last two say how to see the rest
    shown = {id(figure): _figure(figure, 1, with_workings=False) for figure in summary.inputs}
    waiting = [(figure, 1) for figure in summary.inputs]
    for figure, depth in waiting:  # grows as it goes, so nearer inputs get the room first
        longer = shown | {id(figure): _figure(figure, depth, with_workings=True)}
        if sum(map(len, longer.values())) <= room:
            shown = longer
            waiting += ((other, depth + 1) for other in figure.inputs)

    def tree(figures: list[InputValue]) -> list[str]:
        kept = (figure for figure in figures if id(figure) in shown)
        return [line for figure in kept for line in (*shown[id(figure)], *tree(figure.inputs))]

    return lines + tree(summary.inputs)


def _level_in_brief(number: int, level: LevelTried) -> list[str]:
    head, rule = f"{number}. {level.name} {level.outcome}", _worded(level.says, level.clause)
    if level.outcome == GAVE_THE_VALUE:
        lines = _brief(f"{head}{'. Rule:' if level.says else ''} {rule}", 2)
        return lines + [line for working in level.workings for line in _brief(working, 5)]
    words = f". Rule: {level.says}" if level.says else ""
    return _with_words(f"{head}: {level.workings[-1]}", words, 2)


def _figure(figure: InputValue, depth: int, *, with_workings: bool) -> list[str]:
    head, indent = f"{figure.name} {figure.value}, {figure.origin}", 2 * depth
    words = f": {figure.says}" if figure.says else ""
    lines = _brief(head + words, indent) if depth == 1 else _with_words(head, words, indent)
    for working in figure.workings if with_workings else []:
        if working != figure.value:
            lines += _brief(working, indent + 4)
    return lines


def _with_words(text: str, words: str, indent: int) -> list[str]:
    """A text, followed by the methodology's words if they take no further line."""
    plain, worded = _brief(text, indent), _brief(text + words, indent, 3)
    return worded if len(worded) == len(plain) else plain


def _brief(text: str, indent: int, most: int = 2) -> list[str]:
    """A text in at most so many lines of the summary."""
    return _wrapped(text, " " * indent, " " * (indent + 5), SUMMARY_WIDTH, most)


def _with_tables(opening: list[str], explanation: Explanation) -> list[str]:
    lines = list(opening)
    for table in explanation.tables:
        if lines[-1]:
            lines.append("")
        lines += _table(table, explanation)
    return lines


def _table(table: TableWorkings, explanation: Explanation) -> Iterator[str]:
    name = table.table
    if table.date != explanation.date:
        name += f" on {table.date}"
    if table.version != explanation.version:
        name += f" under {table.version}"
    title = _wrapped(f"{name}{': ' if table.says else ''}{_worded(table.says, table.clause)}")
    yield from title
    yield "=" * max(map(len, title))
    width = min(max(len(entry.step) for entry in table.entries), _STEP_WIDTH)
    for entry in table.entries:
        yield from _entry(entry, width)


def _entry(entry: Entry, width: int) -> Iterator[str]:
    texts = [_worded(entry.says, entry.clause), *entry.workings]
    if not entry.says and entry.workings:
        texts = [_worded(entry.workings[0], entry.clause), *entry.workings[1:]]
    yield from _hanging(f"  {entry.step:<{width}}  ", texts, width + 4)
    tried = [level for level in entry.levels if level.outcome != NOT_REACHED]
    for number, level in enumerate(tried, 1):
        yield from _level(number, level, width + 4)
    if rest := [level.name for level in entry.levels[len(tried) :]]:
        yield from _wrapped(f"not reached: {', '.join(rest)}", " " * (width + 4))
    if entry.rows:
        yield from _rows(entry.rows, " " * (width + 4 if entry.step else 2))


def _level(number: int, level: LevelTried, indent: int) -> Iterator[str]:
    words = _worded(level.says, level.clause)
    head = f"{level.name} {level.outcome}{'. Rule:' if level.says else ''} {words}"
    yield from _hanging(f"{' ' * indent}{number}. ", [head, *level.workings], indent + 3)


def _worded(says: str, clause: str) -> str:
    return f"{says} (see {clause})".strip() if clause else says


def _hanging(lead: str, texts: Sequence[str], indent: int) -> Iterator[str]:
    for number, text in enumerate(filter(None, texts)):
        yield from _wrapped(text, " " * indent if number else lead, " " * (indent + 4))


def _wrapped(
    text: str,
    first: str = "",
    later: str | None = None,
    width: int = WIDTH,
    most: int | None = None,
) -> list[str]:
    return textwrap.wrap(
        text,
        width,
        max_lines=most,
        placeholder=" ...",
        initial_indent=first,
        subsequent_indent=first + "  " if later is None else later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _rows(rows: Rows, indent: str) -> Iterator[str]:
    fates = rows.dropped or [None] * len(rows.rows)
    left_out = set([number for number, fate in enumerate(fates) if not fate][_MOST_ROWS:])
    shown = [pair for n, pair in enumerate(zip(rows.rows, fates, strict=True)) if n not in left_out]
    cells = list(zip(*(row for row, _ in shown), strict=True))
    columns = [[name, *_column(column)] for name, column in zip(rows.columns, cells, strict=True)]
    numeric = [any(isinstance(cell, float) for cell in column) for column in cells]
    if rows.dropped:
        yield from ["", *_wrapped(_caption(rows), indent)]
    if any(fates):
        lead = rows.columns.index("row") + 1 if "row" in rows.columns else 1
        columns.insert(lead, ["dropped by", *(fate.step if fate else "" for _, fate in shown)])
        numeric.insert(lead, False)
    if rows.across:
        turned = [list(row) for row in zip(*columns, strict=True)]
        yield from _fitted(turned, [False, *(True for _ in shown)], indent)
    elif columns:
        yield from _fitted(columns, numeric, indent)
    if left_out:
        yield f"{indent}and {len(left_out)} more that were kept; the JSON form has them all"
    if any(fates):
        yield ""
    for place, (_, fate) in enumerate(shown, 1):
        if fate:
            yield from _wrapped(
                f"{_name(columns, place)} was dropped by {fate.step}: {fate.reason}", indent
            )
    if rows.dropped:
        yield ""


def _name(columns: list[list[str]], place: int) -> str:
    naming = [column for column in columns if column[0] in ("file", "row")] or columns[:1]
    return ", ".join(f"{column[0]} {column[place]}" for column in naming)


def _caption(rows: Rows) -> str:
    count, dropped = len(rows.rows), sum(map(bool, rows.dropped))
    caption = f"{count} {'rows' if count > 1 else 'row'}" + (
        f", {dropped} dropped" if dropped else ""
    )
    shared = ", ".join(f"{name} {value_text(cell)}" for name, cell in rows.shared.items())
    if not shared:
        return caption
    return f"{caption}; in common: {shared}" if count > 1 else f"{caption}; {shared}"


def _column(cells: Sequence[Cell]) -> list[str]:
    """A column's texts. Numbers get the decimals that they need, or four if they never end."""
    numbers = (show(cell) for cell in cells if isinstance(cell, float))
    decimals = max((len(number.partition(".")[2]) for number in numbers), default=0)
    decimals = decimals if decimals <= _FULL_DECIMALS else _SHORT_DECIMALS
    return [
        rounded_text(cell, decimals) if isinstance(cell, float) else show(cell) for cell in cells
    ]


def _fitted(columns: list[list[str]], numeric: list[bool], indent: str) -> Iterator[str]:
    """Lay out a table. One too wide for the page goes on below, with its first column repeated."""
    widths = [max(map(len, column)) + 2 for column in columns]
    pages: list[list[int]] = [[0]]
    for place in range(1, len(columns)):
        room = WIDTH + 2 - len(indent) - sum(widths[other] for other in pages[-1])
        if widths[place] > room and len(pages[-1]) > 1:
            pages.append([0])
        pages[-1].append(place)
    for number, page in enumerate(pages):
        header, *body = zip(*(columns[place] for place in page), strict=True)
        text = aligned(header, body, [numeric[place] for place in page])
        if number:
            yield ""
        yield from (indent + line for line in text.splitlines())

"""An explanation for the terminal, and as JSON."""

from __future__ import annotations

import datetime as dt
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from ratespec.errors import Argument, printable
from ratespec.explain.model import Entry, Explanation, InputValue, TableWorkings, ValueSummary
from ratespec.expr.row_values import value_text
from ratespec.render.terminal import aligned
from ratespec.reports.report import Report
from ratespec.steps.explaining import GAVE_THE_VALUE, NOT_REACHED, LevelTried, Rows
from ratespec.tables.cells import Cell, show
from ratespec.tables.numbers import DECIMALS, round_number, rounded_text
from ratespec.words import counted

WIDTH = 110
SUMMARY_WIDTH, SUMMARY_LINES = 100, 24
# An explanation is long when it is over both of these. One that only lists many deals is not.
_LONG_LINES, _LONG_TABLES = 100, 5
_MOST_ROWS = 60  # of those that were kept; every dropped row is shown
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

    record = asdict(replace(explanation, summary=None))
    record["parts"] = record["tables"]
    return {key: plain(record[key]) for key in _RECORD_KEYS}


def explanation_text(explanation: Explanation, *, full: bool = False, option: str = "full") -> str:
    """The text form. A long one opens with a summary, and stops there unless it is `full`."""
    lines = _with_tables(_answer(explanation), explanation)
    summary = explanation.summary
    if summary and len(lines) > _LONG_LINES and len(explanation.tables) > _LONG_TABLES:
        lines = _summary(explanation, summary)
        if full:
            lines = _with_tables(lines, explanation)
        else:
            tables = counted(len(explanation.tables), "table")
            lines += ["", f"This is a summary. The option {option} shows every step, in {tables}."]
    return printable("".join(f"{line.rstrip()}\n" for line in lines))


def _answer(explanation: Explanation, width: int = WIDTH) -> list[str]:
    """The opening lines: the value, the rest of its row, and any warning about it."""
    row, column = dict(explanation.row), explanation.column
    subject = " ".join([explanation.benchmark, *map(show, explanation.key.values())])
    value = row.pop(column, None)
    said = [] if value is None else [f"{column} {value or 'is unavailable'}"]
    if explanation.method:
        said.append(f"method {explanation.method}")
        row.pop("method", None)
    said.append(f"{'inferred ' if explanation.is_inferred else ''}version {explanation.version}")
    texts = [
        f"{subject} on {explanation.date}: {', '.join(said)}",
        ", ".join(f"{name} {text}" for name, text in row.items() if text),
    ]
    if explanation.what_if:
        settings = ", ".join(f"{name}={value}" for name, value in explanation.what_if.items())
        texts.append(f"What-if, not the approved methodology: {settings}")
    texts += [explanation.given, *explanation.record]
    return [line for text in texts for line in _wrapped(text, width=width)]


def _summary(explanation: Explanation, summary: ValueSummary) -> list[str]:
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
    room = SUMMARY_LINES - len(lines) - 2  # the last two say how to see the rest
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

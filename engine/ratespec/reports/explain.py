"""An explanation for the terminal, and as JSON."""

from __future__ import annotations

import datetime as dt
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from ratespec.errors import printable
from ratespec.explain.arithmetic import written
from ratespec.explain.model import Entry, Explanation, LevelTried, Rows, TableWorkings
from ratespec.render.terminal import aligned
from ratespec.reports.report import Report
from ratespec.tables.cells import Cell, show
from ratespec.tables.numbers import DECIMALS, round_number

WIDTH = 110
_MOST_ROWS = 60  # of those that were kept; every dropped row is shown
_STEP_WIDTH = 24
_FULL_DECIMALS, _SHORT_DECIMALS = 6, 4


def explain_report(
    explanation: Explanation, warnings: Sequence[str] = (), notes: Sequence[str] = ()
) -> Report:
    return Report(
        name="explain",
        title=f"{explanation.benchmark} on {explanation.date}",
        text=lambda: explanation_text(explanation),
        record=lambda: explanation_record(explanation),
        warnings=warnings,
        notes=notes,
        what_if=explanation.what_if,
    )


def explanation_record(explanation: Explanation) -> dict[str, Any]:
    def plain(item: object) -> Any:
        if isinstance(item, dict):
            return {key: plain(value) for key, value in item.items()}
        if isinstance(item, list | tuple):
            return list(map(plain, item))
        if isinstance(item, dt.date | dt.time):
            return show(item)
        return round_number(item, DECIMALS) if isinstance(item, float) else item

    return dict(plain(asdict(explanation)))


def explanation_text(explanation: Explanation) -> str:
    lines = list(_answer(explanation))
    for part in explanation.parts:
        lines += [""] * bool(lines[-1]) + list(_part(part, explanation))
    return printable("".join(f"{line.rstrip()}\n" for line in lines))


def _answer(explanation: Explanation) -> Iterator[str]:
    row, column = dict(explanation.row), explanation.column
    subject = " ".join([explanation.benchmark, *map(show, explanation.key.values())])
    value = row.pop(column, None)
    said = [] if value is None else [f"{column} {value or 'is unavailable'}"]
    if explanation.method:
        said.append(f"method {explanation.method}")
        row.pop("method", None)
    said.append(f"version {explanation.version}")
    yield from _wrapped(f"{subject} on {explanation.date}: {', '.join(said)}")
    yield from _wrapped(", ".join(f"{name} {text}" for name, text in row.items() if text))
    if explanation.what_if:
        settings = ", ".join(f"{name}={value}" for name, value in explanation.what_if.items())
        yield from _wrapped(f"What-if, not the approved methodology: {settings}")
    yield from _wrapped(explanation.given)
    for note in explanation.record:
        yield from _wrapped(note)


def _part(part: TableWorkings, explanation: Explanation) -> Iterator[str]:
    when = f" on {part.date}" * (part.date != explanation.date)
    when += f" under {part.version}" * (part.version != explanation.version)
    title = _wrapped(f"{part.table}{when}{': ' * bool(part.says)}{_worded(part.says, part.clause)}")
    yield from title
    yield "=" * max(map(len, title))
    width = min(max(len(entry.step) for entry in part.entries), _STEP_WIDTH)
    for entry in part.entries:
        yield from _entry(entry, width)


def _entry(entry: Entry, width: int) -> Iterator[str]:
    texts = [_worded(entry.says, entry.clause), *entry.workings]
    if not entry.says and entry.workings:
        texts = [_worded(entry.workings[0], entry.clause), *entry.workings[1:]]
    yield from _hanging(f"  {entry.step:<{width}}  ", texts, width + 4)
    tried = [level for level in entry.levels if level.outcome != "not reached"]
    for number, level in enumerate(tried, 1):
        yield from _level(number, level, width + 4)
    if rest := [level.name for level in entry.levels[len(tried) :]]:
        yield from _wrapped(f"not reached: {', '.join(rest)}", " " * (width + 4))
    if entry.rows:
        yield from _rows(entry.rows, " " * (width + 4 if entry.step else 2))


def _level(number: int, level: LevelTried, indent: int) -> Iterator[str]:
    words = _worded(level.says, level.clause)
    head = f"{level.name} {level.outcome}{'. Rule:' * bool(level.says)} {words}"
    yield from _hanging(f"{' ' * indent}{number}. ", [head, *level.workings], indent + 3)


def _worded(says: str, clause: str) -> str:
    return f"{says} (see {clause})".strip() if clause else says


def _hanging(lead: str, texts: Sequence[str], indent: int) -> Iterator[str]:
    for number, text in enumerate(filter(None, texts)):
        yield from _wrapped(text, " " * indent if number else lead, " " * (indent + 4))


def _wrapped(text: str, first: str = "", later: str | None = None) -> list[str]:
    return textwrap.wrap(
        text,
        WIDTH,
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
        yield from ["", *_wrapped(_summary(rows), indent)]
    if any(fates):
        lead = rows.columns.index("row") + 1 if "row" in rows.columns else 1
        columns.insert(lead, ["dropped by", *(fate.step if fate else "" for _, fate in shown)])
        numeric.insert(lead, False)
    if rows.across:
        turned = [list(row) for row in zip(*columns, strict=True)]
        yield from _fitted(turned, [False] + [True] * len(shown), indent)
    elif columns:
        yield from _fitted(columns, numeric, indent)
    if left_out:
        yield f"{indent}and {len(left_out)} more that were kept; the JSON form has them all"
    yield from [""] * any(fates)
    for place, (_, fate) in enumerate(shown, 1):
        if fate:
            yield from _wrapped(
                f"{_name(columns, place)} was dropped by {fate.step}: {fate.reason}", indent
            )
    yield from [""] * bool(rows.dropped)


def _name(columns: list[list[str]], place: int) -> str:
    naming = [column for column in columns if column[0] in ("file", "row")] or columns[:1]
    return ", ".join(f"{column[0]} {column[place]}" for column in naming)


def _summary(rows: Rows) -> str:
    count, dropped = len(rows.rows), sum(map(bool, rows.dropped))
    shared = ", ".join(f"{name} {written(cell)}" for name, cell in rows.shared.items())
    return (
        f"{count} row{'s' * (count > 1)}{f', {dropped} dropped' * bool(dropped)}"
        f"{('; in common: ' if count > 1 else '; ') * bool(shared)}{shared}"
    )


def _column(cells: Sequence[Cell]) -> list[str]:
    """Numbers get the decimals that they need, or four if they never end."""
    numbers = (show(cell) for cell in cells if isinstance(cell, float))
    decimals = max((len(number.partition(".")[2]) for number in numbers), default=0)
    decimals = decimals if decimals <= _FULL_DECIMALS else _SHORT_DECIMALS
    return [
        show(round_number(cell, decimals), decimals) if isinstance(cell, float) else show(cell)
        for cell in cells
    ]


def _fitted(columns: list[list[str]], numeric: list[bool], indent: str) -> Iterator[str]:
    """A table too wide for the page goes on below, with its first column repeated."""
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
        yield from [""] * bool(number) + [indent + line for line in text.splitlines()]

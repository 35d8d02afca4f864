"""Small parts that the pages share. Each shows users' text as text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from nicegui import ui

from ratespec.api import BaseResult, Table, VersionFile
from ratespec.errors import Argument, Problem

_SIGNS = {"good": "✓", "warning": "⚠", "error": "✕", "note": "i"}
_APART = re.compile(r"(`[^`]+`|\d{4}-\d\d-\d\d|-₹)")
_ROW_HEIGHT, _MOST_ROWS = 28, 13


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def text(words: str, tag: str = "p", classes: str = "") -> ui.element:
    with box(classes, tag) as element:
        ui.label(words)
    return element


def sentence(words: str, classes: str = "") -> None:
    """A sentence whose names stand between backticks. A date or a loss stays on one line."""
    with box(f"sentence {classes}"):
        for number, piece in enumerate(_APART.split(words)):
            kind = "code" if piece.startswith("`") else "whole"
            ui.label(piece.strip("`")).classes(kind if number % 2 else "")


def notice(kind: str, words: str) -> ui.element:
    """A message that is "good", a "warning", an "error" or a "note"."""
    with box(f"notice {kind}") as element:
        ui.label(_SIGNS[kind]).props("role=img").props["aria-label"] = kind
        ui.label(words)
    return element.props("role=alert") if kind == "error" else element


def problem_text(problem: Problem, *, with_place: bool = True) -> str:
    has_place = with_place and problem.where and not isinstance(problem.where, Argument)
    said = f"{problem.where}: {problem.cause}" if has_place else problem.cause
    return f"{said.rstrip('.')}. {problem.remedy}".strip()


def problems(found: Iterable[Problem]) -> None:
    for problem in found:
        notice("error", problem_text(problem))


def remarks(result: BaseResult) -> None:
    """A result's warnings, and its notes folded away."""
    with box("warnings"):
        for warning in result.warnings:
            notice("warning", warning)
    if result.notes:
        with folded(f"Notes ({len(result.notes)})"):
            for note in result.notes:
                notice("note", note)


def folded(title: str) -> ui.element:
    with box(tag="details") as element:
        text(title, "summary")
    return element


def report(html: str) -> None:
    """A result's own page, in which the renderer has escaped all text."""
    ui.html(html, sanitize=False).classes("report")


def plain_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A few rows, whose first column wraps and whose others hold figures."""
    with box("plain", "table"):
        for tag, cells in [("th", headings), *(("td", row) for row in rows)]:
            with box(tag="tr"):
                for cell in cells:
                    text(cell, tag)


def button(label: str, on_click: Callable[..., Any], *, flat: bool = False) -> ui.button:
    style = "outline" if flat else "unelevated"
    return ui.button(label, on_click=on_click).props(f"no-caps dense {style} :ripple=false")


def select(label: str, options: Sequence[str] | Mapping[str, str], value: str | None) -> ui.select:
    """A choice, which starts at `value` if that is on offer and else at the first."""
    choices = dict(options) if isinstance(options, Mapping) else list(options)
    chosen = value if value in choices else next(iter(choices), None)
    return ui.select(choices, label=label, value=chosen).props("dense outlined options-dense")


def field(label: str, value: str = "") -> ui.input:
    return ui.input(label, value=value).props("dense outlined stack-label")


def date_field(label: str) -> ui.input:
    return field(label).props("type=date debounce=400")


def version_names(versions: Iterable[VersionFile]) -> dict[str, str]:
    return {
        v.label: f"{v.label} ({'in force' if v.is_current else v.status.replace('_', ' ')})"
        for v in versions
    }


def usual_benchmark(versions: Sequence[VersionFile], asked: str | None) -> ui.select:
    """The choice of benchmark, which starts at the one asked for, or else at the last."""
    names = list(dict.fromkeys(version.benchmark for version in versions))
    return select("Benchmark", names, asked if asked in names else names[-1])


def address(path: str, **query: str) -> str:
    return f"{path}?{urlencode(query)}"


def written_rows(table: Table) -> list[dict[str, str]]:
    """A table's rows as text, with each number to the decimals that it is published to."""
    columns = [table.texts(name) for name in table.columns]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def grid(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    on_choose: Callable[[int, int], object] | None = None,
    *,
    classes: Sequence[Sequence[str]] = (),
    pinned: int = 0,
) -> ui.aggrid:
    """Rows of text. A click or Enter gives `on_choose` a row's and a column's number."""
    columns: list[dict[str, Any]] = []
    for n, heading in enumerate(headings):
        cells = [row[n] for row in rows[:200]]
        width = min(max([len(heading) + 1, *map(len, cells)]), 60) * 7 + 22
        column = {"field": str(n), "headerName": heading, "minWidth": width, "flex": width}
        column |= {":cellClass": f"(p) => p.data.classes?.[{n}]", ":comparator": "byNumberOrText"}
        if n < pinned:
            column |= {"pinned": "left", "width": width, "flex": 0}
        elif any(cells) and all(_is_number(cell) for cell in cells if cell):
            column |= {"headerClass": "ag-right-aligned-header", "cellStyle": {"textAlign": "end"}}
        columns.append(column)
    records: list[dict[str, Any]] = [
        {"number": number, "classes": classes[number] if classes else None}
        | {str(n): cell for n, cell in enumerate(row)}
        for number, row in enumerate(rows)
    ]
    options = {"columnDefs": columns, "rowData": records, "rowHeight": _ROW_HEIGHT}
    options |= {"headerHeight": 32, "scrollbarWidth": 14, ":onCellKeyDown": "clickOnEnter"}
    height = 52 + _ROW_HEIGHT * min(max(len(rows), 1), _MOST_ROWS)
    element = ui.aggrid(options).style(f"height: {height}px")
    if on_choose:
        element.classes("choosable").on(
            "cellClicked",
            lambda event: on_choose(event.args["data"]["number"], int(event.args["colId"])),
            ["data", "colId"],
        )
    return element


def _is_number(cell: str) -> bool:
    digits = cell.split(" ")[0].lstrip("+-").replace(",", "").replace(".", "", 1)
    return digits.isdigit()

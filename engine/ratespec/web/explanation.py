"""One value's explanation, in a sheet over the page: its steps, its deals and its YAML lines."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import Any

from nicegui import ui

from ratespec.api import ExplainResult, show
from ratespec.web import widgets
from ratespec.web.jobs import Worker
from ratespec.web.panel import Panel, Stages

_OPEN_TABLES = 4


class ExplanationSheet:
    def __init__(self, worker: Worker) -> None:
        self._dialog = ui.dialog().props("position=right full-height transition-duration=0")
        with self._dialog, widgets.box("sheet"):
            widgets.button("Close", self._dialog.close, flat=True).classes("close")
            self._panel = Panel(worker, "Explanation")

    def open(self, explain: Callable[[], ExplainResult]) -> None:
        def work() -> Stages:
            result = explain()
            yield partial(_draw, result, result.to_dict(), result.sources)

        self._dialog.open()
        self._panel.start(work)


def _draw(result: ExplainResult, record: dict[str, Any], sources: dict[Any, Any]) -> None:
    subject = " ".join([record["benchmark"], *map(show, record["key"].values())])
    widgets.text(f"{subject} on {record['date']}", "h1")
    value = record["row"].get(record["column"]) or "unavailable"
    level = f", by the level {record['method']}" if record["method"] else ""
    said = f"The {record['column']} is {value}{level}, under version {record['version']}."
    widgets.text(said, classes="finding")
    for line in filter(None, [record["given"], *record["record"]]):
        widgets.notice("note", line)
    widgets.remarks(result)
    for number, part in enumerate(record["parts"]):
        day = "" if part["date"] == record["date"] else f" on {part['date']}"
        title = ": ".join(filter(None, [f"{part['table']}{day}", part["says"]]))
        fold = ui.expansion(title).props("dense duration=0").classes("part")
        fold.on_value_change(partial(_fill, fold, part, sources))
        fold.value = number < _OPEN_TABLES


def _fill(fold: ui.expansion, part: dict[str, Any], sources: dict[Any, Any]) -> None:
    """A table's steps are drawn when it is first opened, since there may be dozens of tables."""
    if fold.default_slot.children:
        return
    with fold:
        for entry in part["entries"]:
            if entry["step"] or entry["workings"]:
                _step(entry, sources.get((part["version"], part["table"], entry["step"]), []))
            if entry["rows"]:
                _rows(entry["rows"])


def _step(entry: dict[str, Any], lines: list[Any]) -> None:
    with widgets.box("step"):
        ui.label(entry["step"]).classes("code")
        with widgets.box():
            _workings(entry["says"], entry)
            for level in entry["levels"]:
                _workings(f"Level {level['name']}: {level['outcome']}", level)
            if lines:
                with widgets.folded(f"YAML, from line {lines[0].line}"):
                    for file, group in groupby(lines, lambda line: line.file):
                        ui.label(file).classes("soft")
                        listing = "\n".join(f"{line.line:>4}  {line.text}" for line in group)
                        ui.label(listing).classes("listing")


def _workings(says: str, entry: dict[str, Any]) -> None:
    if says:
        ui.label(f"{says} ({entry['clause']})" if entry["clause"] else says)
    if entry["workings"]:
        ui.label("\n".join(entry["workings"])).classes("workings")


def _rows(found: dict[str, Any]) -> None:
    headings = found["columns"]
    rows = [list(map(show, row)) for row in found["rows"]]
    classes = []
    if any(dropped := found["dropped"]):
        headings = ["counted", *headings, "why not"]
        rows = [
            [f"✕ {why['step']}", *row, why["reason"]] if why else ["✓", *row, ""]
            for row, why in zip(rows, dropped, strict=True)
        ]
        classes = [["dropped" if why else ""] * len(headings) for why in dropped]
    shared = ", ".join(f"{name} {show(c)}" for name, c in found["shared"].items())
    count = f"Rows: {len(rows):,}" + (
        f", of which {n} dropped" if (n := sum(map(bool, dropped))) else ""
    )
    ui.label(f"{count}. In common: {shared}" if shared else count).classes("soft")
    widgets.grid(headings, rows, classes=classes)

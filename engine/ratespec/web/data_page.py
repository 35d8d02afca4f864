"""Data: dropping in files, what `check` says of each, and reconciling with official values."""

from __future__ import annotations

import asyncio
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import events, ui

from ratespec.api import MOST_UPLOAD_BYTES, Data, data_files, store_upload, switch_left_out
from ratespec.errors import RatespecError
from ratespec.web import widgets
from ratespec.web.bench import Bench
from ratespec.web.panel import Panel, Stages

_LIMIT = f"{MOST_UPLOAD_BYTES // 2**20} MB"
_ANY_TABLE = {"": "Whatever their names or layouts show"}
_DATE_ORDERS = {"": "As each file shows", "dmy": "Day first", "mdy": "Month first"}


async def show(bench: Bench, query: Mapping[str, str]) -> None:
    versions = await asyncio.to_thread(bench.workspace.versions)
    with widgets.box("toolbar"):
        widgets.text("Data", "h1")
        with ui.tabs().props("dense no-caps") as tabs:
            ui.tab("files", "Your files")
            ui.tab("reconcile", "Reconcile")
    with ui.tab_panels(tabs, value="files", animated=False):
        with ui.tab_panel("files"):
            _files(bench)
        with ui.tab_panel("reconcile"):
            names = {v.benchmark: f"{v.benchmark}, as in force on each day" for v in versions}
            _reconcile(bench, names | widgets.version_names(versions))


def _drop_zone(
    label: str, keep: Callable[[str, bytes], Path], stored: Callable[[Path], object]
) -> None:
    async def store(event: events.UploadEventArguments) -> None:
        content = await event.file.read()
        try:
            path = await asyncio.to_thread(keep, event.file.name, content)
        except RatespecError as error:
            with said:
                widgets.problems(error.problems)
        else:
            with said:
                stored(path)

    def refuse() -> None:
        with said:
            widgets.notice("error", f"A file over {_LIMIT} cannot be added here.")

    upload = ui.upload(
        label=f"{label} Up to {_LIMIT} each.",
        multiple=True,
        auto_upload=True,
        max_file_size=MOST_UPLOAD_BYTES,
        on_upload=store,
        on_rejected=refuse,
    ).props("flat color=white text-color=primary")
    # Otherwise the page would pass over a second file of the same name without a word.
    upload.on("finish", js_handler=f"() => runMethod({upload.id}, 'removeUploadedFiles', [])")
    said = widgets.box().props("aria-live=polite")


def _files(bench: Bench) -> None:
    def check() -> Stages:
        result = bench.workspace.check(Data(bench.uploads, **bench.reading))
        yield partial(_draw_check, result.to_dict(), result.text())
        yield partial(table.set_options, _ANY_TABLE | {n: n for n in result.known_tables})

    def keep(name: str, content: bytes) -> Path:
        return store_upload(bench.uploads, name, content, table.value or None)

    def added(path: Path) -> None:
        widgets.notice("good", f"Added {path.name}")
        refresh()

    def refresh() -> None:
        found = data_files(bench.uploads)
        names = {name: f"{name} (left out)" if is_out else name for name, is_out in found.items()}
        file.set_options(names, value=None)
        panel.start(check)

    def switch() -> None:
        with refusal.clear():
            try:
                if file.value:
                    switch_left_out(bench.uploads, file.value)
            except RatespecError as error:
                widgets.problems(error.problems)
        refresh()

    def read_anew() -> None:
        bench.reading = {"date_order": order.value or None, "skip_bad_rows": skip.value}
        panel.start(check)

    with widgets.box("with-aside"):
        with widgets.box("card"):
            panel = Panel(bench.worker, "Check")
        with widgets.box("card stack", "aside"):
            widgets.text("Add downloads", "h2")
            if bench.is_synthetic:
                widgets.notice(
                    "note",
                    "Files are only checked, and are gone when the workbench stops. To compute "
                    "from your own files, start it with --data and their folder.",
                )
            table = widgets.select("Read the next files as", _ANY_TABLE, None)
            _drop_zone("Drop files here, or choose them with +.", keep, added)
            widgets.text("Leave a file out", "h3")
            file = widgets.select("File or folder", [], None)
            widgets.button("Leave out, or put back", switch, flat=True)
            refusal = widgets.box()
            widgets.text("How files are read", "h3")
            order = widgets.select(
                "Dates like 03/04/24", _DATE_ORDERS, bench.reading.get("date_order")
            )
            is_skipping = bool(bench.reading.get("skip_bad_rows"))
            skip = ui.checkbox("Set aside rows that cannot be true", value=is_skipping).props(
                "dense"
            )
    order.on_value_change(read_anew)
    skip.on_value_change(read_anew)
    refresh()


def _draw_check(record: dict[str, Any], text: str) -> None:
    if not (record["tables"] or record["unused"]):
        widgets.text("There are no files yet.", classes="finding")
        widgets.text("Add downloads as they come, or files named after a table, as cd_trades.csv.")
        return
    widgets.text(text.splitlines()[-1], classes="finding")
    for table in sorted(record["tables"], key=lambda t: (not t["errors"], not t["warnings"])):
        widgets.text(table["table"], "h3")
        files, days = [Path(file).name for file in table["files"]], table["days"]
        said = ", ".join(files[:8]) + (f" and {len(files) - 8:,} more" if files[8:] else "")
        if table["rows"] is not None:
            said += f". Rows: {table['rows']:,}" + (
                f", from {days[0]} to {days[-1]}" if days else ""
            )
        if table["errors"] or table["warnings"]:
            ui.label(said)
        else:
            widgets.notice("good", said)
        if gaps := table["days_without_data"]:
            widgets.notice("note", f"Business days with no data: {len(gaps):,}, from {gaps[0]}")
        for kind in ("error", "warning", "note"):
            for message in table[f"{kind}s"]:
                widgets.notice(kind, message)
    if record["unused"]:
        widgets.text("Not used", "h3")
        widgets.text('To say what a file holds, choose its table under "Read the next files as".')
    for unused in record["unused"]:
        widgets.notice("warning", unused)
    with widgets.folded("How each column is read"):
        ui.label(text).classes("listing")


def _reconcile(bench: Bench, specs: Mapping[str, str]) -> None:
    official: list[Path] = []

    def work(spec: str, path: Path, anchored: bool, end: str | None) -> Stages:
        data = bench.data(spec.partition("@")[0])
        result = bench.workspace.reconcile(spec, data, against=path, anchored=anchored, end=end)
        yield partial(widgets.report, bench.labelled(result)._repr_html_())

    def start() -> None:
        if official:
            panel.start(
                partial(work, spec.value, official[-1], bool(anchored.value), end.value or None)
            )

    def chosen(path: Path) -> None:
        official.append(path)
        using.text = f"Official values: {path.name}"
        start()

    with widgets.box("with-aside"):
        with widgets.box("card"):
            using = ui.label("Add a file of official values, to set ours beside them.")
            panel = Panel(bench.worker, "Reconciliation")
        with widgets.box("card stack", "aside"):
            widgets.text("Official values", "h2")
            last = [name for name in specs if "@" not in name][-1]
            spec = widgets.select("Benchmark", specs, last).on_value_change(start)
            end = widgets.date_field("To").on_value_change(start)
            anchored = ui.checkbox("Start each day from the official values before it")
            anchored.props("dense").on_value_change(start)
            _drop_zone(
                "Drop the official file here, or choose it with +.",
                lambda *file: store_upload(Path(tempfile.mkdtemp(dir=bench.scratch)), *file),
                chosen,
            )

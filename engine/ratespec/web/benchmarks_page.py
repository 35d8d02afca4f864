"""Benchmarks: a curve or matrix on a day and over time, and each value's explanation."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping
from functools import partial

from nicegui import ui

from ratespec.api import Result
from ratespec.errors import InputError
from ratespec.web import widgets
from ratespec.web.bench import Bench
from ratespec.web.explanation import ExplanationSheet
from ratespec.web.panel import Panel, Stages
from ratespec.web.values_view import Row, ValuesView


async def show(bench: Bench, query: Mapping[str, str]) -> None:
    versions, chosen = await asyncio.to_thread(bench.workspace.versions), dict[str, str]()
    with widgets.box("toolbar"):
        widgets.text("Benchmarks", "h1")
        benchmark = widgets.usual_benchmark(versions, query.get("benchmark"))
        version = widgets.select("Version", [], None).classes("wide")
        table = widgets.select("Table", [], None)
        first, last = widgets.date_field("From"), widgets.date_field("To")
        ui.space()
        widgets.button(
            "Change a rule",
            lambda: ui.navigate.to(widgets.address("/edit", benchmark=benchmark.value)),
        )
    panel, sheet = Panel(bench.worker, "Values"), ExplanationSheet(bench.worker)

    def compute(spec: str, name: str | None, start: str | None, end: str | None) -> Stages:
        data = bench.data(spec.partition("@")[0])
        try:
            result = bench.workspace.run(spec, data, start=start, end=end, every_table=True)
        except InputError:
            yield lambda: ui.link("Add or check your files on the Data page.", "/data")
            raise
        name = name if name in result.tables else next(iter(result.tables))
        assert name is not None

        def explain(day: str, key: Row) -> None:
            sheet.open(partial(bench.workspace.explain, spec, data, date=day, key=key, table=name))

        def draw(result: Result, rows: list[Row]) -> None:
            chosen["table"] = name
            table.set_options(list(result.tables), value=name)
            widgets.remarks(result)
            if rows:
                ValuesView(rows, result.layouts[name], explain, chosen)
            else:
                widgets.notice("note", "This table has no rows on this data.")

        yield partial(draw, result, widgets.written_rows(result.table(name)))

    def start() -> None:
        panel.start(
            partial(compute, version.value, table.value, first.value or None, last.value or None)
        )

    def offer_versions() -> None:
        own = widgets.version_names(v for v in versions if v.benchmark == benchmark.value)
        version.set_options({benchmark.value: "In force on each day"} | own, value=benchmark.value)

    benchmark.on_value_change(offer_versions)
    for choice in (version, first, last):
        choice.on_value_change(start)
    table.on_value_change(lambda: start() if table.value != chosen.get("table") else None)
    offer_versions()

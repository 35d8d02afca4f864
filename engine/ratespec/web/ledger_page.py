"""Ledger: what was published, its revisions and its verification. Nothing here writes."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from ratespec.api import Ledger, VerifyResult
from ratespec.web import widgets
from ratespec.web.bench import Bench
from ratespec.web.explanation import ExplanationSheet
from ratespec.web.panel import Panel, Stages
from ratespec.web.values_view import Row, ValuesView


async def show(bench: Bench, query: Mapping[str, str]) -> None:
    assert bench.ledger is not None
    ledger, chosen = bench.ledger, dict[str, str]()
    with widgets.box("toolbar"):
        widgets.text(f"Ledger {ledger.path.name}", "h1")
        benchmark = widgets.select("Benchmark", [], None)
        table = widgets.select("Table", [], None)
        widgets.text("Read-only", classes="soft")
    panel, sheet = Panel(bench.worker, "Published values"), ExplanationSheet(bench.worker)

    def offer(names: list[str], name: str, tables: list[str], shown: str) -> None:
        chosen.update(benchmark=name, table=shown)
        benchmark.set_options(names, value=name)
        table.set_options(tables, value=shown)

    def explain(name: str, shown: str, day: str, key: Row) -> None:
        sheet.open(partial(ledger.explain, name, date=day, key=key, table=shown))

    def read(name: str | None, shown: str | None) -> Stages:
        yield partial(_verdict, verified := ledger.verify())
        if not verified.ok or not (names := ledger.benchmarks()):
            return
        name = name or names[0]
        result = ledger.show(name, every_table=True)
        shown = shown if shown and shown in result.tables else next(iter(result.tables))
        yield partial(offer, names, name, list(result.tables), shown)
        if rows := widgets.written_rows(result.table(shown)):
            layout = result.layouts[shown]
            yield partial(ValuesView, rows, layout, partial(explain, name, shown), chosen)
            yield partial(_revisions, _revised(ledger, name, shown, layout["clock"]))

    def start() -> None:
        panel.start(partial(read, benchmark.value, table.value))

    benchmark.on_value_change(lambda e: start() if e.value != chosen.get("benchmark") else None)
    table.on_value_change(lambda e: start() if e.value != chosen.get("table") else None)
    start()


def _verdict(verified: VerifyResult) -> None:
    if verified.ok:
        records = verified.to_dict()["records"]
        said = f"Verified: nothing has been altered. Records: {records:,}. Head: {verified.head}"
        widgets.notice("good", said)
    else:
        widgets.notice("error", verified.text().strip())


def _revised(ledger: Ledger, benchmark: str, table: str, clock: str) -> list[Row]:
    """Every revision of the days that have more than one."""
    rows = widgets.written_rows(ledger.show(benchmark, table=table, revisions=True).table())
    days = {row[clock] for row in rows if row["revision"] != "1"}
    return [row for row in rows if row[clock] in days]


def _revisions(rows: list[Row]) -> None:
    with widgets.box("card"):
        widgets.text("Revisions", "h2")
        if rows:
            widgets.grid(list(rows[0]), [list(row.values()) for row in rows])
        else:
            widgets.text("No day has been revised.")

"""A draft's impact, in stages: the changes and the gaps first, rupees and their split after."""

from __future__ import annotations

from functools import partial
from typing import Any

from ratespec.api import CompareResult, Draft
from ratespec.web import widgets
from ratespec.web.bench import Bench
from ratespec.web.charts import gap_chart
from ratespec.web.panel import Stages


def impact(
    bench: Bench, draft: Draft, text: str, against: str, start: str | None, end: str | None
) -> Stages:
    """The impact of exactly this text, whatever is on disk by now."""
    yield partial(_changes, draft.changes(against, text), against)
    data = bench.data(against.partition("@")[0])
    with draft.unsaved(text):
        result = bench.workspace.compare(against, draft.label, data, start=start, end=end)
    yield partial(_gaps, result.overview)
    yield partial(_in_rupees, result.impact)
    yield partial(_by_change, result.by_change["parts"], result.overview["unit"])
    yield partial(_beyond, result, result.by_change["downstream"])


def _changes(rules: list[str], against: str) -> None:
    widgets.text("What changes", "h3")
    with widgets.box("changes-said"):
        for said in rules or [f"No rule differs from {against}."]:
            widgets.sentence(said)


def _gaps(overview: dict[str, Any]) -> None:
    widgets.sentence(overview["finding"], "finding")
    if any(day["worst"] for day in overview["days"]):
        gap_chart(overview["days"], overview["unit"])


def _by_change(parts: list[dict[str, Any]], unit: str) -> None:
    def signed(gap: float | None) -> str:
        return "" if gap is None else f"{gap:+,.2f}"

    if parts:
        widgets.text("By change", "h3")
        widgets.plain_table(
            ["change", "values", f"mean {unit}", f"largest {unit}"],
            [
                [p["change"], str(p["changed"]), signed(p["mean"]), signed(p["worst"])]
                for p in parts
            ],
        )


def _in_rupees(books: list[dict[str, Any]]) -> None:
    if books:
        widgets.text("In rupees", "h3")
    for book in books:
        widgets.sentence(book["finding"], "finding")
        for warning in book["warnings"]:
            widgets.notice("warning", warning)


def _beyond(result: CompareResult, downstream: str) -> None:
    if downstream:
        widgets.sentence(downstream)
    widgets.remarks(result)

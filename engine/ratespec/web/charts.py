"""The interactive charts. A level has a shape as well as a colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from nicegui import ui

from ratespec.web import widgets

_NAVY, _ORANGE, _GREY = "#123a5e", "#c85a0a", "#56616f"
# Each is a colour, the chart's shape, and the same shape as a character.
_MARKS = (
    ("#0b6aa8", "circle", "●"),
    ("#c85a0a", "triangle", "▲"),
    ("#00795a", "rect", "■"),
    ("#a8457f", "diamond", "◆"),
    ("#7a6200", "emptyCircle", "○"),
    ("#5b4bb0", "emptyTriangle", "△"),
    ("#b3261e", "emptyRect", "□"),
    ("#3c4650", "emptyDiamond", "◇"),
)


class Levels:
    """The marks of a table's levels, the commonest first."""

    def __init__(self, methods: Iterable[str]) -> None:
        self.names = [name for name, _ in Counter(methods).most_common()]

    def mark(self, name: str) -> tuple[str, str, str]:
        """Beyond eight levels, colours and shapes are paired anew."""
        turn, place = divmod(self.names.index(name), len(_MARKS))
        return _MARKS[(place + turn) % len(_MARKS)][0], *_MARKS[place][1:]

    def css_class(self, name: str) -> str:
        return f"level-{[mark[0] for mark in _MARKS].index(self.mark(name)[0])}"

    def legend(self) -> None:
        with widgets.box("legend-row"):
            ui.label("Level that gave the value:").classes("soft")
            for name in self.names:
                ui.label(f"{self.mark(name)[2]} {name}").classes(f"chip {self.css_class(name)}")


@dataclass(frozen=True)
class Point:
    label: str
    value: float | None
    level: str


def level_chart(
    points: Sequence[Point],
    levels: Levels,
    axis: str,
    on_choose: Callable[[int], object],
    *,
    as_bars: bool = False,
) -> None:
    """Values on a line or as bars, each marked by its level. A click gives the point's number."""
    line = {
        "type": "bar" if as_bars else "line",
        "color": "#c9d6e3",
        "barMaxWidth": 48,
        "data": [point.value for point in points],
        "symbol": "none",
        "silent": True,
        "z": 1,
        "lineStyle": {"color": "#aab4c0", "width": 1.5},
    }
    marks = [
        {
            "type": "scatter",
            "name": name,
            "symbol": levels.mark(name)[1],
            "symbolSize": 13 if len(points) < 30 else 8,
            "itemStyle": {"color": levels.mark(name)[0], "opacity": 1},
            "data": [[n, p.value] for n, p in enumerate(points) if p.level == name],
            "encode": {"tooltip": [1]},
        }
        for name in levels.names
    ]
    options = _axes([point.label for point in points], axis)
    options["series"] = [line, *marks]
    options["yAxis"]["scale"] = not as_bars
    options["yAxis"]["axisLabel"] = {":formatter": "inIndianGroups"}
    _chart(options, f"A chart of {axis}").on_point_click(lambda e: on_choose(int(e.value[0])))


def gap_chart(days: Sequence[dict[str, Any]], unit: str) -> None:
    """Each day's largest gap as a bar, and its mean gap as a line."""

    def series(key: str) -> list[float | None]:
        return [None if day[key] is None else round(day[key], 2) for day in days]

    options = _axes([day["date"] for day in days], f"Gap ({unit})" if unit else "Gap")
    options["tooltip"]["trigger"] = "axis"
    options["legend"] = {"top": 0, "right": 0}
    options["series"] = [
        {"type": "bar", "name": "Largest", "data": series("worst"), "color": _ORANGE},
        {"type": "line", "name": "Mean", "data": series("mean"), "color": _NAVY, "symbol": "none"},
    ]
    _chart(options, "A chart of each day's gaps").classes("low")


def _axes(labels: Sequence[str], axis: str) -> dict[str, Any]:
    return {
        "animation": False,
        "textStyle": {"color": _GREY},
        "grid": {"left": 8, "right": 16, "top": 32, "bottom": 26},
        "tooltip": {"renderMode": "richText", "confine": True},  # drawn, so never read as HTML
        "xAxis": {"type": "category", "data": list(labels), "axisLine": {"onZero": False}},
        "yAxis": {"type": "value", "name": axis, "nameTextStyle": {"align": "left"}},
    }


def _chart(options: dict[str, Any], description: str) -> ui.echart:
    chart = ui.echart(options, renderer="svg").props("role=img")
    chart.props["aria-label"] = description
    return chart

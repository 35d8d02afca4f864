"""Charts as static SVG, drawn by matplotlib. Their words stay text, in the page's font."""

from __future__ import annotations

import datetime as dt
import io
import math
import re
import textwrap
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ratespec.render.document import (
    MAX_CALENDAR_ROWS,
    BarChart,
    Block,
    CalendarChart,
    Chart,
    LineChart,
    Series,
)
from ratespec.render.labels import distinct, row_label
from ratespec.steps.methods import UNAVAILABLE
from ratespec.tables.cells import day_date
from ratespec.tables.numbers import rounded_text, share_text
from ratespec.tables.types import Array, Index

MAX_BARS = 30
Legend = list[tuple[str, str]]  # words and colour; the page draws it, where it can wrap
_INK, _RULE = "#3c4653", "#e2e6eb"
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "ratespec",  # the same chart gives the same bytes
    "text.parse_math": False,
    "font.size": 9,
    "text.color": _INK,
    "axes.labelcolor": _INK,
    "axes.edgecolor": "#9aa3ae",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": _RULE,
    "xtick.color": "#9aa3ae",
    "xtick.labelcolor": _INK,
    "ytick.labelcolor": _INK,
    "ytick.left": False,
}


# Okabe and Ito's colours for colour-blind readers, with a darker yellow that shows as a thin line.
_SERIES_COLOURS = (
    "#0b5c96",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#56b4e9",
    "#cc79a7",
    "#333333",
    "#a39a1e",
)
# The first is for the usual category: it is quiet, so that the others stand out.
_CATEGORY_COLOURS = (
    *("#c5d9ea", "#0b5c96", "#e69f00", "#009e73", "#d55e00", "#cc79a7"),
    *("#f0e442", "#56b4e9", "#882255", "#999933", "#8c8c8c", "#332288"),
)

NO_CATEGORY = "no value"


@dataclass(frozen=True)
class Drawing:
    svg: str = ""  # empty where there is nothing to draw
    legend: Sequence[tuple[str, str]] = ()
    remark: str = ""


class Charts:
    """Draws the charts among these blocks. A category has one colour in all their calendars."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        calendars = [b for b in blocks if isinstance(b, CalendarChart) and len(b.table)]
        self._cells = {id(calendar): calendar_cells(calendar) for calendar in calendars}
        counts = sum((Counter(cells.counts) for cells in self._cells.values()), Counter[str]())
        order = [name for calendar in calendars for name in calendar.order]
        # Shares are large areas, so there the commonest category takes the quiet colour.
        shares = any(cells.row_labels is None for cells in self._cells.values())
        quiet = [name for name, _ in counts.most_common(1) if shares]
        palette = cycle(_CATEGORY_COLOURS)
        colours = {
            name: "#111111" if name == UNAVAILABLE else next(palette)
            for name in dict.fromkeys([*quiet, *order, *counts])
        }
        self._colours = {name: colours[name] for name in (*order, *counts)}

    def draw(self, chart: Chart) -> Drawing:
        if isinstance(chart, LineChart):
            known = any(y is not None and math.isfinite(y) for s in chart.series for y in s.y)
            return _line_chart(chart) if known else Drawing()
        if isinstance(chart, BarChart):
            return _bar_chart(chart) if len(chart.categories) and chart.series else Drawing()
        if not (cells := self._cells.get(id(chart))):
            return Drawing()
        legend = [
            (f"{name} {share_text(cells.counts[name], len(chart.table))}", colour)
            for name, colour in self._colours.items()
            if name in cells.counts
        ]
        return Drawing(_calendar_chart(cells, self._colours), legend)


def _line_chart(chart: LineChart) -> Drawing:
    xs: list[Any] = list(dict.fromkeys(x for series in chart.series for x in series.x))
    xs = [x for x in xs if x is not None]
    is_text, is_date = (all(isinstance(x, kind) for x in xs) for kind in (str, dt.date))
    xs = xs if is_text else sorted(xs)
    places = range(len(xs)) if is_text else [_day(x) for x in xs] if is_date else xs
    place = dict(zip(xs, map(float, places), strict=True))
    with _drawing(3.0) as (axes, svg):
        if len(chart.series) > len(_SERIES_COLOURS):
            legend = _bands(axes, chart.series, place)
        else:
            for series, colour in zip(chart.series, _SERIES_COLOURS, strict=False):
                _line(axes, series, place, colour)
            legend = list(
                zip((series.name for series in chart.series), _SERIES_COLOURS, strict=False)
            )
        if is_text:
            _label_some(axes, list(place.values()), xs, 0)
        elif is_date:
            _date_axis(axes, xs)
        if chart.zero_line:
            axes.axhline(0, color=_INK, linewidth=0.7)
        axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
        axes.grid(axis="y")
        axes.margins(x=0.015, y=0.08)
    return Drawing(svg.getvalue(), legend if len(legend) > 1 else [])


def _line(axes: Axes, series: Series, place: Mapping[Any, float], colour: str) -> None:
    x = np.array([place.get(value, np.nan) for value in series.x])
    order = np.argsort(x)
    x, y = x[order], np.array(series.y, np.float64)[order]
    known = np.pad(~np.isnan(y), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]  # a line alone would not show these
    axes.plot(
        x,
        y,
        color=colour,
        linewidth=1.5 if len(place) < 200 else 0.9,
        marker="o",
        markersize=3.5 if len(place) <= 16 else 2,
        markevery=None if len(place) <= 16 else alone,
    )


def _bands(axes: Axes, series: Sequence[Series], place: Mapping[Any, float]) -> Legend:
    """Draw many series as their median, middle half and range."""
    column = {x: number for number, x in enumerate(place)}
    values = np.full((len(series), len(place) + 1), np.nan)
    for row, one in enumerate(series):
        values[row, [column.get(x, -1) for x in one.x]] = np.array(one.y, np.float64)
    low, lower, median, upper, high = np.nanpercentile(values[:, :-1], [0, 25, 50, 75, 100], axis=0)
    x = np.array(list(place.values()))
    outer, inner = "#dce8f2", "#9fc2dd"
    for bottom, top, colour in ((low, high, outer), (lower, upper, inner)):
        if len(x) == 1:
            axes.vlines(x, bottom, top, color=colour, linewidth=14)
        else:
            axes.fill_between(x, bottom, top, color=colour, linewidth=0)
    _line(axes, Series("", list(place), median.tolist()), place, _SERIES_COLOURS[0])
    return [
        (f"median of {len(series):,}", _SERIES_COLOURS[0]),
        ("middle half", inner),
        ("lowest to highest", outer),
    ]


def _bar_chart(chart: BarChart) -> Drawing:
    labels = [_wrapped(text) for text in chart.categories[:MAX_BARS]]
    lanes = len(chart.series)
    lines = max(label.count("\n") + 1 for label in labels)
    pitch = max(0.1 + 0.16 * lanes, 0.1 + 0.15 * lines)
    thickness, rows = 0.16 / pitch, np.arange(len(labels))
    legend = [
        (name, _SERIES_COLOURS[n % len(_SERIES_COLOURS)]) for n, name in enumerate(chart.series)
    ]
    with _drawing(0.6 + pitch * len(labels)) as (axes, svg):
        for lane, (name, colour) in enumerate(legend):
            values = np.array(chart.series[name][:MAX_BARS], np.float64)
            at = rows + (lane - (lanes - 1) / 2) * thickness
            bars = axes.barh(at, np.nan_to_num(values), thickness * 0.92, color=colour)
            axes.bar_label(bars, [rounded_text(v, chart.decimals) for v in values], padding=3)
        axes.use_sticky_edges = False
        axes.margins(x=0.08)
        if all((value or 0) >= 0 for values in chart.series.values() for value in values):
            axes.set_xlim(left=0)
        axes.axvline(0, color=_INK, linewidth=0.7)
        axes.set_yticks(rows, labels)
        axes.set(xlabel=chart.value_label, ylim=(len(labels) - 0.4, -0.6))
        axes.grid(axis="x")
    count = len(chart.categories)
    remark = f"The first {MAX_BARS} of {count:,} are shown." if count > MAX_BARS else ""
    return Drawing(svg.getvalue(), legend if len(legend) > 1 else [], remark)


@dataclass(frozen=True)
class CalendarCells:
    days: Array
    row_labels: list[str] | None  # None where there are too many keys, and shares are shown
    boxes: dict[str, Array]  # left, top, right and bottom of each; a day is 1 wide
    counts: dict[str, int]


def calendar_cells(calendar: CalendarChart) -> CalendarCells:
    """Lay out a calendar as boxes. Days in a row that have one category share a box."""
    table, keys = calendar.table, list(calendar.keys)
    days, day = np.unique(table.frame[calendar.date], return_inverse=True)
    first_of_key, key = distinct(table, keys)
    first_of_category, category = distinct(table, [calendar.category])
    names = [row_label(table, [calendar.category], r) or NO_CATEGORY for r in first_of_category]
    counts = dict(zip(names, np.bincount(category).tolist(), strict=True))
    if len(first_of_key) > MAX_CALENDAR_ROWS:
        return CalendarCells(
            days, None, dict(zip(names, _shares(day, category), strict=True)), counts
        )
    boxes = {}
    for number, name in enumerate(names):
        held = np.zeros((len(first_of_key), len(days) + 2), np.int8)
        held[key[category == number], day[category == number] + 1] = 1
        row, left = np.nonzero(np.diff(held) == 1)
        right = np.nonzero(np.diff(held) == -1)[1]
        boxes[name] = np.column_stack([left, row + 0.05, right, row + 0.95])
    return CalendarCells(days, [row_label(table, keys, row) for row in first_of_key], boxes, counts)


def _shares(day: Index, category: Index) -> list[Array]:
    counts = np.zeros((category.max() + 1, day.max() + 1))
    np.add.at(counts, (category, day), 1)
    shares = 100 * counts / counts.sum(axis=0)
    left = np.arange(counts.shape[1])
    return [
        np.column_stack([left, top - share, left + 1, top])[share > 0]
        for share, top in zip(shares, shares.cumsum(axis=0), strict=True)
    ]


def _calendar_chart(cells: CalendarCells, colours: Mapping[str, str]) -> str:
    rows = cells.row_labels
    with _drawing(2.2 if rows is None else 0.5 + 0.22 * len(rows)) as (axes, svg):
        for category, boxes in cells.boxes.items():
            axes.add_artist(PathPatch(_outline(boxes), color=colours[category], linewidth=0))
        if len(cells.days) <= 130:
            axes.vlines(np.arange(1, len(cells.days)), 0, 100, color="white", linewidth=0.8)
        if rows is None:
            axes.set(ylim=(0, 100), ylabel="Share of the day's values (%)")
        else:
            axes.set_yticks(np.arange(len(rows)) + 0.5, [_wrapped(row, 1) for row in rows])
            axes.set_ylim(len(rows), 0)
        days = [f"{day_date(day):%d %b %Y}".lstrip("0") for day in cells.days]
        _label_some(axes, np.arange(len(days)).tolist(), days, 0.5)
        axes.set_xlim(0, max(len(days), 8))  # one day is a cell, not a stripe
        axes.spines["bottom"].set_visible(False)
    return svg.getvalue()


def _outline(boxes: Array) -> Path:
    """All of one colour's boxes as one path, which keeps ten years of days small."""
    return Path.make_compound_path_from_polys(boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2))


def _label_some(axes: Axes, places: Sequence[float], labels: Sequence[str], shift: float) -> None:
    """Label as many places on the x axis as fit."""
    labels = [_wrapped(label, 1) for label in labels]
    room = max(1, 105 // (max(map(len, labels), default=0) + 3))
    step = max(1, -(-len(labels) // room))
    axes.set_xticks([place + shift for place in places[::step]], labels[::step])


def _date_axis(axes: Axes, days: Sequence[dt.date]) -> None:
    if (days[-1] - days[0]).days < 14:
        labels = [f"{day:%d %b %Y}".lstrip("0") for day in days]
        _label_some(axes, [_day(day) for day in days], labels, 0)
        return
    calendar: Any = dates  # its functions carry no types
    axes.xaxis.set_major_locator(calendar.AutoDateLocator(minticks=4, maxticks=9))
    form = "%d %b %Y" if (days[-1] - days[0]).days < 150 else "%b %Y"
    axes.xaxis.set_major_formatter(
        ticker.FuncFormatter(lambda day, _: f"{calendar.num2date(day):{form}}".lstrip("0"))
    )


def _day(date: dt.date) -> float:
    calendar: Any = dates
    return float(calendar.date2num(date))


def _wrapped(text: str, lines: int = 3) -> str:
    pieces = textwrap.wrap(text, 52)
    return "\n".join(pieces[:lines]) + ("…" if len(pieces) > lines else "")


@contextmanager
def _drawing(height: float) -> Iterator[tuple[Axes, io.StringIO]]:
    """Give axes to draw on, and a buffer that holds their SVG once the block ends."""
    svg, whole = io.StringIO(), io.StringIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        # It warns of days with no value, and of letters that the browser will draw anyway.
        warnings.simplefilter("ignore")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        figure = Figure((9, height), layout="constrained")
        yield figure.add_subplot(), svg
        figure.savefig(
            whole, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    body = whole.getvalue().partition("<svg")[2].partition(">")[2]
    # The numbered groups would repeat their ids from chart to chart.
    body = re.sub(r'<g id="\w+">', "<g>", body)
    # Its style sheet would apply to the whole page, so the page's own has that rule instead.
    body = re.sub(r"<style[^<]*</style>", "", body)
    svg.write(f'<svg viewBox="0 0 648 {height * 72:.1f}" aria-hidden="true">{body}')

"""A document as one HTML page that needs nothing else: no script, font or network."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version

import jinja2
from markupsafe import Markup, escape

from ratespec.errors import printable
from ratespec.render import document as parts
from ratespec.render.calendars import calendar_cells
from ratespec.render.cells import limited_rows, numeric_columns, percent_text
from ratespec.render.colours import category_colours, shade
from ratespec.render.grid import last_rows
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text


@dataclass(frozen=True)
class _Drawn:
    svg: str = ""  # empty where there is nothing to draw
    legend: Sequence[tuple[str, str]] = ()
    remark: str = ""


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    diverging: bool

    def colour(self, value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return ""
        if self.diverging:
            return shade(abs(value) / (max(-self.low, self.high) or 1), warm=value > 0)
        return shade((value - self.low) / (self.high - self.low or 1))

    @property
    def steps(self) -> list[float]:
        reach = max(-self.low, self.high)
        low, high = (-reach, reach) if self.diverging else (self.low, self.high)
        return [low + (high - low) * step / 8 for step in range(9)]


@dataclass
class _Painter:
    """Draws one section, whose calendars share colours and whose heat maps share scales."""

    blocks: Sequence[parts.Block]
    _colours: dict[str, str] = field(init=False)

    def __post_init__(self) -> None:
        calendars = [b for b in self.blocks if isinstance(b, parts.CalendarChart) and len(b.table)]
        self._cells = {id(calendar): calendar_cells(calendar) for calendar in calendars}
        counts = sum((Counter(cells.counts) for cells in self._cells.values()), Counter[str]())
        order = [name for calendar in calendars for name in calendar.order]
        # Shares are large areas, so there the commonest category takes the quiet colour.
        shares = any(cells.row_labels is None for cells in self._cells.values())
        quiet = [name for name, _ in counts.most_common(1) if shares]
        colours = category_colours(dict.fromkeys([*quiet, *order, *counts]))
        self._colours = {name: colours[name] for name in (*order, *counts)}

    def draw(self, chart: parts.Chart) -> _Drawn:
        from ratespec.render import charts

        if isinstance(chart, parts.LineChart):
            known = any(y is not None and math.isfinite(y) for s in chart.series for y in s.y)
            return _Drawn(*charts.line_chart(chart)) if known else _Drawn()
        if isinstance(chart, parts.BarChart):
            count = len(chart.categories)
            remark = f"The first {charts.MAX_BARS} of {count:,} are shown."
            if not (count and chart.series):
                return _Drawn()
            return _Drawn(*charts.bar_chart(chart), remark * (count > charts.MAX_BARS))
        if not (cells := self._cells.get(id(chart))):
            return _Drawn()
        legend = [
            (f"{name} {percent_text(cells.counts[name], len(chart.table))}", colour)
            for name, colour in self._colours.items()
            if name in cells.counts
        ]
        return _Drawn(charts.calendar_chart(cells, self._colours), legend)

    def scale(self, grid: parts.Grid) -> _Scale | None:
        if not isinstance(grid, parts.HeatMap):
            return None
        values = [
            value
            for block in self.blocks
            if isinstance(block, parts.HeatMap)
            and (block.unit, block.diverging) == (grid.unit, grid.diverging)
            for row in block.values
            for value in row
            if value is not None and math.isfinite(value)
        ]
        return _Scale(min(values), max(values), grid.diverging) if values else None


def page_html(document: parts.Document) -> str:
    return _rendered("page.html", document)


def notebook_html(document: parts.Document) -> str:
    """The same, as a fragment for a notebook to show."""
    return _rendered("notebook.html", document)


def _rendered(template: str, document: parts.Document) -> str:
    found = _environment().get_template(template)
    return printable(found.render(document=document, version=version("ratespec")))


def _prose(text: str) -> Markup:
    """Code is set apart, and a date is kept on one line."""
    coded = re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text)))
    return Markup(re.sub(r"\b\d{4}-\d\d-\d\d\b", r"<time>\g<0></time>", coded))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ratespec.render"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "prose": _prose,
        "shown": show,
        "rounded": rounded_text,
        "kind": lambda block: type(block).__name__,
    }
    environment.globals |= {
        "painter": _Painter,
        "last_rows": last_rows,
        "limited_rows": limited_rows,
        "numeric_columns": numeric_columns,
    }
    return environment

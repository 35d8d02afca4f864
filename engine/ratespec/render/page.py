"""A document as one HTML page that needs nothing else: no script, font or network."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING
from uuid import uuid4

import jinja2
from markupsafe import Markup, escape

from ratespec.errors import printable
from ratespec.render.document import Block, Document, GridBlock, HeatMap
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text

if TYPE_CHECKING:
    from ratespec.render.charts import Charts

_TAG = re.compile(r"<\w[^<>]*>")
_ID = re.compile(r' id="|href="#|="url\(#')  # what comes before an id, or a reference to one
_BLUE, _ORANGE = (33, 102, 160), (200, 90, 10)


def page_html(document: Document) -> str:
    return _rendered("page.html", document)


def notebook_html(document: Document) -> str:
    """The document as a fragment that changes nothing else on the page that shows it."""
    prefix = f"ratespec-{uuid4().hex[:12]}-"  # a page may show several, or this one twice
    fragment = _rendered("notebook.html", document)
    return _TAG.sub(lambda tag: _ID.sub(rf"\g<0>{prefix}", tag[0]), fragment)


def _rendered(template: str, document: Document) -> str:
    found = _environment().get_template(template)
    return printable(found.render(document=document, version=version("ratespec")))


def _prose(text: str) -> Markup:
    """Escape a sentence, setting its code apart and keeping a date or a loss on one line."""
    coded = re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text)))
    coded = coded.replace("-₹", '<span style="white-space: nowrap">-₹</span>')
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
    environment.globals["painter"] = _SectionPainter
    return environment


@dataclass(frozen=True)
class _Scale:
    """The shades of a heat map."""

    low: float
    high: float
    diverging: bool

    def colour(self, value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return ""
        if self.diverging:
            return _shade(abs(value) / (max(-self.low, self.high) or 1), warm=value > 0)
        return _shade((value - self.low) / (self.high - self.low or 1))

    @property
    def steps(self) -> list[float]:
        reach = max(-self.low, self.high)
        low, high = (-reach, reach) if self.diverging else (self.low, self.high)
        return [low + (high - low) * step / 8 for step in range(9)]


@dataclass
class _SectionPainter:
    """Draws one section, whose calendars share colours and whose heat maps share scales."""

    blocks: Sequence[Block]

    @cached_property
    def charts(self) -> Charts:
        from ratespec.render.charts import Charts  # matplotlib is slow to load

        return Charts(self.blocks)

    def scale(self, grid: GridBlock) -> _Scale | None:
        if not isinstance(grid, HeatMap):
            return None
        values = [
            value
            for block in self.blocks
            if isinstance(block, HeatMap)
            and (block.unit, block.diverging) == (grid.unit, grid.diverging)
            for row in block.values
            for value in row
            if value is not None and math.isfinite(value)
        ]
        return _Scale(min(values), max(values), grid.diverging) if values else None


def _shade(strength: float, warm: bool = False) -> str:
    """A colour from nearly white, at 0, to the darkest on which black digits are clear, at 1."""
    mix = 0.03 + 0.6 * strength
    channels = (round(255 + (full - 255) * mix) for full in (_ORANGE if warm else _BLUE))
    return "#" + "".join(f"{channel:02x}" for channel in channels)

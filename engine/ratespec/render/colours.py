"""Colours that readers with any common colour blindness can tell apart."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle

# After Okabe and Ito, with a darker yellow that shows as a thin line.
SERIES = ("#0b5c96", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#333333", "#a39a1e")
# The first is for the usual category: it is quiet, so that the others stand out.
_CATEGORIES = (
    *("#c5d9ea", "#0b5c96", "#e69f00", "#009e73", "#d55e00", "#cc79a7"),
    *("#f0e442", "#56b4e9", "#882255", "#999933", "#8c8c8c", "#332288"),
)
_UNAVAILABLE = "unavailable"
_BLUE, _ORANGE = (33, 102, 160), (200, 90, 10)


def category_colours(categories: Iterable[str]) -> dict[str, str]:
    palette = cycle(_CATEGORIES)
    return {name: "#111111" if name == _UNAVAILABLE else next(palette) for name in categories}


def shade(strength: float, warm: bool = False) -> str:
    """From nearly white at 0 to the darkest, at 1, on which black digits are still clear."""
    mix = 0.03 + 0.6 * strength
    channels = (round(255 + (full - 255) * mix) for full in (_ORANGE if warm else _BLUE))
    return "#" + "".join(f"{channel:02x}" for channel in channels)

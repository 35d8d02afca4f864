"""The studies by name. Each is the module of that name, with a function `measure`."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from ratespec.errors import UsageError, suggest
from ratespec.studies.study import Findings, Study

# A title, and what a spec needs for the study to fit it.
STUDIES = {
    "levels": ("Days at each level", "a waterfall"),
    "activity": ("Trading activity", "deals with amounts"),
    "traded": ("Traded against final values", "a waterfall"),
    "fallbacks": ("Fallback errors, with traded values hidden", "deals, and a waterfall"),
    "auctions": ("Against auction yields", "buckets of days, and auction results"),
    "spreads": ("Spread and regression on the upstream benchmark", "a join to another benchmark"),
    "percentiles": ("Place among the day's deals", "deals with rates and amounts"),
}


def find_study(name: str) -> Callable[[Study], Findings]:
    """The function that makes a study. It is imported late, as scipy is slow to load."""
    if name not in STUDIES:
        raise UsageError(f"there is no study '{name}'", remedy=suggest(name, STUDIES))
    measure: Callable[[Study], Findings] = import_module(f"{__package__}.{name}").measure
    return measure

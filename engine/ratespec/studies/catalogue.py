"""The studies by name. Each is the module of that name, with a function `study`."""

from __future__ import annotations

from importlib import import_module

from ratespec.studies.study import Findings, Study

# A title, and what a spec needs for the study to fit it.
STUDIES = {
    "levels": ("Days at each level", "a waterfall"),
    "activity": ("Trading activity", "deals with amounts"),
    "traded": ("Traded against final values", "a waterfall"),
    "fallbacks": (
        "Fallback errors, with traded values hidden",
        "deals, and a waterfall",
    ),
    "auctions": ("Against auction yields", "buckets of days, and auction results"),
    "spreads": ("Spread and regression on the upstream benchmark", "a join to another benchmark"),
    "percentiles": ("Place among the day's deals", "deals with rates and amounts"),
}


def carry_out(name: str, study: Study) -> Findings:
    """Imported here, as several need scipy, which is slow to load."""
    findings: Findings = import_module(f"{__package__}.{name}").study(study)
    return findings

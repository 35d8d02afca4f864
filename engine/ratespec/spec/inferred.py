"""What is said of inferred versions, whose rules were worked out from a publisher's values."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable

from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.model import Header


def inferred_notes(versions: Iterable[Header]) -> list[str]:
    """A note for each of these versions that is inferred."""
    labels = dict.fromkeys(version.label for version in versions if version.is_inferred)
    return [
        f"{label} is inferred from published values, and is not an approved methodology"
        for label in labels
    ]


def inferred_banner(versions: Iterable[Header]) -> str:
    """The same notes as one line for the head of a report; empty if none is inferred."""
    return "; ".join(inferred_notes(versions))


def observed_notes(in_force: LoadedSpec, library: Library, date: dt.date) -> list[str]:
    """Name the inferred version last seen to be followed by a date, unless it has been adopted."""
    seen = {
        first: version
        for version in library.inferred(in_force.spec.benchmark)
        if (first := version.header.observed_from) and first <= date
    }
    if not seen or seen[max(seen)].path in in_force.files:
        return []
    return [
        f"published values from {max(seen)} were seen to follow {seen[max(seen)].header.label}, "
        "an inferred version that runs only when it is named"
    ]

"""Phrases that the steps' sentences share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ratespec.words import joined


def listing(names: Iterable[object], last: str = "and") -> str:
    """Names in backticks, as in "`a`, `b` and `c`"."""
    return joined((f"`{name}`" for name in names), last)


def within(per: Sequence[str]) -> str:
    return f" for each {listing(per)}" if per else ""

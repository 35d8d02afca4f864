"""Phrases that the steps' sentences share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def listing(names: Iterable[object], last: str = "and") -> str:
    quoted = [f"`{name}`" for name in names]
    return f" {last} ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def within(per: Sequence[str]) -> str:
    return f" for each {listing(per)}" if per else ""

"""Counts and lists as they are written in a sentence."""

from __future__ import annotations

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 day" or "1,200 days"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[str]) -> str:
    """One or more items, as in "a, b and c"."""
    *most, last = items
    return " and ".join(filter(None, [", ".join(most), last]))


def listed(items: list[int] | list[str], shown: int = 5) -> str:
    """The first few items, as in "a, b, ..."."""
    return ", ".join(map(str, items[:shown])) + (", ..." if len(items) > shown else "")

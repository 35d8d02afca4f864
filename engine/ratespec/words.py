"""Counts and lists as they are written in a sentence."""

from __future__ import annotations

from collections.abc import Iterable


def capitalised(text: str) -> str:
    """The text with a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 day" or "1,200 days"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[str], last: str = "and") -> str:
    """All the items, as in "a, b and c"."""
    texts = list(items)
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def listed(items: list[int] | list[str], shown: int = 5) -> str:
    """The first few items, as in "a, b, ..."."""
    return ", ".join(map(str, items[:shown])) + (", ..." if len(items) > shown else "")

"""Counts and lists as they are written in a sentence."""

from __future__ import annotations

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[str]) -> str:
    *most, last = items
    return " and ".join(filter(None, [", ".join(most), last]))


def listed(items: list[int] | list[str], shown: int = 5) -> str:
    return ", ".join(map(str, items[:shown])) + (", ..." if len(items) > shown else "")

"""A user's mistake, with where it is and what to do about it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Location:
    """A place in a text file. `line` counts from 1 and `column` from 0."""

    file: str
    line: int = 0
    column: int = 0
    width: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True)
class Problem:
    """One mistake. `where` is a place in a spec, or words such as "deals.csv, row 4"."""

    cause: str
    where: Location | str | None = None
    remedy: str = ""

    def __str__(self) -> str:
        lines = [f"{self.where}: {self.cause}" if self.where else self.cause]
        if isinstance(self.where, Location) and self.where.text.strip():
            lines += _underlined(self.where)
        if self.remedy:
            lines.append(f"  {self.remedy}")
        return "\n".join(lines)


class RatespecError(Exception):
    """Bad usage, a bad spec or bad input. `problems` holds every mistake that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


def mistake(cause: str, where: Location | str | None = None, remedy: str = "") -> RatespecError:
    """An error that holds one problem, ready to raise."""
    return RatespecError(Problem(cause, where, remedy))


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    names = [candidate for candidate in known if not candidate.startswith("_")]
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    if close := difflib.get_close_matches(name[:100].lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[close[0]]}'?"
    if not names:
        return ""
    return f"Choose from: {', '.join(names[:25])}{', ...' if len(names) > 25 else ''}."


def _underlined(place: Location) -> list[str]:
    indent = len(place.text) - len(place.text.lstrip())
    start = min(max(indent, place.column - 80), place.column)
    shown = place.text[start : start + 160].rstrip()
    offset = place.column - start
    width = max(1, min(place.width, len(shown) - offset))
    return [f"    {shown}", f"    {' ' * offset}{'^' * width}"]

"""A user's mistake: its kind, where it is, and what to do about it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Self

# Control codes but the line feed, and the marks that reverse the direction of writing.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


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
class Argument:
    """An argument of the API, as a message names it. `key` is an entry of one that is a mapping."""

    name: str
    value: object = None
    key: str | None = None

    def __str__(self) -> str:
        return ARGUMENT_STYLE.get()(self)


def _as_python(argument: Argument) -> str:
    name, key, value = argument.name, argument.key, argument.value
    if key is not None:
        return f"{name}['{key}']" if value is None else f"{name}={{'{key}': '{value}'}}"
    return name if value is None else f"{name}='{value}'"


# How messages write an argument. The command line sets one that writes its flags.
ARGUMENT_STYLE: ContextVar[Callable[[Argument], str]] = ContextVar("style", default=_as_python)

Where = Location | Argument | str | None


@dataclass(frozen=True)
class Problem:
    """One mistake. `where` is a place in a spec, an argument, or words like "deals.csv, row 4"."""

    cause: str
    where: Where = None
    remedy: str = ""
    unknown_name: str = field(default="", compare=False, repr=False)  # if that is the mistake

    def __str__(self) -> str:
        lines = [f"{self.where}: {self.cause}" if self.where else self.cause]
        if isinstance(self.where, Location) and self.where.text.strip():
            lines += _underlined(self.where)
        if self.remedy:
            lines.append(f"  {self.remedy}")
        return "\n".join(lines)


class RatespecError(Exception):
    """The base of every error that ratespec raises on purpose.

    `problems` holds every mistake that was found. `cause`, `where` and `remedy` are the first's.
    """

    def __init__(self, cause: str, where: Where = None, remedy: str = "") -> None:
        super().__init__(cause)
        self.problems: tuple[Problem, ...] = (Problem(cause, where, remedy),)

    @property
    def cause(self) -> str:
        return self.problems[0].cause

    @property
    def where(self) -> Where:
        return self.problems[0].where

    @property
    def remedy(self) -> str:
        return self.problems[0].remedy

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        """An error that holds these problems, each once."""
        first, *others = dict.fromkeys(problems)
        error = cls(first.cause)
        error.problems = (first, *others)
        return error

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause,), vars(self)


class UsageError(RatespecError):
    """An argument is wrong, or does not fit the spec or the data."""

    @property
    def argument(self) -> str | None:
        """The name of the argument at fault, where there is just one."""
        return self.where.name if isinstance(self.where, Argument) else None


class SpecError(RatespecError):
    """A spec, or another file of a methodologies folder, is missing or has a mistake."""


class InputError(RatespecError):
    """An input table is missing, cannot be read, or fails a check."""


class CalculationError(RatespecError):
    """A rule failed on the data, such as by dividing by zero."""


class OutputError(RatespecError):
    """A file cannot be written, or must not be."""


class LedgerError(RatespecError):
    """The ledger cannot do what was asked. Nothing was stored."""


class PublishRefusedError(LedgerError):
    """A day was not stored, because of findings that a person may accept.

    `findings` holds their names, as `accept` takes them.
    """

    findings: tuple[str, ...] = ()


class LedgerDamagedError(LedgerError):
    """The ledger's file no longer holds what was written to it."""


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that an unknown one was probably meant to be."""
    by_lower_case = {other.lower(): other for other in known if not other.startswith("_")}
    close = difflib.get_close_matches(name[:100].lower(), by_lower_case, n=1)
    return by_lower_case[close[0]] if close else None


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    names = [candidate for candidate in known if not candidate.startswith("_")]
    if close := nearest(name, names):
        return f"Did you mean '{close}'?"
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


def printable(text: str) -> str:
    """Text from a user's file, with nothing left in it that could steer a terminal."""
    return _CONTROL.sub(" ", text)

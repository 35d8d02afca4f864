"""The forms that arguments may take, and each turned into the one form that the engine takes."""

from __future__ import annotations

import datetime as dt
import getpass
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.tables.cells import Cell, show

StrPath = str | os.PathLike[str]
Day = dt.date | str
Parameters = Mapping[str, Cell | Iterable[Cell]]
Names = str | Iterable[str]
Key = Cell | Iterable[Cell] | Mapping[str, Cell]
Progress = Callable[[str, int, int], None]  # what is being done, how far it is, and out of how much


def paths(given: StrPath | Iterable[StrPath] | None) -> list[Path]:
    if isinstance(given, str | os.PathLike):
        return [Path(given)]
    return [Path(path) for path in given or ()]


def references(specs: Iterable[StrPath | Iterable[StrPath]]) -> list[str]:
    """Specs that are given one by one, or in a list."""
    groups = ([spec] if isinstance(spec, str | os.PathLike) else spec for spec in specs)
    return [os.fspath(spec) for group in groups for spec in group]


def names(given: Names | None) -> list[str]:
    return [given] if isinstance(given, str) else list(given or ())


def written(value: object) -> str:
    """A value as it would be typed on the command line."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(written, value))
    if isinstance(value, float):
        return repr(value)
    return show(value) if isinstance(value, Cell) else str(value)


def settings(parameters: Parameters | None) -> dict[str, str]:
    return {name: written(value) for name, value in (parameters or {}).items()}


def values_to_try(vary: Mapping[str, object] | None) -> dict[str, str]:
    """Each parameter's values as they would be typed. One that is a list stands in brackets."""

    def typed(values: object) -> str:
        if isinstance(values, str) or not isinstance(values, Iterable):
            return written(values)
        return ",".join(
            f"[{written(value)}]" if isinstance(value, list | tuple) else written(value)
            for value in values
        )

    return {name: typed(values) for name, values in (vary or {}).items()}


def key_words(key: Key) -> list[str]:
    """One row's key: a value, several, or values by column."""
    if isinstance(key, Mapping):
        return [f"{name}={written(value)}" for name, value in key.items()]
    if isinstance(key, Iterable) and not isinstance(key, str):
        return [written(value) for value in key]
    return [] if key is None else [written(key)]


def several_keys(keys: Key | Iterable[Key]) -> list[str]:
    """Keys of which each chooses some rows."""
    if isinstance(keys, Iterable) and not isinstance(keys, str | Mapping):
        return [",".join(key_words(key)) for key in keys]
    return [] if keys is None else [",".join(key_words(keys))]


def day(given: Day, name: str) -> dt.date:
    if isinstance(given, dt.datetime):
        return given.date()
    if isinstance(given, dt.date):
        return given
    try:
        return dt.date.fromisoformat(str(given))
    except ValueError:
        cause = f"'{given}' is not a date"
        raise UsageError(cause, Argument(name), "Write it as YYYY-MM-DD.") from None


def date_range(
    start: Day | None, end: Day | None, date: Day | None = None
) -> tuple[dt.date | None, dt.date | None]:
    if date is not None:
        if start is not None or end is not None:
            cause = f"{Argument('date')} cannot go with {Argument('start')} or {Argument('end')}"
            raise UsageError(cause, remedy="Give one or the other.")
        return day(date, "date"), day(date, "date")
    first = None if start is None else day(start, "start")
    last = None if end is None else day(end, "end")
    if first and last and first > last:
        cause = f"{Argument('start', first)} is after {Argument('end', last)}"
        raise UsageError(cause, remedy="Swap them.")
    return first, last


def days_named(start: Day | None, end: Day | None, date: Day | None) -> tuple[dt.date, dt.date]:
    """A range that must have both of its ends."""
    first, last = date_range(start, end, date)
    if first is None or last is None:
        remedy = f"Give {Argument('date')}, or both {Argument('start')} and {Argument('end')}."
        raise UsageError("no day is named", remedy=remedy)
    return first, last


def moment(given: dt.date | str, name: str) -> dt.datetime:
    """A date stands for its end, and a time with no zone is this machine's."""
    try:
        try:
            found = dt.datetime.combine(dt.date.fromisoformat(str(given)), dt.time.max)
        except ValueError:
            found = dt.datetime.fromisoformat(str(given))
        return found if found.tzinfo else found.astimezone()
    except (ValueError, OverflowError, OSError):
        remedy = "Write it as 2024-03-28, 2024-03-28T18:00 or 2024-03-28T18:00+05:30."
        raise UsageError(f"'{given}' is not a time", Argument(name), remedy) from None


def one_of(given: str, choices: Iterable[str], name: str) -> str:
    if given not in (known := list(map(str, choices))):
        raise UsageError(f"'{given}' is not a choice here", Argument(name), suggest(given, known))
    return given


def recorded_text(given: str | None, name: str) -> str:
    """Words for the ledger's record, on one line."""
    if not (given or "").strip():
        raise UsageError("cannot be empty", Argument(name), "It is kept in the record.")
    return " ".join(str(given).encode(errors="replace").decode().split())


def person(given: str | None) -> str:
    """Who is acting: the name given, or else the login name."""
    try:
        return recorded_text(getpass.getuser() if given is None else given, "by")
    except (KeyError, OSError):
        remedy = f"Give {Argument('by', 'NAME')}."
        raise UsageError("your login name is unknown", remedy=remedy) from None

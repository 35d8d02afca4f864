"""Find the row that a user's `--key` names."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

from ratespec.errors import Argument, RatespecError, UsageError
from ratespec.parsing.cells import Unreadable
from ratespec.parsing.ratings import read_ratings
from ratespec.parsing.words import read_tenor
from ratespec.tables.cells import Cell, show
from ratespec.tables.table import Table

_SEPARATORS = re.compile(r"[,/:\s]+")
_NEAREST = 7
_SPARE_WORDS = 3  # that another spelling may take, as "3 months" does for 3M
_IN_TENOR_UNITS = {"years": (12, "M"), "months": (1, "M"), "days": (1, "D")}
Same = Callable[[str, Cell, list[str]], bool]


def find_row(rows: Table, keys: Sequence[str], given: Sequence[str], where: str) -> int:
    """The one row that `given` names."""
    found = find_rows(rows, keys, given, where)
    if len(found) > 1:
        raise _no_single_row(rows, found, keys, given, where)
    return found[0]


def find_rows(rows: Table, keys: Sequence[str], given: Sequence[str], where: str) -> list[int]:
    """The rows that `given` names, of which there must be one at least.

    `given` holds values in any order, or NAME=VALUE, apart or joined by , / : or spaces.
    """
    cells = _key_cells(rows, keys)
    if not cells:
        raise UsageError(f"{where} has no rows", remedy="Choose another date or table.")
    for is_same in (_same, _same_but_for_case, _same_but_for_spelling):
        if fitting := {row for row in set(cells) if _fits(keys, row, given, is_same)}:
            return [place for place, row in enumerate(cells) if row in fitting]
    raise _no_single_row(rows, [], keys, given, where)


def _key_cells(rows: Table, keys: Sequence[str]) -> list[tuple[Cell, ...]]:
    return list(zip(*map(rows.cells, keys), strict=True)) or [()] * len(rows)


def _same(_key: str, value: Cell, words: list[str]) -> bool:
    if isinstance(value, float):
        try:
            return len(words) == 1 and float(words[0]) == value
        except ValueError:
            return False
    return _words(show(value)) == words


def _same_but_for_case(key: str, value: Cell, words: list[str]) -> bool:
    lower = value.lower() if isinstance(value, str) else value
    return _same(key, lower, [word.lower() for word in words])


def _same_but_for_spelling(key: str, value: Cell, words: list[str]) -> bool:
    """A tenor or a rating as a file may spell it. A number's unit is in its column's name."""
    if _same_but_for_case(key, value, words):
        return True
    if isinstance(value, float):
        units = [_IN_TENOR_UNITS[word] for word in key.split("_") if word in _IN_TENOR_UNITS]
        return any(
            f"{value * size:g}{letter}" in _readings(" ".join(words)) for size, letter in units
        )
    return bool(_readings(show(value)) & _readings(" ".join(words)))


@lru_cache(maxsize=1024)
def _readings(text: str) -> frozenset[str]:
    found = set()
    with suppress(Unreadable):
        found.add(read_tenor(text))
    with suppress(Unreadable):
        found.add(", ".join(map(str, read_ratings(text))))
    return frozenset(found)


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word]


def _fits(keys: Sequence[str], row: Sequence[Cell], given: Sequence[str], is_same: Same) -> bool:
    """Whether the words can be dealt out among the row's keys. A value may hold separators."""

    def deal(words: list[str], left: dict[str, Cell]) -> bool:
        if not words:
            return True
        name, equals, rest = words[0].partition("=")
        named = bool(equals) and name in keys
        words = _words(rest) + words[1:] if named else words
        for key, value in left.items():
            if named and key != name:
                continue
            others = {other: cell for other, cell in left.items() if other != key}
            most = min(len(words), len(_words(show(value))) + _SPARE_WORDS)
            for size in range(min(len(words), 1), most + 1):
                if is_same(key, value, words[:size]) and deal(words[size:], others):
                    return True
        return False

    return deal(_words(" ".join(given)), dict(zip(keys, row, strict=True)))


def _no_single_row(
    rows: Table, found: list[int], keys: Sequence[str], given: Sequence[str], where: str
) -> RatespecError:
    labels, asked = [",".join(map(show, row)) for row in _key_cells(rows, keys)], ",".join(given)
    if not keys:
        return UsageError(f"{where} has no keys", remedy=f"Leave out {Argument('key')}.")
    if found:
        cause = (
            f"'{asked}' fits {len(found)} rows" if asked else f"{Argument('key')} must choose a row"
        )
        lead, shown = "such as", [labels[row] for row in found[:_NEAREST]]
    else:
        cause = f"there is no row '{asked}'"
        by_lower_case = {label.lower(): label for label in labels}
        typed = ",".join(_words(asked[:200].lower()))
        close = difflib.get_close_matches(typed, by_lower_case, _NEAREST, 0)
        lead, shown = "the nearest are", [by_lower_case[label] for label in close]
    return UsageError(
        f"{cause} in {where}",
        remedy=f"Give {Argument('key', ','.join(keys).upper())}; {lead}: {'  '.join(shown)}",
    )

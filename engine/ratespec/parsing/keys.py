"""Find the rows of a table that a key typed by the user names."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

from ratespec.errors import Argument, RatespecError, UsageError
from ratespec.parsing.cells import Unreadable
from ratespec.parsing.names import name_key
from ratespec.parsing.ratings import read_ratings
from ratespec.parsing.words import read_tenor
from ratespec.tables.cells import Cell, show
from ratespec.tables.table import Table

_SEPARATORS = re.compile(r"[,/:\s]+")
_NEAREST = 7
_EXTRA_WORDS = 3  # another spelling may have more words, like "3 months" for 3M
_IN_TENOR_UNITS = {"years": (12, "M"), "months": (1, "M"), "days": (1, "D")}
Matcher = Callable[[str, Cell, list[str]], bool]


def find_row(rows: Table, keys: Sequence[str], typed_key: Sequence[str], where: str) -> int:
    """The one row that `typed_key` names. `where` describes the table, for errors."""
    found = find_rows(rows, keys, typed_key, where)
    if len(found) > 1:
        raise _key_error(rows, found, keys, typed_key, where)
    return found[0]


def find_rows(rows: Table, keys: Sequence[str], typed_key: Sequence[str], where: str) -> list[int]:
    """The rows that `typed_key` names. It is an error if there are none.

    `typed_key` holds values in any order, or NAME=VALUE, apart or joined by , / : or spaces.
    """
    cells = _key_cells(rows, keys)
    if not cells:
        raise UsageError(f"{where} has no rows", remedy="Choose another date or table.")
    for is_same in (_same, _same_but_for_case, _same_but_for_spelling):
        if fitting := {row for row in set(cells) if _fits(keys, row, typed_key, is_same)}:
            return [place for place, row in enumerate(cells) if row in fitting]
    raise _key_error(rows, [], keys, typed_key, where)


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
    """Match any spelling of a name, tenor or rating. A number's unit is in its column's name."""
    if _same_but_for_case(key, value, words):
        return True
    if isinstance(value, float):
        units = [_IN_TENOR_UNITS[word] for word in key.split("_") if word in _IN_TENOR_UNITS]
        return any(
            f"{value * size:g}{letter}" in _standard_spellings(" ".join(words))
            for size, letter in units
        )
    if words and name_key("".join(_words(show(value)))) == name_key("".join(words)):
        return True
    return bool(_standard_spellings(show(value)) & _standard_spellings(" ".join(words)))


@lru_cache(maxsize=1024)
def _standard_spellings(text: str) -> frozenset[str]:
    found = set()
    with suppress(Unreadable):
        found.add(read_tenor(text))
    with suppress(Unreadable):
        found.add(", ".join(map(str, read_ratings(text))))
    return frozenset(found)


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word]


def _fits(
    keys: Sequence[str], row: Sequence[Cell], typed_key: Sequence[str], is_same: Matcher
) -> bool:
    """Whether the typed words can be split so that each group matches another of the row's keys."""

    def assign(words: list[str], left: dict[str, Cell]) -> bool:
        if not words:
            return True
        name, equals, rest = words[0].partition("=")
        named = bool(equals) and name in keys
        words = _words(rest) + words[1:] if named else words
        for key, value in left.items():
            if named and key != name:
                continue
            others = {other: cell for other, cell in left.items() if other != key}
            most = min(len(words), len(_words(show(value))) + _EXTRA_WORDS)
            for size in range(min(len(words), 1), most + 1):
                if is_same(key, value, words[:size]) and assign(words[size:], others):
                    return True
        return False

    return assign(_words(" ".join(typed_key)), dict(zip(keys, row, strict=True)))


def _key_error(
    rows: Table, found: list[int], keys: Sequence[str], typed_key: Sequence[str], where: str
) -> RatespecError:
    labels = [",".join(map(show, row)) for row in _key_cells(rows, keys)]
    asked = ",".join(typed_key)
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

"""Find the row that a user's `--key` names."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Sequence

from ratespec.errors import RatespecError, mistake
from ratespec.tables.cells import Cell, show
from ratespec.tables.table import Table

_SEPARATORS = re.compile(r"[,/:\s]+")
_NEAREST = 7
Same = Callable[[Cell, list[str]], bool]


def find_row(rows: Table, keys: Sequence[str], given: Sequence[str], where: str) -> int:
    """`given` holds values in any order, or NAME=VALUE, apart or joined by , / : or spaces."""
    cells = [list(row) for row in zip(*map(rows.cells, keys), strict=True)] or [[]] * len(rows)
    if not cells:
        raise mistake(f"{where} has no rows", remedy="Choose another date or table.")
    for is_same in (_same, _same_but_for_case):
        if found := [n for n, row in enumerate(cells) if _fits(keys, row, given, is_same)]:
            break
    if len(found) == 1:
        return found[0]
    labels = [",".join(map(show, row)) for row in cells]
    raise _no_single_row(labels, found, keys, ",".join(given), where)


def _same(value: Cell, words: list[str]) -> bool:
    if isinstance(value, float):
        try:
            return len(words) == 1 and float(words[0]) == value
        except ValueError:
            return False
    return _words(show(value)) == words


def _same_but_for_case(value: Cell, words: list[str]) -> bool:
    lower = value.lower() if isinstance(value, str) else value
    return _same(lower, [word.lower() for word in words])


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word]


def _fits(keys: Sequence[str], row: list[Cell], given: Sequence[str], is_same: Same) -> bool:
    """Whether the words can be dealt out among the row's keys. A value may hold separators."""

    def deal(words: list[str], left: dict[str, Cell]) -> bool:
        if not words:
            return True
        name, equals, rest = words[0].partition("=")
        named = bool(equals) and name in keys
        words = _words(rest) + words[1:] if named else words
        for key, value in left.items():
            size = max(len(_words(show(value))), 1)
            others = {other: cell for other, cell in left.items() if other != key}
            fits = (key == name or not named) and is_same(value, words[:size])
            if fits and deal(words[size:], others):
                return True
        return False

    return deal(_words(" ".join(given)), dict(zip(keys, row, strict=True)))


def _no_single_row(
    labels: list[str], found: list[int], keys: Sequence[str], asked: str, where: str
) -> RatespecError:
    if not keys:
        return mistake(f"{where} has no keys", remedy="Leave out --key.")
    if found:
        cause = f"'{asked}' fits {len(found)} rows" if asked else "--key must choose a row"
        lead, shown = "such as", [labels[row] for row in found[:_NEAREST]]
    else:
        cause = f"there is no row '{asked}'"
        by_lower_case = {label.lower(): label for label in labels}
        typed = ",".join(_words(asked[:200].lower()))
        close = difflib.get_close_matches(typed, by_lower_case, _NEAREST, 0)
        lead, shown = "the nearest are", [by_lower_case[label] for label in close]
    return mistake(
        f"{cause} in {where}",
        remedy=f"Give --key {','.join(keys).upper()}; {lead}: {'  '.join(shown)}",
    )

"""Put a spec's mistakes in order, so that one cause is told once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ratespec.errors import Location, Problem
from ratespec.spec.load import LoadedSpec

_INHERITED = object()


def as_told(problems: Sequence[Problem], loaded: LoadedSpec) -> list[Problem]:
    """The mistakes in reading order, the version's own first.

    Those about one unknown name are told as one. So are all the names that a revision has taken
    away from the rules that it inherits.
    """
    by_cause: dict[object, list[Problem]] = {}
    for problem in sorted(dict.fromkeys(problems), key=lambda p: _reading_order(p, loaded)):
        is_taken_away = problem.unknown_name and loaded.is_inherited(problem.where)
        cause = _INHERITED if is_taken_away else problem.unknown_name or problem
        by_cause.setdefault(cause, []).append(problem)
    return [_merged(first, others, loaded) for first, *others in by_cause.values()]


def _merged(first: Problem, others: list[Problem], loaded: LoadedSpec) -> Problem:
    lines = [first.remedy]
    _, *places = dict.fromkeys(f"'{p.unknown_name}' at {p.where}" for p in (first, *others))
    if places:
        lines.append(f"Also unknown: {', '.join(places)}.")
    if first not in loaded.problems and loaded.is_inherited(first.where):
        lines.append(f"This line is inherited, so check what {loaded.files[0].name} changes.")
    return replace(first, remedy="\n  ".join(filter(None, lines)))


def _reading_order(problem: Problem, loaded: LoadedSpec) -> tuple[bool, str, int]:
    where = problem.where
    if isinstance(where, Location):
        return loaded.is_inherited(where), where.file, where.line
    return False, str(where or ""), 0

"""The values to try for each varied parameter, and every combination of them."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping
from decimal import Decimal

from ratespec.errors import Argument, UsageError, suggest
from ratespec.plan.schedule import Schedule
from ratespec.spec.settings import settable

Variant = dict[str, str]  # each varied parameter's value, as text
MAX_VARIANTS = 10_000
_NUMBER = r"\s*(-?\d{1,12}(?:\.\d{1,10})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")
_OFFSET = re.compile(rf"\s*(\S+?)\s*([+-])(?!\s*-){_NUMBER}")
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^\[]*\])")


def variants_of(schedule: Schedule, varied: Mapping[str, str]) -> list[Variant]:
    """List every combination of the values. The last parameter changes fastest.

    One written as `OTHER+1` keeps that far from another that is varied, as a bucket's edges must.
    """
    if not varied:
        raise UsageError(
            "there is nothing to vary", remedy=f"Give {Argument('vary', 'V1,V2', 'PARAMETER')}."
        )
    known = sorted({name for loaded in schedule.versions for name in settable(loaded)})
    for name in varied:
        if name not in known:
            cause = f"{schedule.label} has no parameter '{name}'"
            raise UsageError(cause, Argument("vary", key=name), suggest(name, known))
        if name in schedule.settings:
            raise UsageError(
                f"'{name}' is both set and varied",
                Argument("parameters", key=name),
                "Keep one of them.",
            )
    offsets = {name: _OFFSET.fullmatch(written) for name, written in varied.items()}
    tied = {name: found for name, found in offsets.items() if found and found[1] in known}
    axes = {
        name: _values(written, Argument("vary", written, name))
        for name, written in varied.items()
        if name not in tied
    }
    _check_count(math.prod(map(len, axes.values())), Argument("vary"))
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return [free | {name: _follow(name, tie, free) for name, tie in tied.items()} for free in grid]


def _follow(name: str, tie: re.Match[str], free: Variant) -> str:
    """The value of a parameter that is tied to one of the `free` ones."""
    leader, sign, offset = tie.groups()
    if not re.fullmatch(_NUMBER, free.get(leader, "")):
        remedy = f"Also give {Argument('vary', 'LOW..HIGH', leader)}."
        cause = f"it follows '{leader}', which is not varied over numbers"
        raise UsageError(cause, Argument("vary", tie[0], name), remedy)
    return f"{(Decimal(free[leader]) + Decimal(sign + offset)).normalize():f}"


def _values(written: str, where: Argument) -> list[str]:
    items = [item.strip() for item in _COMMA_OUTSIDE_BRACKETS.split(written)]
    if not all(items):
        raise UsageError("a value is empty", where, "Remove the extra comma.")
    spread = (_range(item, where) if ".." in item else [item] for item in items)
    return list(dict.fromkeys(value for values in spread for value in values))


def _range(written: str, where: Argument) -> list[str]:
    found = _RANGE.fullmatch(written)
    first, last, step = map(Decimal, found.groups("1") if found else "000")
    if step <= 0 or last < first:
        remedy = "Write LOW..HIGH or LOW..HIGH:STEP, such as 2..4:0.5."
        raise UsageError(f"'{written}' is not a rising range of numbers", where, remedy)
    count = int((last - first) / step) + 1
    _check_count(count, where)
    return [f"{(first + step * place).normalize():f}" for place in range(count)]


def _check_count(count: int, where: Argument) -> None:
    if count > MAX_VARIANTS:
        cause = f"this makes {count:,} variants, and the most is {MAX_VARIANTS:,}"
        raise UsageError(cause, where, "Take larger steps, or fewer parameters.")

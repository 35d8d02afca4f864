"""Follow percent and basis points through an expression, to notice where the two are mixed.

A unit never changes a value, and one that cannot be told is simply unknown.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ratespec.expr.function import Function
from ratespec.expr.node import ExpressionError, Node
from ratespec.expr.render import render
from ratespec.tables.types import BP, PERCENT, Unit

# The numbers given to these must share a unit, which is the result's.
_ALIKE = frozenset(
    {"+", "-", "=", "<>", "<", "<=", ">", ">=", "in", "between"}
    | {"if", "case", "coalesce", "least", "greatest", "mean_of"}
)
# These give a result in the unit of their first argument.
_LIKE_THE_FIRST = frozenset(
    {"negate", "abs", "round", "floor", "ceil", "change", "running_sum"}
    | {"sum", "mean", "median", "sd", "min", "max", "only"}
    | {"nearest", "nearest_below", "nearest_above", "next_below", "next_above", "either_side"}
    | {"interpolate", "extrapolate"}
)
_IN_PERCENT = ("yield", "coupon")  # by their names in a function's signature
_INTEREST = Unit(PERCENT.scale, is_plain=False)  # a rate times something, such as a period
UNITS = {"percent": PERCENT, "bp": BP}


def unit_by_name(name: str) -> Unit | None:
    """The unit that a column's or parameter's name gives, if it ends in `_bp`."""
    return BP if name.endswith(("_bp", "_bps")) else None


def unit_of(function: str, args: Sequence[Node]) -> Unit | None:
    """The unit of a function's result, as far as its arguments tell."""
    units = [arg.type.unit for arg in args]
    if function in _LIKE_THE_FIRST:
        return units[0]
    known = [unit for unit in units if unit]
    if function in _ALIKE:
        return known[0] if known else None
    if function == "*" and len(known) == 1:
        return _scaled(known[0], args[units.index(None)], 1)
    if function == "/" and units[0] and not units[1]:
        return _scaled(units[0], args[1], -1)
    return None


def _scaled(unit: Unit, factor: Node, sign: int) -> Unit | None:
    """A unit after multiplying, or dividing, by a number that has none."""
    if factor.op != "literal" or not factor.value:
        return Unit(unit.scale, is_plain=False)
    power = math.log10(abs(factor.value)) * sign
    if abs(power) < 2:
        return unit
    if abs(factor.value) > 1 and factor.value % 100:  # such as the days in a year
        return Unit(unit.scale, is_plain=False)
    # After another factor, 100 may belong to that one: it may be a share in percent.
    return Unit(unit.scale + round(power)) if unit.is_plain and power % 1 == 0 else None


def mixed_units(node: Node, form: Function, args: Sequence[Node]) -> ExpressionError | None:
    """The slip, if a function is given numbers in different units, or in the wrong one."""
    function, last = form.name, args[-1].type.unit
    for arg, (name, _) in zip(args, form.parameters(len(args)) or [], strict=False):
        if name in _IN_PERCENT and (unit := arg.type.unit) and unit.scale != PERCENT.scale:
            cause = f"{function}() takes its {name} in percent, but this is {_words(unit)}"
            return ExpressionError(cause, arg.start, arg.end, "Give it as in 6.5.")
    if function == "+" and args[0].op == "literal" and args[0].value == 1 and last == _INTEREST:
        cause = f"{render(args[-1])} is still in percent, so this is no growth factor"
        return ExpressionError(cause, node.start, node.end, "Divide the rate by 100.")
    numbers = [arg for arg in args if arg.type.kind == "number"] if function in _ALIKE else []
    named = [(render(arg), arg.type.unit) for arg in numbers if arg.type.unit]
    if found := mismatch(named):
        return ExpressionError(found[0], node.start, node.end, found[1])
    written = next((arg for arg in numbers if arg.op == "literal" and arg.name == "bp"), None)
    unknown = next((arg for arg in numbers if not arg.type.unit and not arg.is_constant), None)
    if written and unknown:
        cause = f"{render(written)} is in basis points, but {render(unknown)} has no known unit"
        remedy = (
            f"If that is in percent, write {render(written)} / 100. If it is in basis points, "
            "give its column 'unit: bp', or a name that ends in _bp."
        )
        return ExpressionError(cause, node.start, node.end, remedy)
    return None


def mismatch(named: Sequence[tuple[str, Unit]]) -> tuple[str, str] | None:
    """The cause and remedy, if these things are not all in one unit."""
    if len({unit.scale for _, unit in named}) < 2:
        return None
    ordered = sorted(named, key=lambda pair: pair[1].scale)
    (first, coarse), (second, fine) = ordered[0], ordered[-1]
    cause = f"{first} is {_words(coarse)}, but {second} is {_words(fine)}"
    return cause, "Divide basis points by 100, once, to get percent; or correct a stated unit."


def _words(unit: Unit) -> str:
    if unit.scale in (PERCENT.scale, BP.scale):
        return "in percent" if unit.scale == PERCENT.scale else "in basis points"
    if unit.scale > BP.scale:
        return f"in basis points times {10 ** (unit.scale - BP.scale):,}"
    return f"in percent divided by {10 ** (PERCENT.scale - unit.scale):,}"

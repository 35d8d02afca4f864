"""Every operator and function that a spec may use. Entries that share a name are tried in turn."""

from __future__ import annotations

from ratespec.expr.aggregates import AGGREGATES
from ratespec.expr.bonds import BONDS
from ratespec.expr.dates import DATES
from ratespec.expr.function import Function
from ratespec.expr.neighbours import NEIGHBOURS
from ratespec.expr.operators import OPERATORS
from ratespec.expr.scalars import SCALARS

SECTIONS = {
    "Numbers and text": SCALARS,
    "Dates": DATES,
    "Groups of rows": AGGREGATES,
    "Neighbours and earlier days": NEIGHBOURS,
    "Bonds and curves": BONDS,
}


def _by_name(functions: list[Function]) -> dict[str, list[Function]]:
    names = dict.fromkeys(function.name for function in functions)
    return {name: [function for function in functions if function.name == name] for name in names}


FUNCTIONS = _by_name([function for section in SECTIONS.values() for function in section])
OPERATORS_BY_NAME = _by_name(OPERATORS)

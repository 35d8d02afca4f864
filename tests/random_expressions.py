"""Seeded random expressions that are well typed, drawn from the catalogue's own signatures."""

import os

from ratespec.expr.catalogue import FUNCTIONS, OPERATORS_BY_NAME
from ratespec.expr.function import SAME

KINDS = ("number", "text", "date", "time", "boolean")
# Values that tie, sit exactly on each other's limits, and divide by zero.
LITERALS = {
    "number": ["0", "1", "2", "3", "0.1", "0.5", "6.1", "6.2", "2.5", "6.50005", "(-1)", "(-2.5)"],
    "text": ["'a'", "'ab'", "'B'", "'o''k'", "''", "'%_\\'", "'₹'"],
    "date": ["date '2025-03-13'", "date '2024-02-29'", "date '2031-01-31'", "date '1969-12-27'"],
    "time": ["time '17:00'", "time '09:00:01'"],
    "boolean": ["true", "false"],
}
_SHAPES = {
    "negate": "(- {0})",
    "not": "(not {0})",
    "is null": "({0} is null)",
    "between": "({0} between {1} and {2})",
}
_ORDERED = ("<", "<=", ">", ">=", "between", "least", "greatest")


def seeds(count, first=0):
    """`RATESPEC_TEST_EFFORT=100 pytest` tries a hundred times as many."""
    return range(first, first + count * int(os.environ.get("RATESPEC_TEST_EFFORT", 1)))


def has_both_forms(form):
    return form.reach in ("row", "group") and form.name != "change" and (form.sql or not form.numpy)


FORMS = [
    form
    for forms in (*FUNCTIONS.values(), *OPERATORS_BY_NAME.values())
    for form in forms
    if has_both_forms(form)
]


def _gives(form, kind):
    if form.returns is None:
        wanted = form.parameters(1) or form.parameters(2)
        fits = any(k in (SAME, kind) for _, k in wanted[-1:])
        return fits and not (form.name in _ORDERED and kind in ("text", "boolean"))
    return kind == ("number" if callable(form.returns) else form.returns.kind)


def expression(random, kind, columns, depth=3, *, groups=True):
    """`columns` gives the names of each kind that may be used."""
    if depth == 0 or random.random() < 0.1:
        if random.random() < 0.03:
            return f"if(false, {LITERALS[kind][0]}, null)"
        names = columns.get(kind)
        return random.choice(names if names and random.random() < 0.7 else LITERALS[kind])

    def part(kind):
        return expression(random, kind, columns, depth - 1, groups=groups)

    if random.random() < 0.05:
        arms = " ".join(f"when {part('boolean')} then {part(kind)}" for _ in range(2))
        return f"case {arms} {random.choice(['', f'else {part(kind)}'])} end"
    form = random.choice([f for f in FORMS if _gives(f, kind) and (groups or f.reach == "row")])
    ordered = ("number", "date", "time") if form.name in _ORDERED else KINDS
    same = kind if form.returns is None else random.choice(["number", *ordered])
    wanted = random.choice([w for n in range(4) if (w := form.parameters(n)) is not None])
    args = [
        repr(random.choice(form.choices)) if k.endswith("!") else part(same if k == SAME else k)
        for _, k in wanted
    ]
    if form.name == "in":
        return f"({args[0]} in ({', '.join(args[1:])}))"
    if form.name in OPERATORS_BY_NAME:
        return _SHAPES.get(form.name, f"({{0}} {form.name} {{1}})").format(*args)
    return f"{form.name}({', '.join(args)})"

"""A parameter that is given again keeps its kind, since the inherited rules rely on it."""

from __future__ import annotations

from ratespec.errors import Problem
from ratespec.expr.check import described, type_of
from ratespec.syntax.fields import scalar
from ratespec.syntax.tree import place_of


def change_of_kind(name: str, inherited: object, given: object) -> Problem | None:
    """Each of the two is a parameter's entry as it was written."""
    if not isinstance(inherited, dict) or not isinstance(given, dict):
        return None
    old, new = inherited.get("value"), given.get("value")
    kind, new_kind = _kind(old), _kind(new)
    became_list = isinstance(new, list) and not isinstance(old, list)
    if "any" in (kind, new_kind) or (kind == new_kind and not became_list):
        return None
    found = "a list" if became_list else described(new_kind)
    example = f"[{', '.join(old)}]" if isinstance(old, list) else old
    quotes = ', or in "quotes"' if kind == "text" and not became_list else ""
    return Problem(
        f"'{name}' must be {described(kind)}, like the value that it replaces, not {found}",
        place_of(new),
        f"Write it like {example}{quotes}. To change its kind on purpose, put this under "
        f"'changes' instead: - {{replace: parameters.{name}, with: {{value: ...}}}}",
    )


def _kind(written: object) -> str:
    """`any` for what is no value at all: the model says what is wrong with that."""
    items = written if isinstance(written, list) else [written]
    try:
        return type_of([scalar(item) for item in items]).kind
    except ValueError:
        return "any"

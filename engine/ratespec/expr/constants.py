"""A constant that is compared with a value which can never equal it."""

from __future__ import annotations

from ratespec.errors import suggest
from ratespec.expr.node import Node
from ratespec.expr.render import literal_text, render


def never_equal(args: list[Node]) -> tuple[Node, str, str] | None:
    """The first such constant in `=`, `<>` or `in`, with the cause and the remedy."""
    for one, other in [pair for arg in args[1:] for pair in ((args[0], arg), (arg, args[0]))]:
        if not other.is_constant or other.value is None:
            continue
        cause = f"{render(one)} is never {literal_text(other.value)}"
        labels, spelling = one.type.labels, one.type.spelling
        if labels and not other.type.labels and other.value not in labels:
            return other, cause, suggest(str(other.value), labels)
        if spelling and (remedy := _respelling(str(other.value), spelling)):
            return other, cause, remedy
    return None


def _respelling(text: str, spelling: str) -> str:
    """What to write instead; empty if the reader of files gives this very text."""
    from ratespec.parsing.cells import Unreadable
    from ratespec.parsing.ratings import read_agency, read_ratings
    from ratespec.parsing.words import read_tenor

    try:
        match spelling:
            case "rating":
                read = list(dict.fromkeys(map(str, read_ratings(text))))
            case "agency":
                read = [read_agency(text)]
            case "tenor":
                read = [read_tenor(text)]
            case _:
                read = [text]
    except Unreadable:
        example = "14D or 3M" if spelling == "tenor" else "AAA, AA+(SO) or A1+"
        return f"It is not a {spelling}. Write one like {example}."
    if len(read) > 1:
        return f"These are {len(read)} values. List them with commas: {', '.join(read)}."
    return "" if read == [text] else f"Write {read[0]}: rules see that, however a file spells it."

"""Tree to text, in one standard spelling."""

from __future__ import annotations

from collections.abc import Callable

from ratespec.expr.node import Node
from ratespec.expr.parse import PRECEDENCE
from ratespec.tables.cells import Cell, show

Substitute = Callable[[Node], str | None]


def render(node: Node, substitute: Substitute = lambda _: None, floor: int = 0) -> str:
    """Write a tree as text. `substitute` may replace any node, as with its value."""
    if (written := substitute(node)) is not None:
        return written
    rank = PRECEDENCE.get(node.op, 9)

    def part(child: Node, floor: int = rank + 1) -> str:
        return render(child, substitute, floor)

    args = node.args
    match node.op:
        case "literal":
            written = literal_text(node.value) + node.name
        case "name" | "column" | "parameter":
            written = node.name
        case "call":
            written = f"{node.name}({', '.join(part(arg, 0) for arg in args)})"
        case "negate":
            written = f"-{part(args[0])}"
        case "not" if args[0].op == "is null":
            (tested,) = args[0].args
            written = f"{part(tested, PRECEDENCE['is null'] + 1)} is not null"
        case "not":
            written = f"not {part(args[0], PRECEDENCE['+'])}"
        case "is null":
            written = f"{part(args[0])} is null"
        case "in":
            written = f"{part(args[0])} in ({', '.join(part(arg, 0) for arg in args[1:])})"
        case "between":
            written = f"{part(args[0])} between {part(args[1])} and {part(args[2])}"
        case "case":
            pairs = zip(args[::2], args[1::2], strict=False)
            arms = [f"when {part(test, 0)} then {part(value, 0)}" for test, value in pairs]
            otherwise = [f"else {part(args[-1], 0)}"] if len(args) % 2 else []
            written = " ".join(["case", *arms, *otherwise, "end"])
        case _:
            written = f"{part(args[0], rank)} {node.op} {part(args[1])}"
    return f"({written})" if rank < floor else written


def literal_text(value: Cell) -> str:
    if value is None:
        return "null"
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    if isinstance(value, bool):
        return show(value)
    if isinstance(value, int | float):
        return repr(float(value)).removesuffix(".0")
    return f"{type(value).__name__} '{show(value)}'"

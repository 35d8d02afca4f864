"""The expression tree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ratespec.errors import Location
from ratespec.expr.function import Function
from ratespec.tables.types import ANY, Type


@dataclass(eq=False, slots=True)  # never changed once made; `frozen` would triple its cost
class Node:
    """One node of an expression.

    `op` is "literal", "name", "call" (of the function `name`) or an operator. A literal that
    is written like 10bp has its unit in `name`.

    Checking turns each "name" into a "column" or a "parameter" and fills in `type`. A function
    that is defined by another expression keeps its arguments and gains a `meaning`.
    """

    op: str
    args: tuple[Node, ...] = ()
    value: Any = None
    name: str = ""
    start: int = 0
    end: int = 0
    type: Type = ANY
    function: Function | None = None
    meaning: Node | None = None

    @property
    def is_constant(self) -> bool:
        return self.op in ("literal", "parameter")

    @property
    def reach(self) -> str:
        """Which rows this node itself reads: row, group, neighbours or history."""
        return self.function.reach if self.function else "row"

    @property
    def is_total(self) -> bool:
        """Whether it gives one value for a whole group of rows."""
        return self.reach == "group" and not (self.function and self.function.differs_by_row)

    def walk(self) -> Iterator[Node]:
        """Every node that is computed, each once."""
        seen: set[Node] = set()
        pending = [self]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                yield node
                pending += [node.meaning] if node.meaning else reversed(node.args)

    def columns(self) -> list[str]:
        return list(dict.fromkeys(node.name for node in self.walk() if node.op == "column"))

    def reaches(self, reach: str) -> bool:
        return any(node.reach == reach for node in self.walk())


def literal(value: object) -> Node:
    return Node("literal", value=value)


def named(name: str) -> Node:
    return Node("name", name=name)


def operation(op: str, *args: Node) -> Node:
    return Node(op, args)


def call(function: str, *args: Node) -> Node:
    return Node("call", args, name=function)


class ExpressionError(Exception):
    """A mistake at characters `start` to `end` of an expression."""

    def __init__(self, cause: str, start: int, end: int, remedy: str = "") -> None:
        super().__init__(cause)
        self.cause, self.start, self.end, self.remedy = cause, start, end, remedy
        self.written_at: Location | None = None  # where a value is at fault, not the expression
        self.unknown_name = ""

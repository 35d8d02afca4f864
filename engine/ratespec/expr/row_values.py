"""An expression with the values that it met in one row, as the run recorded them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ratespec.expr.context import Workings
from ratespec.expr.neighbours import STRAIGHT_LINES
from ratespec.expr.node import Node
from ratespec.expr.render import render
from ratespec.tables.cells import Cell, decode, encode, show
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import round_number
from ratespec.tables.types import Type

EMPTY = "empty"
_DECIMALS = 6  # of a number that the methodology does not round
_NOT_TAKEN = "..."
_NOTHING = Node("literal")


def value_text(value: Cell, decimals: int | None = None) -> str:
    """A value as an explanation writes it."""
    if isinstance(value, float) and decimals is None and 10**-_DECIMALS <= abs(value) < 1e9:
        value = round_number(value, _DECIMALS)
    return EMPTY if value is None else show(value, decimals)


def plain_cell(cell: float, column: Type) -> Cell:
    """A cell's value, with a few words in place of a fitted curve's long code."""
    value = decode(cell, column)
    return "the fitted curve" if value and column.kind == "curve" else value


def cell_text(cell: float, column: Type) -> str:
    return value_text(plain_cell(cell, column), column.decimals)


def with_parameters(node: Node) -> str:
    """A rule as it is written, with each parameter's value in brackets."""
    return RowValues(Frame({}, 0), Workings(), 0).annotated(node)


def _is_plain_parameter(node: Node) -> bool:
    return node.op == "parameter" and node.type.kind != "convention"


@dataclass(frozen=True)
class RowValues:
    """Writes expressions with their values in one row.

    Where no workings were recorded, only the values of columns and parameters are known.
    """

    frame: Frame
    workings: Workings
    row: int

    def at(self, row: int) -> RowValues:
        return RowValues(self.frame, self.workings, row)

    def cell(self, node: Node) -> float | None:
        if node in self.workings.values:
            return float(self.workings.values[node][self.row])
        if node.op == "column" and node.name in self.frame:
            return float(self.frame[node.name][self.row])
        return encode(node.value) if node.is_constant and node.type.kind != "convention" else None

    def text(self, node: Node) -> str | None:
        cell = self.cell(node)
        return None if cell is None else cell_text(cell, node.type)

    def annotated(self, node: Node) -> str:
        """The expression with each operand's value, as in `deals [2] >= min_trades [3]`."""

        def substitute(part: Node) -> str | None:
            choices = part.args[1:]
            if part.op == "in" and all(
                c.op == "parameter" and c.name == choices[0].name for c in choices
            ):
                listed = ", ".join(value_text(choice.value) for choice in choices)
                return f"{self.annotated(part.args[0])} in {choices[0].name} [{listed}]"
            value = self.text(part) if _is_operand(part) else None
            return None if value is None else f"{render(part)} [{value}]"

        return render(node, substitute)

    def verdict(self, test: Node, phrase: str) -> str:
        """A test in a phrase such as "needs {}"; for one on a lone column, just its value."""
        flag = test.args[0] if test.op == "not" else test
        flag = flag.args[0] if flag.op == "is null" else flag
        if flag.op == "column" and (value := self.text(flag)):
            return f"{flag.name} is {value}"
        return phrase.format(self.annotated(test))

    def equation(self, node: Node, result: str | None = None) -> str:
        """The arithmetic of the branches taken, as in `tbill + spread = 6.5 + 0.25 = 6.75`."""
        result = result or self.text(node) or EMPTY
        taken, tests = self.branch(node)
        because = f", as {'; '.join(tests)}" if tests else ""
        if taken.op == "literal":
            return result + because
        if node.type.kind == "boolean":
            return f"{result}, from {self.annotated(taken)}{because}"
        meant = taken.meaning if taken.meaning and self._has_short_meaning(taken) else taken
        idle = {arg for part in meant.walk() for arg in self._not_taken(part)}

        def substitute(part: Node) -> str | None:
            if part in idle:
                return _NOT_TAKEN
            value = self.text(part) if _is_operand(part) else None
            return f"({value})" if value and value[0] == "-" and part is not meant else value

        sides = [render(taken), render(meant, substitute), result]
        return " = ".join(dict.fromkeys(sides)) + because

    def branch(self, node: Node) -> tuple[Node, list[str]]:
        """The expression with each `if` and `case` cut down to the branch taken, and why."""
        if node.meaning or _is_operand(node):
            return node, []
        tests = node.args[:-1:2] if (node.name or node.op) in ("if", "case") else ()
        if tests and all(self.cell(test) is not None for test in tests):
            place = next((n for n, test in enumerate(tests) if self.cell(test) == 1), None)
            if place is None:
                taken, more = self.branch(node.args[-1]) if len(node.args) % 2 else (_NOTHING, [])
                return taken, [*(self.verdict(test, "{} fails") for test in tests), *more]
            taken, more = self.branch(node.args[2 * place + 1])
            return taken, [self.verdict(tests[place], "{} holds"), *more]
        idle = self._not_taken(node)
        parts = [(arg, []) if arg in idle else self.branch(arg) for arg in node.args]
        reasons = [reason for _, found in parts for reason in found]
        return (replace(node, args=tuple(arg for arg, _ in parts)) if reasons else node), reasons

    def failing(self, condition: Node) -> list[Node]:
        """The parts of an `and` that did not hold, as far as that was recorded."""
        if condition.op != "and":
            return [condition]
        return [n for part in condition.args if self.cell(part) != 1 for n in self.failing(part)]

    def unmet(self, condition: Node) -> str:
        """What a condition needed and did not get."""
        return "; ".join(self.verdict(test, "needs {}") for test in self.failing(condition))

    def used(self, node: Node) -> Iterator[Node]:
        """The operands that decided the result: not those of a branch that was not taken."""
        if _is_operand(node) and not (node.reach == "neighbours" and self._keeps_own(node)):
            yield node
        else:
            for part in self._taken(node):
                yield from self.used(part)

    def neighbours(self, node: Node) -> list[int]:
        """The rows that a neighbour function drew on."""
        found = (int(rows[self.row]) for rows in self.workings.neighbours.get(node, []))
        return [row for row in found if row >= 0]

    def _has_short_meaning(self, node: Node) -> bool:
        """Whether a function's own definition is short enough to help, as that of `mean` is."""
        parts = node.meaning.args if node.meaning else ()
        return all(_is_operand(part) and self.cell(part) is not None for part in parts)

    def _keeps_own(self, node: Node) -> bool:
        """Whether a straight line just gave the row its own value."""
        if node.name not in STRAIGHT_LINES or (own := self.cell(node.args[-1])) is None:
            return False
        return own == 1 if len(node.args) > 1 else not math.isnan(own)

    def _taken(self, node: Node) -> list[Node]:
        if node.meaning:
            return [node.meaning]
        args, kind = list(node.args), node.name or node.op
        cells = [self.cell(arg) for arg in args]
        if None in cells:
            return args
        if (kind, cells[:1]) in (("and", [0]), ("or", [1])):
            return args[:1]
        if kind == "coalesce":
            known = [place for place, cell in enumerate(cells) if cell == cell]  # not empty
            return args[: known[0] + 1] if known else args
        if kind not in ("if", "case"):
            return args
        for place in range(0, len(args) - 1, 2):
            if cells[place] == 1:
                return [*args[: place + 1 : 2], args[place + 1]]
        return args[::2]

    def _not_taken(self, node: Node) -> list[Node]:
        return [] if node.meaning else [a for a in node.args if a not in self._taken(node)]


def _is_operand(node: Node) -> bool:
    return node.op == "column" or _is_plain_parameter(node) or node.reach != "row"

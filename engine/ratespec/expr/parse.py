"""Text to tree.

The grammar holds SQL's scalar expressions and nothing else, so a statement, a subquery or a file
name cannot be written at all. A general SQL parser would accept them, give no character
positions, and take longer to import than a day's run takes.
"""

from __future__ import annotations

import datetime as dt
import math
import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from ratespec.expr.node import ExpressionError, Node

MAX_LENGTH = 2000
MAX_DEPTH = 40
MAX_SIZE = 5000  # nodes, once lists and functions defined by other expressions are written out
SPLIT_IT = "Split it into several derived columns."

_COMPARISONS = ("=", "<>", "<", "<=", ">", ">=", "is", "in", "between")
PRECEDENCE = {"or": 1, "and": 2, "not": 3, "+": 5, "-": 5, "*": 6, "/": 6, "negate": 7}
PRECEDENCE |= dict.fromkeys((*_COMPARISONS, "is null"), 4)
_CONSTANTS = {"true": True, "false": False, "null": None}
KEYWORDS = frozenset(
    {"and", "or", "not", "is", "in", "between", "case", "when", "then", "else", "end", *_CONSTANTS}
)
_TOKEN = re.compile(
    r"""(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?:[ ]?(?i:bps?)\b)?)
      | (?P<word>[A-Za-z][A-Za-z0-9_]*)
      | (?P<text>'(?:[^']|'')*')
      | (?P<symbol><=|>=|<>|!=|-(?!-)|[+*/=<>(),])
      | (?P<other>--|\S)""",
    re.VERBOSE | re.ASCII,
)
_REMEDIES = {
    '"': "Put text in 'single quotes'.",
    "'": "Close the text with another '.",
    ":": "Write a time as time '17:00'.",
    "%": "Percentages are plain numbers: write 6.5.",
    "--": "Put remarks in 'says'.",
    "=": "Write one =, as in a = b; and <= or >= in that order.",
    ",": "Write a number without commas, such as 1000.",
    "^": "Write power(a, b).",
    "&": "Write 'and'.",
    "|": "Write 'or'.",
    "\N{NO-BREAK SPACE}": "That is a no-break space. Type an ordinary one.",
    **dict.fromkeys("‘’“”", "Put text in straight 'single quotes'."),
    **dict.fromkeys("×÷−–≤≥≠", "Write * / - <= >= <> with the keyboard's own signs."),
}


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


@lru_cache(maxsize=4096)
def parse(source: str) -> Node:
    if len(source) > MAX_LENGTH:
        cause = f"the expression is longer than {MAX_LENGTH} characters"
        raise ExpressionError(cause, 0, 1, SPLIT_IT)
    parser = _Parser(source)
    tree = parser.expression(0)
    if parser.token.kind != "finish":
        raise parser.unexpected("an operator or the end")
    # A `case` repeats its subject in every arm, so a tree can be far larger than its text.
    level, height, size = [tree], 0, 0
    while level:
        level, height, size = (
            [a for node in level for a in node.args],
            height + 1,
            size + len(level),
        )
        if height > MAX_DEPTH:
            raise _too_deep(0, len(source))
        if size + len(level) > MAX_SIZE:
            raise ExpressionError("the expression is too large", 0, len(source), SPLIT_IT)
    return tree


def _too_deep(start: int, end: int) -> ExpressionError:
    cause = f"the expression is nested over {MAX_DEPTH} deep"
    return ExpressionError(cause, start, end, SPLIT_IT)


class _Parser:
    def __init__(self, source: str) -> None:
        self.tokens = [
            _Token(str(match.lastgroup), self.spelled(match), *match.span())
            for match in _TOKEN.finditer(source)
        ]
        self.tokens.append(_Token("finish", "", len(source), len(source)))
        self.place = 0
        self.depth = 0

    @staticmethod
    def spelled(match: re.Match[str]) -> str:
        return match[0] if match.lastgroup == "text" else match[0].lower().replace("!=", "<>")

    @property
    def token(self) -> _Token:
        return self.tokens[self.place]

    def accept(self, text: str) -> bool:
        found = self.token.text == text
        self.place += found
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    def unexpected(self, wanted: str) -> ExpressionError:
        token = self.token
        found = f"found {token.text}" if token.text else "the expression ends"
        remedy = _REMEDIES.get(token.text, "")
        if not token.text and wanted == "')'":
            remedy = (
                'Close the bracket. Inside { }, an expression with commas needs "double quotes".'
            )
        return ExpressionError(f"expected {wanted}, but {found}", token.start, token.end, remedy)

    def node(self, op: str, start: int, *args: Node, value: object = None, name: str = "") -> Node:
        return Node(op, args, value, name, start, self.tokens[self.place - 1].end)

    def expression(self, floor: int) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _too_deep(self.token.start, self.token.end)
        start = self.token.start
        left = self.operand()
        while True:
            following = self.tokens[min(self.place + 1, len(self.tokens) - 1)]
            negated = self.token.text == "not" and following.text in ("in", "between")
            op = following.text if negated else self.token.text
            if op in ("not", "negate") or PRECEDENCE.get(op, 0) <= floor:
                break
            self.place += 1 + negated
            left = self.infix(op, left, start)
            if negated:
                left = self.node("not", start, left)
        self.depth -= 1
        return left

    def infix(self, op: str, left: Node, start: int) -> Node:
        if op == "is":
            negated = self.accept("not")
            self.expect("null")
            test = self.node("is null", start, left)
            return self.node("not", start, test) if negated else test
        if op == "in":
            choices = self.arguments() if self.accept("(") else [self.operand()]
            return self.node("in", start, left, *choices)
        right = self.expression(PRECEDENCE[op])
        if op == "between":
            self.expect("and")
            return self.node(op, start, left, right, self.expression(PRECEDENCE[op]))
        return self.node(op, start, left, right)

    def arguments(self) -> list[Node]:
        args = [self.expression(0)]
        while self.accept(","):
            args.append(self.expression(0))
        self.expect(")")
        return args

    def operand(self) -> Node:
        token = self.token
        if token.kind == "word" and token.text not in KEYWORDS:
            self.place += 1
            return self.word(token)
        if token.kind in ("number", "text") or token.text in _CONSTANTS:
            self.place += 1
            unit = "bp" if token.kind == "number" and "bp" in token.text else ""
            return self.node("literal", token.start, value=_value(token), name=unit)
        if self.accept("("):
            inner = self.expression(0)
            self.expect(")")
            return replace(inner, start=token.start, end=self.tokens[self.place - 1].end)
        if self.accept("-"):
            return self.node("negate", token.start, self.expression(PRECEDENCE["negate"]))
        if self.accept("not"):
            return self.node("not", token.start, self.expression(PRECEDENCE["not"]))
        if self.accept("case"):
            return self.case(token.start)
        raise self.unexpected("a value")

    def word(self, token: _Token) -> Node:
        if token.text in ("date", "time") and self.token.kind == "text":
            self.place += 1
            moment = _moment(token, self.tokens[self.place - 1])
            return self.node("literal", token.start, value=moment)
        if not self.accept("("):
            return self.node("name", token.start, name=token.text)
        if token.text == "count" and self.accept("*"):
            self.expect(")")
            return self.node("call", token.start, name="count")
        args = [] if self.accept(")") else self.arguments()
        return self.node("call", token.start, *args, name=token.text)

    def case(self, start: int) -> Node:
        subject = None if self.token.text == "when" else self.expression(0)
        args: list[Node] = []
        self.expect("when")
        while not args or self.accept("when"):
            test = self.expression(0)
            self.expect("then")
            if subject:
                test = Node("=", (subject, test), start=test.start, end=test.end)
            args += [test, self.expression(0)]
        if self.accept("else"):
            args.append(self.expression(0))
        self.expect("end")
        return self.node("case", start, *args)


def _value(token: _Token) -> object:
    if token.kind == "text":
        return token.text[1:-1].replace("''", "'")
    if token.kind == "word":
        return _CONSTANTS[token.text]
    if not math.isfinite(number := float(token.text.partition("bp")[0])):
        raise ExpressionError("this number is too large", token.start, token.end)
    return number


def _moment(kind: _Token, written: _Token) -> dt.date | dt.time:
    text = written.text[1:-1]
    try:
        if kind.text == "date":
            return dt.date.fromisoformat(text)
        return dt.datetime.strptime(text, "%H:%M:%S" if text.count(":") > 1 else "%H:%M").time()
    except ValueError:
        remedy = "Write date '2017-08-23' or time '09:30'."
        cause = f"'{text}' is not a {kind.text}"
        raise ExpressionError(cause, written.start, written.end, remedy) from None

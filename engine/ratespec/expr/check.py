"""Resolve an expression's names and give every node its type."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ratespec.errors import suggest
from ratespec.expr.catalogue import FUNCTIONS, OPERATORS_BY_NAME
from ratespec.expr.function import SAME, Function
from ratespec.expr.node import ExpressionError, Node
from ratespec.expr.parse import MAX_SIZE, SPLIT_IT, parse
from ratespec.expr.render import literal_text, render
from ratespec.expr.units import mixed_units, unit_by_name, unit_of
from ratespec.tables import types
from ratespec.tables.types import ANY, BP, OPEN, Schema, Type, common_type

UNREADABLE = object()  # the value of a parameter whose own mistake has been reported
_DEALS_WITH_EMPTY = ("is null", "coalesce", "if", "case", "least", "greatest", "mean_of")
_NEED_ORDER = ("<", "<=", ">", ">=", "between", "least", "greatest")
_FORMS = {
    "number": "Write a plain number, such as 1000 or 6.5, with no commas or unit. "
    "For basis points, end the name in _bp.",
    "date": "Write a date like 2025-04-01.",
    "time": "Write a time with a colon, like 10:30.",
    "boolean": "Write true or false.",
    "text": 'Put text that looks like a number or a date in "quotes".',
}


def type_of(value: object) -> Type:
    if isinstance(value, bool):
        return types.BOOLEAN
    if isinstance(value, int | float):
        return types.WHOLE if float(value).is_integer() else types.NUMBER
    if isinstance(value, list):
        return common_type([type_of(item) for item in value]) or ANY
    kinds = {str: types.TEXT, dt.date: types.DATE, dt.time: types.TIME}
    if value is None or value is UNREADABLE:
        return ANY
    return kinds.get(type(value), Type("convention"))


@dataclass
class Checker:
    """Resolves names and gives each node its type.

    A mistake is noted and its node typed `any`, so that one pass finds them all.
    """

    columns: Schema
    parameters: Mapping[str, Any] = field(default_factory=dict)
    parameter_types: Mapping[str, Type] = field(default_factory=dict)
    earlier_type: Callable[[str], Type] | None = None
    errors: list[ExpressionError] = field(default_factory=list)
    slips: list[ExpressionError] = field(default_factory=list)  # they do not stop a run
    size: int = 0

    def check(self, tree: Node) -> Node:
        node = self.visit(tree, {})
        if self.too_large(node):
            return self.fail(tree, "the expression is too large", SPLIT_IT)
        return node

    def too_large(self, node: Node) -> bool:
        self.size += 1
        parts = [node.meaning] if node.meaning else node.args
        return self.size > MAX_SIZE or any(self.too_large(part) for part in parts)

    def fail(self, node: Node, cause: str, remedy: str = "") -> Node:
        self.errors.append(ExpressionError(cause, node.start, node.end, remedy))
        return Node("literal", start=node.start, end=node.end)

    def fail_at_value(self, node: Node, cause: str, remedy: str) -> Node:
        """Note a mistake in a parameter's or a list's value, to be shown where that is written."""
        failed = self.fail(node, cause, remedy)
        self.errors[-1].written_at = node.type.written_at
        return failed

    def visit(self, node: Node, bound: Mapping[str, Node], *, in_list: bool = False) -> Node:
        if node.function or node.op in ("column", "parameter"):
            return node  # checked already
        if node.op == "literal":
            found = type_of(node.value)
            return replace(node, type=replace(found, unit=BP) if node.name else found)
        if node.op == "name":
            return bound.get(node.name) or self.name(node, in_list=in_list)
        if node.op == "call" and node.name == "previous" and len(node.args) == 1:
            return self.previous(node, bound.get(node.args[0].name, node.args[0]))
        args = [
            self.visit(arg, bound, in_list=node.op == "in" and place > 0)
            for place, arg in enumerate(node.args)
        ]
        if node.op == "case":
            kinds = [SAME if n % 2 or n == len(args) - 1 else "boolean" for n in range(len(args))]
            signature = ", ".join(f"part: {kind}" for kind in kinds)
            return self.apply(node, [Function("case", signature, None)], args)
        if node.op in ("=", "<>") and any(a.op == "literal" and a.value is None for a in node.args):
            remedy = "Write 'is null' or 'is not null'."
            return self.fail(node, "a comparison with null is never true", remedy)
        if node.op != "call":
            return self.apply(node, OPERATORS_BY_NAME[node.op], _with_lists_opened(args))
        if node.name not in FUNCTIONS:
            at_name = replace(node, end=node.start + len(node.name))
            return self.fail(
                at_name, f"unknown function '{node.name}'", suggest(node.name, FUNCTIONS)
            )
        return self.apply(node, FUNCTIONS[node.name], args)

    def name(self, node: Node, *, in_list: bool) -> Node:
        name = node.name
        if name in self.columns and name in self.parameters:
            return self.fail(node, f"'{name}' is both a column and a parameter", "Rename one.")
        if name in self.columns:
            return replace(node, op="column", type=_with_named_unit(name, self.columns[name]))
        if name in self.parameters:
            value = self.parameters[name]
            if isinstance(value, list) and not in_list:
                return self.fail(node, f"'{name}' is a list", f"Use it as: x in {name}.")
            found = _with_named_unit(name, self.parameter_types.get(name) or type_of(value))
            value = None if value is UNREADABLE else value
            return replace(node, op="parameter", value=value, type=found)
        if OPEN in self.columns:
            return replace(node, op="column")
        remedy = suggest(name, [*types.visible(self.columns), *self.parameters])
        failed = self.fail(node, f"unknown column or parameter '{name}'", remedy)
        self.errors[-1].unknown_name = name
        return failed

    def previous(self, node: Node, column: Node) -> Node:
        if column.op not in ("name", "column") or not self.earlier_type:
            remedy = "It takes the name of one of this table's columns."
            return self.fail(node, "previous() cannot be used like this", remedy)
        try:
            found = replace(self.earlier_type(column.name), needs_inputs=frozenset())
        except ExpressionError as error:
            return self.fail(column, error.cause, error.remedy)
        earlier = replace(column, op="name")
        return replace(node, args=(earlier,), type=found, function=FUNCTIONS["previous"][0])

    def apply(self, node: Node, forms: Sequence[Function], args: list[Node]) -> Node:
        fitting = [
            (form, wanted) for form in forms if (wanted := form.parameters(len(args))) is not None
        ]
        if not fitting:
            usage = " or ".join(dict.fromkeys(form.usage for form in forms))
            return self.fail(node, f"{node.name}() is given {len(args)} values", f"Write {usage}.")
        matching = [pair for pair in fitting if _accepts(pair[1], args)]
        if not matching:
            if miswritten := miswritten_value(args, [kind for _, kind in fitting[0][1]]):
                return self.fail_at_value(*miswritten)
            return self.fail(node, *_mismatch(node, fitting[-1][1], args))
        form, wanted = matching[0]
        if any(arg.type.kind == "any" for arg in args) and len(matching) > 1:
            # An unknown operand could be of several kinds, so the result is unknown too.
            return replace(node, args=tuple(args), function=form)
        alike = [arg for arg, (_, kind) in zip(args, wanted, strict=True) if kind == SAME]
        shared = common_type([arg.type for arg in alike or args[:1]]) or ANY
        if problem := _misuse(form, wanted, args, shared):
            is_value = problem[0].op == "parameter" and bool(form.choices)
            return self.fail_at_value(*problem) if is_value else self.fail(*problem)
        if form.name in ("=", "<>", "in") and (problem := _never_equal(args)):
            return self.fail_at_value(*problem)
        args = [_typed_null(arg, kind, shared) for arg, (_, kind) in zip(args, wanted, strict=True)]
        returns = form.returns
        result = shared if returns is None else returns(args) if callable(returns) else returns
        if form.name not in _DEALS_WITH_EMPTY and form.reach == "row":
            needs = frozenset[tuple[str, str]]().union(*(arg.type.needs_inputs for arg in args))
            result = result if needs == result.needs_inputs else replace(result, needs_inputs=needs)
        if any(arg.type.unit for arg in args):
            self.slips += filter(None, [mixed_units(node, form, args)])
            if result.kind == "number" and not (isinstance(returns, Type) and returns.unit):
                result = replace(result, unit=unit_of(form.name, args))
        meaning = None
        if form.means:
            told = len(self.slips)
            names = {name: arg for (name, _), arg in zip(wanted, args, strict=True)}
            meaning = self.visit(_placed(parse(form.means), node), names)
            del self.slips[told:]
        return replace(node, args=tuple(args), type=result, function=form, meaning=meaning)


def _with_named_unit(name: str, found: Type) -> Type:
    unit = unit_by_name(name) if found.kind == "number" and not found.unit else None
    return replace(found, unit=unit) if unit else found


def miswritten_value(args: Sequence[Node], wanted: Sequence[str]) -> tuple[Node, str, str] | None:
    """A parameter, or a list's column, that seems to be a number, date or time badly written."""
    for arg, kind in zip(args, wanted, strict=True):
        others = [other.type.kind for other in args if other is not arg]
        meant = next(iter(others), "any") if kind == SAME else kind.removesuffix("!")
        if arg.type.kind == "number":
            is_miswritten = meant == "time" and kind == SAME
        else:
            texts = [arg.value] if arg.op == "parameter" else arg.type.labels
            is_miswritten = meant in ("number", "date", "time") and arg.type.kind == "text"
            is_miswritten &= all(_starts_as_number(str(text)) for text in texts)
        if is_miswritten and arg.type.written_at and arg.op in ("parameter", "column"):
            cause = (
                f"'{arg.name}' is {described(arg.type.kind)}, but a rule needs {described(meant)}"
            )
            return arg, cause, how_to_write(meant)
    return None


def _starts_as_number(text: str) -> bool:
    """Whether text could be a number, date or time. A tenor, such as 3M, is text on purpose."""
    return bool(re.match(r"[₹+-]?\s*\d", text)) and not re.fullmatch(r"\d+[DWMY]", text)


def how_to_write(kind: str) -> str:
    """The remedy for a value that should be of this kind."""
    return _FORMS.get(kind, "")


def _with_lists_opened(args: list[Node]) -> list[Node]:
    opened: list[Node] = []
    for arg in args:
        if isinstance(arg.value, list):
            opened += [
                replace(arg, value=item, type=replace(arg.type, decimals=type_of(item).decimals))
                for item in arg.value
            ]
        else:
            opened.append(arg)
    return opened


def _placed(template: Node, at: Node) -> Node:
    args = tuple(_placed(arg, at) for arg in template.args)
    return replace(template, args=args, start=at.start, end=at.end)


def _typed_null(arg: Node, kind: str, shared: Type) -> Node:
    if arg.op != "literal" or arg.type.kind != "any":
        return arg
    wanted: Any = kind.removesuffix("!")
    return replace(arg, type=shared if kind == SAME else Type(wanted))


def _accepts(wanted: list[tuple[str, str]], args: list[Node]) -> bool:
    pairs = list(zip(args, (kind.removesuffix("!") for _, kind in wanted), strict=True))
    shared = common_type([arg.type for arg, kind in pairs if kind == SAME])
    if shared is None or shared.kind == "convention":
        return False
    return all(kind == SAME or arg.type.kind in (kind, "any") for arg, kind in pairs)


def _mismatch(node: Node, wanted: list[tuple[str, str]], args: list[Node]) -> tuple[str, str]:
    what = f"{node.name}()" if node.op == "call" else f"'{node.op.replace('negate', '-')}'"
    given = ", ".join(
        f"{render(arg)} is {described(arg.type.kind)}"
        + (f" ('{arg.value}')" if arg.op == "parameter" and arg.type.kind == "text" else "")
        for arg in args[:6]
    )
    kinds = [kind.removesuffix("!") for _, kind in wanted]
    if node.op in ("+", "-"):
        remedy = "It takes two numbers, or a date and days; '-' also takes two dates."
    elif node.op in _NEED_ORDER and args[0].op in _NEED_ORDER:
        remedy = "Write 'x between a and b', or join two comparisons with 'and'."
    elif node.op == "call" and "[" in (usage := FUNCTIONS[node.name][-1].usage) and len(args) > 3:
        remedy = f"Write {usage}, with null for an optional value that you skip."
    elif SAME not in kinds:
        remedy = f"It takes {', '.join(map(described, kinds))}."
    elif {"date", "time"} & {arg.type.kind for arg in args}:
        remedy = "The values must be of one kind. Write date '2017-08-23' or time '17:00'."
    else:
        remedy = "The values must be of one kind" + (
            ", and a condition true or false." if "boolean" in kinds else "."
        )
    return f"{what} cannot be used here: {given}", remedy


def described(kind: str) -> str:
    """A kind of value as a message names it, such as "a number"."""
    return {"boolean": "true or false", "text": "text", "any": "empty"}.get(kind, f"a {kind}")


def _misuse(
    form: Function, wanted: list[tuple[str, str]], args: list[Node], shared: Type
) -> tuple[Node, str, str] | None:
    """What is wrong with arguments whose kinds are right."""
    if form.name in _NEED_ORDER and shared.kind not in ("number", "date", "time", "any"):
        cause = f"{described(shared.kind)} has no order here"
        return args[0], cause, "Use = or 'in', or join a list that gives each value a rank."
    for arg, (name, kind) in zip(args, wanted, strict=True):
        unreadable = arg.op == "parameter" and arg.value is None
        if kind.endswith("!") and not unreadable:
            if not arg.is_constant or arg.value is None:
                return (
                    arg,
                    f"'{name}' must be the same for all rows",
                    "Give a value or a parameter.",
                )
            if form.choices and arg.value not in form.choices:
                remedy = f"Choose from: {', '.join(map(str, form.choices))}."
                return arg, f"'{name}' cannot be {render(arg)}", remedy
    return None


def _never_equal(args: list[Node]) -> tuple[Node, str, str] | None:
    """The first constant in `=`, `<>` or `in` that can never match, with the cause and remedy."""
    for one, other in [pair for arg in args[1:] for pair in ((args[0], arg), (arg, args[0]))]:
        if not other.is_constant or other.value is None:
            continue
        cause = f"{render(one)} is never {literal_text(other.value)}"
        labels, spelling = one.type.labels, one.type.spelling
        if labels and not other.type.labels and other.value not in labels:
            return other, cause, suggest(str(other.value), labels)
        if spelling and (remedy := respelling(str(other.value), spelling)):
            return other, cause, remedy
    return None


def respelling(text: str, spelling: str) -> str:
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

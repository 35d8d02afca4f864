"""Which columns of a plan hold names: the free texts that it matches, groups or keys on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ratespec.expr.node import Node
from ratespec.plan.model import Plan
from ratespec.steps.base import Op
from ratespec.steps.join import TAKEN, Join

_COMPARISONS = ("=", "<>", "in")
_FOUND: WeakKeyDictionary[Plan, list[NameColumns]] = WeakKeyDictionary()


@dataclass(frozen=True)
class NameColumns:
    """Columns that hold one kind of name, since the rules match them with each other."""

    columns: frozenset[str]
    inputs: list[tuple[str, str]]  # the table and column of each that is read as free text
    constants: frozenset[str]  # the names that the spec itself writes


def name_columns(plan: Plan) -> list[NameColumns]:
    if plan not in _FOUND:
        _FOUND[plan] = list(_find(plan))
    return _FOUND[plan]


def _find(plan: Plan) -> Iterator[NameColumns]:
    ops = [op for table in plan.tables.values() for op in _with_preparation(table.ops)]
    comparisons = [
        node.args
        for op in ops
        for top in op.nodes
        for node in top.walk()
        if (node.name or node.op) in _COMPARISONS and node.args and node.args[0].type.kind == "text"
    ]
    pairs = [set(pair) for op in ops if isinstance(op, Join) for pair in op.pairs]
    pairs += [names for args in comparisons if len(names := _passed_on(args)) > 1]
    keys = {
        *(name for pair in pairs for name in pair),
        *(name for op in ops for name in (*op.per, *(op.group_keys or ()))),
        *(name for table in plan.tables.values() for name in table.keys),
        *(name for table in plan.tables.values() for s in table.sources for name in s.per),
        *(name for table in plan.inputs.values() for name in table.declaration.unique),
    }
    copies = [
        {name.removeprefix(TAKEN), *_passed_on([value.node])}
        for op in ops
        for name, value in op.columns.items()
    ]
    for columns in _merged([*({key} for key in sorted(keys)), *pairs, *copies]):
        declared = {
            (name, key): column
            for name, table in plan.inputs.items()
            for key, column in table.declaration.columns.items()
            if key in columns
        }
        inputs = [place for place, column in declared.items() if column.is_free_text]
        if inputs and columns & keys:
            constants = [
                *(label for column in declared.values() for label in column.one_of),
                *(n.value for args in comparisons if _passed_on(args) & columns for n in args),
                *(
                    cell
                    for table in plan.lists.values()
                    for name in columns & table.schema.keys()
                    for cell in table.cells(name)
                ),
            ]
            texts = frozenset(str(text) for text in constants if isinstance(text, str))
            yield NameColumns(frozenset(columns), inputs, texts)


def _with_preparation(ops: Iterable[Op]) -> Iterator[Op]:
    for op in ops:
        yield op
        if isinstance(op, Join):
            yield from op.preparation


def _passed_on(nodes: Iterable[Node]) -> set[str]:
    """The text columns whose cells these expressions may give."""
    texts = [node for node in nodes if node.type.kind == "text"]
    own = {node.name for node in texts if node.op == "column"}
    return own.union(*(_passed_on(node.args) for node in texts))


def _merged(sets: list[set[str]]) -> list[set[str]]:
    """Join the sets that share a member."""
    groups: dict[str, set[str]] = {}
    for members in sets:
        whole = members.union(*(groups.get(name, ()) for name in members))
        groups |= dict.fromkeys(whole, whole)
    return list({id(group): group for group in groups.values()}.values())

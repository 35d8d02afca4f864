"""Plans that outlast a command, so that the next one compiles only the specs that have changed."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace

from ratespec.errors import RatespecError
from ratespec.finance.calendar import Calendar
from ratespec.plan.compile import OfferedBy, compile_spec
from ratespec.plan.model import Plan
from ratespec.spec.load import LoadedSpec
from ratespec.syntax.tree import Text
from ratespec.tables.table import Table
from ratespec.tables.texts import TextScope, encode_texts
from ratespec.tables.types import Schema

MOST_PLANS = 32


@dataclass
class _Entry:
    plan: Plan
    offers: dict[str, object]  # what each other benchmark offered to the compiler
    texts: TextScope  # those of its lists and constants


class KeptPlans:
    """The plans used most recently. A plan is reused if all that the compiler saw is the same."""

    def __init__(self) -> None:
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()

    def compile(
        self, loaded: LoadedSpec, calendar_named: Callable[[str], Calendar], offered_by: OfferedBy
    ) -> Plan:
        """Give what `compile_spec` would."""
        key = _as_written(loaded)
        entry = self._entries.pop(key, None)
        if entry and entry.plan.spec != loaded.spec:  # a study may revise a spec, and not its tree
            entry = None
        if not (entry and _still_holds(entry, calendar_named, offered_by)):
            entry = _compiled(loaded, calendar_named, offered_by)
        self._entries[key] = entry
        while len(self._entries) > MOST_PLANS:
            self._entries.popitem(last=False)
        encode_texts(entry.texts)  # this command's result may outlive the entry
        return replace(entry.plan, loaded=loaded)


KEPT_PLANS: ContextVar[KeptPlans | None] = ContextVar("kept_plans", default=None)


def _compiled(
    loaded: LoadedSpec, calendar_named: Callable[[str], Calendar], offered_by: OfferedBy
) -> _Entry:
    offers: dict[str, object] = {}

    def noting(benchmark: str) -> Mapping[str, Schema | Table]:
        offered = offered_by(benchmark)
        offers[benchmark] = _in_full(offered)
        return offered

    with (texts := TextScope()).entered():
        return _Entry(compile_spec(loaded, calendar_named, noting), offers, texts)


def _still_holds(
    entry: _Entry, calendar_named: Callable[[str], Calendar], offered_by: OfferedBy
) -> bool:
    with suppress(RatespecError):  # the compiler reports it in its place
        return calendar_named(entry.plan.spec.calendar) == entry.plan.calendar and all(
            _in_full(offered_by(benchmark)) == offer for benchmark, offer in entry.offers.items()
        )
    return False


def _as_written(loaded: LoadedSpec) -> Hashable:
    """All of a spec, with the place of each word, since mistakes in a run are shown there."""
    others = (getattr(loaded, f.name) for f in fields(loaded) if f.name not in ("spec", "tree"))
    return _frozen(loaded.tree), repr([*others])


def _frozen(node: object) -> Hashable:
    if isinstance(node, dict):
        return "map", *((_frozen(key), _frozen(item)) for key, item in node.items())
    if isinstance(node, list):
        return "list", *map(_frozen, node)
    return (str(node), node.at, node.quoted) if isinstance(node, Text) else repr(node)


def _in_full(offered: Mapping[str, Schema | Table]) -> object:
    """An offer as plain data, with the fields of each type that `==` passes over."""

    def types(schema: Schema) -> object:
        return [(name, [getattr(it, f.name) for f in fields(it)]) for name, it in schema.items()]

    return {
        name: (types(it.schema), it.rows()) if isinstance(it, Table) else types(it)
        for name, it in offered.items()
    }

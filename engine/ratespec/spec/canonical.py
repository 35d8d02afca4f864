"""A spec's logic and its wording, each as plain data that layout and spelling cannot change.

Keys at their default are left out, so a key added by a later release leaves every hash as it was.
"""

from __future__ import annotations

import datetime as dt
import hashlib
import json
from typing import Any

from pydantic import BaseModel

from ratespec.expr.node import ExpressionError
from ratespec.expr.parse import parse
from ratespec.expr.render import render
from ratespec.spec.model import Header, Spec
from ratespec.steps.derive import DeriveStep
from ratespec.syntax.fields import Formula

WORDING = frozenset(
    {"says", "clause", "assumption", "title", "source", "message", "aliases", "grid", "order_by"}
    | {"money", "total_row", "breakdown", "optional_upstream"}
)
ORDER = "(order)"  # beside the entries of a mapping whose order matters: their names in order
_ORDERED = ("steps", "levels")
_UNORDERED = ("per", "group", "covers", "needs_one_of", "unique", "for_each", "value")
_IDENTITY = frozenset(Header.model_fields) - WORDING


def logic_of(spec: Spec) -> dict[str, Any]:
    """All that can change a number. The version's name, status and dates are not part of it."""
    logic: dict[str, Any] = {k: v for k, v in _logic(spec).items() if k not in _IDENTITY}
    if spec.outputs:
        first, *others = spec.outputs
        logic["outputs"][ORDER] = [str(first), *sorted(map(str, others))]
    return logic


def wording_of(spec: Spec) -> dict[str, Any]:
    """All that explains or lays out a spec, and its header aliases."""
    wording: dict[str, Any] = _wording(spec)
    return wording


def plain_logic(model: BaseModel) -> dict[str, Any]:
    """Any model's keys as plain data, without its wording."""
    logic: dict[str, Any] = _logic(model)
    return logic


def content_hash(content: object) -> str:
    written = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(written.encode()).hexdigest()


def _given(model: BaseModel) -> list[tuple[str, Any]]:
    """A model's keys that are not at their default."""
    return [
        (field.alias or name, getattr(model, name))
        for name, field in type(model).model_fields.items()
        if getattr(model, name) != field.default
    ]


def _logic(value: Any, key: str = "") -> Any:
    if isinstance(value, BaseModel):
        logic = {name: _logic(item, name) for name, item in _given(value) if name not in WORDING}
        if isinstance(value, DeriveStep) and (order := _dependent_columns(value)):
            logic["derive"][ORDER] = order
        return logic
    if isinstance(value, dict):
        entries = {str(name): _logic(item) for name, item in value.items()}
        return entries | ({ORDER: list(entries)} if key in _ORDERED else {})
    if isinstance(value, list):
        items = [_logic(item) for item in value]
        return sorted(items, key=repr) if key in _UNORDERED else items
    if isinstance(value, Formula):
        return _standard(value)
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return str(value) if isinstance(value, str) else value


def _standard(formula: str) -> str:
    """An expression in its standard spelling."""
    try:
        return render(parse(str(formula)))
    except ExpressionError:
        return str(formula)


def _dependent_columns(step: DeriveStep) -> list[str]:
    """The pairs of a derive's columns whose order matters, because one names the other."""
    names = list(map(str, step.derive))
    pairs = set()
    for name, formula in step.derive.items():
        try:
            used = {node.name for node in parse(str(formula)).walk() if node.op == "name"}
        except ExpressionError:
            continue
        for other in used.intersection(names) - {name}:
            pairs.add(" before ".join(sorted((str(name), other), key=names.index)))
    return sorted(pairs)


def _wording(value: Any) -> Any:
    if isinstance(value, BaseModel):
        found = {
            name: _spaced(_logic(item)) if name in WORDING else _wording(item)
            for name, item in _given(value)
        }
    elif isinstance(value, dict):
        found = {str(name): _wording(item) for name, item in value.items()}
    else:
        return {}
    return {name: item for name, item in found.items() if item}


def _spaced(value: Any) -> Any:
    return " ".join(value.split()) if isinstance(value, str) else value

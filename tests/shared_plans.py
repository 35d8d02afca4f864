"""Lets tests share the work of checking and compiling a spec, which every command does anew.

Files are still found, read and merged each time. Work is shared only when all that went into it
is equal, down to the place of every word. A spec with a mistake is never shared.
"""

from collections import deque
from dataclasses import fields, replace
from functools import lru_cache

from ratespec.errors import RatespecError
from ratespec.plan.compile import compile_spec
from ratespec.spec.model import Spec
from ratespec.syntax.tree import Text

_validate = Spec.model_validate


def share_plans(monkeypatch):
    monkeypatch.setattr(Spec, "model_validate", _validated)
    # A plan holds the numbers of texts, so these must outlive the command that first ran it.
    monkeypatch.setattr("ratespec.tables.texts._RELEASED", deque(maxlen=0))
    for module in ("plan.schedule", "ledger.specs"):
        monkeypatch.setattr(f"ratespec.{module}.compile_spec", _compiled)


@lru_cache(maxsize=200)
def _work_on(key):
    return []


def _frozen(node):
    if isinstance(node, Text):
        return node, node.quoted, node.at and tuple(vars(node.at).values())
    if isinstance(node, dict):
        return dict, *map(_frozen, node), *map(_frozen, node.values())
    return (list, *map(_frozen, node)) if isinstance(node, list) else (type(node), node)


def _validated(tree):
    done = _work_on(_frozen(tree))
    if not done:
        done.append(_validate(tree))
    return done[0]


def _compiled(loaded, *lookups):
    """`lookups` give calendars and upstream outputs. They must answer as they did before."""
    rest = [
        getattr(loaded, each.name) for each in fields(loaded) if each.name not in ("spec", "tree")
    ]
    done = _work_on((id(loaded.spec), repr(rest)))
    for plan, answers in done:
        if all(_gives(lookups[place], *answer) for place, *answer in answers):
            return replace(plan, loaded=loaded)
    answers = []

    def noted(place):
        def ask(*question):
            answers.append((place, question, answer := lookups[place](*question)))
            return answer

        return ask

    plan = compile_spec(loaded, *map(noted, range(len(lookups))))
    done.append((plan, answers))
    return plan


def _gives(lookup, question, before):
    try:
        now = lookup(*question)
    except RatespecError:
        return False  # compiling reports it
    return now == before and repr(now) == repr(before)  # the order of columns counts too

"""The pieces of a spec's logic that can reach one table.

Two specs with the same influence give the same table, so the second need not be run. Any word of
a piece that names something counts as a use of it: that can cost a needless run, and no more.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ratespec.plan.model import Plan, TablePlan
from ratespec.spec.canonical import ORDER, logic_of
from ratespec.spec.load import Address
from ratespec.steps.derive import DeriveStep
from ratespec.steps.join import JoinStep
from ratespec.steps.require import RequireStep

_NAMED_IN_RULES = ("parameters", "lists", "conventions", "inputs", "routines", "tables")


def piece_at(address: Address) -> Address:
    """The piece that holds a place in a spec: a table's step, or a section's entry."""
    return address[: 4 if address[:1] == ("tables",) and len(address) > 3 else 2]


def influence(plan: Plan, table: str) -> dict[Address, Any]:
    logic, reached = logic_of(plan.spec), plan.reach({table})
    pieces: dict[Address, Any] = {(key,): logic[key] for key in ("calendar", "covers")}
    words = {table, *plan.spec.covers}
    waiting = list(_candidates(plan, logic, reached))
    while used := [piece for piece in waiting if not piece[2].isdisjoint(words)]:
        for piece in used:
            address, content, _, reads = piece
            waiting.remove(piece)
            pieces[address] = content
            words |= reads | set(re.findall(r"\w+", repr(content)))
    for name in (name for name in plan.tables if ("tables", name) in pieces):
        order = [s for s in plan.tables[name].rule.steps if ("tables", name, "steps", s) in pieces]
        pieces["tables", name, ORDER] = order
    return pieces


def _candidates(
    plan: Plan, logic: dict[str, Any], reached: set[str]
) -> Iterator[tuple[Address, Any, set[str], set[str]]]:
    """Each piece, its logic, the words that call on it, and the columns that it reads."""
    for section in (*_NAMED_IN_RULES, "outputs"):
        for name, content in logic.get(section, {}).items():
            if section in ("inputs", "tables", "outputs") and name not in {
                *reached,
                *plan.spec.covers,
            }:
                continue
            if section == "tables":
                yield from _steps(plan.tables[name], content.get("steps", {}))
                content = {key: value for key, value in content.items() if key != "steps"}
            yield (section, name), content, {name}, set()


def _steps(
    table: TablePlan, logic: dict[str, Any]
) -> Iterator[tuple[Address, Any, set[str], set[str]]]:
    """A step that only adds columns matters once one of them is read. A check moves nothing."""
    for name, step in table.rule.steps.items():
        callers = {table.name}
        if isinstance(step, RequireStep):
            callers = set()
        elif isinstance(step, DeriveStep):
            callers = set(step.derive)
        elif isinstance(step, JoinStep) and not step.many and step.unmatched == "keep":
            callers = set(step.take)
        ops = [op for op in table.ops if op.step.partition(".")[0] == name]
        reads = {column for op in ops for column in op.reads}
        yield ("tables", table.name, "steps", name), logic[name], callers, reads

"""Slips: things in a spec that compiles and runs, but that its owner can hardly have meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ratespec.errors import Location, Problem, RatespecError, nearest
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import is_sealed
from ratespec.spec.load import LoadedSpec
from ratespec.steps.join import TAKEN, Join
from ratespec.syntax.tree import key_of, place_of

_EDGES = {"from", "to"}  # a bucket may leave one open
_TESTS_EMPTY = ("is null", "coalesce", "least", "greatest", "mean_of", "if")
_NOUNS = {
    "parameters": "parameter",
    "lists": "list",
    "conventions": "convention",
    "routines": "routine",
    "tables": "table",
}


def own_slips(loaded: LoadedSpec, planner: Planner) -> list[Problem]:
    """A version's slips, but for those that it inherits from a sealed one."""
    found, parent = _slips(planner.plan(loaded)), loaded
    with suppress(RatespecError):
        while found and parent.parent:
            parent = planner.library.load(parent.parent)
            if is_sealed(parent, planner.library):
                inherited = {(slip.cause, slip.where) for slip in _slips(planner.plan(parent))}
                return [slip for slip in found if (slip.cause, slip.where) not in inherited]
    return found


def _slips(plan: Plan) -> list[Problem]:
    found = [*plan.loaded.slips, *_unused_entries(plan), *_uneven_rows(plan), *plan.slips]
    return list(dict.fromkeys(found))


def _unused_entries(plan: Plan) -> Iterator[Problem]:
    """Entries that nothing uses. What only such a table uses is not told as well."""
    used = {use for table in plan.tables.values() for uses in table.uses.values() for use in uses}
    read = {s.table for t in plan.tables.values() for s in t.sources if s.table != t.name}
    used |= {(section, name) for section in ("lists", "tables") for name in read}
    used |= {("parameters", name) for name in plan.parameters_used}
    used |= {("tables", name) for name in plan.outputs}
    for section, noun in _NOUNS.items():
        in_use = [name for kind, name in sorted(used) if kind == section]
        for name in getattr(plan.spec, section):
            place = place_of(key_of(plan.loaded.tree[section], name))
            if (section, name) in used or _is_on_offer(plan.loaded, place):
                continue
            remedy = "Use it or remove it."
            if plan.loaded.is_inherited(place):
                remedy = f"Put this under 'changes': - remove: {section}.{name}"
            elif section == "tables":
                remedy = "No run computes it. Read it from another table, publish it or remove it."
            elif close := nearest(name, set(in_use) & set(getattr(plan.spec, section))):
                remedy = f"Did you mean '{close}'? If not, use it or remove it."
            yield Problem(f"nothing uses the {noun} '{name}'", place, remedy)


def _is_on_offer(loaded: LoadedSpec, place: Location | None) -> bool:
    """Whether an entry is in a file that benchmarks share, from which each takes what it needs."""
    if place is None or (file := Path(place.file).resolve()) not in loaded.included_files:
        return False
    is_own = file.parent == loaded.files[0].parent or loaded.spec.benchmark in file.parts[-3:-1]
    return not is_own


def _uneven_rows(plan: Plan) -> Iterator[Problem]:
    """Rows of a list that have a cell under a misspelt name, or lack one that a rule needs."""
    read = {name for output in plan.outputs.values() for name in output.schema}
    for table in plan.tables.values():
        read.update(table.keys, *(op.reads for op in table.ops))
        read.update(*(source.columns or () for source in table.sources))
    needed = read - _may_be_empty(plan) - _EDGES
    for name, fixed in plan.spec.lists.items():
        counts = Counter(column for row in fixed.rows for column in row)
        for row in (row for row in fixed.rows if len(row) < len(counts)):
            lacking = [column for column in counts if column not in row]
            unread = [c for c in row if c not in read | _EDGES and counts[c] < len(fixed.rows)]
            usual = [c for c in lacking if c in needed and 2 * counts[c] >= len(fixed.rows)]
            if close := next(((c, near) for c in unread if (near := nearest(c, lacking))), None):
                cause = f"in the list '{name}', this row has '{close[0]}' but no '{close[1]}'"
                yield Problem(cause, place_of(close[0]), f"Did you mean '{close[1]}'?")
            elif usual:
                cause = f"in the list '{name}', this row has no '{usual[0]}', which a rule needs"
                remedy = (
                    "Give it one. If it is meant to be empty, fill it in the rule with coalesce()."
                )
                yield Problem(cause, place_of(row), remedy)


def _may_be_empty(plan: Plan) -> set[str]:
    """The columns whose empty cells a rule tests, fills, or falls back from."""
    ops = [op for table in plan.tables.values() for op in table.ops]
    inner = [step for op in ops if isinstance(op, Join) for step in op.preparation]
    parts = (part for op in (*ops, *inner) for node in op.nodes for part in node.walk())
    tested = [arg for part in parts if (part.name or part.op) in _TESTS_EMPTY for arg in part.args]
    tested += [node for op in ops if op.settles for node in op.nodes]
    found = {node.name for node in tested if node.op == "column"}
    copies = [(n.removeprefix(TAKEN), e.node) for op in inner for n, e in op.columns.items()]
    return found | {node.name for name, node in copies if name in found and node.op == "column"}

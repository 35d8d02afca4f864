"""Slips: things in a spec that compiles and runs, but that its owner can hardly have meant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ratespec.errors import Location, Problem, RatespecError, nearest
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import is_sealed
from ratespec.spec.load import LoadedSpec
from ratespec.syntax.tree import key_of, place_of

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
    found = [*plan.loaded.slips, *_unused_entries(plan), *_stray_columns(plan), *plan.slips]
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


def _stray_columns(plan: Plan) -> Iterator[Problem]:
    """Cells under a name that only some of a list's rows have, and that no rule reads."""
    read = {name for output in plan.outputs.values() for name in output.schema} | {"from", "to"}
    for table in plan.tables.values():
        read.update(table.keys, *(op.reads for op in table.ops))
        read.update(*(source.columns or () for source in table.sources))
    for name, fixed in plan.spec.lists.items():
        for row in fixed.rows:
            lacking = {column for other in fixed.rows for column in other} - set(row)
            for column in row:
                if column in read or all(column in other for other in fixed.rows):
                    continue
                if close := nearest(column, lacking):
                    cause = f"in the list '{name}', this row has '{column}' but no '{close}'"
                    yield Problem(cause, place_of(column), f"Did you mean '{close}'?")
                elif lacking & read and sum(column in other for other in fixed.rows) == 1:
                    cause = f"only this row of '{name}' has '{column}', which no rule reads"
                    remedy = f"The row lacks {', '.join(sorted(lacking & read))}. Was that meant?"
                    yield Problem(cause, place_of(column), remedy)

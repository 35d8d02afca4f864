"""A revision's `changes`, applied to its parent's tree."""

from __future__ import annotations

from typing import Any, Self

from pydantic import Field, model_validator

from ratespec.errors import Problem, RatespecError, SpecError, suggest
from ratespec.spec.model import SECTIONS
from ratespec.syntax.fields import Reference, Worded, validated
from ratespec.syntax.tree import Tree, key_of, place_of, text

_VERBS = ("add", "replace", "remove", "move")
_CONTAINERS = ("steps", "levels")


class PatchEdit(Worded):
    """One edit to the parent.

    An address is `TABLE`, `TABLE.STEP` or `TABLE.STEP.LEVEL`; a routine's name works like a
    table's. Anything else is reached by its keys, as in `parameters.min_trades`.
    """

    add: dict[str, Any] | None = Field(None, description="New steps or levels, by name.")
    replace: Reference | None = Field(None, description="The address of what `with` replaces.")
    replacement: Any = Field(None, alias="with", description="What takes its place, whole.")
    remove: Reference | None = Field(None, description="The address of what goes.")
    move: Reference | None = Field(None, description="The address of a step or level to move.")
    before: Reference | None = Field(None, description="Add or move it before this address.")
    after: Reference | None = Field(None, description="Add or move it after this address.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(getattr(self, verb) is not None for verb in _VERBS) != 1:
            raise ValueError("a change is one of: add, replace, remove, move")
        if (self.replace is None) != (self.replacement is None):
            raise ValueError("'replace' and 'with' go together")
        places = (self.before is not None) + (self.after is not None)
        if places != (self.add is not None or self.move is not None):
            raise ValueError("'add' and 'move', and only they, take either 'before' or 'after'")
        return self


def apply_edits(tree: Tree, changes: object, problems: list[Problem]) -> None:
    if not isinstance(changes, list):
        remedy = "Start each change with '- '."
        problems.append(Problem("'changes' needs a list", place_of(changes), remedy))
        return
    for written in changes:
        try:
            _apply(tree, validated(PatchEdit, written), written)
        except RatespecError as error:
            problems += error.problems


def _apply(tree: Tree, change: PatchEdit, written: Tree) -> None:
    if change.replace:
        holder, name = _find(tree, change.replace)
        set_place(holder, name, change.replace)
        holder[name] = written["with"]
    elif change.remove:
        holder, name = _find(tree, change.remove)
        del holder[name]
        if name == "aliases":  # an empty list stays, so that the seal can tell who removed them
            holder[text(name, place_of(change.remove))] = []
    else:
        address = change.before or change.after or ""
        holder, anchor = _find(tree, address)
        new = written.get("add") or {}
        if change.move:
            origin, name = _find(tree, change.move)
            if origin is holder and name == anchor:
                raise SpecError("nothing can be moved beside itself", place_of(change.move))
            new = {key_of(origin, name): origin.pop(name)}
        for name in new:
            if name in holder:
                remedy = "Use 'replace', or choose another name."
                raise SpecError(f"there is already a '{name}' there", place_of(name), remedy)
        entries = list(holder.items())
        place = list(holder).index(anchor) + (change.after is not None)
        holder.clear()
        holder.update([*entries[:place], *new.items(), *entries[place:]])


def set_place(holder: Tree, name: str, address: str) -> None:
    """Move the name's place to the change, so that mistakes are shown in the file being edited."""
    entries = [
        (text(name, place_of(address)) if key == name else key, holder[key]) for key in holder
    ]
    holder.clear()
    holder.update(entries)


def _find(tree: Tree, address: str) -> tuple[Tree, str]:
    """The mapping that holds the addressed entry, and the entry's name."""
    parts = address.split(".")
    owners = [tree[name] for name in ("tables", "routines") if isinstance(tree.get(name), dict)]
    is_short = any(parts[0] in owner for owner in owners) and not _is_entry(tree, parts)
    holders = [tree] if parts[0] in SECTIONS and not is_short else owners
    for depth, part in enumerate(parts):
        holder = next((holder for holder in holders if part in holder), None)
        if holder is None:
            inside = f"'{'.'.join(parts[:depth])}'" if depth else "the parent"
            remedy = suggest(
                part, holders[0] if depth and holders else [n for h in holders for n in h]
            )
            raise SpecError(f"{inside} has no '{part}' to change", place_of(address), remedy)
        entry = holder[part] if isinstance(holder[part], dict) else {}
        nested = [entry[name] for name in _CONTAINERS if isinstance(entry.get(name), dict)]
        holders = [*nested, entry]
    assert holder is not None
    return holder, parts[-1]


def _is_entry(tree: Tree, parts: list[str]) -> bool:
    """Whether the address names a section's entry; a table may share a section's name."""
    section = tree.get(parts[0]) if parts[0] in SECTIONS else None
    return len(parts) > 1 and isinstance(section, dict) and parts[1] in section

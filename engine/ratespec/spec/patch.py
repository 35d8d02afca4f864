"""A revision's `changes`, applied to its parent's tree."""

from __future__ import annotations

from typing import Any, Self

from pydantic import Field, model_validator

from ratespec.errors import Problem, RatespecError, SpecError, suggest
from ratespec.spec.list_rows import find_row, names_of
from ratespec.spec.model import BY_NAME, FixedList, Output, Parameter, TableRule
from ratespec.steps.kinds import KINDS
from ratespec.steps.waterfall import Level
from ratespec.syntax.fields import Model, Reference, Worded, validated
from ratespec.syntax.tree import Text, Tree, key_of, place_of, text

_VERBS = ("add", "replace", "remove", "move")
_CONTAINERS = ("steps", "levels")


class PatchEdit(Worded):
    """One edit to the parent.

    An address is `TABLE`, `TABLE.STEP` or `TABLE.STEP.LEVEL`; a routine's name works like a
    table's. A list's row is `lists.NAME.ROW`, and its cell `lists.NAME.ROW.COLUMN`. Anything else
    is reached by its keys, as in `parameters.min_trades` or `TABLE.STEP.round`.
    """

    add: dict[str, Any] | list[dict[str, Any]] | None = Field(
        None, description="New steps or levels, by name; or a list's new row, or several rows."
    )
    replace: Reference | None = Field(None, description="The address of what `with` replaces.")
    replacement: Any = Field(None, alias="with", description="What takes its place, whole.")
    remove: Reference | None = Field(None, description="The address of what goes.")
    move: Reference | None = Field(None, description="The address of a step, level or row to move.")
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


def apply_edits(tree: Tree, changes: object) -> list[Problem]:
    """Make the changes in turn, and give the mistakes of those that fail."""
    if not isinstance(changes, list):
        return [
            Problem("'changes' needs a list", place_of(changes), "Start each change with '- '.")
        ]
    problems: list[Problem] = []
    not_added: set[str] = set()
    for written in changes:
        try:
            _apply(tree, validated(PatchEdit, written), written)
        except RatespecError as error:
            problems += [p for p in error.problems if p.unknown_name not in not_added]
            if isinstance(written, dict) and isinstance(written.get("add"), dict):
                not_added.update(written["add"])
    return problems


def _apply(tree: Tree, change: PatchEdit, written: Tree) -> None:
    address = change.replace or change.remove or change.before or change.after or ""
    if (rows := _rows_at(tree, address)) is not None:
        _edit_rows(rows, address, change, written)
    elif change.replace:
        holder, name = _find(tree, change.replace, may_be_new=True)
        holder.setdefault(name)
        set_place(holder, name, change.replace)
        holder[name] = written["with"]
    elif change.remove:
        holder, name = _find(tree, change.remove)
        del holder[name]
        if name == "aliases":  # an empty list stays, so that the seal can tell who removed them
            holder[text(name, place_of(change.remove))] = []
    else:
        holder, anchor = _find(tree, address)
        if not isinstance(new := written.get("add") or {}, dict):
            remedy = "Remove each '- ', and write 'name: {...}'."
            raise SpecError("only a list takes new rows", place_of(new), remedy)
        if change.move:
            origin, name = _find(tree, change.move)
            if origin is holder and name == anchor:
                raise SpecError("nothing can be moved beside itself", place_of(change.move))
            new = {key_of(origin, name): origin.pop(name)}
        _insert(holder, list(holder).index(anchor) + (change.after is not None), new)


def _insert(holder: Tree, place: int, new: Tree) -> None:
    for name in new:
        if name in holder:
            remedy = "Use 'replace', or choose another name."
            raise SpecError(f"there is already a '{name}' there", place_of(name), remedy)
    entries = list(holder.items())
    holder.clear()
    holder.update([*entries[:place], *new.items(), *entries[place:]])


def _rows_at(tree: Tree, address: str) -> list[Tree] | None:
    """The rows of the list, if the address leads to one of them or to a cell."""
    section, *parts = address.split(".")
    if section != "lists" or len(parts) < 2 or not _is_entry(tree, [section, *parts]):
        return None
    fixed = tree["lists"][parts[0]]
    if not isinstance(fixed, dict) or parts[1] in FixedList.yaml_keys():
        return None
    rows = fixed.get("rows")
    return rows if isinstance(rows, list) and all(isinstance(r, dict) for r in rows) else None


def _edit_rows(rows: list[Tree], address: str, change: PatchEdit, written: Tree) -> None:
    place, column = find_row(rows, address.split(".", 2)[2], address)
    row = rows[place]
    if column:
        _edit_cell(rows, row, column, address, written)
    elif change.replace:
        first = next(iter(row.values()))
        name = text(first, place_of(address), quoted=isinstance(first, Text) and first.quoted)
        rows[place] = _new_row(written["with"], rows, name, address)
    elif change.remove:
        del rows[place]
    else:
        new = _new_rows(written["add"], rows, address) if change.add is not None else []
        if change.move:
            new = [rows[_row_to_move(rows, change.move, address, place)]]
            rows[:] = [other for other in rows if other is not new[0]]
        place = next(n for n, other in enumerate(rows) if other is row) + bool(change.after)
        rows[place:place] = new


def _edit_cell(rows: list[Tree], row: Tree, column: str, address: str, written: Tree) -> None:
    known = dict.fromkeys(name for each in rows for name in each) if "replace" in written else row
    if column not in known:
        cause = f"'{address.rpartition('.')[0]}' has no '{column}' to change"
        raise SpecError(cause, place_of(address), suggest(column, known))
    if "replace" in written:
        row[column] = written["with"]
        set_place(row, column, address)
    elif "remove" in written:
        del row[column]
    elif isinstance(written.get("add"), dict):
        _insert(row, list(row).index(column) + ("after" in written), written["add"])
    else:
        remedy = f"To place a row, name a row: {address.rpartition('.')[0]}."
        raise SpecError("only cells can be added beside a cell", place_of(address), remedy)


def _row_to_move(rows: list[Tree], moved: str, beside: str, anchor: int) -> int:
    if moved.split(".")[:2] != beside.split(".")[:2] or moved.count(".") < 2:
        raise SpecError("a row moves only within its own list", place_of(moved))
    place, column = find_row(rows, moved.split(".", 2)[2], moved)
    if column or place == anchor:
        raise SpecError("only another row can be moved beside a row", place_of(moved))
    return place


def _new_rows(added: Tree | list[Tree], rows: list[Tree], address: str) -> list[Tree]:
    """The rows under `add`: one, a list of them, or several by name as steps are."""
    named: list[tuple[str | None, object]] = [(None, added)]
    if isinstance(added, list):
        named = [(None, row) for row in added]
    elif added and all(isinstance(row, dict) for row in added.values()):
        named = list(added.items())
    new = [_new_row(row, rows, name, address) for name, row in named]
    taken = [names_of(row)[0] for row in rows if row]
    for row in new if len(set(taken)) == len(taken) > 1 else ():
        if (name := names_of(row)[0]) in taken:
            remedy = f"To change it, write 'replace: {'.'.join(address.split('.')[:2])}.{name}'."
            raise SpecError(f"there is already a row '{name}'", place_of(row), remedy)
    return new


def _new_row(given: object, rows: list[Tree], name: str | None, address: str) -> Tree:
    """A row that starts with the list's first column. `name` fills that in if it is left out."""
    first = next(iter(rows[0]), "")
    if not isinstance(given, dict) or (name is None and first not in given):
        form = ", ".join(f"{column}: ..." for column in rows[0])
        place = place_of(given) or place_of(address)
        raise SpecError("a row is needed here", place, f"Write it like {{{form}}}.")
    return {text(first, place_of(given)): name} | given


def set_place(holder: Tree, name: str, address: str) -> None:
    """Move the name's place to the change, so that mistakes are shown in the file being edited."""
    entries = [
        (text(name, place_of(address)) if key == name else key, holder[key]) for key in holder
    ]
    holder.clear()
    holder.update(entries)


def _find(tree: Tree, address: str, *, may_be_new: bool = False) -> tuple[Tree, str]:
    """The mapping that holds the addressed entry, and the entry's name.

    With `may_be_new`, the entry may be a key that a step, level or output has left out.
    """
    parts = address.split(".")
    owners = [tree[name] for name in ("tables", "routines") if isinstance(tree.get(name), dict)]
    is_short = any(parts[0] in owner for owner in owners) and not _is_entry(tree, parts)
    holders = [tree] if parts[0] in BY_NAME and not is_short else owners
    for depth, part in enumerate(parts):
        holder = next((holder for holder in holders if part in holder), None)
        is_new_key = holder is None and may_be_new and depth == len(parts) - 1 > 0
        if is_new_key and part in _keys_allowed(parts, holders[-1]):
            return holders[-1], part
        if holder is None:
            inside = f"'{'.'.join(parts[:depth])}'" if depth else "the parent"
            remedy = suggest(
                part, holders[0] if depth and holders else [n for h in holders for n in h]
            )
            remedy = _fuller_address(tree, parts, depth, holders) or remedy
            cause = f"{inside} has no '{part}' to change"
            raise SpecError.of([Problem(cause, place_of(address), remedy, part)])
        entry = holder[part] if isinstance(holder[part], dict) else {}
        nested = [entry[name] for name in _CONTAINERS if isinstance(entry.get(name), dict)]
        holders = [*nested, entry]
    assert holder is not None
    return holder, parts[-1]


def _fuller_address(tree: Tree, parts: list[str], depth: int, holders: list[Tree]) -> str:
    """The remedy, if an address only lacks a part: its section, or the step that has its level."""
    around = {name: tree.get(name) for name in BY_NAME} if not depth else {}
    for name, entry in ((n, e) for holder in holders for n, e in holder.items() if depth):
        around[name] = entry.get("levels") if isinstance(entry, dict) else None
    for name, entries in around.items():
        if isinstance(entries, dict) and parts[depth] in entries:
            return f"Did you mean '{'.'.join([*parts[:depth], name, *parts[depth:]])}'?"
    return ""


def _keys_allowed(parts: list[str], entry: Tree) -> list[str]:
    """The keys that an entry could have, if it is a step, a level, or the like."""
    verbs = [key for key in entry if key in KINDS]
    model: type[Model] | None = KINDS[verbs[0]] if len(verbs) == 1 else None
    if len(parts) == 3 and parts[0] in ("outputs", "parameters"):
        model = Output if parts[0] == "outputs" else Parameter
    elif "steps" in entry:
        model = TableRule
    elif not verbs and "value" in entry:
        model = Level
    return model.yaml_keys() if model else []


def _is_entry(tree: Tree, parts: list[str]) -> bool:
    """Whether the address names a section's entry; a table may share a section's name."""
    section = tree.get(parts[0]) if parts[0] in BY_NAME else None
    return len(parts) > 1 and isinstance(section, dict) and parts[1] in section

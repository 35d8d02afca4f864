"""One difference between two specs, and how to make just some of them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from ratespec.spec.list_rows import row_name
from ratespec.spec.load import Address, LoadedSpec, load_tree
from ratespec.spec.resolve import write_parameters_out
from ratespec.syntax.fields import read_value
from ratespec.syntax.tree import Tree, copy_tree, key_of

Kind = Literal["added", "removed", "changed", "renamed", "reordered"]
Aspect = Literal["rules", "reading", "calendar", "upstream", "versions", "dates", "wording"]
ASPECTS: tuple[Aspect, ...] = get_args(Aspect)


@dataclass(frozen=True)
class Edit:
    """Where in the new spec's tree a change is taken from.

    Under `rows`, a name in `address` is a row's.
    """

    address: Address
    keeping: tuple[str, ...] = ()  # keys of the old entry that have changes of their own
    old_name: str = ""  # for a rename
    row_key: tuple[str, ...] = ()  # the columns that name a list's rows


@dataclass(frozen=True)
class Change:
    """One difference between two specs.

    `logic` says that it can change a published number. The logic hash covers only "rules".
    """

    path: str
    kind: Kind
    old: Any = field(hash=False)
    new: Any = field(hash=False)
    logic: bool
    sentence: str  # names and expressions stand in backticks
    clause: str = ""
    aspect: Aspect = "rules"
    edit: Edit = field(default=Edit(()), repr=False)
    detail: str = ""  # of something added or removed whole: its steps or levels, one a line

    @property
    def identity(self) -> str:
        """Equal for the same change, found between different pairs of versions."""
        return repr((self.path, self.kind, self.old, self.new))


def with_changes(old: LoadedSpec, new: LoadedSpec, changes: Iterable[Change]) -> LoadedSpec:
    """`old` with only these of its changes towards `new`.

    Changes that need one another give, apart, a spec that does not compile or a `RatespecError`.
    """
    chosen = [change for change in changes if change.edit.address]
    tree, source = copy_tree(old.tree), copy_tree(new.tree)
    keyed = {c.edit.address[1]: c.edit.row_key for c in chosen if c.edit.row_key}
    for side in (tree, source):
        _spell_out(side, keyed)
    turns = ("renamed", "removed", "reordered", "changed", "added")
    for change in sorted(chosen, key=lambda c: (turns.index(c.kind), _place(source, c.edit))):
        _apply(tree, source, change)
    for name in keyed:
        tree["lists"][name]["rows"] = list(tree["lists"][name]["rows"].values())
    return replace(load_tree(tree), files=old.files, settings={**old.settings, **new.settings})


def _spell_out(tree: Tree, keyed: dict[str, tuple[str, ...]]) -> None:
    """Make every address a path of mappings: rows go by name, and `x: 5` is `x: {value: 5}`."""
    write_parameters_out(tree)
    for name, columns in keyed.items():
        fixed = tree["lists"][name]
        fixed["rows"] = {
            row_name(read_value(row[column]) for column in columns): row for row in fixed["rows"]
        }


def _at(tree: Tree, address: Address) -> Tree:
    for part in address:
        tree = tree.setdefault(part, {})
    return tree


def _place(source: Tree, edit: Edit) -> int:
    names = list(_at(source, edit.address[:-1]))
    return names.index(edit.address[-1]) if edit.address[-1] in names else 0


def _apply(tree: Tree, source: Tree, change: Change) -> None:
    edit = change.edit
    name, ours, theirs = edit.address[-1], *(_at(t, edit.address[:-1]) for t in (tree, source))
    name = key_of(theirs, name)
    if change.kind == "reordered":
        turn = iter([key for key in theirs[name] if key in ours[name]])
        order = [next(turn) if key in theirs[name] else key for key in ours[name]]
        ours[name] = {key: ours[name][key] for key in order}
    elif name not in theirs:
        ours.pop(name, None)
    elif name in ours:
        entry = copy_tree(theirs[name])
        for key in edit.keeping:
            entry.pop(key, None)
            entry |= {key: ours[name][key]} if key in ours[name] else {}
        ours[name] = entry
    else:
        entries, names = list(ours.items()), list(ours)
        if edit.old_name:
            entries[names.index(edit.old_name)] = (name, theirs[name])
        else:
            earlier = [key for key in list(theirs)[: list(theirs).index(name)] if key in ours]
            entries.insert(names.index(earlier[-1]) + 1 if earlier else 0, (name, theirs[name]))
        ours.clear()
        ours.update(entries)

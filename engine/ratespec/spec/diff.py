"""What differs in meaning between two specs, in the units that an owner thinks in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ratespec.spec import change_words as words
from ratespec.spec.canonical import WORDING, logic_of, wording_of
from ratespec.spec.change import ASPECTS, Change, Edit, Kind
from ratespec.spec.change_words import plain, same, subject, written
from ratespec.spec.input_table import InputTable
from ratespec.spec.list_rows import row_name
from ratespec.spec.load import Address, LoadedSpec
from ratespec.spec.model import (
    ONLY_BY_NAME,
    SECTIONS,
    FixedList,
    Header,
    Parameter,
    Routine,
    Spec,
    TableRule,
)
from ratespec.steps.waterfall import WaterfallStep
from ratespec.words import capitalised

# The keys whose entries are changes in their own right.
_NESTED: dict[type, tuple[str, ...]] = {
    Spec: SECTIONS,
    TableRule: ("steps",),
    Routine: ("steps",),
    WaterfallStep: ("levels",),
    InputTable: ("columns", "checks"),
}
_IN_ORDER = ("steps", "levels", "rows")
_DATES = {
    "status": "status",
    "approved_on": "approval date",
    "observed_from": "first day observed",
    "effective_from": "first day in force",
    "effective_to": "last day in force",
    "corrects": "version corrected",
}
_MOVE_NO_VALUE = ("status", "approved_on", "observed_from")


@dataclass(frozen=True)
class _Entry:
    """One side of something that has a name. A list's row has no model."""

    model: Any
    logic: dict[str, Any]
    wording: dict[str, Any]
    clause: str  # its own, or that of the nearest thing around it

    def entries(self, key: str) -> dict[str, _Entry]:
        logic, wording = self.logic.get(key, {}), self.wording.get(key, {})
        return {
            str(name): _Entry(
                model, logic[name], wording.get(name, {}), model.clause or self.clause
            )
            for name, model in getattr(self.model, key).items()
        }


def diff_specs(old: LoadedSpec, new: LoadedSpec) -> list[Change]:
    """The changes from one spec to another: of rule, then of aliases, of dates and of wording."""
    ours, theirs = (
        _Entry(side.spec, logic_of(side.spec), wording_of(side.spec), "")
        for side in (old.checked(), new.checked())
    )
    changes = [*_dates(old.spec, new.spec), *_changes_within((), ours, theirs)]
    return sorted(changes, key=lambda change: ASPECTS.index(change.aspect))


def _dates(old: Header, new: Header) -> Iterator[Change]:
    """Changes of status and dates. They count as logic only between two states of one version."""
    for key, name in _DATES.items():
        was, now = (value and str(value) for value in (getattr(old, key), getattr(new, key)))
        if was != now:
            moves = key not in _MOVE_NO_VALUE or was in ONLY_BY_NAME or now in ONLY_BY_NAME
            sentence = f"The {name} changes from `{was or 'none'}` to `{now or 'none'}`."
            logic = moves and old.label == new.label
            yield Change(key, _kind(was, now), was, now, logic, sentence, "", "dates", Edit((key,)))


def _kind(old: Any, new: Any) -> Kind:
    return "added" if old is None else "removed" if new is None else "changed"


def _logic_change(edit: Edit, kind: Kind, old: Any, new: Any, sentence: str, clause: str) -> Change:
    address = edit.address
    path = ".".join((*address[:2], *address[3:]) if edit.row_key else address)
    return Change(path, kind, plain(old), plain(new), True, sentence, clause, "rules", edit)


def _changes_within(address: Address, old: _Entry, new: _Entry) -> Iterator[Change]:
    """The changes in one entry that both specs have, and in the entries inside it."""
    clause = new.clause or old.clause
    if type(old.model) is not type(new.model):
        sentence = (
            f"{capitalised(subject(address))}{words.says_in_brackets(new.model)} is replaced. "
            f"It was: {old.model.sentence()} It is now: {new.model.sentence()}"
        )
        yield _logic_change(Edit(address), "changed", old.logic, new.logic, sentence, clause)
        return
    nested = _NESTED.get(type(new.model), ())
    was, now = ({k: v for k, v in side.logic.items() if k not in nested} for side in (old, new))
    if not same(was, now):
        yield from _own_logic(Edit(address, (*nested, "aliases")), old, new, was, now)
    for key in sorted(WORDING):
        before, after = old.wording.get(key), new.wording.get(key)
        if before != after:
            edit, kind = Edit((*address, key)), _kind(before, after)
            sentence = words.reworded(address, key, before, after)
            change = _logic_change(edit, kind, before, after, sentence, clause)
            # Aliases are in the wording hash, but they decide which column of a file is read.
            if key == "aliases" and set(before or ()) != set(after or ()):
                yield replace(change, aspect="reading")
            else:
                yield replace(change, logic=False, aspect="wording")
    for key in nested:
        ours, theirs = old.entries(key), new.entries(key)
        yield from _added_removed_or_moved(Edit((*address, key)), ours, theirs, clause)
        for name in filter(ours.__contains__, theirs):
            yield from _changes_within((*address, key, name), ours[name], theirs[name])


def _own_logic(
    edit: Edit, old: _Entry, new: _Entry, was: dict[str, Any], now: dict[str, Any]
) -> Iterator[Change]:
    """The changes to an entry's own keys, leaving out the entries inside it."""
    clause, about = (
        new.clause or old.clause,
        subject(edit.address) + words.says_in_brackets(new.model),
    )
    keys = [key for key in was | now if not same(was.get(key), now.get(key))]
    if not edit.address:
        if "upstream" in keys:
            keys.remove("upstream")
            yield from _upstream_versions(was.get("upstream", {}), now.get("upstream", {}), clause)
        for key in keys:
            (phrase,) = words.differences(was[key], now[key], (key,))
            yield _logic_change(Edit((key,)), "changed", was[key], now[key], f"{phrase}.", clause)
    elif isinstance(new.model, Parameter) and keys == ["value"]:
        before, after = written(old.model.value), written(new.model.value)
        sentence = f"{capitalised(about)} changes from `{before}` to `{after}`."
        yield _logic_change(edit, "changed", was["value"], now["value"], sentence, clause)
    elif isinstance(new.model, FixedList) and (row_key := _row_key(old.model, new.model)):
        yield from _rows(Edit((*edit.address, "rows"), row_key=row_key), old, new)
    else:
        sentence = f"In {about}, {'; '.join(words.differences(was, now))}."
        yield _logic_change(edit, "changed", was, now, sentence, clause)


def _upstream_versions(old: dict[str, str], new: dict[str, str], clause: str) -> Iterator[Change]:
    for name in (name for name in old | new if old.get(name) != new.get(name)):
        was, now = old.get(name), new.get(name)
        before, after = (f"version `{v}`" if v else "the version in force" for v in (was, now))
        sentence = f"The upstream benchmark `{name}` is read in {after}, in place of {before}."
        yield _logic_change(Edit(("upstream", name)), _kind(was, now), was, now, sentence, clause)


def _added_removed_or_moved(
    edit: Edit, old: dict[str, _Entry], new: dict[str, _Entry], clause: str
) -> Iterator[Change]:
    """Entries that come, go, are renamed or change places."""
    key = edit.address[-1]
    renamed = _renames(old, new) if key in ("steps", "levels") else {}
    for name, entry in old.items():
        if name not in new and name not in renamed:
            at = replace(edit, address=(*edit.address, name))
            sentence = words.removed(at.address, entry.model, entry.logic)
            change = _logic_change(at, "removed", _shown_value(entry), None, sentence, entry.clause)
            yield replace(change, detail=words.detail(entry.model))
    for before, (name, entry) in zip(["", *new], new.items(), strict=False):
        at = replace(edit, address=(*edit.address, name))
        if was := next((was for was, now in renamed.items() if now == name), ""):
            sentence = f"{capitalised(subject((*edit.address, was)))} is renamed `{name}`."
            yield _logic_change(
                replace(at, old_name=was), "renamed", was, name, sentence, entry.clause
            )
        elif name not in old:
            after = before if key in _IN_ORDER else None
            sentence = words.added(at.address, entry.model, entry.logic, after)
            change = _logic_change(at, "added", None, _shown_value(entry), sentence, entry.clause)
            yield replace(change, detail=words.detail(entry.model))
    kept = [renamed.get(name, name) for name in old if renamed.get(name, name) in new]
    if key in _IN_ORDER and kept != [name for name in new if name in kept]:
        noun = "fallback levels" if key == "levels" else key
        orders = [", ".join(f"`{name}`" for name in side) for side in (old, new)]
        sentence = "The order of the {} of `{}` changes from {} to {}.".format(
            noun, edit.address[1], *orders
        )
        yield _logic_change(edit, "reordered", list(old), list(new), sentence, clause)
    elif key == "outputs" and old and new and next(iter(old)) != next(iter(new)):
        sentence = f"The main output changes from `{next(iter(old))}` to `{next(iter(new))}`."
        yield _logic_change(edit, "reordered", list(old), list(new), sentence, clause)


def _shown_value(entry: _Entry) -> Any:
    return entry.logic["value"] if isinstance(entry.model, Parameter) else entry.logic


def _renames(old: dict[str, _Entry], new: dict[str, _Entry]) -> dict[str, str]:
    """Old name to new, where nothing but the name differs."""
    found: dict[str, str] = {}
    for was in (name for name in old if name not in new):
        for now in (name for name in new if name not in old and name not in found.values()):
            if same(old[was].logic, new[now].logic) and old[was].wording == new[now].wording:
                found[was] = now
                break
    return found


def _row_key(old: FixedList, new: FixedList) -> tuple[str, ...]:
    """The fewest leading columns that tell the rows of both sides apart, if any do."""
    columns = list(map(str, old.rows[0])) if old.rows and new.rows else []
    for count in range(1, len(columns) + 1):
        key = tuple(columns[:count])
        if all(column in row for row in (*old.rows, *new.rows) for column in key) and all(
            len({row_name(row[column] for column in key) for row in side.rows}) == len(side.rows)
            for side in (old, new)
        ):
            return key
    return ()


def _rows(edit: Edit, old: _Entry, new: _Entry) -> Iterator[Change]:
    """The changes to a list, row by row and cell by cell."""
    clause = new.clause or old.clause
    ours, theirs = (
        {
            row_name(row[column] for column in edit.row_key): _Entry(None, logic, {}, clause)
            for row, logic in zip(side.model.rows, side.logic["rows"], strict=True)
        }
        for side in (old, new)
    )
    yield from _added_removed_or_moved(edit, ours, theirs, clause)
    for name in filter(ours.__contains__, theirs):
        was, now = ours[name].logic, theirs[name].logic
        for column in was | now:
            before, after = was.get(column), now.get(column)
            for phrase in words.differences(before, after, (column,)):
                at = replace(edit, address=(*edit.address, name, column))
                sentence = f"In {subject(at.address[:-1])}, {phrase}."
                yield _logic_change(at, "changed", before, after, sentence, clause)

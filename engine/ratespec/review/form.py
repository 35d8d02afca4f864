"""A draft's parameters and list cells as a form, and a form's entry written into its text."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ratespec.errors import SpecError, UsageError, suggest
from ratespec.review import edit
from ratespec.review.draft import yaml_value
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec, load_file
from ratespec.spec.settings import settable, with_settings
from ratespec.syntax.fields import Value
from ratespec.syntax.tree import unsaved
from ratespec.tables.cells import show


@dataclass(frozen=True)
class FormValue:
    """A parameter, or a list's cell as `LIST.ROW.COLUMN`. Values are text, as they are typed."""

    name: str
    value: str
    parent_value: str | None  # None if the parent has no such value
    says: str = ""
    unit: str | None = None
    min: float | None = None
    max: float | None = None
    choices: tuple[str, ...] = ()
    cell: tuple[str, str, str] | None = None  # its list, row and column


def form_values(loaded: LoadedSpec, library: Library) -> list[FormValue]:
    """Every value of a version that can be set."""
    before = {name: _typed(value) for name, value in _parent_values(loaded, library).items()}
    found = []
    for name, value in settable(loaded).items():
        known = (name, _typed(value), before.get(name))
        if (p := loaded.spec.parameters.get(name)) is not None:
            choices = tuple(map(show, [True, False] if isinstance(value, bool) else p.one_of))
            found.append(FormValue(*known, str(p.says), p.unit, p.min, p.max, choices))
        else:
            list_name, _, rest = name.partition(".")
            row, _, column = rest.rpartition(".")
            says = str(loaded.spec.lists[list_name].says)
            found.append(FormValue(*known, says, cell=(list_name, row, column)))
    return found


def with_value(text: str, path: Path, library: Library, name: str, typed: str) -> str:
    """A draft's text with one value set. The result is read back, to see that only it changed."""

    def load(source: str) -> LoadedSpec:
        with unsaved(path, source):
            return load_file(path, library.folders).checked()

    loaded = load(text)
    if name not in (held := settable(loaded)):
        raise UsageError(f"there is no value '{name}'", remedy=suggest(name, held))
    if not typed.strip():
        raise UsageError(f"'{name}' needs a value", remedy=f"It was {_typed(held[name])}.")
    wanted = settable(with_settings(loaded, {name: typed}))
    if wanted == held:
        return text
    value = yaml_value(wanted[name])
    if name in loaded.spec.parameters:
        tries = [
            edit.remove_entry(text, "parameters", name),
            edit.set_entry(text, "parameters", name, value),
        ]
    else:
        address = f"lists.{name}"
        tries = [edit.remove_replacement(text, address), edit.set_replacement(text, address, value)]
    is_parents = wanted[name] == _parent_values(loaded, library).get(name)
    for edited in tries if is_parents else tries[1:]:
        try:
            if settable(load(edited)) == wanted:
                return edited
        except SpecError:
            continue
    cause = f"the form cannot set '{name}', because of how the draft writes it"
    raise UsageError(cause, remedy="Change it in the YAML.")


def _parent_values(loaded: LoadedSpec, library: Library) -> dict[str, Value | list[Value]]:
    return settable(library.load(loaded.parent)) if loaded.parent else {}


def _typed(value: Value | list[Value]) -> str:
    return ", ".join(map(show, value)) if isinstance(value, list) else show(value)

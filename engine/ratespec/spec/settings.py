"""A what-if: a copy of a spec with some values changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ratespec.errors import Argument, Location, UsageError
from ratespec.expr.check import described, type_of
from ratespec.expr.units import unit_by_name
from ratespec.spec.load import LoadedSpec, load_tree
from ratespec.spec.model import basis_points
from ratespec.spec.patch import set_place
from ratespec.syntax.fields import Value, read_value
from ratespec.syntax.tree import Text, Tree, copy_tree, text
from ratespec.tables.cells import show


def settable(loaded: LoadedSpec) -> dict[str, Value | list[Value]]:
    """What can be set, and its value: `PARAMETER`, or `LIST.ROW.COLUMN` for a list's cell."""
    spec = loaded.spec
    found = {str(name): parameter.value for name, parameter in spec.parameters.items()}
    for name, fixed in spec.lists.items():
        names = [show(next(iter(row.values()))) for row in fixed.rows]
        for row_name, row in zip(names, fixed.rows, strict=True):
            if names.count(row_name) == 1:
                found |= {f"{name}.{row_name}.{column}": row[column] for column in list(row)[1:]}
    return found


def with_settings(loaded: LoadedSpec, settings: Mapping[str, str]) -> LoadedSpec:
    """Apply the settings that this spec has a value for. Each keeps the kind of value it was."""
    current = settable(loaded)
    applied = {name: written for name, written in settings.items() if name in current}
    if not applied:
        return loaded
    tree = copy_tree(loaded.checked().tree)  # a change that failed has left no mark on the tree
    for name, written in applied.items():
        holder, key = _cell(tree, name)
        unit = loaded.spec.parameters[name].unit if name in loaded.spec.parameters else None
        if unit:
            holder["unit"] = text(unit)
        if (unit or unit_by_name(name)) and (points := basis_points(text(written))) is not None:
            written = str(points / (100 if unit == "percent" else 1))
        if isinstance(current[name], list):
            items = written.strip("[] ").split(",")
            holder[key] = [_scalar(name, item.strip(), current[name]) for item in items]
        else:
            holder[key] = _scalar(name, written.strip(), current[name])
    changed = load_tree(tree)
    if changed.problems:
        # A broken limit is shown at the parameter's name, so point that at the argument.
        for name in applied.keys() & tree.get("parameters", {}).keys():
            set_place(tree["parameters"], name, text(name, place_of_setting(name, applied[name])))
        load_tree(tree).checked()
    return replace(loaded, spec=changed.spec, tree=tree, settings={**loaded.settings, **applied})


def place_of_setting(name: str, written: str) -> Location:
    """Where a mistake in a what-if's value is shown: at the argument, not in the spec."""
    return Location(str(Argument("parameters", written, name)))


def _cell(tree: Tree, name: str) -> tuple[Tree, str]:
    if name in tree.get("parameters", {}):
        return tree["parameters"][name], "value"
    list_name, rest = name.split(".", 1)
    row_name, column = rest.rsplit(".", 1)
    rows = tree["lists"][list_name]["rows"]
    return next(
        row for row in rows if show(read_value(next(iter(row.values())))) == row_name
    ), column


def _scalar(name: str, written: str, old: Value | list[Value]) -> Text:
    place, kind = place_of_setting(name, written), type_of(old).kind
    scalar = text(written, place, quoted=kind == "text")
    try:
        fits = type_of(read_value(scalar)).kind == kind
    except ValueError:
        fits = False
    if not fits:
        example = show(old[0] if isinstance(old, list) else old)
        raise UsageError(
            f"'{name}' must be {described(kind)}",
            Argument("parameters", written, name),
            f"Write it like {example}{', with no commas' if ',' in scalar else ''}.",
        )
    return scalar

"""One tree from a spec file, its parent, its patches and its included files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from ratespec.errors import Problem, SpecError, suggest
from ratespec.expr.check import described, type_of
from ratespec.expr.units import unit_by_name
from ratespec.files import shown_path
from ratespec.spec.list_rows import names_of
from ratespec.spec.model import BY_NAME, SECTIONS, Header, basis_points
from ratespec.spec.patch import apply_edits, set_place
from ratespec.syntax.fields import scalar
from ratespec.syntax.tree import Tree, key_of, parse_tree, place_of, read_source, read_tree, text

MAX_EXTENDS = 30
MAX_FILES = 200
MAX_LENGTH = 2_000_000  # of all the files together
SUFFIXES = (".yaml", ".yml")
_NOT_INHERITED = set(Header.model_fields) - {"benchmark"}
LOGIC_KEYS = (*SECTIONS, "include", "extends", "corrects", "changes")
_SPEC_KEY = re.compile(
    rf"""(?:^|[{{,]\s*)["']?(?:{"|".join(LOGIC_KEYS)})["']?\s*:""",
    re.MULTILINE,
)
DATE_KEYS = ("effective_from", "effective_to")  # what a correction takes over
_WHOLE_ENTRIES = ("tables", "routines")  # a second definition is never merged into the first


class Resolver:
    """Merges a spec's files into one tree.

    Mistakes that leave the rest readable go to `problems`; others are raised.
    """

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = folders
        self.files: list[Path] = []
        self.length = 0
        self.problems: list[Problem] = []
        self.new_parameters: list[str] = []  # those that the top file adds to what it inherits
        self.slips: list[Problem] = []
        self.parent: Path | None = None
        self.inherited_files: set[Path] = set()
        self.included_files: set[Path] = set()
        self.has_failed_change = False
        self.first_says = ""  # of the earliest version of the top file's benchmark

    def resolve(self, path: Path, children: tuple[Path, ...] = (), named_at: object = None) -> Tree:
        own = self._read(path, named_at)
        tree: Tree = {}
        corrected = corrected_label(own, path)
        if (parent := own.pop("extends", corrected)) is not None:
            found = self._find(parent, path)
            if found in (*children, path.resolve()):
                raise SpecError("this spec extends itself", place_of(parent), "Break the cycle.")
            if len(children) >= MAX_EXTENDS:
                cause = f"'extends' goes over {MAX_EXTENDS} deep"
                raise SpecError(cause, place_of(parent), "Write a later version out in full.")
            inherited = self.resolve(found, (*children, path.resolve()), parent)
            self.parent = found
            if inherited.get("status", "draft") != "draft":
                self.inherited_files.update(self.files[self.files.index(found) :])
            tree = {key: value for key, value in inherited.items() if key not in _NOT_INHERITED}
        if parent is None or own.get("benchmark", tree.get("benchmark")) != tree.get("benchmark"):
            self.first_says = str(own.get("says") or "")
        if corrected:
            own |= self._dates_taken_over(own, path)
        self._patch(tree, own.pop("patches", None), path)
        self._include(tree, own.pop("include", None), path)
        if isinstance(parameters := own.get("parameters"), dict):
            known = tree.get("parameters")
            self.new_parameters = [
                n for n in parameters if isinstance(known, dict) and n not in known
            ]
        elif not children:
            self.new_parameters = []
        self._revise(tree, own)
        return {
            key_of(own, key) if key in own else key: tree[key]
            for key in [*own, *tree]
            if key in tree
        }

    def lay_over(self, tree: Tree, rules: Tree, kind: str) -> None:
        """Revise a resolved tree with the sections and changes of a file of this `kind`."""
        write_parameters_out(rules)
        self._drop_other_keys(rules, kind, "changes")
        self._revise(tree, rules)

    def _revise(self, tree: Tree, revision: Tree) -> None:
        """Lay a revision's sections over the tree, and then make its changes."""
        changes = revision.pop("changes", None)
        self._merge(tree, revision, may_override=True)
        if changes is not None:
            failures = apply_edits(tree, changes)
            self.problems += failures
            self.has_failed_change |= bool(failures)
            write_parameters_out(tree)

    def _patch(self, tree: Tree, names: object, path: Path) -> None:
        for name in _listed(names):
            found = self._find(name, path)
            if found in self.files:
                remedy = "Remove it here: a parent or an earlier entry has it."
                self.problems.append(Problem(f"'{name}' is applied twice", place_of(name), remedy))
                continue
            patch = self._read(found, name)
            self._include(tree, patch.pop("include", None), found)
            self._drop_other_keys(patch, "a patch", "changes")
            self._revise(tree, patch)

    def _dates_taken_over(self, own: Tree, path: Path) -> Tree:
        """The dates of the version that a correction, or a chain of them, corrects."""
        tree, seen = own, [path.resolve()]
        while label := corrected_label(tree, seen[-1]):
            if (found := self._find(label, seen[-1])) in seen:
                raise SpecError("this version corrects itself", place_of(label), "Break the cycle.")
            seen.append(found)
            tree = read_tree(found, [])
        for key in DATE_KEYS:
            if key in own and own[key] != tree.get(key):
                cause = f"a correction takes over the dates of {own['corrects']}"
                remedy = f"Remove '{key}'. For a change from a new date, write 'extends' instead."
                self.problems.append(Problem(cause, place_of(key_of(own, key)), remedy))
        return {key: tree[key] for key in DATE_KEYS if key in tree}

    def _drop_other_keys(self, tree: Tree, kind: str, *allowed: str) -> None:
        for key in [key for key in tree if key not in (*SECTIONS, *allowed)]:
            remedy = suggest(key, [*SECTIONS, *allowed, "include"])
            if key == "changes":
                remedy = "Name this file under 'patches', not 'include'."
            place = replace(at, text="") if (at := place_of(key)) else None
            self.problems.append(Problem(f"{kind} cannot hold '{key}'", place, remedy))
            del tree[key]

    def _read(self, path: Path, named_at: object) -> Tree:
        self.files.append(path.resolve())
        if len(self.files) > MAX_FILES:
            raise SpecError(f"the spec is made of over {MAX_FILES} files", shown_path(path))
        source = read_source(path)
        self.length += len(source)
        if self.length > MAX_LENGTH:
            raise SpecError(
                f"the spec's files hold over {MAX_LENGTH:,} characters", shown_path(path)
            )
        # Mistakes are shown with their lines, so a file that is no spec is never read as one.
        if named_at is not None and not _SPEC_KEY.search(source):
            remedy = f"An included file holds some of: {', '.join(SECTIONS)}."
            raise SpecError(
                f"'{named_at}' is not a spec or a piece of one", place_of(named_at), remedy
            )
        tree = parse_tree(source, shown_path(path), self.problems)
        write_parameters_out(tree)
        return tree

    def _include(self, tree: Tree, names: object, path: Path) -> None:
        for name in _listed(names):
            found = self._find(name, path)
            if found not in self.files:
                part = self._read(found, name)
                self.included_files.add(found)
                self._include(tree, part.pop("include", None), found)
                self._drop_other_keys(part, "an included file")
                self._merge(tree, part, may_override=False)

    def _find(self, name: object, path: Path) -> Path:
        """Find a file beside this one or in a methodologies folder. `a@b` is `a/b.yaml`."""
        if not isinstance(name, str):
            raise SpecError("a file's name is expected here", place_of(name) or shown_path(path))
        stem = name.replace("@", "/")
        names = [name] if name.endswith(SUFFIXES) else [stem + suffix for suffix in SUFFIXES]
        here = path.resolve().parent
        for relative, folder in product(names, (here, here.parent, *self.folders)):
            if _is_file(folder / relative):
                return (folder / relative).resolve()
        nearby = [
            file.relative_to(folder).as_posix()
            for folder in self.folders
            for pattern in ("*/*.yaml", "*/*/*.yaml")
            for file in sorted(folder.glob(pattern))
        ]
        missing = Problem(f"cannot find '{name}'", place_of(name), suggest(names[0], nearby))
        raise SpecError.of([*self.problems, missing])

    def _merge(self, tree: Tree, more: Tree, *, may_override: bool) -> None:
        for key, entries in more.items():
            held = tree.get(key)
            if key not in BY_NAME or not isinstance(entries, dict) or not isinstance(held, dict):
                tree[key] = entries
                continue
            for name, entry in entries.items():
                if name not in held:
                    held[name] = entry
                elif (
                    may_override
                    and key == "parameters"
                    and (problem := _change_of_kind(name, held[name], entry))
                ):
                    self.problems.append(problem)  # the old value stays, so no rule fails too
                elif may_override and key not in _WHOLE_ENTRIES:
                    if key == "lists" and (slip := _fragment(name, held[name], entry)):
                        self.slips.append(slip)
                    if key == "parameters":
                        _keep_unit(held[name])
                    held[name] = _overlaid(held[name], entry)
                    set_place(held, name, name)
                else:
                    cause = f"'{name}' is already defined, at {place_of(key_of(held, name))}"
                    remedy = "Edit it under 'changes', or choose another name."
                    self.problems.append(Problem(cause, place_of(name), remedy))


def corrected_label(tree: Tree, path: Path) -> str | None:
    """What a file's `corrects` names, as `benchmark@version`."""
    if (written := tree.get("corrects")) is None:
        return None
    benchmark = tree.get("benchmark") or path.resolve().parent.name
    place = place_of(written) or shown_path(path)
    if not isinstance(written, str) or not re.fullmatch(r"(\w+@)?[\w.-]+", written):
        raise SpecError("'corrects' names one version", place, f"Write it like {benchmark}@v1.")
    if "@" not in written:
        return text(f"{benchmark}@{written}", place_of(written))
    if "benchmark" in tree and written.partition("@")[0] != benchmark:
        cause = f"a version of {benchmark} cannot correct another benchmark"
        raise SpecError(cause, place, "Write 'extends' to build on it.")
    return written


def _listed(names: object) -> list[object]:
    if names is None:
        return []
    return names if isinstance(names, list) else [names]


def write_parameters_out(tree: Tree) -> None:
    """Rewrite each `name: 5` as `name: {value: 5}`."""
    if isinstance(parameters := tree.get("parameters"), dict):
        for name, given in parameters.items():
            if not isinstance(given, dict):
                parameters[name] = {text("value", place_of(name)): given}


def _overlaid(under: object, over: object) -> object:
    if not isinstance(under, dict) or not isinstance(over, dict):
        return over
    keys = [key_of(over, key) if key in over else key for key in under | over]
    return {
        key: _overlaid(under.get(key), over[key]) if key in over else under[key] for key in keys
    }


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _keep_unit(parameter: object) -> None:
    """Write out the unit of a value like 10bp, so that it outlasts a revision of the value."""
    if isinstance(parameter, dict) and basis_points(parameter.get("value")) is not None:
        parameter.setdefault("unit", text("bp"))


def _fragment(name: str, inherited: object, given: object) -> Problem | None:
    """The slip, if a list is given again with fewer rows, as though the others would stay."""
    old, new = (side.get("rows") if isinstance(side, dict) else None for side in (inherited, given))
    if not isinstance(old, list) or not isinstance(new, list) or not 0 < len(new) < len(old):
        return None
    row = new[0] if isinstance(new[0], dict) and new[0] else {"": "ROW"}
    return Problem(
        f"this replaces all {len(old)} rows of the list '{name}', leaving it just {len(new)}",
        place_of(name),
        f"To change one row, put this under 'changes' instead: - {{replace: lists.{name}."
        f"{names_of(row)[0]}, with: {{...}}}}. Rows can be added and removed there too. "
        f"If the shorter list is meant, write: - {{replace: lists.{name}.rows, with: [...]}}",
    )


def _change_of_kind(name: str, inherited: object, given: object) -> Problem | None:
    """The mistake, if a parameter is given again as another kind of value.

    The inherited rules rely on its kind. Each argument is the parameter's entry as it was written.
    """
    if not isinstance(inherited, dict) or not isinstance(given, dict):
        return None
    old, new = inherited.get("value"), given.get("value")
    if basis_points(new) is not None and _kind(old) == "number":
        if "unit" in inherited | given or unit_by_name(name) or basis_points(old) is not None:
            return None
        remedy = f"Write a plain number, in the unit of the value that it replaces, {old}."
        return Problem(
            f"'{name}' has no unit, so {new} could mean two things", place_of(new), remedy
        )
    kind, new_kind = _kind(old), _kind(new)
    became_list = isinstance(new, list) and not isinstance(old, list)
    if "any" in (kind, new_kind) or (kind == new_kind and not became_list):
        return None
    found = "a list" if became_list else described(new_kind)
    example = f"[{', '.join(old)}]" if isinstance(old, list) else old
    quotes = ', or in "quotes"' if kind == "text" and not became_list else ""
    unit = inherited.get("unit") or (unit_by_name(name) and "bp")
    example = f"{example}, in {'basis points' if unit == 'bp' else unit}" if unit else example
    return Problem(
        f"'{name}' must be {described(kind)}, like the value that it replaces, not {found}",
        place_of(new),
        f"Write it like {example}{quotes}. To change its kind on purpose, put this under "
        f"'changes' instead: - {{replace: parameters.{name}, with: {{value: ...}}}}",
    )


def _kind(written: object) -> str:
    """The kind of a written value; `any` if it is no value at all, which the model reports."""
    if basis_points(written) is not None:
        return "number"
    items = written if isinstance(written, list) else [written]
    try:
        return type_of([scalar(item) for item in items]).kind
    except ValueError:
        return "any"

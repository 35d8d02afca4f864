"""From a resolved tree to a checked `Spec`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ratespec.errors import Location, Problem, SpecError, nearest
from ratespec.spec.canonical import content_hash, logic_of, wording_of
from ratespec.spec.model import SECTIONS, Spec
from ratespec.spec.resolve import LOGIC_KEYS, Resolver
from ratespec.syntax.fields import problems_in
from ratespec.syntax.tree import Tree, copy_tree, dump_tree, parse_tree, text

Address = tuple[str, ...]
INCOMPLETE: Address = ("changes",)  # in `broken`: some entries were lost, but which is not known


@dataclass(frozen=True, eq=False)
class LoadedSpec:
    """A spec with the tree it was read from.

    With `problems`, `spec` holds what could be read and `broken` what could not, so that the
    compiler can go on to find the other mistakes. Such a spec never compiles.
    """

    spec: Spec
    tree: Tree
    files: tuple[Path, ...] = ()  # its own first
    settings: Mapping[str, str] = field(default_factory=dict)  # any makes it a what-if
    problems: tuple[Problem, ...] = ()
    broken: frozenset[Address] = frozenset()
    new_parameters: tuple[str, ...] = ()
    first_says: str = ""  # how the benchmark's first version describes it
    slips: tuple[Problem, ...] = ()  # those that only its files show
    parent: Path | None = None
    inherited_files: frozenset[Path] = frozenset()  # those of its parents that are not drafts
    included_files: frozenset[Path] = frozenset()

    def is_inherited(self, place: object) -> bool:
        """Whether a place is in a file that an approved parent was approved with."""
        return isinstance(place, Location) and Path(place.file).resolve() in self.inherited_files

    @cached_property
    def logic(self) -> dict[str, Any]:
        return logic_of(self.spec)

    @cached_property
    def logic_hash(self) -> str:
        return content_hash(self.logic)

    @cached_property
    def wording_hash(self) -> str:
        return content_hash(wording_of(self.spec))

    @property
    def version(self) -> str:
        """What the `version` column says."""
        return f"{self.spec.version}+what-if" if self.settings else self.spec.version

    def to_yaml(self) -> str:
        """The resolved spec as one file, which `load_text` reads back."""
        return dump_tree(self.tree)

    def checked(self) -> LoadedSpec:
        """This spec, or else raise its mistakes."""
        if self.problems:
            raise SpecError.of(self.problems)
        return self


def load_file(path: Path, folders: Sequence[Path]) -> LoadedSpec:
    """Read a spec with its parents and included files. Its mistakes are kept, not raised."""
    resolver = Resolver(folders)
    tree = resolver.resolve(path)
    spec, problems, broken = _validate_sound_entries(tree, resolver.problems)
    return LoadedSpec(
        spec,
        tree,
        tuple(resolver.files),
        problems=problems,
        broken=broken | ({INCOMPLETE} if resolver.has_failed_change else set()),
        new_parameters=tuple(resolver.new_parameters),
        first_says=resolver.first_says,
        slips=tuple(resolver.slips),
        parent=resolver.parent,
        inherited_files=frozenset(resolver.inherited_files),
        included_files=frozenset(resolver.included_files),
    )


def load_tree(tree: Tree) -> LoadedSpec:
    """Load a tree that needs no other file."""
    spec, problems, broken = _validate_sound_entries(tree, [])
    return LoadedSpec(spec, tree, problems=problems, broken=broken)


def load_text(source: str, name: str) -> LoadedSpec:
    return load_tree(parse_tree(source, name))


def _validate_sound_entries(
    tree: Tree, earlier: list[Problem]
) -> tuple[Spec, tuple[Problem, ...], frozenset[Address]]:
    """Build a spec from a tree's sound entries. Also give its mistakes, and what was set aside."""
    try:
        return Spec.model_validate(tree), tuple(earlier), frozenset()
    except ValidationError as error:
        found = problems_in(error, tree)
    problems = (*earlier, *dict.fromkeys(problem for _, problem in found))
    rest = copy_tree(tree)
    broken = {_entry_at_fault(path) for path, _ in found}
    if any(address == (section,) for address in broken for section in SECTIONS):
        raise SpecError.of(problems)  # without a whole section, most of the rest looks wrong
    for address in sorted(broken, key=len, reverse=True):
        _set_aside(rest, address)
    if any(len(address) == 1 and nearest(address[0], LOGIC_KEYS) for address in broken):
        broken.add(INCOMPLETE)
    try:
        return Spec.model_validate(rest), problems, frozenset(broken)
    except ValidationError:
        raise SpecError.of(problems) from None


def _entry_at_fault(path: tuple[str | int, ...]) -> Address:
    """The smallest thing that can be set aside: a step, a section's entry or a top-level key."""
    if path[2:3] == ("steps",) and len(path) > 3:
        return tuple(map(str, path[:4]))
    return tuple(map(str, path[: 2 if path and path[0] in SECTIONS else 1]))


def _set_aside(tree: Any, address: Address) -> None:
    for part in address[:-1]:
        tree = tree[part]
    if len(address) == 4 and address[-1].isidentifier() and address[-1].islower():
        tree[address[-1]] = {"keep": text("true")}  # holds the step's place in the order
    elif address:
        tree.pop(address[-1], None)

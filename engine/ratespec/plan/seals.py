"""Seals: what each approved version's logic was, kept in its methodologies folder.

The logic hash covers the resolved spec. The reading hash covers the header aliases and layouts that
are written in the lock file's own folder, so that a release can improve the shipped ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ratespec.errors import Location, Problem, RatespecError
from ratespec.files import shell_path, shown_path
from ratespec.plan.dependencies import Dependencies, aliases_of, file_tables, layouts_behind
from ratespec.plan.schedule import Planner
from ratespec.shipped import FIRST_LAYOUTS
from ratespec.spec.canonical import content_hash
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.lock import LOCK_FILE, Seal
from ratespec.syntax.tree import key_of, locate, place_of

if TYPE_CHECKING:
    from ratespec.spec.revisions import SpecAtRevision


def seals(library: Library) -> Iterator[tuple[str, Seal, str]]:
    """Every seal of every folder, with its label and its lock file.

    All of them bind, so a copy that shadows a version is held to that version's seal.
    """
    for folder in library.folders:
        for label, seal in library.lock(folder).sealed.items():
            yield label, seal, shown_path(folder / LOCK_FILE)


def broken_seals(loaded: LoadedSpec, library: Library) -> list[Problem]:
    """The ways in which a version differs from its seals."""
    spec = loaded.spec
    if spec.status == "draft" and not _is_filed(loaded, library):
        return []  # a scratch copy, which nothing runs unless it is named by its path
    new = f"make the change in a new version: ratespec new {spec.benchmark}"
    problems = []

    def place(key: str) -> Location | None:
        return locate(loaded.tree, [key if key in loaded.tree else "version"])

    for _, seal, lock in (found for found in seals(library) if found[0] == spec.label):
        sealed = f"{spec.label} is sealed in {lock}, but"
        if seal.logic_hash != loaded.logic_hash and not loaded.problems:
            cause = (
                f"{sealed} its logic has been edited, here or in a file that it extends or "
                f"includes (hash {seal.logic_hash[:12]}, now {loaded.logic_hash[:12]})"
            )
            remedy = f"Undo the edit (in git, 'ratespec history {spec.benchmark}' finds it), and "
            problems.append(Problem(cause, place("version"), remedy + new))
        if spec.status == "draft":
            remedy = f"Put its status back, and {new}"
            problems.append(Problem(f"{sealed} is now a draft", place("status"), remedy))
        if seal.effective_from not in (None, spec.effective_from):
            cause = (
                f"{sealed} its first day in force has moved from {seal.effective_from} "
                f"to {spec.effective_from or 'none'}"
            )
            problems.append(Problem(cause, place("effective_from"), f"Put it back, and {new}"))
    for folder in library.own_folders if not loaded.problems else []:
        problems += _edited_reading(loaded, library, folder)
    return problems


def seal_warnings(*specs: SpecAtRevision) -> list[str]:
    """A warning for each broken seal. A spec from git has none, since its lock file is not read."""
    warnings = []
    for spec in (spec for spec in specs if not spec.commit):
        try:
            warnings += [problem.cause for problem in broken_seals(spec.loaded, spec.library)]
        except RatespecError as error:
            warnings.append(f"the seal of {spec.name} cannot be checked: {error.cause}")
    return list(dict.fromkeys(warnings))


def upstream_problems(loaded: LoadedSpec, planner: Planner) -> list[Problem]:
    """The broken seals of the versions that a spec's values depend on."""
    problems = []
    for upstream in upstream_versions(loaded, planner):
        found = broken_seals(upstream, planner.library)
        found += lost_versions(planner.library, upstream.spec.benchmark)
        depends = f"{loaded.spec.benchmark} depends on {upstream.spec.benchmark}"
        problems += [replace(problem, cause=f"{depends}, and {problem.cause}") for problem in found]
    return list(dict.fromkeys(problems))


def upstream_versions(loaded: LoadedSpec, planner: Planner) -> list[LoadedSpec]:
    """The versions of other benchmarks that a spec reads; none if it does not compile."""
    try:
        found = list(Dependencies.of(planner, planner.plan(loaded)).all_upstream())
    except RatespecError:
        return []
    return list(dict.fromkeys(version.plan.loaded for version in found))


def reading_in(folder: Path, loaded: LoadedSpec, library: Library) -> dict[str, Any]:
    """The header aliases and layouts of a version that are written in one folder."""
    from ratespec.spec.layouts import load_layouts

    aliases = {
        f"{table}.{column}": headers
        for table in loaded.spec.inputs
        for column, headers in aliases_in(folder, loaded, library, table).items()
    }
    layouts = layouts_behind(load_layouts([folder / "layouts"], None), file_tables(loaded.spec))
    return {key: found for key, found in (("aliases", aliases), ("layouts", layouts)) if found}


def aliases_in(folder: Path, loaded: LoadedSpec, library: Library, table: str) -> dict[str, Any]:
    """An input's aliases, for the columns whose last word on them is in this folder."""
    aliases, found = aliases_of(loaded.spec, table), {}
    for column, written in loaded.tree["inputs"][table]["columns"].items():
        place = place_of(key_of(written, "aliases" if "aliases" in written else "type"))
        home = library.folder_of(Path(place.file)) if place else None
        if (home or library.folder_of(loaded.files[0])) == folder:
            found[str(column)] = aliases.get(column, [])
    return found


def _edited_reading(loaded: LoadedSpec, library: Library, folder: Path) -> list[Problem]:
    label, lock = loaded.spec.label, shown_path(folder / LOCK_FILE)
    where, renew = (
        locate(loaded.tree, ["version"]),
        f"ratespec seal {shell_path(shown_path(folder))}",
    )
    if (sealed := (library.lock(folder).reading_hashes or {}).get(label)) is None:
        if not (edits := _departures_from_shipped(loaded, library, folder)):
            return []
        cause = f"{label} is a copy of a sealed version, but {' and '.join(edits)} differ from it"
        return [Problem(cause, where, f"Undo the edit, or approve it with: {renew}")]
    if sealed == (now := content_hash(reading_in(folder, loaded, library))):
        return []
    cause = (
        f"{label} is sealed in {lock}, but a header alias or a layout that it reads has been "
        f"edited (hash {sealed[:12]}, now {now[:12]})"
    )
    remedy = (
        f"Undo the edit (in git, 'ratespec history {loaded.spec.benchmark}' finds it), "
        f"or approve it with: {renew} --renew-reading"
    )
    return [Problem(cause, where, remedy)]


def _departures_from_shipped(loaded: LoadedSpec, library: Library, folder: Path) -> list[str]:
    """For a copy of a shipped version: its aliases and layouts that no release has shipped."""
    from ratespec.spec.layouts import load_layouts

    spec, shipped = loaded.spec, library.shipped
    if not shipped or library.folder_of(loaded.files[0]) != folder:
        return []
    if spec.label not in library.lock(shipped).sealed:
        return []
    original = Library.of([shipped], shipped).load(spec.label).spec
    edits = [
        f"the aliases of {table}.{column}"
        for table in sorted(spec.inputs.keys() & original.inputs.keys())
        for column, headers in aliases_of(spec, table).items()
        if not set(headers) <= set(aliases_of(original, table).get(column, []))
    ]
    tables = file_tables(spec)
    released = [load_layouts([], each) for each in (shipped / "layouts", FIRST_LAYOUTS)]
    for copy in load_layouts([folder / "layouts"], None):
        forms = [
            layouts_behind([f], tables) for files in released for f in files if f.name == copy.name
        ]
        if forms and layouts_behind([copy], tables) not in forms:
            edits.append(f"the rules of the layout {copy.name}")
    return edits


def reading_notes(loaded: LoadedSpec, library: Library) -> list[str]:
    """What to know about a version's aliases and layouts, where no seal is broken."""
    notes = [
        f"the header aliases and layouts in {shown_path(folder)} are not sealed, so an edit to "
        f"them would go unnoticed. Seal them with: ratespec seal {shell_path(shown_path(folder))}"
        for folder in unsealed_reading(loaded, library)
    ]
    if _changed_by_release(loaded, library):
        notes.append(f"a shipped alias or layout of {loaded.spec.label} has changed since its seal")
    return notes


def _changed_by_release(loaded: LoadedSpec, library: Library) -> bool:
    """Whether the shipped aliases and layouts differ from those in the shipped lock file."""
    if not (shipped := library.shipped) or library.folder_of(loaded.files[0]) != shipped:
        return False
    sealed = (library.lock(shipped).reading_hashes or {}).get(loaded.spec.label)
    return sealed not in (None, content_hash(reading_in(shipped, loaded, library)))


def unsealed_reading(loaded: LoadedSpec, library: Library) -> list[Path]:
    """The user's folders whose aliases or layouts reach an approved version, with no seal."""
    return [
        folder
        for folder in library.own_folders
        if loaded.spec.status != "draft"
        and loaded.spec.label not in (library.lock(folder).reading_hashes or {})
        and reading_in(folder, loaded, library)
    ]


def lost_versions(library: Library, benchmark: str | None = None) -> list[Problem]:
    """Sealed versions that are gone, of one benchmark or of all."""
    problems = []
    for label, _, lock in seals(library):
        name, _, version = label.partition("@")
        if benchmark in (None, name) and all(f.stem != version for f in library.files(name)):
            remedy = (
                "Restore it: past values depend on it. To end it, mark it 'status: retired' "
                f"and start the next version: ratespec new {name}"
            )
            cause = f"{label} is sealed, but {name}/{version}.yaml is gone"
            problems.append(Problem(cause, lock, remedy))
    return problems


def is_sealed(loaded: LoadedSpec, library: Library) -> bool:
    """Whether a version is approved, and a lock file holds its logic."""
    return loaded.spec.status != "draft" and any(
        label == loaded.spec.label and seal.logic_hash == loaded.logic_hash
        for label, seal, _ in seals(library)
    )


def is_unsealed(loaded: LoadedSpec, library: Library) -> bool:
    """Whether an approved version could still be edited in place without breaking a seal."""
    spec = loaded.spec
    # A lock file from before reading hashes, or none, leaves aliases and layouts to a note.
    if any(library.lock(f).reading_hashes is not None for f in unsealed_reading(loaded, library)):
        return True
    return spec.status != "draft" and not any(
        label == spec.label and seal.effective_from == spec.effective_from
        for label, seal, _ in seals(library)
    )


def _is_filed(loaded: LoadedSpec, library: Library) -> bool:
    """Whether a spec is the file that its name stands for."""
    return any(path.resolve() in loaded.files[:1] for path in library.files(loaded.spec.benchmark))

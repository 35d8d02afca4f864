"""A spec as it is now, or as it stood at a git revision with the files that it then read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ratespec.errors import Argument, Location, Problem, RatespecError, UsageError
from ratespec.files import shown_path
from ratespec.spec.git import Listing, Repository, repository_of
from ratespec.spec.library import Library, is_path
from ratespec.spec.load import LoadedSpec

_FORMS = (
    re.compile(r"(?![A-Za-z]:\\)(?P<revision>(?:[^:{]|\{[^}]*\})+):(?P<spec>.+)"),
    re.compile(r"(?P<spec>.+?\.ya?ml|\w+@[\w.-]+)@(?P<revision>.+)"),
)


@dataclass(frozen=True)
class SpecAtRevision:
    """A spec with the library that holds its calendar and upstream benchmarks."""

    name: str
    loaded: LoadedSpec
    library: Library
    commit: str = ""
    notes: tuple[str, ...] = ()
    unpinned: bool = False  # a benchmark was named, and `loaded` is its latest version


def split_revision(reference: str) -> tuple[str, str]:
    """The revision, if there is one, and the spec."""
    if not Path(reference).is_file():
        for form in _FORMS:
            if found := form.fullmatch(reference):
                return found["revision"], found["spec"]
    return "", reference


def open_spec(reference: str, library: Library) -> SpecAtRevision:
    """Load `SPEC` or `REVISION:SPEC`. A bare benchmark is its latest version to take effect."""
    revision, spec = split_revision(reference)
    unpinned = not is_path(spec) and "@" not in spec
    if not revision:
        nearby = library.around(spec)
        loaded = nearby.load(spec)
        return SpecAtRevision(
            spec if is_path(spec) else loaded.spec.label, loaded, nearby, "", (), unpinned
        )
    repository = _repository_for(spec, library, reference)
    commit = repository.commit_named(revision)
    if commit is None:
        cause = f"the repository {repository.root} has no revision '{revision}'"
        raise UsageError(cause, reference, "Name a commit, a tag or a branch, as in HEAD~1:SPEC.")
    listing = repository.listing(commit)
    root = repository.unpack(listing)
    with naming_revision(root, revision):
        past = library_at(root, repository, library)
        target = (
            str(root / _tracked(spec, repository, listing, revision)) if is_path(spec) else spec
        )
        past = past.around(target)
        loaded = past.load(target).checked()
    outside = [shown_path(file) for file in loaded.files if not file.is_relative_to(root)]
    outside += [
        shown_path(repository.root / file.relative_to(root))
        for file in loaded.files
        if any(blob.is_link and file.is_relative_to(root / n) for n, blob in listing.items())
    ]
    note = f"{reference} also reads files outside its repository, as they are today: "
    name = f"{spec if is_path(spec) else loaded.spec.label} at {revision}"
    notes = (note + ", ".join(outside),) if outside else ()
    return SpecAtRevision(name, loaded, past, commit, notes, unpinned)


def open_pair(old: str, new: str, library: Library) -> tuple[SpecAtRevision, SpecAtRevision]:
    """Load two specs to compare. A note says if a name and a path turn out to be one file."""
    before, after = open_spec(old, library), open_spec(new, library)
    files = {side.loaded.files[0].resolve() for side in (before, after)}
    if len(files) == 1 and is_path(old) != is_path(new) and not (before.commit or after.commit):
        note = (
            f"{old} and {new} are the same file. To set a copy beside the shipped version, "
            "leave the copy's folder out of those that are searched"
        )
        after = replace(after, notes=(*after.notes, note))
    return before, after


def library_at(root: Path, repository: Repository, library: Library) -> Library:
    """The repository's folders as unpacked in `root`; any others as they are today."""

    def then(folder: Path) -> Path:
        return root / folder.relative_to(repository.root) if repository.tracks(folder) else folder

    folders = [folder for folder in map(then, library.folders) if folder.is_dir()]
    return Library.of(folders, library.shipped and then(library.shipped))


@contextmanager
def naming_revision(root: Path, revision: str) -> Iterator[None]:
    """Make mistakes name `REVISION:path`, not the scratch folder."""

    def shown(text: str) -> str:
        return text.replace(str(Path(shown_path(root), "_"))[:-1], f"{revision}:")

    def moved(problem: Problem) -> Problem:
        where = problem.where or f"at {revision}"
        if isinstance(where, Location):
            where = replace(where, file=shown(where.file))
        elif isinstance(where, str):
            where = shown(where)
        return Problem(shown(problem.cause), where, problem.remedy)

    try:
        yield
    except RatespecError as error:
        raise type(error).of(map(moved, error.problems)) from None


def _repository_for(spec: str, library: Library, reference: str) -> Repository:
    if is_path(spec):
        repository = repository_of(Path(spec).parent)
        if repository is None:
            remedy = "Run this inside the repository, or give the file's whole path."
            raise UsageError("this is not in a git repository", reference, remedy)
        return repository
    benchmark, _, version = spec.partition("@")
    names = [f"{version}.yaml", f"{version}.yml"] if version else [""]
    own = library.own_folders
    # A folder of the user's counts even if it holds only a calendar or a layout.
    places = [
        *(folder / benchmark / name for folder in own for name in names),
        *own,
        *(folder / benchmark / name for folder in library.folders[len(own) :] for name in names),
    ]
    for place in places:
        if (repository := repository_of(place)) and repository.tracks(place):
            return repository
    library.path_of(spec)
    remedy = (
        f"Commit it, or name the folder that is under git with {Argument('methodologies', 'DIR')}."
    )
    raise UsageError(f"{spec} is in no git repository", reference, remedy)


def _tracked(spec: str, repository: Repository, listing: Listing, revision: str) -> str:
    """A file's path in a commit. It is looked for from the root, then from the working folder."""
    starts = [Path.cwd()] if spec.startswith(("./", "../")) else [repository.root, Path.cwd()]
    for path in ((start / spec).resolve() for start in starts):
        if path.is_relative_to(repository.root):
            name = path.relative_to(repository.root).as_posix()
            if name in listing:
                return name
    raise UsageError(f"there is no file '{spec}'", f"at {revision}", "Check the path and revision.")

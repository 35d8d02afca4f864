"""The methodologies folders: which benchmarks, versions and calendars exist."""

from __future__ import annotations

import datetime as dt
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from ratespec.errors import Argument, Location, Problem, RatespecError, SpecError, suggest
from ratespec.files import shown_path
from ratespec.finance.calendar import Calendar
from ratespec.shipped import SHIPPED
from ratespec.spec.calendars import read_calendar
from ratespec.spec.input_table import InputTable
from ratespec.spec.load import LoadedSpec, load_file
from ratespec.spec.lock import LockFile, read_lock
from ratespec.spec.model import ONLY_BY_NAME, Header
from ratespec.spec.resolve import DATE_KEYS, SUFFIXES
from ratespec.syntax.fields import validated
from ratespec.syntax.tree import Tree, locate, parse_tree, place_of, read_source, read_tree

FOLDERS_VARIABLE = "RATESPEC_METHODOLOGIES"
USUAL_FOLDER = Path("methodologies")
_NOT_BENCHMARKS = ("calendars", "inputs", "layouts", "parts")
_ADDED_LATER = "added_later.txt"
_NOT_VERSIONS = (".examples", ".lock")  # files that sit beside the versions

_COMMENT = re.compile(r"(^|\s)#.*", re.MULTILINE)
_STATUS = re.compile(r"""\bstatus["']?\s*:(.*)""")


@dataclass(frozen=True)
class Version:
    """A version as its own file's first lines describe it."""

    header: Header
    path: Path
    starts_at: Location | None

    @property
    def takes_effect(self) -> bool:
        return not self.header.runs_only_by_name and self.header.effective_from is not None


class Library:
    """The folders of methodologies: the user's first, the shipped one last.

    Of two that hold one version, the first counts.
    """

    def __init__(self, folders: Sequence[Path] = ()) -> None:
        named = named_folders(folders)
        for folder in named:
            if not folder.is_dir():
                raise SpecError("is not a folder of methodologies", str(folder), "Check the path.")
        self._search([*named, SHIPPED], SHIPPED)
        self.usual_folder: Path | None = USUAL_FOLDER

    @classmethod
    def of(cls, folders: Sequence[Path], shipped: Path | None = None) -> Library:
        """A library of just these folders, whatever the environment names."""
        library = cls.__new__(cls)
        library._search(folders, shipped)
        library.usual_folder = None
        return library

    def _search(self, folders: Sequence[Path], shipped: Path | None) -> None:
        self.folders = list(dict.fromkeys(folder.resolve() for folder in folders))
        self.shipped = shipped and shipped.resolve()
        self._loaded: dict[Path, LoadedSpec] = {}
        self._versions: dict[Path, Version] = {}
        self._calendars: dict[str, Calendar] = {}
        self.locks: dict[Path, LockFile] = {}

    def around(self, reference: str) -> Library:
        """The library for a spec's file: its own folder is searched first.

        For `BENCHMARK/x.yaml`, that is the folder above.
        """
        if not is_path(reference) or not Path(reference).is_file():
            return self
        here = Path(reference).resolve().parent
        try:
            benchmark = read_tree(Path(reference), []).get("benchmark")
        except RatespecError:
            return self  # loading it says what is wrong
        own = here.parent if here.name == benchmark else here
        library = Library.of([own, *self.folders], self.shipped)
        library.usual_folder = self.usual_folder
        return library

    @property
    def own_folders(self) -> list[Path]:
        return [folder for folder in self.folders if folder != self.shipped]

    @property
    def layout_folders(self) -> tuple[tuple[Path, ...], Path | None]:
        """The users' folders of layouts, and the shipped one."""
        own = tuple(f / "layouts" for f in self.own_folders if (f / "layouts").is_dir())
        return own, self.shipped and self.shipped / "layouts"

    def folder_of(self, file: Path) -> Path | None:
        """The innermost of the folders that holds a file."""
        holding = [folder for folder in self.folders if file.resolve().is_relative_to(folder)]
        return max(holding, key=lambda folder: len(folder.parts), default=None)

    def benchmarks(self) -> list[str]:
        names = {path.name for folder in self.folders for path in folder.iterdir() if path.is_dir()}
        return sorted(name for name in names - set(_NOT_BENCHMARKS) if self.files(name))

    def version_files(self, benchmark: str) -> list[Path]:
        """A benchmark's files, oldest first by the numbers in their names. None is read."""
        if files := self.files(benchmark):
            return files
        remedy = self._unsearched(benchmark) or suggest(benchmark, self.benchmarks())
        if any(Path(benchmark).glob("*/*.yaml")):
            remedy = f"To search that folder, give {Argument('methodologies', benchmark)}."
        raise SpecError(f"there is no benchmark '{benchmark}'", place_of(benchmark), remedy)

    def version_at(self, path: Path) -> Version:
        """The version in a file. A correction has the dates that it takes over."""
        if path not in self._versions:
            version = _version(path, path.parent.name)
            if version.header.corrects:
                spec = self.load(path).spec
                dates = {key: getattr(spec, key) for key in DATE_KEYS}
                version = replace(version, header=version.header.model_copy(update=dates))
            self._versions[path] = version
        return self._versions[path]

    def versions(self, benchmark: str) -> list[Version]:
        """A benchmark's versions, oldest first and then the inferred ones. All must be readable."""
        versions = map(self.version_at, self.version_files(benchmark))
        return sorted(versions, key=lambda version: version.header.is_inferred)

    def inferred(self, benchmark: str) -> list[Version]:
        """A benchmark's inferred versions."""
        versions = self.readable(benchmark) if self.files(benchmark) else []
        return [version for version in versions if version.header.is_inferred]

    def timeline(self, benchmark: str) -> list[Version]:
        """The versions that take effect, by first day, each replaced by its last correction."""
        dated = [
            version
            for version in self.readable(benchmark)
            if version.takes_effect and not version.header.corrects
        ]
        dated.sort(key=lambda version: version.header.effective_from or dt.date.min)
        return [[version, *self.corrections(version.header)][-1] for version in dated]

    def corrections(self, header: Header) -> list[Version]:
        """The approved correction of a version, the correction of that one, and so on.

        Of two corrections of one version, the one in the folder that is searched first counts.
        """
        if not self.files(header.benchmark):
            return []
        found = [
            version
            for version in self.readable(header.benchmark)
            if version.header.corrected_version == header.version
            and not version.header.runs_only_by_name
        ]
        if not found:
            return []
        first, *others = sorted(found, key=lambda v: self.folders.index(v.path.parents[1]))
        if others and others[0].path.parent == first.path.parent:
            names = first.header.version, others[0].header.version
            raise SpecError(
                f"{' and '.join(names)} both correct {header.label}",
                shown_path(others[0].path),
                f"Write 'corrects: {header.benchmark}@{names[0]}' in {names[1]}, "
                "or make one a draft.",
            )
        return [first, *self.corrections(first.header)]

    def correction_not_taken(self, loaded: LoadedSpec) -> tuple[Version, Version] | None:
        """The nearest corrected version that a spec is or extends, and its correction."""
        # A mistake in another version's file must not stop one that is named.
        with suppress(RatespecError):
            for file in loaded.files:
                if file not in self.files(file.parent.name):
                    continue
                version = self.version_at(file)
                if corrections := self.corrections(version.header):
                    is_taken = corrections[-1].path in loaded.files
                    return None if is_taken else (version, corrections[-1])
                if version.header.corrects:
                    break
        return None

    def readable(self, benchmark: str) -> list[Version]:
        """Every version, but for those that have a mistake and could not be in force."""
        versions = []
        for path in self.version_files(benchmark):
            try:
                versions.append(self.version_at(path))
            except RatespecError as error:
                if not _is_plainly_not_in_force(path):
                    raise SpecError.of([*error.problems, _might_be_in_force(path)]) from None
        return versions

    def pinned_file(self, reference: str) -> Path:
        """The file of `benchmark@version`, whatever it holds."""
        benchmark, _, name = reference.partition("@")
        files = {path.stem: path for path in self.version_files(benchmark)}
        if name not in files:
            remedy = f"Its versions are {', '.join(files)}. {self._unsearched(benchmark, name)}"
            raise SpecError(f"{benchmark} has no version '{name}'", remedy=remedy.strip())
        return files[name]

    def path_of(self, reference: str) -> Path:
        """The file that a path or `benchmark@version` names; a bare name gives the latest."""
        if is_path(reference):
            return Path(reference)
        if "@" in reference:
            return self.version_at(self.pinned_file(reference)).path
        versions = self.timeline(reference) or self.versions(reference)
        if candidates := [version for version in versions if not version.header.is_inferred]:
            return candidates[-1].path
        raise SpecError(
            f"every version of {reference} is inferred, and runs only when it is named",
            remedy=f"Name one: {versions[-1].header.label}.",
        )

    def _unsearched(self, benchmark: str, version: str | None = None) -> str:
        """The remedy when what is missing lies where `ratespec new` writes."""
        folder = self.usual_folder
        if folder is None or folder.resolve() in self.folders:
            return ""
        if not any(version in (None, path.stem) for path in _files_in([folder], benchmark)):
            return ""
        return (
            f"It is in ./{folder}, which is not searched unless you name it: "
            f"add {Argument('methodologies', folder)}, or set {FOLDERS_VARIABLE}."
        )

    def load(self, reference: str | Path) -> LoadedSpec:
        path = reference if isinstance(reference, Path) else self.path_of(reference)
        if path.resolve() not in self._loaded:
            self._loaded[path.resolve()] = load_file(path, self.folders)
        return self._loaded[path.resolve()]

    def yaml_files(self, subfolder: str) -> list[Path]:
        """The YAML files in each folder's subfolders that fit a pattern, in order of search."""
        files = (path for folder in self.folders for path in sorted(folder.glob(f"{subfolder}/*")))
        return [path for path in files if path.suffix in SUFFIXES]

    def declared_inputs(self) -> dict[str, InputTable]:
        """The tables that the `inputs` folders declare, some of which only studies read."""
        trees = [read_tree(path).get("inputs") for path in reversed(self.yaml_files("inputs"))]
        return {
            str(name): validated(InputTable, table)
            for tree in trees
            if isinstance(tree, dict)
            for name, table in tree.items()
        }

    def calendar(self, name: str) -> Calendar:
        if name not in self._calendars:
            found = self.yaml_files("calendars")
            path = next((path for path in found if path.stem == name), None)
            if path is None:
                remedy = suggest(name, [path.stem for path in found])
                raise SpecError(f"there is no calendar '{name}'", place_of(name), remedy)
            self._calendars[name] = read_calendar(path, found)
        return self._calendars[name]

    def lock(self, folder: Path) -> LockFile:
        if folder not in self.locks:
            lock = read_lock(folder)
            self.locks[folder] = lock.without(self._namesakes) if folder == self.shipped else lock
        return self.locks[folder]

    def files(self, benchmark: str) -> list[Path]:
        """`version_files`, but empty for an unknown benchmark."""
        return _files_in(
            self.own_folders if benchmark in self._namesakes else self.folders, benchmark
        )

    @cached_property
    def _namesakes(self) -> set[str]:
        """The user's own benchmarks that hide a namesake which a later release has shipped."""
        if not self.shipped or not self.own_folders or not (self.shipped / _ADDED_LATER).is_file():
            return set()
        names = _COMMENT.sub("", read_source(self.shipped / _ADDED_LATER)).split()
        return {
            name for name in names if any(map(_stands_alone, _files_in(self.own_folders, name)))
        }


def _files_in(folders: Sequence[Path], benchmark: str) -> list[Path]:
    if not re.fullmatch(r"\w{1,63}", benchmark) or benchmark in _NOT_BENCHMARKS:
        return []
    by_name: dict[str, Path] = {}
    for folder in folders:
        for path in sorted((folder / benchmark).glob("*.y*ml")):
            is_version = path.suffix in SUFFIXES and not path.stem.endswith(_NOT_VERSIONS)
            if is_version and path.name[0] != ".":
                by_name.setdefault(path.stem, path)
    return [by_name[name] for name in sorted(by_name, key=_natural)]


def _stands_alone(path: Path) -> bool:
    """Whether a version builds on no other version of its benchmark."""
    try:
        tree = read_tree(path, [])
    except RatespecError:
        return False
    parent = str(tree.get("extends", ""))
    return "corrects" not in tree and not re.match(rf"{path.parent.name}[@/]|[^/@]+$", parent)


def is_path(reference: str) -> bool:
    return reference.endswith(SUFFIXES) or "/" in reference or os.sep in reference


def version_of(tree: Tree, path: Path) -> Version:
    own = {key: value for key, value in tree.items() if key in Header.model_fields}
    return Version(validated(Header, own), path, locate(tree, ["effective_from"]))


def date_problems(versions: Sequence[Version]) -> list[Problem]:
    """Effective dates that contradict themselves or overlap. Leave corrections out of these."""
    problems = []
    spans = []
    for version in versions:
        start, end = version.header.effective_from, version.header.effective_to
        where = version.starts_at or shown_path(version.path)
        if start and end and end < start:
            problems.append(
                Problem(f"it ends on {end}, before it starts", where, "Correct a date.")
            )
        if version.header.status == "in_force" and not start:
            problems.append(
                Problem("it is in force, but from no date", where, "Add 'effective_from'.")
            )
        if version.header.is_inferred and (start or end):
            remedy = f"Remove the dates. To adopt it: ratespec new {version.header.label}"
            problems.append(Problem("an inferred version is never in force", where, remedy))
        if version.header.observed_from and not version.header.is_inferred:
            remedy = "Remove it. A version's first day in force is 'effective_from'."
            problems.append(Problem("'observed_from' is for an inferred version", where, remedy))
        if start and version.takes_effect:
            spans.append((start, end or start, version.header.version, where))
    for (_, end, older, _), (start, _, newer, where) in pairwise(
        sorted(spans, key=lambda s: s[:3])
    ):
        if end >= start:
            cause = f"effective dates overlap: {older} and {newer} are both in force on {start}"
            problems.append(Problem(cause, where, f"End {older} before {newer} starts."))
    return problems


def _version(path: Path, benchmark: str) -> Version:
    tree = read_tree(path, [])
    version = version_of({"benchmark": benchmark} | tree, path)
    if version.header.label != f"{benchmark}@{path.stem}":
        cause = f"the file is {benchmark}/{path.name}, but says it is {version.header.label}"
        raise SpecError(
            cause, locate(tree, ["version"]), "Make the two agree, or move a stray copy away."
        )
    return version


def _natural(name: str) -> list[str]:
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def named_folders(given: Sequence[Path]) -> list[Path]:
    """The user's own folders, in the order in which they are searched."""
    return [*given, *map(Path, filter(None, os.getenv(FOLDERS_VARIABLE, "").split(os.pathsep)))]


def own_folder(given: Sequence[Path]) -> Path:
    """The folder that `new` and `seal` write to."""
    return next(iter(named_folders(given)), USUAL_FOLDER)


def _is_plainly_not_in_force(path: Path) -> bool:
    """Whether a file that has a mistake can be passed over, as a draft or as inferred.

    In any doubt it cannot: to pass over the version in force would give wrong values.
    """
    try:
        return is_plainly_one_of(read_source(path), ONLY_BY_NAME)
    except RatespecError:
        return False


def is_plainly_one_of(source: str, statuses: Sequence[str]) -> bool:
    """Whether a spec's text, which may have mistakes, has one of these statuses."""
    try:
        return parse_tree(source, "").get("status", "draft") in statuses
    except RatespecError:
        return _lines_say_one_of(_COMMENT.sub("", source), statuses)


def _might_be_in_force(path: Path) -> Problem:
    benchmark = path.parent.name
    return Problem(
        f"this file might be the version of {benchmark} in force, so none can be chosen",
        shown_path(path),
        "Correct it, give it 'status: draft', or move it out of the folder. "
        f"A version that is named, as in {benchmark}@VERSION, runs without it.",
    )


def _lines_say_one_of(source: str, statuses: Sequence[str]) -> bool:
    """`is_plainly_one_of` for text that is not valid YAML. With no status, it reads as a draft."""
    if written := _STATUS.findall(source):
        return all(status.strip().strip("\"'") in statuses for status in written)
    return "version:" in source and not re.search("status|effective_from", source)

"""Every commit that changed what a benchmark's versions resolve to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ratespec.errors import RatespecError
from ratespec.files import shown_path
from ratespec.plan.dependencies import Dependencies
from ratespec.plan.dependency_diff import diff_dependencies
from ratespec.plan.schedule import Planner
from ratespec.spec.change import Change
from ratespec.spec.diff import diff_specs
from ratespec.spec.git import Commit, Listing, Repository, repository_of
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.revisions import library_at, naming_revision


@dataclass(frozen=True)
class Event:
    """What one commit did to one version. Edits not yet committed have no commit."""

    commit: Commit | None
    version: str
    kind: str  # added, changed, removed, unreadable or repaired
    logic_hash: str = ""
    changes: Sequence[Change] = ()
    problem: str = ""


@dataclass
class Log:
    events: list[Event] = field(default_factory=list)  # newest first
    notes: list[str] = field(default_factory=list)
    in_git: bool = False


@dataclass(frozen=True)
class _VersionState:
    """A version at one commit. With a `problem`, the rest is from when it was last readable."""

    loaded: LoadedSpec | None = None
    dependencies: Dependencies | None = None  # from when it last compiled
    problem: str = ""


_State = dict[str, _VersionState]  # by version


def read_log(benchmark: str, library: Library) -> Log:
    """Read a benchmark's commits from every repository that holds one of the folders."""
    log, seen, has_untracked = Log(), set(), False
    for place, folder in enumerate(library.folders):
        try:
            repository = repository_of(folder)
            own = folder / benchmark
            if own.is_dir() and not (repository and repository.tracks(own)):
                log.notes.append(f"{shown_path(own)} has no commits in git")
                has_untracked = True
            if repository and repository.tracks(folder) and repository.root not in seen:
                seen.add(repository.root)
                onward = Library.of(library.folders[place:], library.shipped)
                walk = _CommitWalk(benchmark, repository, onward)
                events = list(walk.events())
                log.events += reversed(events)
                if events and has_untracked:
                    log.notes.append(f"the commits that are listed are of {shown_path(folder)}")
                log.in_git = True
                if repository.is_shallow():
                    log.notes.append(f"{repository.root} is a shallow clone: commits are missing")
        except RatespecError as error:
            log.notes.append(f"the commits of {shown_path(folder)} cannot be read: {error}")
    return log


class _CommitWalk:
    def __init__(self, benchmark: str, repository: Repository, library: Library) -> None:
        self.benchmark, self.repository, self.library = benchmark, repository, library
        self.last: tuple[Listing, set[str], _State] | None = None  # with the files that it read

    def events(self) -> Iterator[Event]:
        start = self.state_at({}, "the start")
        states: dict[str, _State] = {}
        latest = start
        for commit in self.repository.commits() if self.repository.commit_named("HEAD") else []:
            parents = [states[name] for name in commit.parents if name in states] or [start]
            state = self.state_at(self.repository.listing(commit.id), commit.id[:12])
            latest = states[commit.id] = _with_last_readable(state, parents[0])
            yield from _events(commit, parents, latest)
        today = self.read(self.library, self.repository.root, "")
        yield from _events(None, [latest], _with_last_readable(today, latest))

    def state_at(self, listing: Listing, name: str) -> _State:
        if self.last:
            files, read, state = self.last
            if files.keys() == listing.keys() and all(files[n] == listing[n] for n in read):
                return state
        root = self.repository.unpack(listing)
        state = self.read(library_at(root, self.repository, self.library), root, name)
        read = {path for path in listing if listing[path].is_link or _may_read(state, root / path)}
        self.last = (listing, read, state)
        return state

    def read(self, library: Library, root: Path, name: str) -> _State:
        state, planner = {}, Planner(library)
        for path in library.files(self.benchmark):
            try:
                with naming_revision(root, name) if name else nullcontext():
                    loaded = library.load(path).checked()
                    library.calendar(loaded.spec.calendar)
                    state[path.stem] = _VersionState(loaded, _dependencies(planner, loaded))
            except RatespecError as error:
                problem = f"{error.where or path.name}: {error.cause}"
                state[path.stem] = _VersionState(problem=problem)
        return state


def _dependencies(planner: Planner, loaded: LoadedSpec) -> Dependencies | None:
    """A version's dependencies; None if it, a layout or an upstream benchmark has a mistake."""
    with suppress(RatespecError):
        found = Dependencies.of(planner, planner.plan(loaded))
        _ = planner.layouts, list(found.all_upstream())
        return found
    return None


def _may_read(state: _State, file: Path) -> bool:
    """Whether an edit to the file could change any of the versions."""
    return any(not held.dependencies or held.dependencies.may_read(file) for held in state.values())


def _with_last_readable(state: _State, earlier: _State) -> _State:
    """Fill in each unreadable version from before, so that its repair is compared with that."""
    remembered = dict(state)
    for name in state.keys() & earlier.keys():
        if state[name].problem:
            remembered[name] = replace(earlier[name], problem=state[name].problem)
        elif not state[name].dependencies:
            remembered[name] = replace(state[name], dependencies=earlier[name].dependencies)
    return remembered


def _events(commit: Commit | None, parents: list[_State], state: _State) -> Iterator[Event]:
    """What a commit did to each version. A merge counts only for what no branch had."""
    for version in reversed(parents[0] | state):
        found = [_event(commit, version, p.get(version), state.get(version)) for p in parents]
        if (first := found[0]) and all(found):
            paths = [{c.path for c in event.changes} for event in found if event]
            own = [change for change in first.changes if all(change.path in p for p in paths)]
            if own or not first.changes:
                yield replace(first, changes=own)


def _event(
    commit: Commit | None, version: str, old: _VersionState | None, new: _VersionState | None
) -> Event | None:
    if new is None:
        return Event(commit, version, "removed") if old else None
    if new.problem or not new.loaded:
        is_news = not (old and old.problem)
        return Event(commit, version, "unreadable", problem=new.problem) if is_news else None
    logic_hash = new.loaded.logic_hash
    if not (old and old.loaded):
        return Event(commit, version, "added", logic_hash, [_version_added(new.loaded)])
    if old is new:
        return None
    changes = diff_specs(old.loaded, new.loaded)
    if old.dependencies and new.dependencies:
        changes += diff_dependencies(old.dependencies, new.dependencies)
    if changes or old.problem:
        return Event(commit, version, "changed" if changes else "repaired", logic_hash, changes)
    return None


def _version_added(loaded: LoadedSpec) -> Change:
    spec = loaded.spec
    start = f", from {spec.effective_from}" if spec.effective_from else ""
    says = f": {' '.join(spec.says.split()).rstrip('.')}" if spec.says else ""
    sentence = f"The version `{spec.version}` is added as `{spec.status}`{start}{says}."
    if spec.corrects:
        corrected = spec.corrected_version
        sentence = (
            f"`{spec.version}`, a correction of `{corrected}`, is added as `{spec.status}`{says}."
        )
    return Change("version", "added", None, spec.version, True, sentence)

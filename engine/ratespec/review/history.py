"""Every commit that changed what a benchmark's versions resolve to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

from ratespec.errors import RatespecError
from ratespec.finance.calendar import Calendar
from ratespec.review.calendars import diff_calendars
from ratespec.review.git import Commit, Listing, Repository, repository_of
from ratespec.review.revisions import blaming, library_at
from ratespec.spec.change import Change
from ratespec.spec.diff import diff_specs
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.spec.tree import shown_path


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
class _Reading:
    """A version at one commit. With a `problem`, the rest is from when it was last readable."""

    loaded: LoadedSpec | None = None
    calendar: Calendar | None = None
    problem: str = ""


_State = dict[str, _Reading]  # by version


def read_log(benchmark: str, library: Library) -> Log:
    log, seen = Log(), set()
    for place, folder in enumerate(library.folders):
        try:
            repository = repository_of(folder)
            if not (repository and repository.tracks(folder / benchmark)):
                if (folder / benchmark).is_dir():
                    log.notes.append(f"{shown_path(folder / benchmark)} has no commits in git")
            elif repository.root not in seen:
                seen.add(repository.root)
                walk = _Walk(benchmark, repository, library.folders[place:])
                log.events += reversed(list(walk.events()))
                log.in_git = True
                if repository.is_shallow():
                    log.notes.append(f"{repository.root} is a shallow clone: commits are missing")
        except RatespecError as error:
            log.notes.append(f"the commits of {shown_path(folder)} cannot be read: {error}")
    return log


class _Walk:
    def __init__(self, benchmark: str, repository: Repository, folders: Sequence[Path]) -> None:
        self.benchmark, self.repository, self.folders = benchmark, repository, folders
        self.last: tuple[Listing, set[str], _State] | None = None  # with the files that it read

    def events(self) -> Iterator[Event]:
        start = self.state_at({}, "the start")
        states: dict[str, _State] = {}
        latest = start
        for commit in self.repository.commits() if self.repository.commit_named("HEAD") else []:
            parents = [states[name] for name in commit.parents if name in states] or [start]
            state = self.state_at(self.repository.listing(commit.id), commit.id[:12])
            latest = states[commit.id] = _remembering(state, parents[0])
            yield from _events(commit, parents, latest)
        today = Library()
        today.folders = list(self.folders)
        yield from _events(
            None, [latest], _remembering(self.read(today, self.repository.root, ""), latest)
        )

    def state_at(self, listing: Listing, name: str) -> _State:
        if self.last:
            files, read, state = self.last
            if files.keys() == listing.keys() and all(files[n] == listing[n] for n in read):
                return state
        root = self.repository.unpack(listing)
        state = self.read(library_at(root, self.repository, self.folders), root, name)
        used = {file for held in state.values() if held.loaded for file in held.loaded.files}
        is_sure = not any(held.problem for held in state.values())
        read = {
            path
            for path in listing
            if not is_sure or root / path in used or "calendars" in path or listing[path].is_link
        }
        self.last = (listing, read, state)
        return state

    def read(self, library: Library, root: Path, name: str) -> _State:
        state = {}
        for path in library.files(self.benchmark):
            try:
                with blaming(root, name) if name else nullcontext():
                    loaded = library.load(path).checked()
                    state[path.stem] = _Reading(loaded, library.calendar(loaded.spec.calendar))
            except RatespecError as error:
                first = error.problems[0]
                state[path.stem] = _Reading(problem=f"{first.where or path.name}: {first.cause}")
        return state


def _remembering(state: _State, earlier: _State) -> _State:
    """So that the commit which repairs a file is compared with its last readable form."""
    return {
        name: replace(earlier[name], problem=held.problem)
        if held.problem and name in earlier
        else held
        for name, held in state.items()
    }


def _events(commit: Commit | None, parents: list[_State], state: _State) -> Iterator[Event]:
    """A merge counts only for what none of its branches had."""
    for version in reversed(parents[0] | state):
        found = [_event(commit, version, p.get(version), state.get(version)) for p in parents]
        if (first := found[0]) and all(found):
            paths = [{c.path for c in event.changes} for event in found if event]
            own = [change for change in first.changes if all(change.path in p for p in paths)]
            if own or not first.changes:
                yield replace(first, changes=own)


def _event(
    commit: Commit | None, version: str, old: _Reading | None, new: _Reading | None
) -> Event | None:
    if new is None:
        return Event(commit, version, "removed") if old else None
    if new.problem or not (new.loaded and new.calendar):
        is_news = not (old and old.problem)
        return Event(commit, version, "unreadable", problem=new.problem) if is_news else None
    logic_hash = new.loaded.logic_hash
    if not (old and old.loaded and old.calendar):
        return Event(commit, version, "added", logic_hash, [_arrival(new.loaded)])
    if old is new:
        return None
    changes = diff_specs(old.loaded, new.loaded) + diff_calendars(old.calendar, new.calendar)
    if changes or old.problem:
        return Event(commit, version, "changed" if changes else "repaired", logic_hash, changes)
    return None


def _arrival(loaded: LoadedSpec) -> Change:
    spec = loaded.spec
    start = f", from {spec.effective_from}" if spec.effective_from else ""
    says = f": {' '.join(spec.says.split()).rstrip('.')}" if spec.says else ""
    sentence = f"The version `{spec.version}` is added as `{spec.status}`{start}{says}."
    return Change("version", "added", None, spec.version, True, sentence)

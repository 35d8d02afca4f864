"""The last dataset that a workspace opened, kept with its computed tables for the next call."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from ratespec.api.command import guard_work
from ratespec.errors import RatespecError
from ratespec.execution.cache import TableCache
from ratespec.execution.setup import open_cached, open_dataset
from ratespec.inputs.dataset import Dataset, DataSource
from ratespec.inputs.find import entries, forget_layouts_found
from ratespec.inputs.options import ReadOptions
from ratespec.plan.kept_plans import KEPT_PLANS, KeptPlans

# More data than this is not kept: it would hold too much memory, and take too long to hash.
MOST_BYTES = 256 * 2**20
MOST_FILES = 20_000
# Each edit to a table's declaration or calendar, and each failed read, leaves a copy in DuckDB.
MOST_COPIES = 16


class LastDataset:
    """Opens datasets, and shares the last one's work while its files and options stay the same."""

    def __init__(self) -> None:
        self._kept: _Kept | None = None

    def open(
        self, folder: Path | None, paths: Mapping[str, Path] | None, options: ReadOptions
    ) -> tuple[Dataset, TableCache]:
        """A dataset and its cache, which the current command and its result may use."""
        source = DataSource(folder, dict(paths or {}), options)
        contents, kept = _contents(source), self._kept
        if not (contents and kept and kept.contents == contents):
            forget_layouts_found()
            self._kept = None
            if not contents:
                return open_cached(folder, paths, options)
            self._kept = kept = _Kept(open_dataset(folder, paths, options), contents)
        return kept.lend(source) or open_cached(folder, paths, options)


class _Kept:
    """A dataset, its cache and the plans run on it. One thread uses them at a time."""

    def __init__(self, dataset: Dataset, contents: str) -> None:
        self.dataset, self.cache = dataset, TableCache(dataset.database)
        self.plans = KeptPlans()
        self.contents: str | None = contents  # None once it must not be lent again
        self._lock = threading.RLock()
        self._users: list[Dataset] = []  # several, if `progress` reads an earlier result

    def lend(self, source: DataSource) -> tuple[Dataset, TableCache] | None:
        """Share the work with the current command, unless another is using it."""
        if not self._lock.acquire(blocking=False):
            return None
        try:
            if self._users or not self.contents:
                return None
            dataset = self.dataset.reopened(source.options)
            guard_work(partial(self._turn, dataset, source))
            self.cache.begin_call()
            KEPT_PLANS.set(self.plans)
            return dataset, self.cache
        finally:
            self._lock.release()

    @contextmanager
    def _turn(self, dataset: Dataset, source: DataSource) -> Iterator[None]:
        with self._lock:
            before = self._work_done()
            self._users.append(dataset)
            try:
                dataset.resume()
                yield
            except KeyboardInterrupt:  # it can stop anywhere, unlike an error from `progress`
                self.contents = None
                raise
            finally:
                self._users.pop()
                if self._users:
                    self._users[-1].resume()
                # What was added may come from a file that changed after it was hashed.
                is_stale = self._work_done() != before and _contents(source) != self.contents
                if is_stale or max(dataset.shared.copies.values(), default=0) > MOST_COPIES:
                    self.contents = None

    def _work_done(self) -> tuple[int, ...]:
        shared = self.dataset.shared
        return len(shared.found), shared.copies.total(), len(shared.texts), self.cache.misses


def _contents(source: DataSource) -> str | None:
    """A hash of all that decides what is read. None if it is too much, or cannot be read."""
    options = source.options
    folders = [*options.layout_folders, *filter(None, [options.shipped_layouts])]
    given = [*filter(None, [source.folder]), *source.paths.values()]
    try:
        if (paths := _all_within(given)) is None:
            return None
        facts = (
            Path.cwd(),  # messages name files from here
            source.folder,
            source.paths,
            [(path, path.is_symlink() and path.readlink(), _hash(path)) for path in paths],
            [path.resolve() for path in given],
            # Layouts count by name, since those of a git revision are in a new folder each time.
            replace(options, layout_folders=(), shipped_layouts=None),
            len(options.layout_folders),
            [[(f.name, _hash(f)) for f in sorted(folder.glob("*.y*ml"))] for folder in folders],
        )
    except (OSError, RatespecError):
        return None  # reading the data reports this, if it matters
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _all_within(given: list[Path]) -> list[Path] | None:
    """These files and folders and all that the folders hold, or None if that is too much."""
    paths, size = list(given), 0
    for path in paths:
        if path.is_dir():
            paths += entries(path)
        elif path.is_file():
            size += path.stat().st_size
        if size > MOST_BYTES or len(paths) > MOST_FILES:
            return None
    return paths


def _hash(path: Path) -> bytes | bool:
    """A file's hash. For anything else, whether it is a folder."""
    if not path.is_file():
        return path.is_dir()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()

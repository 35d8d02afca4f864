"""What the pages share: one workspace, the data, and the thread that does the long work."""

from __future__ import annotations

import datetime as dt
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ratespec.api import BaseResult, Data, Reading, Workspace, own_folders
from ratespec.demo import PERIODS
from ratespec.errors import Argument, UsageError
from ratespec.web.jobs import Worker

SYNTHETIC = "Synthetic data. No number here was ever traded or published."


class Bench:
    """The server's folders and its workspace.

    Attributes:
        uploads: Where dropped files go: the data folder, or a temporary one beside synthetic data.
        reading: How the data's files are read, as the Data page sets it.
    """

    def __init__(
        self, data: Path | None, folders: Sequence[Path], ledger: Path | None, scratch: Path
    ) -> None:
        self.worker = Worker(self._fingerprint)
        self.workspace = Workspace(folders, progress=self.worker.report)
        self.ledger = self.workspace.ledger(ledger) if ledger else None
        self.is_synthetic = data is None
        self.uploads = data or Path(tempfile.mkdtemp(dir=scratch))
        self.scratch, self.folders = scratch, folders
        self.reading: Reading = {}

    def data(self, benchmark: str) -> Data:
        """The data to run a benchmark on. A synthetic market is written when first needed."""
        if not self.is_synthetic:
            return Data(self.uploads, **self.reading)
        name = next((n for n in PERIODS if benchmark in PERIODS[n].benchmarks), "money-market")
        if not (folder := self.scratch / name).exists():
            PERIODS[name].write(folder)
        return Data(folder)

    def labelled(self, result: BaseResult) -> BaseResult:
        """A result from the data, whose report says so if that is synthetic."""
        if self.is_synthetic:
            result.add_banner(SYNTHETIC)
        return result

    def _fingerprint(self) -> object:
        """Something that changes whenever a file that results come from does."""
        paths = [self.ledger.path] if self.ledger else []
        for top in (self.uploads, *self.folders):
            paths += _files_under(top)
        stamps: dict[Path, tuple[int, int]] = {}
        for path in paths:
            with suppress(OSError):
                stamps[path] = ((found := path.stat()).st_mtime_ns, found.st_size)
        return stamps, dict(self.reading), dt.date.today()


def _files_under(top: Path) -> Iterator[Path]:
    """The files that a run may read. Links are followed, each to a folder not yet seen."""
    seen: set[str] = set()
    for folder, inner, names in os.walk(top, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            inner.clear()
            continue
        seen.add(real)
        inner[:] = [name for name in inner if not name.startswith(".")]
        yield from (Path(folder, name) for name in names if _is_read(name))


def _is_read(name: str) -> bool:
    return not (name.startswith((".", "~$")) or name.endswith(("-shm", "-wal")))


@contextmanager
def open_bench(
    data: Path | None, methodologies: Sequence[Path], ledger: Path | None
) -> Iterator[Bench]:
    """A bench for the server's life. A folder of methodologies that is not there yet is made."""
    if data and not data.is_dir():
        raise UsageError("is not a folder", Argument("data", data), "Check the path.")
    if ledger and not ledger.is_file():
        raise UsageError("there is no such file", Argument("ledger", ledger), "Check the path.")
    folders = own_folders(methodologies)
    is_new = not folders[0].exists()
    folders[0].mkdir(exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
            bench = Bench(data, folders, ledger, Path(scratch))
            try:
                yield bench
            finally:
                bench.worker.stop()
    finally:
        if is_new and not any(folders[0].iterdir()):
            folders[0].rmdir()

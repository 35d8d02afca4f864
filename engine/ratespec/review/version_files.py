"""Every version's file and status, even if it has mistakes."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ratespec.errors import RatespecError
from ratespec.review.editable import check_editable
from ratespec.spec.library import Library
from ratespec.syntax.tree import read_source


@dataclass(frozen=True)
class VersionFile:
    """A version, even one that has mistakes.

    Attributes:
        label: Its name, as `benchmark@version`.
        status: As its file says, or "corrected" or "unreadable".
        is_editable: Whether it is a draft in one of your folders.
        is_current: Whether it is the version in force today.
    """

    benchmark: str
    label: str
    path: Path
    status: str
    is_editable: bool
    is_current: bool

    @property
    def text(self) -> str:
        """Its file as it is now."""
        return read_source(self.path)


def version_files(folders: Sequence[Path]) -> list[VersionFile]:
    library, found = Library(folders), []
    for benchmark in library.benchmarks():
        current, today = None, dt.date.today()
        with suppress(RatespecError):
            for version in library.timeline(benchmark):
                if (version.header.effective_from or today) <= today:
                    has_ended = (version.header.effective_to or today) < today
                    current = None if has_ended else version.path
        for path in library.files(benchmark):
            status, is_editable = "unreadable", False
            with suppress(RatespecError):
                header = library.version_at(path).header
                status = "corrected" if library.corrections(header) else header.status
            with suppress(RatespecError):
                check_editable(path, library, folders)
                status, is_editable = "draft", True
            label = f"{benchmark}@{path.stem}"
            found.append(VersionFile(benchmark, label, path, status, is_editable, path == current))
    return found

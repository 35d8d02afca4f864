"""The files that a command has read, so that it never writes over one of them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_READ: ContextVar[set[Path] | None] = ContextVar("files_read", default=None)


@contextmanager
def noting_reads() -> Iterator[None]:
    """The span of one command. Outside any, nothing is kept."""
    token = _READ.set(set())
    try:
        yield
    finally:
        _READ.reset(token)


def note_read(*paths: Path) -> None:
    if (read := _READ.get()) is not None:
        read.update(path.absolute() for path in paths)


def was_read(path: Path) -> bool:
    """By any name: through a link, or in another case where the disk ignores case."""
    return path.exists() and any(f.exists() and f.samefile(path) for f in _READ.get() or ())

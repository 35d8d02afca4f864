"""Naming a file in a message, writing one whole and never over an input, and scratch folders."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations
from pathlib import Path, PurePath

from ratespec.errors import Argument, OutputError

_READ: ContextVar[set[Path] | None] = ContextVar("files_read", default=None)
_KEPT: ContextVar[tuple[object, ...]] = ContextVar("kept", default=())
FRAME_FOLDER = "ratespec-frame-"  # starts the name of a folder that holds a table from memory
_LEDGER_START = b"SQLite format 3\0"


class ScratchFolder:
    """A temporary folder that is removed when this object goes."""

    def __init__(self, prefix: str = "ratespec-") -> None:
        self.path = Path(tempfile.mkdtemp(prefix=prefix))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def keep_with_result(thing: object) -> None:
    """Keep something alive with the current context, which a command's result holds."""
    _KEPT.set((*_KEPT.get(), thing))


def lasting_folder() -> Path:
    """A scratch folder that lasts as long as the command's result, which may read it again."""
    keep_with_result(folder := ScratchFolder())
    return folder.path


@contextmanager
def noting_reads() -> Iterator[None]:
    """Note the files that are read within the block, which is one command."""
    token = _READ.set(set())
    try:
        yield
    finally:
        _READ.reset(token)


def note_read(*paths: Path) -> None:
    if (read := _READ.get()) is not None:
        read.update(path.absolute() for path in paths)


def was_read(path: Path) -> bool:
    """Whether this command read a file, by any name: through a link, or in another case."""
    return path.exists() and any(f.exists() and f.samefile(path) for f in _READ.get() or ())


def shown_path(path: Path) -> str:
    """A path as short as it can be written from the working folder.

    The file that holds a table which was given in memory is named by its argument.
    """
    resolved = path.resolve()
    if resolved.parent.name.startswith(FRAME_FOLDER):
        name, _, key = resolved.stem.partition(".")
        return str(Argument(name, key=key or None))
    here = Path.cwd()
    return str(resolved.relative_to(here) if resolved.is_relative_to(here) else resolved)


def shell_path(path: PurePath | str) -> str:
    """A path as one word of a printed command, which cmd.exe, PowerShell and sh all take.

    No quoting of $, `, ! or " suits all three, so such a path is quoted for this system.
    """
    text = (PurePath(path) if isinstance(path, str) else path).as_posix()
    if re.fullmatch(r"[\w./:-][\w./:@+-]*", text):
        return text
    return shlex.quote(text) if os.name != "nt" and re.search(r'[$`!"\\]', text) else f'"{text}"'


def check_writable(folder: Path) -> None:
    """Refuse, before any long work, a folder that could not be made or written in."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise OutputError(
            "is a file, where a folder is needed", str(nearest), "Choose another path."
        )
    if not os.access(nearest, os.W_OK):
        raise OutputError("cannot be written in", str(nearest), "Choose another folder.")


def check_replaceable(path: Path) -> None:
    """Refuse to write over a file that the result was made from, or over a ledger."""
    remedy = "Nothing was written. Choose another path."
    if was_read(path):
        raise OutputError("would be overwritten, but this command reads it", str(path), remedy)
    if _is_standard_output(path):
        raise OutputError("would be overwritten, but standard output goes to it", str(path), remedy)
    if path.is_file() and os.access(path, os.R_OK):
        with path.open("rb") as file:
            if file.read(len(_LEDGER_START)) == _LEDGER_START:
                cause = "would be overwritten, but is a ledger or another database"
                raise OutputError(cause, str(path), remedy)


def check_distinct(outputs: Iterable[Path]) -> None:
    """Refuse two files to be written that are one file, or of which one lies within the other."""
    for one, other in combinations(outputs, 2):
        # Many disks ignore letter case, and a file that is not there yet cannot be asked.
        ours, theirs = (Path(os.path.realpath(path).casefold()) for path in (one, other))
        is_linked = one.exists() and other.exists() and one.samefile(other)
        if is_linked or ours.is_relative_to(theirs) or theirs.is_relative_to(ours):
            remedy = "Nothing was written. Give each output a path of its own."
            raise OutputError(f"would overwrite another output, {one}", str(other), remedy)


def _is_standard_output(path: Path) -> bool:
    with suppress(OSError, ValueError):  # standard output need not be a file at all
        return path.is_file() and os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    return False


@contextmanager
def replacing(path: Path, *, is_update: bool = False) -> Iterator[Path]:
    """A scratch path that takes `path`'s place only once it is complete.

    Only an update, which is meant to rewrite a file, may replace one that the command has read.
    """
    if not is_update:
        check_replaceable(path)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check the folder and its free space, and close the file if it is open."
        raise OutputError(
            f"cannot be written: {error.strerror or error}", str(path), remedy
        ) from None


def write_text(path: Path, text: str, *, is_update: bool = False) -> None:
    with replacing(path, is_update=is_update) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")

"""A file that is being edited. Text that cannot be saved in it is kept beside it."""

from __future__ import annotations

import glob
import threading
from itertools import count
from pathlib import Path

from ratespec.errors import OutputError
from ratespec.files import shown_path, write_text
from ratespec.syntax.tree import read_source

# Held from the look at the disk to the write, so that two editors cannot both pass the look.
WRITING = threading.RLock()


class DraftFile:
    """A file's text as it was last read or saved, with plain line ends."""

    def __init__(self, path: Path, if_absent: str = "") -> None:
        self.path = path
        self._held = self._on_disk()
        source = if_absent if self._held is None else read_source(path)
        self._line_end = "\r\n" if "\r\n" in source else "\n"
        self.text = _plain(source)
        self._aside: Path | None = None

    @property
    def has_changed(self) -> bool:
        """Whether something else has written or removed the file."""
        return self._on_disk() != self._held

    def check_unchanged(self) -> None:
        if self.has_changed:
            cause = "has changed on disk since it was opened"
            raise OutputError(cause, shown_path(self.path), "Open the draft again to see it.")

    def save(self, text: str) -> None:
        """Replace the file, whole or not at all."""
        with WRITING:
            self.check_unchanged()
            if (text := _plain(text)) != self.text:
                written = text.replace("\n", self._line_end)
                write_text(self.path, written, is_update=True)
                self._held, self.text = written.encode(), text
            if self._aside:
                self._aside.unlink(missing_ok=True)
                self._aside = None

    def keep_aside(self, text: str) -> Path:
        """Write text to a file of this editor's own, which is never read as a version."""
        with WRITING:
            names = (self.path.with_name(f"{self.path.name}.unsaved-{n}.txt") for n in count(1))
            self._aside = self._aside or next(name for name in names if not name.exists())
            write_text(self._aside, text, is_update=True)
            return self._aside

    def kept_aside(self) -> list[Path]:
        """The files of text that could not be saved, from any editor."""
        return sorted(self.path.parent.glob(f"{glob.escape(self.path.name)}.unsaved-*.txt"))

    def _on_disk(self) -> bytes | None:
        return self.path.read_bytes() if self.path.exists() else None


def _plain(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")

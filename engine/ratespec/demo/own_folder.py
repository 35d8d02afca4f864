"""A folder that a command may fill again, without touching what anyone else wrote or edited."""

from __future__ import annotations

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

from ratespec.errors import OutputError
from ratespec.files import check_writable, replacing


class OwnFolder:
    """The file `record` lists the hash and name of everything that was put here."""

    def __init__(self, folder: Path, record: str) -> None:
        check_writable(folder)
        self.folder, self._record = folder, folder / record
        self._written: set[str] = set()
        if self._record.exists():
            self._written = set(self._record.read_text("utf-8", "replace").splitlines())

    def check(self, names: Iterable[Path]) -> None:
        for name in names:
            path = self.folder / name
            check_writable(path.parent)
            is_ours = path.is_file() and _entry(path, name) in self._written
            if path.is_symlink() or (path.exists() and not is_ours):
                cause = "would be overwritten, but was not written by this command or was edited"
                raise OutputError(cause, str(path), "Move it, or choose another folder.")

    def put(self, source: Path, name: Path) -> Path:
        self.check([name])
        with replacing(self.folder / name, is_update=True) as scratch:
            shutil.copyfile(source, scratch)
            # Recorded first, so that an interruption leaves no file that seems someone else's.
            if (entry := _entry(source, name)) not in self._written:
                with self._record.open("a", encoding="utf-8") as record:
                    record.write(f"{entry}\n")
                self._written.add(entry)
        return self.folder / name


def _entry(path: Path, name: Path) -> str:
    return f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {name.as_posix()}"

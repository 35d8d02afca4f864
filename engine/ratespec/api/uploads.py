"""Adding a browser's upload to a data folder, and leaving a file there out of every run."""

from __future__ import annotations

import re
from pathlib import Path

from ratespec.errors import InputError, OutputError

MOST_UPLOAD_BYTES = 100 * 2**20
_LEFT_OUT = "_"  # a name that starts with this is never read
# What Windows refuses is refused everywhere, since folders are shared between systems.
_NOT_PLAIN = re.compile(r'[<>:"/\\|?*]|^[. ]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I)


def store_upload(folder: Path, name: str, content: bytes, table: str | None = None) -> Path:
    """Write a new file in a folder, or in its folder for one table. No file is ever replaced."""
    for part in (name, table) if table else (name,):
        if not 0 < len(part) <= 150 or not part.isprintable() or _NOT_PLAIN.search(part):
            remedy = "Rename it, using letters, digits, spaces, '-' and '_'."
            raise InputError("is not a plain file name", part, remedy)
    if len(content) > MOST_UPLOAD_BYTES:
        cause = f"is larger than {MOST_UPLOAD_BYTES // 2**20} MB"
        raise InputError(cause, name, "Copy it into the folder yourself.")
    path = folder / (table or "") / name
    try:
        path.parent.mkdir(exist_ok=True)
        if _is_taken(path):
            raise FileExistsError
        with path.open("xb") as file:
            try:
                file.write(content)
                file.flush()
            except OSError:  # half a file could be read as a whole one
                file.close()
                path.unlink()
                raise
    except FileExistsError:
        remedy = "The file that is there was left as it is. Rename yours to add it."
        raise OutputError("is already in the folder", name, remedy) from None
    except OSError as error:
        raise OutputError(f"cannot be written: {error.strerror}", name) from None
    return path


def data_files(folder: Path) -> dict[str, bool]:
    """What a data folder holds, by name, and whether each is left out."""
    names = sorted(path.name for path in folder.iterdir() if not path.name.startswith((".", "~")))
    return {name: name.startswith(_LEFT_OUT) for name in names}


def switch_left_out(folder: Path, name: str) -> None:
    """Rename one of the `data_files` so that it is not read, or so that it is read again."""
    if name not in data_files(folder):
        raise InputError("is no longer in the folder", name)
    new = folder / (name.removeprefix(_LEFT_OUT) if name[0] == _LEFT_OUT else _LEFT_OUT + name)
    if _is_taken(new):
        raise OutputError("is already in the folder", new.name, "Remove one of the two yourself.")
    try:
        (folder / name).rename(new)
    except OSError as error:
        remedy = "Close it if it is open in Excel."
        raise OutputError(f"cannot be renamed: {error.strerror}", name, remedy) from None


def _is_taken(path: Path) -> bool:
    return any(other.name.casefold() == path.name.casefold() for other in path.parent.iterdir())

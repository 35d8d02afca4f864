"""Adding a file that was handed over by name and content, such as a browser's upload."""

from __future__ import annotations

import re
from pathlib import Path

from ratespec.errors import InputError, OutputError

MOST_UPLOAD_BYTES = 100 * 2**20
# What Windows refuses is refused everywhere, since folders are shared between systems.
_NOT_PLAIN = re.compile(r'[<>:"/\\|?*]|^[. ]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I)


def store_upload(folder: Path, name: str, content: bytes) -> Path:
    """Write a new file in a folder. No file is ever replaced."""
    if not 0 < len(name) <= 150 or not name.isprintable() or _NOT_PLAIN.search(name):
        remedy = "Rename it, using letters, digits, spaces, '-' and '_'."
        raise InputError("is not a plain file name", name, remedy)
    if len(content) > MOST_UPLOAD_BYTES:
        cause = f"is larger than {MOST_UPLOAD_BYTES // 2**20} MB"
        raise InputError(cause, name, "Copy it into the folder yourself.")
    path = folder / name
    try:
        if any(other.name.casefold() == name.casefold() for other in folder.iterdir()):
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

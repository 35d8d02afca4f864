"""Which files hold a table."""

from __future__ import annotations

from pathlib import Path

from ratespec.errors import mistake
from ratespec.inputs.options import ReadOptions
from ratespec.spec.input_table import InputTable


def files_at(path: Path) -> list[Path]:
    """The file at `path`, or the files in that folder."""
    if not path.exists():
        raise mistake("there is no such file or folder", str(path), "Check the path.")
    if path.is_file():
        return [path]
    return sorted(file for file in path.iterdir() if not file.name.startswith((".", "~$")))


def find_files(
    folder: Path | None, name: str, declaration: InputTable, options: ReadOptions
) -> list[Path]:
    """The files in a data folder that hold the table `name`."""
    if folder is None:
        return []
    named = [path for path in files_at(folder) if path.stem.lower() == name]
    if len(named) > 1:
        cause = f"{' and '.join(path.name for path in named)} both hold {name}"
        raise mistake(cause, str(folder), "Keep one of them.")
    return files_at(named[0]) if named else []

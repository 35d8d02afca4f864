"""Which files hold a table."""

from __future__ import annotations

import difflib
import re
from functools import lru_cache
from pathlib import Path

from ratespec.errors import InputError, Problem, RatespecError
from ratespec.files import shown_path
from ratespec.inputs.formats import open_sheets
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.recognise import Recognised, recognise

_DOWNLOADS = {".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".json", ".jsonl", ".htm", ".html"}
_NOT_DATA = re.compile(
    r"[.~_].*|thumbs\.db|desktop\.ini|readme(\..*)?|"
    r".*(~|\.(bak|tmp|swp|lock|crdownload|part|md|ya?ml|pdf|docx?|py|sh|log|png))",
    re.IGNORECASE,
)


def files_at(path: Path) -> list[Path]:
    """The file at `path`, or the data files in that folder and the folders inside it."""
    if not path.exists():
        raise InputError("there is no such file or folder", str(path), "Check the path.")
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError("is not an ordinary file", str(path), "Save the data in a file first.")
    return [
        file for entry in entries(path) if not _is_link_to_parent(entry) for file in files_at(entry)
    ]


def entries(folder: Path) -> list[Path]:
    """What a folder holds, without hidden files, lock files, backups and documents."""
    try:
        return sorted(entry for entry in folder.iterdir() if not _NOT_DATA.fullmatch(entry.name))
    except OSError as error:
        remedy = "Give a folder that holds the input files."
        raise InputError(
            f"cannot be read as a folder: {error.strerror}", str(folder), remedy
        ) from None


def find_files(folder: Path | None, name: str, options: ReadOptions) -> list[Path]:
    """The files in a data folder that hold the table `name`, by their names or their layouts."""
    if folder is None:
        return []
    listing = entries(folder)
    named = [entry for entry in listing if table_name(entry) == name]
    if len(named) > 1:
        cause = f"{' and '.join(entry.name for entry in named)} each hold {name}"
        raise InputError(cause, shown_path(folder), "Keep one of them, and move the other away.")
    files = files_at(named[0]) if named else []
    for entry in listing:
        if entry in named or (entry.is_dir() and (named or not _also_feeds(entry, name, options))):
            continue
        for file in files_at(entry) if entry.is_dir() or entry.is_file() else []:
            for found in layouts_in(file, options):
                if found.feeds(name, file) and not (named and _is_second(found, entry, name)):
                    files.append(file)
                    break
    return files


def table_name(entry: Path) -> str:
    """The table that a file or folder is named after: "CD Trades.csv" gives cd_trades."""
    stem = re.sub(r"(\.(csv|tsv|xlsx?|json))?\.[a-z0-9]+$", "", entry.name.lower())
    return re.sub(r"[ -]", "_", entry.name.lower() if entry.is_dir() else stem)


def near_miss(folder: Path | None, name: str, options: ReadOptions) -> Problem | None:
    """A file that seems meant for an absent table: a slip in its name, or an ending added to it."""
    for entry in entries(folder) if folder else []:
        stem = table_name(entry)
        ending = stem.removeprefix(name) if stem.startswith(name) else ""
        # A word after `published_BENCHMARK` names another of its tables.
        is_other_table = name.startswith("published_") and re.fullmatch(r"(_[a-z]+)+", ending)
        shared = difflib.SequenceMatcher(None, stem, name).get_matching_blocks()
        letters_apart = len(stem) + len(name) - 2 * sum(block.size for block in shared)
        is_near = ending or letters_apart <= 2
        if is_near and stem != name and not (is_other_table or _is_read_by_layout(entry, options)):
            remedy = f"Name it {name}, put it in a folder {name}/, or move it away."
            return Problem(f"is not read, and there is no {name} table", shown_path(entry), remedy)
    return None


def layouts_in(file: Path, options: ReadOptions) -> list[Recognised]:
    """The publishers' layouts that a file's sheets have."""
    found = _layouts_or_problem(file, options)
    return [] if isinstance(found, Problem) else found


def forget_layouts_found() -> None:
    """Look at every file again, since one may have changed and kept its size and time stamp."""
    _layouts_in.cache_clear()


def unopened(folder: Path | None, options: ReadOptions) -> list[str]:
    """A warning for each file that cannot be opened: it may be a day's download that failed."""
    return unopened_among(entries(folder) if folder else [], options)


def unopened_among(paths: list[Path], options: ReadOptions) -> list[str]:
    return [
        f"{found.where}: {found.cause}, so nothing in it is used."
        for path in paths
        if path.is_file() and isinstance(found := _layouts_or_problem(path, options), Problem)
    ]


def _layouts_or_problem(file: Path, options: ReadOptions) -> list[Recognised] | Problem:
    if file.suffix.lower() not in _DOWNLOADS:
        return []
    watched = [file, *(path for folder in options.layout_folders for path in folder.glob("*"))]
    stamp = tuple((path.stat().st_mtime_ns, path.stat().st_size) for path in watched)
    return _layouts_in(file.absolute(), options, stamp)


@lru_cache(maxsize=8192)
def _layouts_in(file: Path, options: ReadOptions, _stamp: object) -> list[Recognised] | Problem:
    try:
        sheets = [sheet for sheet in open_sheets(file, options) if sheet.head]
    except RatespecError as error:
        return error.problems[0]
    return [found for sheet in sheets if (found := recognise(sheet, options))]


def _also_feeds(folder: Path, name: str, options: ReadOptions) -> bool:
    """Whether a folder is named after a table whose first file feeds this table as well."""
    try:
        first = [entry for entry in entries(folder) if entry.is_file()][:1]
    except RatespecError:
        return False
    return any(
        {name, table_name(folder)} <= set(found.layout.tables)
        for file in first
        for found in layouts_in(file, options)
    )


def _is_second(found: Recognised, entry: Path, name: str) -> bool:
    """Whether a file is a second choice: its layout says so, or it bears another table's name."""
    return found.layout.tables[name].second_choice or table_name(entry) in found.layout.tables


def _is_read_by_layout(file: Path, options: ReadOptions) -> bool:
    return any(found.feeds_any(file) for found in layouts_in(file, options))


def _is_link_to_parent(entry: Path) -> bool:
    return entry.is_symlink() and entry.absolute().parent.resolve().is_relative_to(entry.resolve())

"""The layouts that are kept with a stored table, so that its files always read the same."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from ratespec.inputs.options import ReadOptions
from ratespec.ledger.store import LedgerStore
from ratespec.shipped import FIRST_LAYOUTS

Entry = Mapping[str, Any]  # what a record's `inputs` holds for one table


def own_layout_files(folders: Sequence[Path]) -> list[Path]:
    """The owner's layouts. Of two with one name, the first folder's counts."""
    paths: dict[str, Path] = {}
    for folder in folders:
        for path in sorted(folder.glob("[!.]*.y*ml")):
            paths.setdefault(path.stem, path)
    return list(paths.values())


def store_layouts(
    ledger: LedgerStore, options: ReadOptions, used: Collection[Path]
) -> dict[str, Any]:
    """An entry's fields for all the owner's layouts, and for the shipped ones that were used."""
    own = own_layout_files(options.layout_folders)
    shipped = sorted(path for path in used if path.parent not in options.layout_folders)
    return {
        "layouts": {path.name: ledger.put(path.read_bytes()) for path in own},
        "shipped_layouts": {path.name: ledger.put(path.read_bytes()) for path in shipped},
        "layouts_used": sorted(path.stem for path in used),
    }


def restore_layouts(ledger: LedgerStore, entry: Entry, root: Path) -> tuple[tuple[Path, ...], Path]:
    """Write out what an entry's files were read with: the owner's folders, and the shipped one."""
    own, used = entry["layouts"], entry.get("layouts_used")
    if used is not None:
        # Several folders become one here, in which an unused layout might be tried first.
        own = {name: digest for name, digest in own.items() if Path(name).stem in used}
    folder = write_layouts(ledger, own, root / "layouts")
    return (folder,) if entry["layouts"] else (), shipped_layouts(ledger, entry, root / "shipped")


def shipped_layouts(ledger: LedgerStore, entry: Entry, folder: Path) -> Path:
    """A folder of an entry's shipped layouts. The first release stored none, so its own serve."""
    if "shipped_layouts" not in entry:
        return FIRST_LAYOUTS
    return write_layouts(ledger, entry["shipped_layouts"], folder)


def write_layouts(ledger: LedgerStore, layouts: Mapping[str, str], folder: Path) -> Path:
    """Make a folder of stored layouts, which are given as file names and hashes."""
    folder.mkdir()
    for name, digest in layouts.items():
        (folder / Path(name).name).write_bytes(ledger.get(digest))
    return folder

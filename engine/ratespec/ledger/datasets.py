"""A day's input tables: from the user's folder, from the ledger, or some from each."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path, PurePosixPath

from ratespec.inputs.dataset import Dataset, DataSource, StoredInput
from ratespec.inputs.options import ReadOptions
from ratespec.ledger.layouts import restore_layouts
from ratespec.ledger.specs import DayRules
from ratespec.ledger.store import LedgerStore


class Datasets:
    """Gives each day its market. Days that need the same files share one, and so read them once."""

    def __init__(self, ledger: LedgerStore, source: DataSource, scratch: Path) -> None:
        self.ledger, self.source, self.scratch = ledger, source, scratch
        self._latest: Dataset | None = None

    @cached_property
    def given(self) -> Dataset:
        return self._open({})

    def filled(self, rules: DayRules, stored: Mapping[str, str]) -> Dataset:
        """The user's tables, and the stored copy of each that they lack. It ends the last one."""
        has_files = self.source.folder or self.source.paths
        lacking = {
            name: stored[name]
            for name, declaration in rules.declarations.items()
            if name in stored and not (has_files and self.given.files(name, declaration))
        }
        if not lacking:
            return self.given
        held = self._latest.stored if self._latest else {}
        if self._latest is None or lacking != {name: table.digest for name, table in held.items()}:
            kept = {
                name: table for name, table in held.items() if lacking.get(name) == table.digest
            }
            for name in held.keys() - kept.keys():
                shutil.rmtree(held[name].root.parent)
            new = {n: self._restore(n, digest) for n, digest in lacking.items() if n not in kept}
            self._latest = self._open(kept | new)
        return self._latest

    def _open(self, stored: Mapping[str, StoredInput]) -> Dataset:
        return Dataset(self.source.folder, self.source.paths, self.source.options, stored=stored)

    def _restore(self, name: str, digest: str) -> StoredInput:
        entry = self.ledger.get_json(digest)
        root = Path(tempfile.mkdtemp(dir=self.scratch))
        files = {}
        for file in entry["files"]:
            parts = [p for p in PurePosixPath(file["name"]).parts if p not in ("/", "..")]
            path = root.joinpath("files", *parts)
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("wb") as target:
                target.writelines(map(self.ledger.get, file["parts"]))
            files[path] = file["name"]
        own, shipped = restore_layouts(self.ledger, entry, root)
        chosen = {"strict_cells": False} | entry["options"]
        options = ReadOptions(**chosen, layout_folders=own, shipped_layouts=shipped)
        return StoredInput(digest, root / "files", files, options, frozenset(entry["columns"]))


@contextmanager
def open_datasets(ledger: LedgerStore, source: DataSource | None = None) -> Iterator[Datasets]:
    with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
        yield Datasets(ledger, source or DataSource(), Path(scratch))

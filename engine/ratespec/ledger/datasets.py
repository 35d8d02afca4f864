"""A day's input tables: from the user's folder, from the ledger, or some from each."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from ratespec.errors import LedgerError
from ratespec.files import shown_path
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset, LoadedInput
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.read import TableRead
from ratespec.inputs.sql import ROWS_PER_FILE
from ratespec.ledger.layouts import restore_layouts
from ratespec.ledger.specs import DayRules
from ratespec.ledger.store import LedgerStore
from ratespec.plan.model import InputPlan
from ratespec.spec.input_table import InputTable
from ratespec.tables.table import Table


@dataclass(frozen=True)
class DataSource:
    """Where the user's files are, and how they are read."""

    folder: Path | None = None
    paths: Mapping[str, Path] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class StoredInput:
    """A stored table, written out as files again."""

    digest: str
    root: Path
    files: dict[Path, str]  # each with the name that it was stored under
    options: ReadOptions
    columns: frozenset[str]  # those that some file had


class DayDataset(Dataset):
    """A table in `stored` is read just as it was when it was stored."""

    def __init__(self, source: DataSource, stored: Mapping[str, StoredInput]) -> None:
        super().__init__(source.folder, source.paths, source.options)
        self.stored = stored
        self.may_lack: set[str] = set()  # needed tables that are taken as empty when absent
        self._stamps: dict[Path, tuple[int, int]] = {}

    def files(self, name: str, declaration: InputTable) -> list[Path]:
        if name in self.stored:
            return list(self.stored[name].files)
        return super().files(name, declaration)

    def check_unchanged(self, file: Path) -> None:
        if _stamp(file) != self._stamps[file]:
            remedy = "Run the command again once the file is complete."
            raise LedgerError("changed while it was being read", str(file), remedy)

    def place(self, row: float) -> str:
        file, number = divmod(int(row), ROWS_PER_FILE)
        path = self.files_read[file]
        names = [held.files[path] for held in self.stored.values() if path in held.files]
        return f"{names[0]}, row {number}" if names else super().place(row)

    def other_columns(self, table: InputPlan) -> Table:
        with self._options_of(table.name):
            return super().other_columns(table)

    def raw(self, name: str, declaration: InputTable) -> tuple[str, TableRead, int]:
        for file in self.files(name, declaration):
            if file not in self._stamps:
                self._stamps[file] = _stamp(file)
        with self._options_of(name):
            relation, read, first_file = super().raw(name, declaration)
        if held := self.stored.get(name):
            # Only the day's own files are stored, and another file may have had more columns.
            read.absent -= held.columns
            root = f"{Path(shown_path(held.root), 'x')}"[:-1]
            read.warnings = [warning.replace(root, "") for warning in read.warnings]
        return relation, read, first_file

    def load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        if table.name in self.may_lack and not self.files(table.name, table.declaration):
            optional = table.declaration.model_copy(update={"optional": True})
            table = replace(table, declaration=optional)
        return super().load(table, calendar)

    @contextmanager
    def _options_of(self, name: str) -> Iterator[None]:
        own = self.options
        self.options = self.stored[name].options if name in self.stored else own
        try:
            yield
        finally:
            self.options = own


class Datasets:
    """Gives each day its market. Days that need the same files share one, and so read them once."""

    def __init__(self, ledger: LedgerStore, source: DataSource, scratch: Path) -> None:
        self.ledger, self.source, self.scratch = ledger, source, scratch
        self._latest: DayDataset | None = None

    @cached_property
    def given(self) -> DayDataset:
        return DayDataset(self.source, {})

    def filled(self, rules: DayRules, stored: Mapping[str, str]) -> DayDataset:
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
            self._latest = DayDataset(self.source, kept | new)
        return self._latest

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
        options = ReadOptions(**entry["options"], layout_folders=own, shipped_layouts=shipped)
        return StoredInput(digest, root / "files", files, options, frozenset(entry["columns"]))


@contextmanager
def open_datasets(ledger: LedgerStore, source: DataSource | None = None) -> Iterator[Datasets]:
    with tempfile.TemporaryDirectory(prefix="ratespec-") as scratch:
        yield Datasets(ledger, source or DataSource(), Path(scratch))


def _stamp(file: Path) -> tuple[int, int]:
    status = file.stat()
    return status.st_mtime_ns, status.st_size

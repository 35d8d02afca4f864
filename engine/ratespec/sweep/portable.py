"""What a run read, in a form that works in a process that has none of the files."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset, LoadedInput
from ratespec.inputs.sql import path_list
from ratespec.plan.model import InputPlan
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.input_table import InputTable
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec
from ratespec.tables.sql import literal
from ratespec.tables.table import Table

_Key = tuple[str, str]  # a table's name and its declaration


@dataclass
class Record:
    """Every answer that a market gave."""

    files: dict[_Key, list[Path]] = field(default_factory=dict)
    plain: dict[_Key, Table] = field(default_factory=dict)
    loaded: dict[tuple[_Key, Calendar], LoadedInput] = field(default_factory=dict)


class RecordingDataset(Dataset):
    def __init__(self, like: Dataset) -> None:
        super().__init__(like.folder, like.paths, like.options)
        self.record = Record()

    def files(self, name: str, declaration: InputTable) -> list[Path]:
        found = self.record.files[name, declaration.identity] = super().files(name, declaration)
        return found

    def plain(self, name: str, declaration: InputTable) -> Table:
        key = (name, declaration.identity)
        if key not in self.record.plain:
            self.record.plain[key] = super().plain(name, declaration)
        return self.record.plain[key]

    def load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        key = ((table.name, table.declaration.identity), calendar)
        loaded = self.record.loaded[key] = super().load(table, calendar)
        return loaded


class PackedDataset:
    """A record, with the rows of its inputs as they stood once read and checked."""

    def __init__(self, dataset: RecordingDataset) -> None:
        self.record, self.files_read, self.reads = dataset.record, dataset.files_read, dataset.reads
        self.parquet: dict[str, bytes] = {}
        with tempfile.TemporaryDirectory(prefix="ratespec-") as folder:
            path = Path(folder, "rows.parquet")
            for (_, calendar), loaded in self.record.loaded.items():
                dataset.use_calendar(calendar)  # defaults such as a settlement date depend on it
                dataset.database.connection.execute(
                    f"COPY (FROM {loaded.relation}) TO {literal(str(path))} (FORMAT parquet)"
                )
                self.parquet[loaded.relation] = path.read_bytes()


class ReplayedDataset(Dataset):
    def __init__(self, packed: PackedDataset, threads: int) -> None:
        super().__init__(None, threads=threads)
        self.record, self.files_read, self.reads = packed.record, packed.files_read, packed.reads
        self._relations: dict[str, str] = {}
        with tempfile.TemporaryDirectory(prefix="ratespec-") as folder:
            for number, (relation, content) in enumerate(packed.parquet.items()):
                path = Path(folder, f"{number}.parquet")
                path.write_bytes(content)
                query = f"FROM read_parquet({path_list([path])}, hive_partitioning = false)"
                self._relations[relation] = self.database.store("input", query)

    def files(self, name: str, declaration: InputTable) -> list[Path]:
        return self.record.files[name, declaration.identity]

    def plain(self, name: str, declaration: InputTable) -> Table:
        return self.record.plain[name, declaration.identity]

    def load(self, table: InputPlan, calendar: Calendar) -> LoadedInput:
        loaded = self.record.loaded[(table.name, table.declaration.identity), calendar]
        return replace(loaded, relation=self._relations[loaded.relation])


@dataclass(frozen=True)
class PackedSpecs:
    """The upstream benchmarks and the calendars that compiling a schedule looks up."""

    schedules: Mapping[str, Schedule]
    calendars: Mapping[str, Calendar]


def pack_specs(planner: Planner, schedule: Schedule) -> PackedSpecs:
    schedules: dict[str, Schedule] = {}
    calendars: dict[str, Calendar] = {}
    pending: list[LoadedSpec] = list(schedule.versions)
    while pending:
        plan = planner.plan(pending.pop())
        calendars[plan.spec.calendar] = plan.calendar
        for benchmark in set(plan.upstream()) - set(schedules):
            schedules[benchmark] = planner.schedule(benchmark)
            pending += schedules[benchmark].versions
    return PackedSpecs(schedules, calendars)


class ReplayedPlanner(Planner):
    def __init__(self, packed: PackedSpecs) -> None:
        super().__init__(Library.of([]), packed.schedules)
        self._calendars = packed.calendars

    def calendar(self, name: str) -> Calendar:
        return self._calendars[name]

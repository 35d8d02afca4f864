"""Which version a day is stored under, and compiling it from the library or from the ledger."""

from __future__ import annotations

import datetime as dt
import platform
import sqlite3
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata

from ratespec.inputs.dataset import HOLIDAYS_TABLE
from ratespec.inputs.published_values import values_declaration
from ratespec.ledger.records import Record, unpack_calendar, unpack_schema
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.plan.compile import compile_spec
from ratespec.plan.dependencies import HOLIDAYS, Dependencies, published_names
from ratespec.plan.model import Plan, by_benchmark
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import aliases_in
from ratespec.spec.input_table import InputTable
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec, load_text
from ratespec.tables.table import Table
from ratespec.tables.types import Schema

_LIBRARIES = (
    "ratespec",
    "duckdb",
    "numpy",
    "scipy",
    "pydantic",
    "PyYAML",
    "python-calamine",
    "xlrd",
)


@dataclass(eq=False)
class CompiledSpec:
    """One version's plan, and the columns of the upstream outputs that it was compiled against."""

    plan: Plan
    upstream: dict[str, dict[str, Schema]]
    planner: Planner

    def upstream_plan(self, benchmark: str) -> Plan:
        return self.planner.plan(self.planner.upstream(self.plan.loaded, benchmark).versions[-1])

    @cached_property
    def text(self) -> bytes:
        return self.plan.loaded.to_yaml().encode()

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies.of(self.planner, self.plan)

    @cached_property
    def reached(self) -> set[str]:
        """The tables, inputs and upstream `benchmark.table`s that the outputs depend on."""
        rules = self.dependencies.rules
        own = {at[1] for at in rules if len(at) == 2 and at[0] in ("tables", "inputs")}
        upstream = self.plan.upstream(set(self.dependencies.tables))
        return own | {f"{other}.{name}" for other, names in upstream.items() for name in names}

    @cached_property
    def declarations(self) -> dict[str, InputTable]:
        """Every table that a day may read from files."""
        tables = {name: table.declaration for name, table in self.plan.inputs.items()}
        tables |= published_declarations(self.plan) | {HOLIDAYS: HOLIDAYS_TABLE}
        return {name: tables[name] for name in tables if name in self.dependencies.file_tables}

    @cached_property
    def own_aliases(self) -> dict[str, list[str]]:
        """For each input, the columns whose aliases the owner wrote, and not a release."""
        library, found = self.planner.library, {}
        for name, table in self.plan.spec.inputs.items():
            folder = library.shipped
            shipped = aliases_in(folder, self.plan.loaded, library, name) if folder else {}
            found[str(name)] = [str(column) for column in table.columns if column not in shipped]
        return found


def published_declarations(plan: Plan) -> dict[str, InputTable]:
    """The `published_` tables that can give a plan's outputs."""
    return {
        name: values_declaration(plan, output)
        for output in plan.outputs.values()
        for name in published_names(plan.spec, output.name)
    }


def compile_current(planner: Planner, plan: Plan) -> CompiledSpec:
    """Take a plan with the upstream benchmarks of the methodologies folders."""
    compiled = CompiledSpec(plan, {}, planner)
    for benchmark, names in plan.upstream().items():
        outputs = compiled.upstream_plan(benchmark).outputs
        compiled.upstream[benchmark] = {
            name: outputs[name].schema | outputs[name].curves for name in sorted(names)
        }
    return compiled


def stored_spec(ledger: LedgerStore, record: Record) -> LoadedSpec:
    """The spec that a record was computed with, not compiled."""
    return load_text(ledger.get(record.spec).decode(), record.label)


class StoredSpecs:
    """Compiles the specs that are stored in a ledger, each once."""

    def __init__(self, ledger: LedgerStore) -> None:
        self.ledger = ledger
        self._compiled: dict[tuple[str, ...], CompiledSpec] = {}

    def of(self, record: Record) -> CompiledSpec:
        key = (record.spec, record.calendar, *record.upstream.values())
        if key not in self._compiled:
            self._compiled[key] = self._compile(record)
        return self._compiled[key]

    def _compile(self, record: Record) -> CompiledSpec:
        ledger = self.ledger
        name = f"{record.benchmark}@{record.version} in {ledger.path.name}"
        loaded = load_text(ledger.get(record.spec).decode(), name)
        calendar = unpack_calendar(ledger.get(record.calendar))
        upstream = {
            benchmark: {n: unpack_schema(columns) for n, columns in ledger.get_json(digest).items()}
            for benchmark, digest in record.upstream.items()
            if "." not in benchmark
        }
        offered: dict[str, dict[str, Schema | Table]] = {b: {**upstream[b]} for b in upstream}
        for benchmark, lists in by_benchmark(record.upstream).items():
            offered.setdefault(benchmark, {}).update(
                {n: View(ledger).table(record.upstream[f"{benchmark}.{n}"]) for n in lists}
            )
        plan = compile_spec(loaded, lambda _: calendar, offered.__getitem__)
        return CompiledSpec(plan, upstream, Planner(Library.of([]), plans=[plan]))


@cache
def software() -> dict[str, str]:
    """The versions of ratespec and its libraries, which are stored with each day."""
    versions = {name: metadata.version(name) for name in _LIBRARIES}
    return versions | {"python": platform.python_version(), "sqlite": sqlite3.sqlite_version}


def version_on(view: View, schedule: Schedule, library: Library, date: dt.date) -> LoadedSpec:
    """The version to store a day under. A ledger takes a correction only once it is named.

    This is the scheduled version, unless the day or the day before was stored under one that it
    corrects, or under another correction of that one.
    """
    scheduled, benchmark = schedule.on(date), schedule.benchmark
    if schedule.pinned:
        return scheduled
    record = view.on(benchmark, date) or view.latest(benchmark, date)
    if record is None or record.version == scheduled.spec.version:
        return scheduled
    stored = lineage(library, benchmark, record.version)
    if stored and stored[-1] == lineage(library, benchmark, scheduled.spec.version)[-1]:
        return library.load(f"{benchmark}@{record.version}")
    return scheduled


def lineage(library: Library, benchmark: str, version: str | None) -> list[str]:
    """A version, the one that it corrects, and so on, as far as the library has them."""
    files, found = {path.stem: path for path in library.files(benchmark)}, []
    while version and version in files:
        found.append(version)
        version = library.version_at(files[version]).header.corrected_version
    return found


def staying_notice(used: LoadedSpec, correction: LoadedSpec) -> Notice:
    """Say that a correction exists, and how to take it."""
    text = (
        f"the ledger stays on {used.spec.label}, although there is a correction, "
        f"{correction.spec.label}. To take it, name {correction.spec.label} once when you publish "
        "the next day. To correct published days, name it when you restate them"
    )
    return Notice(text, False)

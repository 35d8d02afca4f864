"""A spec with all that it needs to be compiled again, with no folder of methodologies."""

from __future__ import annotations

import platform
import sqlite3
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata

from ratespec.inputs.dataset import HOLIDAYS_TABLE
from ratespec.inputs.published_values import values_declaration
from ratespec.ledger.packing import unpack_calendar, unpack_schema
from ratespec.ledger.records import Record
from ratespec.ledger.store import LedgerStore
from ratespec.plan.compile import compile_spec
from ratespec.plan.dependencies import HOLIDAYS, Dependencies, published_names
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import aliases_in
from ratespec.spec.input_table import InputTable
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec, load_text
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
class DayRules:
    """One version's plan, and the columns of the upstream outputs that it was compiled against."""

    plan: Plan
    upstream: dict[str, dict[str, Schema]]
    planner: Planner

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


def current_rules(planner: Planner, loaded: LoadedSpec) -> DayRules:
    plan, upstream = planner.plan(loaded), {}
    for benchmark, names in plan.upstream().items():
        outputs = upstream_plan(planner, benchmark).outputs
        upstream[benchmark] = {name: outputs[name].schema for name in sorted(names)}
    return DayRules(plan, upstream, planner)


def upstream_plan(planner: Planner, benchmark: str) -> Plan:
    return planner.plan(planner.schedule(benchmark).versions[-1])


def stored_spec(ledger: LedgerStore, record: Record) -> LoadedSpec:
    """The spec that a record was computed with, not compiled."""
    return load_text(ledger.get(record.spec).decode(), record.label)


class StoredRules:
    """Compiles each stored spec once."""

    def __init__(self, ledger: LedgerStore) -> None:
        self.ledger = ledger
        self._compiled: dict[tuple[str, ...], DayRules] = {}

    def of(self, record: Record) -> DayRules:
        key = (record.spec, record.calendar, *record.upstream.values())
        if key not in self._compiled:
            self._compiled[key] = self._compile(record)
        return self._compiled[key]

    def _compile(self, record: Record) -> DayRules:
        ledger = self.ledger
        name = f"{record.benchmark}@{record.version} in {ledger.path.name}"
        loaded = load_text(ledger.get(record.spec).decode(), name)
        calendar = unpack_calendar(ledger.get(record.calendar))
        upstream = {
            benchmark: {n: unpack_schema(columns) for n, columns in ledger.get_json(digest).items()}
            for benchmark, digest in record.upstream.items()
        }
        plan = compile_spec(loaded, lambda _: calendar, upstream.__getitem__)
        return DayRules(plan, upstream, Planner(Library.of([]), plans=[plan]))


@cache
def software() -> dict[str, str]:
    versions = {name: metadata.version(name) for name in _LIBRARIES}
    return versions | {"python": platform.python_version(), "sqlite": sqlite3.sqlite_version}

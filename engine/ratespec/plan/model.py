"""What a spec compiles to."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from ratespec.errors import Problem
from ratespec.expr.node import Node
from ratespec.finance.calendar import Calendar
from ratespec.spec.input_table import InputTable
from ratespec.spec.load import LoadedSpec
from ratespec.spec.model import Output, Spec, TableRule
from ratespec.steps.base import Op
from ratespec.steps.filter import Filter
from ratespec.steps.scope import Step
from ratespec.steps.source import TableSource
from ratespec.tables.table import Table
from ratespec.tables.types import Schema


@dataclass(eq=False)
class InputPlan:
    """An input table, with its defaults and checks compiled."""

    name: str
    declaration: InputTable
    schema: Schema
    defaults: dict[str, Node]  # a column's value with its `default` or `if_empty` filled in
    checks: dict[str, Filter]


@dataclass(eq=False)
class TablePlan:
    """A computed table: its starting rows and its operations."""

    name: str
    rule: TableRule
    start: list[TableSource]  # the `from` table, or the `for_each` tables
    start_schema: Schema
    ops: list[Op]
    steps: dict[str, Step]  # by the name that operations carry; a routine's are `step.its_step`
    schema: Schema
    # The parameters, conventions, lists and routines that each step names; "" is the table's start.
    uses: dict[str, set[tuple[str, str]]]

    @property
    def keys(self) -> list[str]:
        return list(self.rule.keys or [])

    @property
    def sources(self) -> list[TableSource]:
        return [*self.start, *(source for op in self.ops for source in op.sources)]

    @property
    def looks_back(self) -> int:
        """How many days or periods of its own rows the table reads, for `previous` and the like."""
        return max((op.looks_back for op in self.ops), default=0)


@dataclass(eq=False)
class OutputPlan:
    """How a table is published."""

    name: str
    model: Output
    clock: str  # "date", or "month" for a table computed every month
    keys: list[str]
    schema: Schema  # as published, without `version`
    method: str | None  # the column that names each value's level
    max_move_bp: float | None
    decimals: int | None  # what its value is rounded to as it is published, if anything
    curves: Schema  # its table's fitted curves, which other benchmarks can read too
    parameters: list[str]  # those that its own keys name, such as `decimals`

    @property
    def value(self) -> str:
        return self.model.value

    @property
    def is_rate(self) -> bool:
        """Whether its value is in percent or basis points, so that gaps are in basis points."""
        return self.model.unit in ("percent", "bp")

    @property
    def money(self) -> list[str]:
        """Its columns that are in rupees."""
        return [name for name, column in self.schema.items() if column.is_money]

    @property
    def bp_per_unit(self) -> float:
        """The basis points in one unit of its value; 1 if it is not in percent."""
        return 100 if self.model.unit == "percent" else 1


@dataclass(eq=False)
class Stage:
    """Tables computed together: one for all dates at once, or a recurrence a day at a time."""

    tables: list[TablePlan]
    recurrent: bool


@dataclass(eq=False)
class Plan:
    """A compiled spec. A run warns of its `remarks`, and `validate` of its `slips`."""

    loaded: LoadedSpec
    calendar: Calendar
    inputs: dict[str, InputPlan]
    lists: dict[str, Table]  # with those of other benchmarks that it reads, as `benchmark.list`
    tables: dict[str, TablePlan]
    outputs: dict[str, OutputPlan]
    stages: list[Stage]
    remarks: list[Problem] = field(default_factory=list)
    slips: list[Problem] = field(default_factory=list)
    parameters_used: frozenset[str] = frozenset()
    covered_by: list[Plan] = field(default_factory=list)  # the benchmarks that `covers` names

    @property
    def covering_inputs(self) -> list[str]:
        """The inputs that `covers` names."""
        return [name for name in self.spec.covers if name in self.inputs]

    @property
    def spec(self) -> Spec:
        return self.loaded.spec

    @property
    def main(self) -> str:
        """The main output's name."""
        return next(iter(self.outputs))

    @cached_property
    def remembered(self) -> frozenset[str]:
        """The tables and inputs whose earlier rows a later day reads."""
        tables = self.tables.values()
        read = {s.table for table in tables for s in table.sources if s.reads_earlier}
        own = {table.name for table in tables if table.looks_back or table.rule.every}
        return frozenset(name for name in read | own if "." not in name)

    def reach(self, wanted: set[str], given: frozenset[str] = frozenset()) -> set[str]:
        """The wanted tables and all that they read: tables, inputs, lists and `benchmark.table`.

        Tables that are `given` are not computed, so they read nothing.
        """
        found, pending = set(), list(wanted)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                if name in self.tables and name not in given:
                    pending += [source.table for source in self.tables[name].sources]
        return found

    def upstream(
        self, wanted: set[str] | None = None, given: frozenset[str] = frozenset()
    ) -> dict[str, set[str]]:
        """The other benchmarks whose outputs are read, each with the outputs that are."""
        read = self.reach(set(self.tables) if wanted is None else wanted, given)
        return by_benchmark(read - self.lists.keys())

    @property
    def benchmarks_read(self) -> list[str]:
        """The other benchmarks whose outputs or lists it reads."""
        return list(self.upstream() | by_benchmark(self.lists))

    @property
    def upstream_labels(self) -> list[str]:
        """The same, each with the version that the spec names, if it names one."""
        return [self.spec.upstream_label(name) for name in self.benchmarks_read]

    def schema_of(self, name: str) -> Schema:
        return (self.tables.get(name) or self.inputs.get(name) or self.lists[name]).schema


def by_benchmark(names: Iterable[str]) -> dict[str, set[str]]:
    """Those of the names that are written `benchmark.table`, gathered by benchmark."""
    found: dict[str, set[str]] = {}
    for benchmark, dot, table in (name.partition(".") for name in sorted(names)):
        if dot:
            found.setdefault(benchmark, set()).add(table)
    return found

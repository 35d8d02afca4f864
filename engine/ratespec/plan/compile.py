"""Check a whole spec, and turn it into a plan."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ratespec.errors import Location, Problem, RatespecError, SpecError, nearest, suggest
from ratespec.expr.check import UNREADABLE, type_of
from ratespec.expr.units import UNITS
from ratespec.finance.arrays import FinanceError
from ratespec.finance.calendar import Calendar
from ratespec.finance.convention import Convention
from ratespec.plan.inputs import plan_input
from ratespec.plan.mistakes import as_told
from ratespec.plan.model import InputPlan, OutputPlan, Plan, Stage, TablePlan
from ratespec.plan.order import order_stages
from ratespec.plan.tables import breakdown_problems, list_table, plan_output, plan_table
from ratespec.spec.load import INCOMPLETE, LoadedSpec
from ratespec.spec.settings import place_of_setting
from ratespec.steps.scope import Step
from ratespec.syntax.fields import Worded
from ratespec.syntax.tree import Tree, place_of
from ratespec.tables.table import Table
from ratespec.tables.types import ANY, OPEN, Schema, Type

MAX_TABLES = 150
MAX_TERMS = 100_000  # in all expressions, with routines and buckets written out
_PASSES = 8  # over a recurrence; there are more only while each finds another column's kind
_UNKNOWN: Schema = {OPEN: ANY}
# What another benchmark offers, by name: each daily output's columns, and each list.
OfferedBy = Callable[[str], Mapping[str, Schema | Table]]


def compile_spec(
    loaded: LoadedSpec, calendar_named: Callable[[str], Calendar], offered_by: OfferedBy
) -> Plan:
    """Compile a spec, or raise all of its mistakes at once."""
    try:
        return _Compiler(loaded, offered_by).plan(calendar_named)
    except RecursionError:
        cause = "its tables and routines lead from one to the next too many times"
        remedy = "Use fewer, or write each table below the ones that it reads."
        raise SpecError(cause, place_of(loaded.spec.benchmark), remedy) from None


class _Compiler:
    """Compiles one spec. It is also the `Catalogue` that steps are checked against."""

    def __init__(self, loaded: LoadedSpec, offered_by: OfferedBy) -> None:
        self.loaded, self.spec, self.offered_by = loaded, loaded.spec, offered_by
        self.problems: list[Problem] = list(loaded.problems)
        self.remarks: list[Problem] = []
        self.used: set[str] = set()
        self.benchmarks_read: set[str] = set()
        self.terms = 0
        self.parameters: Mapping[str, Any] = {}
        self.parameter_types: Mapping[str, Type] = {}
        self.is_incomplete = INCOMPLETE in loaded.broken
        self.slips: list[Problem] = []
        self.inputs: dict[str, InputPlan] = {}
        self.lists: dict[str, Table] = {}
        self.tables: dict[str, TablePlan] = {}
        self.in_progress: set[str] = set()
        self.guesses: dict[str, Schema] = {}  # schemas from the pass before, for recurrences
        self.guessed: set[str] = set()
        self.unsure: set[str] = set()  # the tables planned from a guess, at first or second hand

    def plan(self, calendar_named: Callable[[str], Calendar]) -> Plan:
        spec = self.spec
        calendar = self.attempt(lambda: calendar_named(spec.calendar))
        # Inputs are planned before parameters are known: a file reads alike in every version.
        # A spec with no files is a ledger's, which must replay even if it misspelled a constant.
        self.inputs = {
            str(name): plan_input(name, table, self, spelled=bool(self.loaded.files))
            for name, table in spec.inputs.items()
        }
        self.read_constants()
        self.check_names()
        self.plan_tables()
        self.check_upstream_names()
        self.forget_spellings()
        outputs = self.plan_outputs()
        stages: list[Stage] = self.attempt(lambda: order_stages(self.tables)) or []
        # A rule with a mistake in it is not read to its end, so its parameters would seem unused.
        for name in () if self.problems else self.loaded.new_parameters:
            if name in spec.parameters and name not in self.used:
                close = nearest(name, self.used)
                remedy = f"Did you mean '{close}'?" if close else "Use it in a rule, or remove it."
                self.report(Problem(f"no rule uses the parameter '{name}'", place_of(name), remedy))
        for name in () if self.problems else spec.upstream:
            if name not in self.benchmarks_read:
                remedy = suggest(name, self.benchmarks_read) or "Remove it."
                self.report(Problem(f"no rule reads '{name}'", place_of(name), remedy))
        if self.problems:
            raise SpecError.of(as_told(self.problems, self.loaded))
        return Plan(
            self.loaded,
            calendar,
            self.inputs,
            self.lists,
            self.tables,
            outputs,
            stages,
            remarks=list(dict.fromkeys(self.remarks)),
            slips=list(dict.fromkeys(self.slips)),
            parameters_used=frozenset(self.used),
        )

    def attempt(self, work: Callable[[], Any]) -> Any:
        """Do some work; if it raises, keep its mistakes and give None."""
        try:
            return work()
        except RatespecError as error:
            self.problems += error.problems
            return None

    def read_constants(self) -> None:
        spec = self.spec
        values: dict[str, Any] = {name: given.value for name, given in spec.parameters.items()}
        for name, convention in spec.conventions.items():
            try:
                values[name] = Convention(**convention.model_dump(exclude=set(Worded.model_fields)))
            except FinanceError as error:
                values[name] = UNREADABLE
                self.report(Problem(str(error), place_of(name)))
        broken = [a[1] for a in self.loaded.broken if a[:-1] in (("parameters",), ("conventions",))]
        self.parameters = values | dict.fromkeys(broken, UNREADABLE)
        self.parameter_types = {
            name: replace(
                type_of(given.value),
                labels=tuple(map(str, given.one_of)) if isinstance(given.value, str) else (),
                unit=UNITS.get(given.unit or ""),
                written_at=self.place_of_value(name),
            )
            for name, given in spec.parameters.items()
        }
        for name, fixed in spec.lists.items():
            try:
                self.lists[str(name)] = list_table(name, fixed, self.rows_written(name))
            except RatespecError as error:
                self.problems += error.problems

    def check_names(self) -> None:
        spec = self.spec
        for sections in (("inputs", "lists", "routines", "tables"), ("parameters", "conventions")):
            seen: dict[str, str] = {}
            for section in sections:
                for name in getattr(spec, section):
                    if seen.setdefault(name, section) != section:
                        cause = f"'{name}' is in both {seen[name]} and {section}"
                        self.report(Problem(cause, place_of(name), "Rename one of them."))

    def check_upstream_names(self) -> None:
        """Check the keys that may name other benchmarks, once those that are read are known."""
        spec = self.spec
        dated = [name for name, table in spec.inputs.items() if table.date_column]
        dated += sorted(self.benchmarks_read - spec.inputs.keys())
        for name in spec.covers:
            if name not in dated and not self.is_broken(name):
                cause = f"'{name}' is not an input with a 'date_column'"
                self.report(Problem(cause, place_of(name), suggest(name, dated)))
        read = {s.table for t in self.tables.values() for s in t.sources if "." in s.table}
        for name in () if self.problems else spec.optional_upstream:
            if name not in read:
                remedy = suggest(name, sorted(read)) or "Remove it."
                self.report(Problem(f"no rule reads '{name}'", place_of(name), remedy))

    def plan_tables(self) -> None:
        """Plan every table. Those of a recurrence are planned again until their columns settle."""
        if len(self.spec.tables) > MAX_TABLES:
            where = place_of(self.spec.tables)
            raise SpecError(f"the spec has over {MAX_TABLES} tables", where, "Split it.")
        problems, unknown = list(self.problems), 0
        for passes in itertools.count(1):
            # A table that rested on no guess stands, unless its mistakes must be found again.
            sound = self.problems == problems
            self.tables = {n: t for n, t in self.tables.items() if sound and n not in self.unsure}
            self.problems, self.guessed, self.unsure, self.terms = list(problems), set(), set(), 0
            for name in self.spec.tables:
                self.schema_of(name)
            if all(self.guesses.get(name) == self.tables[name].schema for name in self.guessed):
                break
            self.guesses = {name: table.schema for name, table in self.tables.items()}
            kinds = [column.kind for schema in self.guesses.values() for column in schema.values()]
            if passes >= _PASSES and kinds.count("any") >= unknown:
                break
            unknown = kinds.count("any")
        self.tables = {str(name): self.tables[name] for name in self.spec.tables}

    def forget_spellings(self) -> None:
        """Drop spellings from the schemas: they serve only to check the rules."""
        schemas = [table.schema for table in self.inputs.values()]
        for schema in schemas + [table.schema for table in self.tables.values()]:
            schema.update({n: replace(t, spelling=None) for n, t in schema.items() if t.spelling})

    def plan_outputs(self) -> dict[str, OutputPlan]:
        outputs = {}
        for name, output in self.spec.outputs.items():
            if name in self.tables:
                outputs[str(name)] = plan_output(name, output, self.tables[name], self)
            elif not self.is_broken(name):
                cause = f"there is no table '{name}' to publish"
                self.report(Problem(cause, place_of(name), suggest(name, self.tables)))
        for planned in () if self.problems else outputs.values():
            self.problems += breakdown_problems(planned, outputs)
        if not self.spec.outputs and not self.loaded.broken:
            where = place_of(self.spec.benchmark)
            self.report(Problem("the spec publishes nothing", where, "Add 'outputs'."))
        return outputs

    def is_broken(self, name: str) -> bool:
        """Whether an entry was set aside for a mistake, so that naming it is no second one."""
        return any(
            len(address) < 3 and address[1:] in ((name,), ()) for address in self.loaded.broken
        )

    def steps_of(self, section: str, name: str) -> dict[str, Step | None]:
        """A table's or routine's steps, with None for each that has a mistake."""
        steps: dict[str, Step] = getattr(self.spec, section)[name].steps
        broken = self.loaded.broken
        return {
            key: None if (section, name, "steps", key) in broken else steps[key] for key in steps
        }

    def schema_of(self, table: str) -> Schema:
        """A table's columns, planning it first if need be."""
        if table in self.in_progress or table in self.unsure:
            self.unsure |= self.in_progress
        if table in self.in_progress:
            self.guessed.add(table)
            return self.guesses.get(table, _UNKNOWN)
        if table in self.spec.tables and table not in self.tables:
            self.in_progress.add(table)
            name = next(key for key in self.spec.tables if key == table)
            rule, steps = self.spec.tables[name], self.steps_of("tables", name)
            self.tables[str(name)] = plan_table(name, rule, steps, self)
            self.in_progress.remove(table)
        for held in (self.tables, self.inputs, self.lists):
            if table in held:
                return held[table].schema
        if table.count(".") == 1:
            found = self.upstream_table(table)
            return found.schema if isinstance(found, Table) else found
        if not self.is_broken(table) and table not in self.spec.lists:
            remedy = suggest(table, [*self.spec.tables, *self.inputs, *self.lists])
            self.report(Problem(f"unknown table '{table}'", place_of(table), remedy, table))
        return _UNKNOWN

    def upstream_table(self, reference: str) -> Schema | Table:
        """Another benchmark's output, as its columns; or its list, which this plan then holds."""
        benchmark, table = reference.split(".")
        self.benchmarks_read.add(benchmark)
        try:
            offered = self.offered_by(benchmark)
        except RatespecError as error:
            place = place_of(self.spec.upstream.get(benchmark, reference))
            self.problems += [Problem(p.cause, p.where or place, p.remedy) for p in error.problems]
            return _UNKNOWN
        if table not in offered:
            cause = f"{benchmark} publishes no daily table '{table}'"
            self.report(Problem(cause, place_of(reference), suggest(table, offered)))
        if isinstance(found := offered.get(table, _UNKNOWN), Table):
            self.lists[str(reference)] = found
        return found

    def list_named(self, name: str) -> Table | None:
        if name.count(".") == 1 and self.upstream_table(name) is _UNKNOWN:
            return None
        if name not in self.spec.lists and name not in self.lists and not self.is_broken(name):
            remedy = suggest(name, self.lists)
            self.report(Problem(f"unknown list '{name}'", place_of(name), remedy, name))
        return self.lists.get(name)

    def rows_written(self, name: str) -> list[Tree]:
        return list(self.loaded.tree["lists"][name].get("rows") or [])

    def place_in_list(self, name: str, *cells: tuple[object, str]) -> Location | None:
        """Where the first of these cells is, or one that a revision wrote: by row and column."""
        if name not in self.spec.lists:
            return place_of(name)
        keys = self.lists[name].cells(self.lists[name].columns[0])
        rows = [(self.rows_written(name)[keys.index(key)], column) for key, column in cells]
        places = [place_of(row.get(column, row)) for row, column in rows]
        return min(places, key=self.loaded.is_inherited)

    def place_of_value(self, parameter: str) -> Location | None:
        if parameter in self.loaded.settings:
            return place_of_setting(parameter, self.loaded.settings[parameter])
        entry = self.loaded.tree["parameters"][parameter]
        return place_of(entry["value"] if isinstance(entry, dict) else entry)

    def routine_named(self, name: str) -> Mapping[str, Step | None] | None:
        if name in self.spec.routines:
            return self.steps_of("routines", name)
        if not self.is_broken(name):
            remedy = suggest(name, self.spec.routines)
            self.report(Problem(f"unknown routine '{name}'", place_of(name), remedy))
        return None

    def report(self, problem: Problem) -> None:
        self.problems.append(problem)

    def count_terms(self, count: int, at: Location | None) -> None:
        self.terms += count
        if self.terms > MAX_TERMS:
            cause = f"the spec has over {MAX_TERMS:,} terms once its routines are written out"
            raise SpecError.of([*self.problems[:20], Problem(cause, at, "Split it.")])

    def slip(self, problem: Problem) -> None:
        self.slips.append(problem)

    def remark(self, problem: Problem) -> None:
        self.remarks.append(problem)

    def was_set(self, list_name: str) -> bool:
        return any(name.startswith(f"{list_name}.") for name in self.loaded.settings)

    def note_use(self, parameter: str) -> None:
        self.used.add(parameter)

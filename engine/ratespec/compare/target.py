"""What is compared: a column of a table, of the changed benchmark or of one that reads it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ratespec.compare.scenario import Scenario
from ratespec.errors import Argument, UsageError, suggest
from ratespec.expr.units import UNITS, unit_by_name
from ratespec.plan.dependencies import Dependencies
from ratespec.plan.model import OutputPlan
from ratespec.plan.schedule import Schedule
from ratespec.tables.types import Array
from ratespec.words import counted, joined

# A rule such as `100 - rate` hands the rate's unit on, though what it gives is not a rate.
_NEVER_RATES = frozenset({"price", "pv01", "duration"})


@dataclass(frozen=True, eq=False)
class Target:
    """An output whose `value` is the column compared, and the benchmark that gives it."""

    output: OutputPlan
    # A downstream benchmark, whose rules are the same on both sides. None for the changed one.
    reader: Scenario | None = None
    along: Sequence[str] = ()  # other tables of its benchmark, to compute in the same run
    column: str | None = None  # if one was asked for

    @property
    def table(self) -> str:
        return self.output.name

    @property
    def name(self) -> str:
        return f"{self.reader.name}.{self.table}" if self.reader else self.table

    def tables_read(self, changed: str) -> list[str]:
        """The changed benchmark's tables and lists that its values come from."""
        if not self.reader:
            return [self.table]
        own = (step for step in self._chain() if step.plan.spec.benchmark == changed)
        return sorted({name for step in own for name in step.tables})

    def given_notes(self, side: Scenario, dates: Array) -> list[str]:
        """A note for each `published_` table that hides a change of `side` from these values."""
        changed = side.schedule.benchmark
        places = {} if self.reader else {"the values of": (side, self.table)}
        for step in self._chain():
            benchmark, runner = step.plan.spec.benchmark, (self.reader or side).runner
            if benchmark == changed or step.reads(changed):
                version = Scenario(benchmark, Schedule([step.plan.loaded]), runner)
                places |= {
                    f"{benchmark}.{name} on": (version, name) for name in sorted(step.tables)
                }
        return [
            f"a published_ table gives {what} {counted(count, 'date')}, so no change can show there"
            for what, (scenario, table) in places.items()
            if (count := len(np.intersect1d(scenario.given_dates(table), dates)))
        ]

    def _chain(self) -> Iterator[Dependencies]:
        """Each version of the reader, and of all that this table of it reads."""
        if reader := self.reader:
            planner = reader.runner.planner
            for version in Dependencies.by_version(planner, reader.schedule, [self.table]):
                yield version
                yield from version.all_upstream()


def choose_target(old: Scenario, new: Scenario, table: str | None, column: str | None) -> Target:
    """The target that a user names. The table is the new side's main one, unless it is given."""
    reference, _, name = (table or new.plans[-1].main).rpartition(".")
    if reference in ("", new.schedule.benchmark):
        outputs = [with_column(side.output(name), column, side.name) for side in (new, old)]
        _check_alike(*outputs)
        along = [name for name in book_tables(new) if name in book_tables(old)]
        return Target(outputs[0], None, along, column)
    reader = _open_reader(old, new, reference, Argument("table", table))
    output = with_column(reader.output(name), column, reader.name)
    target = Target(output, reader, book_tables(reader), column)
    changed = new.schedule.benchmark
    if not target.tables_read(changed):
        reached = [f"{reference}.{other}" for other in reached_outputs(reader, changed)]
        raise UsageError(
            f"a change of {changed} cannot reach {target.name}, which does not read it",
            Argument("table", table),
            f"It can reach {joined(reached)}." if reached else "Choose a table that does.",
        )
    return target


def book_tables(scenario: Scenario) -> list[str]:
    """A book's totals, and their breakdown if it has one. Nothing if it is not a book.

    A book is any benchmark whose main output is in rupees.
    """
    name, main = next(iter(scenario.schedule.versions[-1].spec.outputs.items()))
    return list(filter(None, [name, main.breakdown])) if main.unit == "rupees" else []


def reached_outputs(reader: Scenario, changed: str) -> list[str]:
    """The outputs that read the changed benchmark, directly or through another."""
    reached = (
        name
        for version in map(reader.dependencies, reversed(reader.schedule.versions))
        for name in version.plan.outputs
        if version.only(name).reads(changed)
    )
    return list(dict.fromkeys(reached))


def with_column(output: OutputPlan, column: str | None, owner: str) -> OutputPlan:
    """The output with another of its numeric columns as its value, in that column's own unit."""
    if column in (None, output.value):
        return output
    choices = [n for n, c in output.schema.items() if c.kind == "number" and n not in output.keys]
    if column not in choices:
        raise UsageError(
            f"the table '{output.name}' of {owner} has no column of figures '{column}'",
            Argument("column", column),
            f"Choose from: {', '.join(choices)}." if choices else "It has none.",
        )
    model = output.model.model_copy(update={"value": column, "unit": _unit_of(output, column)})
    return replace(output, model=model)


def _unit_of(output: OutputPlan, column: str) -> str | None:
    """A column is a rate only where its name or the rules that make it show that it is one."""
    if column in output.money:
        return "rupees"
    is_no_rate = not _NEVER_RATES.isdisjoint(column.lower().split("_"))
    unit = unit_by_name(column) or (None if is_no_rate else output.schema[column].unit)
    return next((name for name, known in UNITS.items() if unit == known), None)


def _open_reader(old: Scenario, new: Scenario, reference: str, where: Argument) -> Scenario:
    changed, benchmark = new.schedule.benchmark, reference.partition("@")[0]
    if old.schedule.benchmark != changed:
        cause = f"{old.name} and {new.name} are different benchmarks, so nothing reads both alike"
        raise UsageError(cause, where, "Name a table that both publish, without a benchmark.")
    if benchmark == changed:
        raise UsageError("each side has its own version", where, "Name only the table.")
    if benchmark not in (known := new.runner.planner.library.benchmarks()):
        raise UsageError(f"there is no benchmark '{benchmark}'", where, suggest(benchmark, known))
    return new.reader(reference)


def _check_alike(new: OutputPlan, old: OutputPlan) -> None:
    def shape(output: OutputPlan) -> str:
        unit = output.model.unit or output.schema[output.value].kind
        return f"{output.value} ({unit}) by {', '.join([output.clock, *sorted(output.keys)])}"

    if shape(old) != shape(new):
        cause = f"'{new.name}' gives {shape(old)} on the old side, but {shape(new)} on the new"
        raise UsageError(
            cause, remedy=f"Choose a table that both publish alike, with {Argument('table')}."
        )

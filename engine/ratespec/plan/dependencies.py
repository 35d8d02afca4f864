"""What a table's values depend on: rules, aliases, layouts, a calendar and other benchmarks.

`diff`, `history`, `validate`, `compare`, the cache of tables and `publish` all ask here. The
answer comes from the compiled plan, in which every name is already resolved.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ratespec.errors import Argument, UsageError
from ratespec.plan.model import Plan, TablePlan, by_benchmark
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.canonical import ORDER, plain_logic
from ratespec.spec.load import Address, LoadedSpec
from ratespec.spec.model import Spec

if TYPE_CHECKING:
    from ratespec.spec.layouts import LayoutFile

HOLIDAYS = "holidays"  # the table of extra closed days, which every benchmark reads

Rules = dict[Address, Any]  # the logic of a section's entry or of a table's step, by its address


@dataclass(frozen=True, eq=False)
class Dependencies:
    """All that some tables of one version depend on."""

    planner: Planner
    plan: Plan
    tables: frozenset[str]
    _narrowed: dict[str, Dependencies] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, planner: Planner, plan: Plan, tables: Iterable[str] | None = None) -> Dependencies:
        """The dependencies of these tables, or else of every output."""
        return cls(planner, plan, frozenset(plan.outputs if tables is None else tables))

    @classmethod
    def by_version(
        cls, planner: Planner, schedule: Schedule, tables: Collection[str] | None = None
    ) -> list[Dependencies]:
        """Those of each version of a schedule, counting the history it leaves to later ones."""
        plans = [planner.plan(loaded) for loaded in schedule.versions]
        names = [name for plan in plans for name in plan.outputs] if tables is None else tables
        needed = tables_by_version(plans, names)
        return [cls.of(planner, *pair) for pair in zip(plans, needed, strict=True)]

    def only(self, table: str) -> Dependencies:
        """Those of one table alone, or none if this version lacks it."""
        if table not in self._narrowed:
            self._narrowed[table] = self.of(
                self.planner, self.plan, {table} & set(self.plan.tables)
            )
        return self._narrowed[table]

    @cached_property
    def rules(self) -> Rules:
        """Every rule used to compute the tables. Any of them can move a value or stop a run."""
        plan = self.plan
        rules = _run_rules(plan)
        for name in sorted(plan.reach(set(self.tables))):
            rules |= rules_of(plan, name)
        return rules

    @cached_property
    def value_rules(self) -> Rules:
        """The rules that the values follow from: no checks, and no columns that nothing reads."""
        plan = self.plan
        rules = _run_rules(plan)
        for name, steps in sorted(_steps_that_count(plan, self.tables).items()):
            rules |= rules_of(plan, name, steps)
        return rules

    @cached_property
    def file_tables(self) -> set[str]:
        """The tables that are read from files."""
        unread = {name for name in self.plan.inputs if ("inputs", name) not in self.rules}
        return file_tables(self.plan.spec) - unread

    def layouts_of(self, tables: Collection[str]) -> dict[str, dict[str, Any]]:
        """The logic of each layout that can decide how a file of these tables is read."""
        return layouts_behind(self.planner.layouts, tables)

    @cached_property
    def upstream(self) -> dict[str, list[Dependencies]]:
        """For each benchmark whose outputs or lists are read, the versions that count, in order."""
        planner, reader = self.planner, self.plan.loaded
        read = by_benchmark(address[1] for address in self.rules if address[0] == "lists")
        for benchmark, outputs in self.plan.upstream(set(self.tables)).items():
            read.setdefault(benchmark, set()).update(outputs)
        return {
            benchmark: self.by_version(planner, planner.upstream(reader, benchmark), names)
            for benchmark, names in read.items()
        }

    def all_upstream(self) -> Iterator[Dependencies]:
        """Each version of every benchmark that is read, directly or through another."""
        for versions in self.upstream.values():
            for version in versions:
                yield version
                yield from version.all_upstream()

    def reads(self, benchmark: str, outputs: Collection[str] | None = None) -> bool:
        """Whether the tables depend on a benchmark, or on any of these outputs of it."""
        return any(
            upstream.plan.spec.benchmark == benchmark
            and (outputs is None or not upstream.tables.isdisjoint(outputs))
            for upstream in self.all_upstream()
        )

    def may_read(self, file: Path) -> bool:
        """Whether an edit to a file of the methodologies folders could change any of this."""
        return file.parent.name in ("calendars", "layouts") or any(
            # Any version of a benchmark may come into force, or correct another.
            file in version.plan.loaded.files or file.parent.name == version.plan.spec.benchmark
            for version in (self, *self.all_upstream())
        )

    def holds(self, address: Address) -> bool:
        """Whether a place in the spec lies within one of the rules."""
        return len(address) < 2 or address[:2] in self.rules or address[:4] in self.rules


def versions_read(planner: Planner, schedule: Schedule) -> list[LoadedSpec]:
    """A schedule's versions, and all that any of their tables read of other benchmarks."""
    found = list(schedule.versions)
    for plan in map(planner.plan, schedule.versions):
        upstream = Dependencies.of(planner, plan, plan.tables).all_upstream()
        found += [version.plan.loaded for version in upstream]
    return list(dict.fromkeys(found))


def check_pins(planner: Planner, *schedules: Schedule) -> None:
    """Refuse a pinned version that none of the schedules reads."""
    read = {
        loaded.spec.benchmark
        for schedule in (schedules if planner.pins else ())
        for loaded in versions_read(planner, schedule)
    } - {schedule.benchmark for schedule in schedules}
    for benchmark, reference in planner.pins.items():
        if benchmark not in read:
            cause = f"{benchmark} is not upstream of {schedules[-1].label}"
            others = f"Pin a version of {' or '.join(sorted(read))}." if read else "Leave it out."
            raise UsageError(cause, Argument("pin", reference), others)


def rule_at(address: Address) -> Address:
    """The address of the rule that holds a place in a spec."""
    is_step = address[:1] == ("tables",) and len(address) > 3
    return address[:4] if is_step else address[:2]


def rules_of(plan: Plan, name: str, steps: Collection[str] | None = None) -> Rules:
    """The definition of one table, input or list, and all that it names but other tables.

    `steps` leaves a table's other steps out.
    """
    logic = plan.loaded.logic
    if name in plan.inputs:
        return {("inputs", name): (logic["inputs"][name], aliases_of(plan.spec, name))}
    if name in plan.lists:
        if "." in name:
            return {("lists", name): plan.lists[name].rows()} | _version_read(plan, name)
        return {("lists", name): logic["lists"][name]}
    if name not in plan.tables:
        return _version_read(plan, name)
    table, start = plan.tables[name], dict(logic["tables"][name])
    written = start.pop("steps", {})
    order = [str(step) for step in table.rule.steps if steps is None or step in steps]
    rules: Rules = {("tables", name): start, ("tables", name, ORDER): order}
    rules |= {("tables", name, "steps", step): written[step] for step in order}
    for step in ["", *order]:
        for section, used in sorted(table.uses.get(step, ())):
            is_list = section == "lists"
            rules |= rules_of(plan, used) if is_list else {(section, used): logic[section][used]}
    if name in plan.outputs:
        rules["outputs", name] = logic["outputs"][name]
        for used in plan.outputs[name].parameters:
            rules["parameters", used] = logic["parameters"][used]
        # Its published_ file is read in the spelling of any input column of the same name.
        for source, declared in plan.spec.inputs.items():
            for column in declared.columns.keys() & plan.outputs[name].schema.keys():
                if spelling := declared.columns[column].spelling:
                    rules["inputs", source, "columns", column] = spelling
    return rules


def _version_read(plan: Plan, table: str) -> Rules:
    """The version that a spec names for the benchmark of `benchmark.table`, if it names one."""
    benchmark, named = table.partition(".")[0], plan.spec.upstream
    return {("upstream", benchmark): str(named[benchmark])} if benchmark in named else {}


def tables_by_version(plans: Sequence[Plan], names: Collection[str]) -> list[set[str]]:
    """What each version computes: the tables named, and those that a later one looks back at."""
    needed: list[set[str]] = []
    later: set[str] = set()
    for plan in reversed(plans):
        own = {name for name in names if name in plan.tables or name in plan.lists}
        own |= later & (plan.remembered | set(plan.outputs))
        later |= plan.reach(own) & plan.remembered
        needed.insert(0, own)
    return needed


def aliases_of(spec: Spec, table: str) -> dict[str, list[str]]:
    """The other headers of an input's columns."""
    columns = spec.inputs[table].columns.items()
    return {str(name): sorted(set(column.aliases)) for name, column in columns if column.aliases}


def published_names(spec: Spec, output: str) -> list[str]:
    """The tables in which a data folder can give an output's values."""
    stem = f"published_{spec.benchmark}"
    if output == next(iter(spec.outputs)):
        return [stem, f"{stem}_{output}"]
    return [f"{stem}_{output}"]


def file_tables(spec: Spec) -> set[str]:
    """Every table that a spec may read from a file."""
    published = (name for output in spec.outputs for name in published_names(spec, output))
    return {*map(str, spec.inputs), *published, HOLIDAYS}


def layouts_behind(
    layouts: Sequence[LayoutFile], tables: Collection[str]
) -> dict[str, dict[str, Any]]:
    """The logic of the layouts that feed these tables, or that can take a file from one that does.

    `layouts` are in the order in which they are tried.
    """
    found: dict[str, dict[str, Any]] = {}
    for place, file in enumerate(layouts):
        logic = _without_warnings(plain_logic(file.layout))
        if feeds := {name: feed for name, feed in logic["tables"].items() if name in tables}:
            others = sorted(logic["tables"].keys() - feeds.keys())
            found[file.name] = logic | {"tables": feeds, "other_tables": others}
            for earlier in layouts[:place]:
                if earlier.layout.may_take_files_of(file.layout):
                    rival = found.setdefault(earlier.name, {})
                    rival.setdefault("tried_before", []).append(file.name)
    for file in layouts:
        if file.name in found:
            found[file.name]["headers"] = sorted(file.layout.headers)
    return found


def _without_warnings(layout: dict[str, Any]) -> dict[str, Any]:
    for feed in layout["tables"].values():
        for holder in (feed, *(way for ways in feed["columns"].values() for way in ways)):
            holder.pop("warning", None)
    return layout


def _run_rules(plan: Plan) -> Rules:
    """What decides the days of a run."""
    rules: Rules = {(key,): plan.loaded.logic[key] for key in ("calendar", "covers")}
    for name in plan.covering_inputs:
        rules |= rules_of(plan, name)
    return rules


def _steps_that_count(plan: Plan, tables: Collection[str]) -> dict[str, set[str]]:
    """The tables, inputs and lists behind these tables' values, with the steps that matter."""
    wanted = {name: set(plan.schema_of(name)) for name in tables}
    for name in wanted.keys() & plan.outputs.keys() - plan.remembered:
        wanted[name] = {*plan.outputs[name].schema, *plan.outputs[name].curves}
    while True:
        before = {name: set(columns) for name, columns in wanted.items()}
        steps = {
            name: _trace_back(plan.tables[name], wanted) if name in plan.tables else set()
            for name in before
        }
        if wanted == before:
            return steps


def _trace_back(table: TablePlan, wanted: dict[str, set[str]]) -> set[str]:
    """The steps behind a table's wanted columns. What they read is added to `wanted`."""
    steps, live = set(), wanted[table.name] | {"date", *table.keys}
    for op in reversed(table.ops):
        if op.changes_rows or not op.writes.isdisjoint(live):
            steps.add(op.step.partition(".")[0])
            for source in op.sources:
                read = live if source.columns is None else source.columns
                wanted.setdefault(source.table, set()).update(read, source.per, [source.as_of])
            if op.looks_back:
                wanted[table.name] |= op.writes | op.earlier_columns
            live = op.needs(live)
    for source in table.start:
        wanted.setdefault(source.table, set()).update(live, source.per, [source.as_of])
    return steps

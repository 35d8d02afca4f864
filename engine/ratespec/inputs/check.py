"""What a data folder holds and what is wrong with it, found as a run would find it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from ratespec.errors import Argument, RatespecError, UsageError, nearest, suggest
from ratespec.files import shown_path
from ratespec.finance.calendar import Calendar
from ratespec.inputs.blank_columns import blank_column_notices
from ratespec.inputs.dataset import HOLIDAYS_TABLE, Dataset
from ratespec.inputs.file_plan import FilePlan, plan_file
from ratespec.inputs.find import entries, layouts_in, table_name, unopened, unopened_among
from ratespec.inputs.published_values import read_values, values_declaration
from ratespec.inputs.stray_dates import refuse_stray_dates
from ratespec.plan.dependencies import HOLIDAYS, published_names
from ratespec.plan.model import InputPlan, OutputPlan, Plan
from ratespec.plan.schedule import Planner
from ratespec.spec.input_table import InputTable
from ratespec.tables.cells import day_date
from ratespec.tables.types import Array

Contents = tuple[int, Array, list[str]]  # the number of rows, their days, and the warnings


@dataclass
class TableCheck:
    """What `check` found in one table's files."""

    name: str
    declaration: InputTable
    files: list[FilePlan] = field(default_factory=list)
    rows: int | None = None  # None when the table cannot be read
    days: list[dt.date] = field(default_factory=list)
    gaps: list[dt.date] = field(default_factory=list)  # business days between those, with no rows
    errors: list[str] = field(default_factory=list)  # these stop a run
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class FolderCheck:
    """What `check` found in a data folder. `unused` describes the files that no table reads."""

    tables: list[TableCheck]
    unused: list[str]
    warnings: list[str]
    known: list[str]  # every table that a file could be given as


@dataclass
class _TableToCheck:
    declaration: InputTable
    calendar: Calendar | None
    contents: Callable[[], Contents]
    needed: bool = False


def check_data(planner: Planner, dataset: Dataset, reference: str | None) -> FolderCheck:
    """Read the tables of one spec and those upstream of it, or every table that is known."""
    wanted = {HOLIDAYS: _plain_table(dataset, HOLIDAYS, HOLIDAYS_TABLE)}
    for plan, is_named in _plans(planner, reference):
        calendar = plan.calendar
        with suppress(RatespecError):  # reported under the holidays table
            calendar = dataset.calendar(calendar)
        for name, table in plan.inputs.items():
            contents = partial(_input_contents, dataset, plan, table, calendar)
            found = wanted.setdefault(name, _TableToCheck(table.declaration, calendar, contents))
            found.needed |= is_named and not table.declaration.optional
        for output in plan.outputs.values():
            for name in published_names(plan.spec, output.name):
                contents = partial(_published_contents, dataset, name, plan, output)
                daily = calendar if output.clock == "date" else None
                wanted.setdefault(
                    name, _TableToCheck(values_declaration(plan, output), daily, contents)
                )
    others = {n: table for n, table in planner.library.declared_inputs().items() if n not in wanted}
    if reference is None:
        wanted |= {name: _plain_table(dataset, name, table) for name, table in others.items()}
    for name in set(dataset.paths) - set(wanted):
        raise UsageError(
            f"no table '{name}' is read", Argument("inputs", key=name), suggest(name, wanted)
        )
    tables = [
        _check_table(dataset, name, table)
        for name, table in wanted.items()
        if table.needed or _has_files(dataset, name, table.declaration)
    ]
    unused = [
        entry
        for entry in (entries(dataset.folder) if dataset.folder else [])
        if table_name(entry) not in {"layouts", *(table.name for table in tables)}
        and not any(file.is_relative_to(entry) for file in dataset.files_opened)
    ]
    broken = unopened_among(unused, dataset.options)
    known = [*wanted, *others]
    described = [_describe_unused(dataset, entry, known) for entry in unused]
    return FolderCheck(tables, described, broken, sorted(set(known)))


def _plans(planner: Planner, reference: str | None) -> Iterator[tuple[Plan, bool]]:
    """Each plan, newest version first, and whether the user named it."""
    pending = [reference] if reference else planner.library.benchmarks()
    for name in pending:
        if reference is None:
            plans = list(_sound_plans(planner, name))
        else:
            plans = list(map(planner.plan, planner.schedule(name).versions))
        for plan in reversed(plans):
            others = [planner.upstream_reference(plan.loaded, name) for name in plan.upstream()]
            pending += [other for other in others if reference and other not in pending]
            yield plan, name == reference


def _sound_plans(planner: Planner, benchmark: str) -> Iterator[Plan]:
    """Each version's plan. A draft with a mistake is left out, as no fault of the data."""
    library = planner.library
    for version in sorted(library.readable(benchmark), key=lambda v: not v.header.is_inferred):
        try:
            yield planner.plan(library.load(version.path))
        except RatespecError:
            if version.header.status != "draft":
                raise


def _has_files(dataset: Dataset, name: str, declaration: InputTable) -> bool:
    try:
        return bool(dataset.files(name, declaration))
    except RatespecError:
        return True  # reported under the table


def _input_contents(dataset: Dataset, plan: Plan, table: InputPlan, calendar: Calendar) -> Contents:
    loaded = dataset.load(table, calendar)
    if table.name in plan.spec.covers:
        refuse_stray_dates(dataset, table, calendar)
    rows = dataset.database.connection.sql(f"SELECT count(*) FROM {loaded.relation}").fetchall()
    elsewhere = unopened(dataset.folder, dataset.options)
    notices = [*loaded.notices, *blank_column_notices(dataset, plan, table.name, loaded)]
    texts = [f"{n.topic}: {n.text}" if n.topic else n.text for n in notices if n.is_warning]
    return rows[0][0], loaded.days, [warning for warning in texts if warning not in elsewhere]


def _published_contents(dataset: Dataset, name: str, plan: Plan, output: OutputPlan) -> Contents:
    table = read_values(dataset, name, plan, output)
    return len(table), table.frame[output.clock], dataset.reads[name].warnings


def _plain_table(dataset: Dataset, name: str, declared: InputTable) -> _TableToCheck:
    def contents() -> Contents:
        table = dataset.plain(name, declared)
        days = table.frame[declared.date_column] if declared.date_column else np.empty(0)
        return len(table), days, dataset.reads[name].warnings

    return _TableToCheck(declared, None, contents)


def _check_table(dataset: Dataset, name: str, wanted: _TableToCheck) -> TableCheck:
    check = TableCheck(name, wanted.declaration)
    arguments = (name, wanted.declaration, dataset.options, dataset.database.connection)
    try:
        for path in dataset.files(name, wanted.declaration):
            with suppress(RatespecError):  # reading the table reports it
                check.files.append(plan_file(path, *arguments))
        check.rows, days, warnings = wanted.contents()
    except RatespecError as error:
        check.errors = list(map(str, error.problems))
        check.warnings = [f"{plan.shown}: {text}" for plan in check.files for text in plan.warnings]
        return check
    notes = dataset.reads[name].notes
    check.warnings = [warning for warning in warnings if warning not in notes]
    check.notes = [warning for warning in warnings if warning in notes]
    check.notes += dataset.reads[name].remarks
    days = np.unique(days)
    check.days = list(map(day_date, days.tolist()))
    if wanted.calendar and len(days):
        gaps = np.setdiff1d(wanted.calendar.business_days(days[0], days[-1]), days)
        check.gaps = list(map(day_date, gaps.tolist()))
    return check


def _describe_unused(dataset: Dataset, entry: Path, known: list[str]) -> str:
    shown = f"{shown_path(entry)}/" if entry.is_dir() else shown_path(entry)
    if entry.is_file() and (layouts := layouts_in(entry, dataset.options)):
        tables = ", ".join(layouts[0].layout.tables)
        return f"{shown} (layout {layouts[0].name}, for {tables})"
    close = None if table_name(entry) in known else nearest(table_name(entry), known)
    return f"{shown} (Did you mean '{close}'?)" if close else shown

"""Upstream benchmarks that the ledger does not publish: received as given values, or missing."""

from __future__ import annotations

import datetime as dt
import math

import numpy as np

from ratespec.errors import LedgerError, RatespecError
from ratespec.execution.output_tables import as_output
from ratespec.execution.runner import Runner
from ratespec.files import shell_path
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.ledger.day import ComputedDay, compute_day
from ratespec.ledger.differences import printed_rows
from ratespec.ledger.history import look_backs, upstream_rows
from ratespec.ledger.records import Record, in_fixed_order, pack_table, received
from ratespec.ledger.specs import CompiledSpec, published_declarations, stored_spec
from ratespec.ledger.stored_inputs import InputWriter
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import OutputPlan
from ratespec.plan.seals import upstream_problems
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.table import Table


class GivenUpstream:
    """The values of one upstream benchmark that the user's folder gives as published."""

    def __init__(self, dataset: Dataset, compiled: CompiledSpec, benchmark: str) -> None:
        self.dataset, self.benchmark = dataset, benchmark
        self.plan = plan = compiled.upstream_plan(benchmark)
        self.calendar = dataset.calendar(plan.calendar)
        self.notices: list[Notice] = []
        self.tables = {
            name: as_output(plan, name, Table(plan.tables[name].schema, table.frame), -math.inf)
            for name, table in read_published(dataset, plan, self.calendar, self.notices).items()
            if plan.outputs[name].clock == "date"
        }

    def on(self, date: dt.date) -> dict[str, Table]:
        day = day_number(date)
        tables = {name: t.where(t.frame["date"] == day) for name, t in self.tables.items()}
        return {name: table for name, table in tables.items() if len(table)}

    def differs_from(self, view: View, record: Record) -> bool:
        """Whether the values given for a record's day differ from the record's."""
        return not all(
            name in record.outputs
            and self._same(self.plan.outputs[name], view.table(record.outputs[name]), table)
            for name, table in self.on(record.date).items()
        )

    def _same(self, output: OutputPlan, stored: Table, given: Table) -> bool:
        """Whether given rows equal stored ones, leaving aside methods and empty columns.

        An empty value does count if the file has its column: the value has been withdrawn.
        """
        reads = map(self.dataset.reads.get, published_names(self.plan.spec, output.name))
        has_value = any(read and output.value not in read.absent for read in reads)
        names = [
            name
            for name in output.schema
            if name != output.method and name in stored.schema
            if (has_value and name == output.value) or not np.isnan(given.frame[name]).all()
        ]
        ours, theirs = (
            sorted(tuple(row.values()) for row in printed_rows(table.select(names)))
            for table in (stored, given)
        )
        return ours == theirs

    def receive(
        self, view: View, input_writer: InputWriter, first: float, last: dt.date, by: str
    ) -> list[Notice]:
        """Store the days from `first` to `last` that are new to the ledger, or have changed."""
        name, ledger, notices = received(self.benchmark), view.ledger, list(self.notices)
        days = np.unique(np.concatenate([[], *(t.frame["date"] for t in self.tables.values())]))
        for date in map(day_date, days[(first <= days) & (days <= day_number(last))].tolist()):
            if own := view.on(self.benchmark, date):
                topic = f"{name} differs from the ledger's {self.benchmark}, which is used"
                if self.differs_from(view, own):
                    notices.append(Notice(str(date), topic=topic))
                continue
            earlier = view.on(name, date)
            if earlier and not self.differs_from(view, earlier):
                continue
            if earlier:
                topic = f"{name} has changed, and its new values are used from now on"
                notices.append(Notice(str(date), topic=topic))
            outputs = {output: ledger.put_table(rows) for output, rows in self.on(date).items()}
            files = published_declarations(self.plan)
            record = Record(
                "receive",
                name,
                date,
                earlier.revision + 1 if earlier else 1,
                by,
                inputs=input_writer.store(self.dataset, files, self.calendar, date, {}),
                outputs=(earlier.outputs if earlier else {}) | outputs,
            )
            ledger.append(record)
            notices.append(Notice(f"{self.benchmark} is taken from {name}, as given", False))
        return notices


def first_needed(compiled: CompiledSpec, dataset: Dataset, benchmark: str, date: dt.date) -> float:
    """The earliest day of an upstream benchmark that a day can read."""
    firsts = [
        -math.inf if look_back.windows else look_back.first
        for name, look_back in look_backs(
            compiled, dataset.calendar(compiled.plan.calendar), date
        ).items()
        if name.startswith(f"{benchmark}.")
    ]
    return min(firsts, default=math.inf)


def other_version_upstream(view: View, day: ComputedDay) -> list[str]:
    """The upstream days that were published under other rules than the spec names."""
    compiled, spec, cases = day.compiled, day.compiled.plan.spec, []
    for benchmark in spec.upstream.keys() & compiled.upstream.keys():
        named, record = compiled.upstream_plan(benchmark).loaded, view.on(benchmark, day.date)
        if record and stored_spec(view.ledger, record).logic_hash != named.logic_hash:
            published = f"{day.date} has {benchmark}@{record.version}"
            cases.append(f"{spec.label} reads {named.spec.label}, but {published}")
    return sorted(cases)


class MissingUpstream:
    """Finds the upstream days that the ledger lacks, for one command whose last day is `end`."""

    def __init__(self, view: View, end: dt.date) -> None:
        self.view, self.end = view, end
        self._runs: dict[tuple[CompiledSpec, Dataset], dict[str, dict[str, Table]]] = {}
        self._sealed: set[CompiledSpec] = set()  # those whose upstream seals have been checked

    def on(
        self, compiled: CompiledSpec, dataset: Dataset, date: dt.date, *, is_given: bool
    ) -> list[str]:
        """The upstream benchmarks that lack a day.

        A day that is given as published may be older than its upstream's first.
        """
        lacking = []
        for benchmark, outputs in compiled.plan.upstream(set(compiled.plan.outputs)).items():
            absent = {o for o in outputs if not upstream_rows(self.view, benchmark, o, date, date)}
            optional = compiled.plan.spec.optional_upstream
            if absent != outputs and all(f"{benchmark}.{name}" in optional for name in absent):
                continue
            first = self.view.earliest(benchmark)
            start = (
                day_number(first.date) if first else _first_in_files(compiled, dataset, benchmark)
            )
            if not (is_given and day_number(date) < start):
                lacking.append(benchmark)
        return lacking

    def was_held(self, compiled: CompiledSpec, benchmark: str, date: dt.date) -> bool:
        """Whether the ledger had any day of it, when this day was first published."""
        revisions = self.view.revisions(compiled.plan.spec.benchmark, date, date)
        view = View(self.view.ledger, revisions[0].basis) if revisions else self.view
        return any(view.latest(name) for name in (benchmark, received(benchmark)))

    def could_change(self, day: ComputedDay, benchmarks: list[str]) -> bool:
        """Whether `run`, which computes these from the folder, could give another day.

        If not, the day's warning that they are missing gives way to a note.
        """
        self._check_seals(day, benchmarks)
        found = {name: self._computed(day, name) for name in benchmarks}
        found = {name: tables for name, tables in found.items() if any(map(len, tables.values()))}
        if not found:
            return False
        as_run = self._with(day, found)
        if _content(as_run) != _content(day) or any(self._may_matter(day, b, found) for b in found):
            return True
        text = "{} is not in the ledger; computed from the folder, it would change nothing"
        day.run.notices = as_run.run.notices + [Notice(text.format(b), False) for b in found]
        return False

    def finding(
        self, compiled: CompiledSpec, dataset: Dataset, date: dt.date, benchmarks: list[str]
    ) -> tuple[list[str], str]:
        """Describe the missing upstream days, and how to supply them."""
        remedies, view = [], self.view
        for benchmark in benchmarks:
            latest, at_hand = view.latest(benchmark), _first_in_files(compiled, dataset, benchmark)
            start = date
            if not self.was_held(compiled, benchmark, date) and not latest:
                start = day_date(min(at_hand, self._own_first(compiled, date)))
            folder = dataset.folder if at_hand <= day_number(start) and dataset.folder else "DIR"
            paths = f"--data {shell_path(folder)} --ledger {shell_path(view.ledger.path)}"
            command = f"ratespec publish {benchmark} {paths}"
            if latest is None or latest.date < date:
                dates = f"--date {date}" if start == self.end else f"--from {start} --to {self.end}"
                remedies.append(f"Publish it first: {command} {dates}\n  Or")
            else:
                remedies.append(f"The ledger cannot take {benchmark} of that day any more, so")
            remedies.append(f"give its official values as {received(benchmark)}.")
        cases = [f"{compiled.plan.spec.benchmark} needs {name} of {date}" for name in benchmarks]
        return cases, " ".join(remedies)

    def _check_seals(self, day: ComputedDay, benchmarks: list[str]) -> None:
        """Refuse a broken seal of an upstream benchmark that is to be computed from the folder."""
        compiled = day.compiled
        is_computed = any(_first_in_files(compiled, day.dataset, b) < math.inf for b in benchmarks)
        if is_computed and compiled not in self._sealed:
            if problems := upstream_problems(compiled.plan.loaded, compiled.planner):
                raise LedgerError.of(problems)
            self._sealed.add(compiled)

    def _computed(self, day: ComputedDay, benchmark: str) -> dict[str, Table]:
        """Compute an upstream benchmark from the folder, once for all days that share files."""
        key = (day.compiled, day.dataset)
        self._runs = {key: self._runs.get(key, {})}
        if benchmark not in (runs := self._runs[key]):
            runner = Runner(day.compiled.planner, day.dataset)
            outputs = day.compiled.upstream[benchmark]
            reference = day.compiled.plan.spec.upstream_label(benchmark)
            runs[benchmark] = runner.run_as_upstream(reference, list(outputs), self.end).tables
        today = day_number(day.date)
        return {name: t.where(t.frame["date"] <= today) for name, t in runs[benchmark].items()}

    def _with(self, day: ComputedDay, found: dict[str, dict[str, Table]]) -> ComputedDay:
        upstream = {f"{b}.{name}": t for b, tables in found.items() for name, t in tables.items()}
        return compute_day(
            self.view,
            day.compiled,
            day.dataset,
            day.date,
            day.overrides,
            typed=day.typed,
            upstream=upstream,
        )

    def _may_matter(
        self, day: ComputedDay, benchmark: str, found: dict[str, dict[str, Table]]
    ) -> bool:
        """Whether upstream history from before the folder's first day could change the day.

        It could if the day reads that history, or reads a value that fallbacks would fill from it.
        """
        compiled, dataset = day.compiled, day.dataset
        at_hand = _first_in_files(compiled, dataset, benchmark)
        if at_hand <= self._own_first(compiled, day.date):
            return False
        if first_needed(compiled, dataset, benchmark, day.date) < at_hand:
            return True
        outputs, filled = compiled.upstream_plan(benchmark).outputs, {}
        for name, table in found[benchmark].items():
            value, any_value = outputs[name].value, outputs[name].model.min or 1.0
            if table.schema[value].kind == "number" and np.isnan(table.frame[value]).any():
                column = np.nan_to_num(table.frame[value], nan=any_value)
                filled[name] = Table(table.schema, table.frame.with_columns({value: column}))
        if not filled:
            return False
        try:
            tried = self._with(day, found | {benchmark: found[benchmark] | filled})
        except RatespecError:
            return True  # only a value that is read can do that
        return _content(tried) != _content(day)

    def _own_first(self, compiled: CompiledSpec, date: dt.date) -> float:
        first = self.view.earliest(compiled.plan.spec.benchmark)
        return day_number(first.date if first else date)


def _content(day: ComputedDay) -> list[dict[str, bytes]]:
    held = (day.run.tables, day.run.state)
    return [{name: pack_table(in_fixed_order(t)) for name, t in tables.items()} for tables in held]


def _first_in_files(compiled: CompiledSpec, dataset: Dataset, benchmark: str) -> float:
    plan = compiled.upstream_plan(benchmark)
    tables = dataset.load_covers(plan, dataset.calendar(plan.calendar)).values()
    return min((day for table in tables for day in table.days), default=math.inf)

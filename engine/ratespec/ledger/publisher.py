"""What publishing and restating share: compute a day from the user's files, check it, store it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ratespec.errors import Argument, LedgerError
from ratespec.execution.execute import Progress
from ratespec.execution.run_notices import correction_notices
from ratespec.inputs.dataset import Dataset, DataSource
from ratespec.inputs.published_values import read_published
from ratespec.ledger import checks
from ratespec.ledger.acceptance import Accept, PublishChecks, check_approver
from ratespec.ledger.day import ComputedDay, TypedRows, compute_day, store_day
from ratespec.ledger.reading_edits import reading_edits
from ratespec.ledger.records import Override, Record, received
from ratespec.ledger.specs import (
    CompiledSpec,
    compile_current,
    published_declarations,
    staying_notice,
    version_on,
)
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.stored_inputs import DayDatasets, InputWriter, is_daily, same_rows
from ratespec.ledger.upstream import (
    GivenUpstream,
    MissingUpstream,
    first_needed,
    other_version_upstream,
)
from ratespec.ledger.view import View
from ratespec.notices import Notice, condensed
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import reading_notes
from ratespec.spec.input_table import InputTable
from ratespec.tables.cells import day_number
from ratespec.tables.table import Table


@dataclass(frozen=True)
class PublishRequest:
    """The days to publish or restate, their spec and files, and who is acting."""

    planner: Planner
    schedule: Schedule
    source: DataSource
    start: dt.date
    end: dt.date
    by: str
    accept: Sequence[Accept] = ()
    progress: Progress | None = None
    approver: str = ""  # the second person, who approves typed values

    def check(self) -> None:
        """Refuse what no ledger could take."""
        if Accept.given in self.accept:
            check_approver(self.by, self.approver, "typed values")
        checks.check_publishable(self.schedule, self.planner.library)


@dataclass
class Publication:
    """What a command stored, and what it left as it was."""

    stored: list[Record] = field(default_factory=list)
    unchanged: list[dt.date] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    head: str = ""
    is_new_ledger: bool = False
    values: tuple[OutputPlan, Table] | None = None  # the main table on the days asked for
    versions: dict[dt.date, str] = field(default_factory=dict)  # of those days and opening ones

    @property
    def warnings(self) -> list[str]:
        return condensed(notice for notice in self.notices if notice.is_warning)

    @property
    def notes(self) -> list[str]:
        return condensed(notice for notice in self.notices if not notice.is_warning)


class Publisher:
    """Computes, checks and stores the days of one command."""

    def __init__(self, ledger: LedgerStore, datasets: DayDatasets, request: PublishRequest) -> None:
        self.ledger, self.datasets, self.request = ledger, datasets, request
        self.benchmark, self.view = request.schedule.benchmark, View(ledger)
        self.input_writer, self.publication = InputWriter(ledger), Publication()
        self.publish_checks = PublishChecks(request.accept, self.publication.notices)
        self._missing_upstream = MissingUpstream(self.view, request.end)
        self._compiled: dict[Plan, CompiledSpec] = {}
        self._repeated_notices: set[Notice] = set()  # those that would repeat `staying_notice`
        self._given_upstream: dict[str, GivenUpstream] = {}
        self._received: set[tuple[CompiledSpec, GivenUpstream]] = set()
        self._given_days: dict[tuple[Dataset, Plan], set[float]] = {}

    def compiled_on(self, date: dt.date) -> CompiledSpec:
        """Compile the version that a date is to be stored under."""
        schedule, library = self.request.schedule, self.request.planner.library
        loaded = version_on(self.view, schedule, library, date)
        if (plan := self.request.planner.plan_on(loaded, date)) not in self._compiled:
            if loaded is not schedule.on(date):
                checks.check_approved([loaded], library)
                self.publication.notices.append(staying_notice(loaded, schedule.on(date)))
                self._repeated_notices.update(correction_notices(loaded, library, False))
            self.publication.notices += [Notice(n, False) for n in reading_notes(loaded, library)]
            self._compiled[plan] = compile_current(self.request.planner, plan)
        return self._compiled[plan]

    def dataset_after(self, compiled: CompiledSpec, earlier: Record | None) -> Dataset:
        """The user's files, with an earlier record's copy of any reference table that they lack."""
        tables, stored = compiled.declarations, earlier.inputs if earlier else {}
        lasting = [n for n, table in tables.items() if not is_daily(table)]
        return self.dataset(compiled, {n: stored[n] for n in lasting if n in stored})

    def dataset(self, compiled: CompiledSpec, stored: Mapping[str, str]) -> Dataset:
        """The user's files, and these stored tables in place of any that they lack."""
        self.tables_given(compiled)
        _refuse_misnamed(self.datasets.given)
        return self.datasets.filled(compiled, stored)

    def tables_given(self, compiled: CompiledSpec) -> set[str]:
        """The names of the tables that a day may read, and that the user's files have."""
        tables = _file_tables(compiled)
        return {name for name, table in tables.items() if self.datasets.given.files(name, table)}

    def given_upstream(self, compiled: CompiledSpec) -> list[GivenUpstream]:
        """The values that the user's files give for each upstream benchmark."""
        for benchmark in compiled.upstream.keys() - self._given_upstream.keys():
            self._given_upstream[benchmark] = GivenUpstream(
                self.datasets.given, compiled, benchmark
            )
        return [self._given_upstream[benchmark] for benchmark in compiled.upstream]

    def is_given(self, compiled: CompiledSpec, dataset: Dataset, date: dt.date) -> bool:
        """Whether the files give the day's main table as published."""
        key, plan = (dataset, compiled.plan), compiled.plan
        if key not in self._given_days:
            main = read_published(dataset, plan, dataset.calendar(plan.calendar), []).get(plan.main)
            self._given_days = {key: set(main.frame["date"].tolist()) if main else set()}
        return day_number(date) in self._given_days[key]

    def compute(
        self,
        compiled: CompiledSpec,
        dataset: Dataset,
        date: dt.date,
        overrides: Sequence[Override] = (),
        *,
        typed: TypedRows,
    ) -> ComputedDay:
        """Receive any upstream values, check that the day's data is there, and compute it."""
        notices, publish_checks = self.publication.notices, self.publish_checks
        missing, end, by = self._missing_upstream, self.request.end, self.request.by
        publish_checks.note(Accept.future, checks.future_day(date))
        for given in self.given_upstream(compiled):
            if (compiled, given) not in self._received:
                first = first_needed(compiled, dataset, given.benchmark, date)
                notices += given.receive(self.view, self.input_writer, first, end, by)
                self._received.add((compiled, given))
        is_given = self.is_given(compiled, dataset, date)
        lacking = missing.on(compiled, dataset, date, is_given=is_given)
        held = [benchmark for benchmark in lacking if missing.was_held(compiled, benchmark, date)]
        publish_checks.note(Accept.no_upstream, *missing.finding(compiled, dataset, date, held))
        deals = compiled.plan.covering_inputs
        if deals and not is_given and dataset.stored.keys().isdisjoint(deals):
            self._check_deals(compiled.plan, dataset, date)
        if publish_checks.refuses(Accept.no_upstream, Accept.no_deals):
            publish_checks.refuse_any()  # whatever was computed from here on would only mislead
        day = compute_day(self.view, compiled, dataset, date, overrides, typed=typed)
        never_held = [benchmark for benchmark in lacking if benchmark not in held]
        if missing.could_change(day, never_held):
            publish_checks.note(
                Accept.no_upstream, *missing.finding(compiled, dataset, date, never_held)
            )
        _refuse_misnamed(dataset)  # the upstream's tables have now been looked for too
        if publish_checks.refuses(Accept.no_upstream):
            publish_checks.refuse_any()
        notices += [notice for notice in day.run.notices if notice not in self._repeated_notices]
        notices += checks.other_days_only(day)
        notices += [
            Notice(f"{name} is not given, so the ledger's last copy is used", False)
            for name in dataset.stored
        ]
        return day

    def check(self, day: ComputedDay, earlier: Record | None, *, is_approved: bool = False) -> None:
        """Check a computed day, and record its findings.

        `is_approved` says that the day's typed values are those that were approved for `earlier`.
        """
        request, note = self.request, self.publish_checks.note
        checks.check_year(day.calendar, day.date)
        if checks.is_closed(day.calendar, day.date):
            cause = f"the market is closed on {day.date}, by the calendar as it is now"
            raise LedgerError(
                cause, remedy="A published day cannot be withdrawn. Check the holidays."
            )
        if earlier and checks.is_closed(day.calendar, earlier.date):
            text = (
                f"{earlier.date} is now a holiday, but its published values remain in the history"
            )
            self.publication.notices.append(Notice(text))
        went_back = checks.earlier_version(
            self.ledger, earlier, day.compiled, request.planner.library
        )
        remedy = f"Give the folder that holds that version, as {Argument('methodologies', 'DIR')}."
        if request.schedule.pinned:
            remedy += " Name the benchmark with no version."
        note(Accept.out_of_force, went_back, remedy, anew=True)
        note(Accept.out_of_force, checks.out_of_force(request.planner, request.schedule, day.date))
        note(Accept.other_upstream, other_version_upstream(self.view, day))
        note(Accept.edited_spec, checks.edited_spec(self.ledger, earlier, day.compiled))
        if earlier:
            self._check_reading(day, earlier)
        if day.typed == "without_methods" and (typed := checks.typed_outputs(day)):
            checks.check_complete(self.view, day, typed)
            note(Accept.given, checks.typed_cases(day, typed), anew=not is_approved)
        tables = day.compiled.declarations
        bad_rows = self.input_writer.bad_rows(day.dataset, tables, day.calendar, day.date)
        bad_rows += [notice.text for notice in day.run.notices if notice.is_bad_row]
        note(Accept.bad_rows, bad_rows, anew=True)
        note(Accept.unavailable, checks.unavailable(day), reasons=checks.why_unavailable(day))
        note(Accept.moves, checks.large_moves(self.view, day))
        if not request.schedule.pinned and not request.schedule.in_force(day.date):
            version = day.compiled.plan.spec.version
            topic = f"no version of {self.benchmark} was in force, so {version} is used"
            self.publication.notices.append(Notice(str(day.date), topic=topic))

    def store(self, record: Record, day: ComputedDay) -> Record:
        """Append a day. `record.approver` is who approved its typed values before, if anyone."""
        request, accepted = self.request, self.publish_checks.end_day()
        approver = request.approver if Accept.given in request.accept else record.approver
        approver = approver if Accept.given in accepted else ""
        record = replace(record, by=request.by, accepted=accepted, approver=approver)
        self.publication.stored.append(store_day(self.input_writer, record, day))
        return self.publication.stored[-1]

    def finish(self) -> Publication:
        self.publish_checks.refuse_any()
        self.publication.head = self.ledger.head
        return self.publication

    def changed_inputs(self, record: Record, dataset: Dataset, stored: DayDatasets) -> list[str]:
        """The tables whose content for a stored day is not what it was."""
        compiled = self.compiled_on(record.date)
        theirs = stored.filled(compiled, record.inputs)
        changed = [
            name
            for name, table in compiled.declarations.items()
            if name not in dataset.stored
            and (dataset.files(name, table) or name in record.inputs)
            and not same_rows(dataset, theirs, name, table, record.date)
        ]
        for given in self.given_upstream(compiled):
            name = received(given.benchmark)
            if given.on(record.date) and not self.view.on(given.benchmark, record.date):
                earlier = View(self.ledger, record.basis).on(name, record.date)
                if not earlier or given.differs_from(self.view, earlier):
                    changed.append(name)
        return changed

    def _check_reading(self, day: ComputedDay, earlier: Record) -> None:
        """A user's edit to an alias or a layout is a finding. A release's is only a note."""
        edits = reading_edits(self.view, earlier, day, _file_tables(day.compiled))
        since = f"has changed since {earlier.date} was published"
        cases = [f"{edit.what} {since}" for edit in edits if edit.by_owner]
        self.publish_checks.note(Accept.edited_spec, cases, "Undo the edit, unless it is approved.")
        self.publication.notices += [
            Notice(f"{edit.what}, as ratespec ships it, {since}", False)
            for edit in edits
            if not edit.by_owner
        ]

    def _check_deals(self, plan: Plan, dataset: Dataset, date: dt.date) -> None:
        calendar = dataset.calendar(plan.calendar)
        is_quiet, mistakes = checks.missing_deals(dataset, plan, calendar, date)
        self.publish_checks.note(Accept.no_deals, mistakes)
        if is_quiet and not mistakes:
            topic = f"{' and '.join(plan.spec.covers)} has no rows on the day"
            self.publication.notices.append(Notice(str(date), topic=topic))


def _file_tables(compiled: CompiledSpec) -> dict[str, InputTable]:
    """The benchmark's own tables, and those that give its upstream benchmarks' values."""
    tables = dict(compiled.declarations)
    for benchmark in compiled.upstream:
        tables |= published_declarations(compiled.upstream_plan(benchmark))
    return tables


def _refuse_misnamed(dataset: Dataset) -> None:
    if dataset.misnamed:
        raise LedgerError.of(dataset.misnamed.values())

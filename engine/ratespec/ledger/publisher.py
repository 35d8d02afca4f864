"""What publishing and restating share: compute a day from the user's files, check it, store it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ratespec.errors import Argument, LedgerError
from ratespec.execution.coverage import correction_notices
from ratespec.execution.execute import Progress
from ratespec.inputs.dataset import Dataset, DataSource
from ratespec.inputs.published_values import read_published
from ratespec.ledger import checks
from ratespec.ledger.approval import check_approver
from ratespec.ledger.datasets import Datasets
from ratespec.ledger.day import Day, Typed, compute_day, store_day
from ratespec.ledger.evidence import Evidence, is_daily, same_rows
from ratespec.ledger.missing_upstream import MissingUpstream
from ratespec.ledger.publish_checks import Accept, PublishChecks
from ratespec.ledger.reading_edits import reading_edits
from ratespec.ledger.records import Override, Record, received
from ratespec.ledger.specs import DayRules, current_rules, published_declarations, upstream_plan
from ratespec.ledger.store import LedgerStore
from ratespec.ledger.typed_values import check_complete, typed_cases, typed_outputs
from ratespec.ledger.upstream import Offered, first_needed
from ratespec.ledger.versions import staying_notice, version_on
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Planner, Schedule
from ratespec.plan.seals import reading_notes
from ratespec.spec.input_table import InputTable
from ratespec.spec.load import LoadedSpec
from ratespec.tables.cells import day_number
from ratespec.tables.table import Table


@dataclass(frozen=True)
class PublishRequest:
    """What the user asked for."""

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
    stored: list[Record] = field(default_factory=list)
    unchanged: list[dt.date] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    head: str = ""
    is_new_ledger: bool = False
    values: tuple[OutputPlan, Table] | None = None  # the main table on the days asked for
    versions: dict[dt.date, str] = field(default_factory=dict)  # of those days and opening ones


class Publisher:
    def __init__(self, ledger: LedgerStore, datasets: Datasets, order: PublishRequest) -> None:
        self.ledger, self.datasets, self.order = ledger, datasets, order
        self.benchmark, self.view = order.schedule.benchmark, View(ledger)
        self.evidence, self.outcome = Evidence(ledger), Publication()
        self.publish_checks = PublishChecks(order.accept, self.outcome.notices)
        self._gaps = MissingUpstream(self.view, order.end)
        self._rules: dict[LoadedSpec, DayRules] = {}
        self._told_already: set[Notice] = set()  # what a run would say again in other words
        self._offered: dict[str, Offered] = {}
        self._received: set[tuple[DayRules, Offered]] = set()
        self._given_days: dict[tuple[Dataset, Plan], set[float]] = {}

    def rules_on(self, date: dt.date) -> DayRules:
        schedule, library = self.order.schedule, self.order.planner.library
        loaded = version_on(self.view, schedule, library, date)
        if loaded not in self._rules:
            if loaded is not schedule.on(date):
                checks.check_approved([loaded], library)
                self.outcome.notices.append(staying_notice(loaded, schedule.on(date)))
                self._told_already.update(correction_notices(loaded, library, False))
            self.outcome.notices += [Notice(n, False) for n in reading_notes(loaded, library)]
            self._rules[loaded] = current_rules(self.order.planner, loaded)
        return self._rules[loaded]

    def dataset_after(self, rules: DayRules, earlier: Record | None) -> Dataset:
        """The user's files, with an earlier record's copy of any reference table that they lack."""
        tables, stored = rules.declarations, earlier.inputs if earlier else {}
        lasting = [n for n, table in tables.items() if not is_daily(table)]
        return self.dataset(rules, {n: stored[n] for n in lasting if n in stored})

    def dataset(self, rules: DayRules, stored: Mapping[str, str]) -> Dataset:
        """The user's files, and these stored tables in place of any that they lack."""
        self.tables_given(rules)
        _refuse_misnamed(self.datasets.given)
        return self.datasets.filled(rules, stored)

    def tables_given(self, rules: DayRules) -> set[str]:
        """Look for every table that a day may read from the user's files."""
        tables = _file_tables(rules)
        return {name for name, table in tables.items() if self.datasets.given.files(name, table)}

    def offered(self, rules: DayRules) -> list[Offered]:
        for benchmark in rules.upstream.keys() - self._offered.keys():
            self._offered[benchmark] = Offered(self.datasets.given, rules, benchmark)
        return [self._offered[benchmark] for benchmark in rules.upstream]

    def is_given(self, rules: DayRules, dataset: Dataset, date: dt.date) -> bool:
        """Whether the files give the day's main table as published."""
        key, plan = (dataset, rules.plan), rules.plan
        if key not in self._given_days:
            main = read_published(dataset, plan, dataset.calendar(plan.calendar), []).get(plan.main)
            self._given_days = {key: set(main.frame["date"].tolist()) if main else set()}
        return day_number(date) in self._given_days[key]

    def compute(
        self,
        rules: DayRules,
        dataset: Dataset,
        date: dt.date,
        overrides: Sequence[Override] = (),
        *,
        typed: Typed,
    ) -> Day:
        notices, publish_checks, order = self.outcome.notices, self.publish_checks, self.order
        publish_checks.note(Accept.future, checks.future_day(date))
        for offered in self.offered(rules):
            if (rules, offered) not in self._received:
                first = first_needed(rules, dataset, offered.benchmark, date)
                notices += offered.receive(self.view, self.evidence, first, order.end, order.by)
                self._received.add((rules, offered))
        is_given = self.is_given(rules, dataset, date)
        gaps, lacking = self._gaps, self._gaps.on(rules, dataset, date, is_given=is_given)
        held = [benchmark for benchmark in lacking if gaps.was_held(rules, benchmark, date)]
        publish_checks.note(Accept.no_upstream, *gaps.objection(rules, dataset, date, held))
        if not is_given and dataset.stored.keys().isdisjoint(rules.plan.spec.covers):
            self._check_deals(rules.plan, dataset, date)
        if publish_checks.refuses(Accept.no_upstream, Accept.no_deals):
            publish_checks.refuse_any()  # whatever was computed from here on would only mislead
        day = compute_day(self.view, rules, dataset, date, overrides, typed=typed)
        never_held = [benchmark for benchmark in lacking if benchmark not in held]
        if gaps.matter(day, never_held):
            publish_checks.note(
                Accept.no_upstream, *gaps.objection(rules, dataset, date, never_held)
            )
        _refuse_misnamed(dataset)  # the upstream's tables have now been looked for too
        if publish_checks.refuses(Accept.no_upstream):
            publish_checks.refuse_any()
        notices += [notice for notice in day.result.notices if notice not in self._told_already]
        notices += checks.other_days_only(day)
        notices += [
            Notice(f"{name} is not given, so the ledger's last copy is used", False)
            for name in dataset.stored
        ]
        return day

    def check(self, day: Day, earlier: Record | None, *, is_approved: bool = False) -> None:
        """`is_approved` says that the day's typed values are those approved for `earlier`."""
        order, note = self.order, self.publish_checks.note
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
            self.outcome.notices.append(Notice(text))
        went_back = checks.earlier_version(self.ledger, earlier, day.rules, order.planner.library)
        remedy = f"Give the folder that holds that version, as {Argument('methodologies', 'DIR')}."
        if order.schedule.pinned:
            remedy += " Name the benchmark with no version."
        note(Accept.out_of_force, went_back, remedy, anew=True)
        note(Accept.out_of_force, checks.out_of_force(order.planner, order.schedule, day.date))
        note(Accept.edited_spec, checks.edited_spec(self.ledger, earlier, day.rules))
        if earlier:
            self._check_reading(day, earlier)
        if day.typed == "without_methods" and (typed := typed_outputs(day)):
            check_complete(self.view, day, typed)
            note(Accept.given, typed_cases(day, typed), anew=not is_approved)
        tables = day.rules.declarations
        bad_rows = self.evidence.bad_rows(day.dataset, tables, day.calendar, day.date)
        note(Accept.bad_rows, bad_rows, anew=True)
        note(Accept.unavailable, checks.unavailable(day), reasons=checks.why_unavailable(day))
        note(Accept.moves, checks.large_moves(self.view, day))
        if not order.schedule.pinned and not order.schedule.in_force(day.date):
            version = day.rules.plan.spec.version
            topic = f"no version of {self.benchmark} was in force, so {version} is used"
            self.outcome.notices.append(Notice(str(day.date), topic=topic))

    def store(self, record: Record, day: Day) -> Record:
        """`record.approver` is who approved its typed values before, if anyone did."""
        order, accepted = self.order, self.publish_checks.end_day()
        approver = order.approver if Accept.given in order.accept else record.approver
        approver = approver if Accept.given in accepted else ""
        record = replace(record, by=order.by, accepted=accepted, approver=approver)
        self.outcome.stored.append(store_day(self.evidence, record, day))
        return self.outcome.stored[-1]

    def finish(self) -> Publication:
        self.publish_checks.refuse_any()
        self.outcome.head = self.ledger.head
        return self.outcome

    def changed_inputs(self, record: Record, dataset: Dataset, stored: Datasets) -> list[str]:
        """The tables whose content for a stored day is not what it was."""
        rules = self.rules_on(record.date)
        theirs = stored.filled(rules, record.inputs)
        changed = [
            name
            for name, table in rules.declarations.items()
            if name not in dataset.stored
            and (dataset.files(name, table) or name in record.inputs)
            and not same_rows(dataset, theirs, name, table, record.date)
        ]
        for offered in self.offered(rules):
            name = received(offered.benchmark)
            if offered.on(record.date) and not self.view.on(offered.benchmark, record.date):
                earlier = View(self.ledger, record.basis).on(name, record.date)
                changed += [name] * (not earlier or offered.departs_from(self.view, earlier))
        return changed

    def _check_reading(self, day: Day, earlier: Record) -> None:
        """An owner's edit to an alias or a layout is a change of rule. A release's is only told."""
        edits = reading_edits(self.view, earlier, day, _file_tables(day.rules))
        since = f"has changed since {earlier.date} was published"
        cases = [f"{edit.what} {since}" for edit in edits if edit.by_owner]
        self.publish_checks.note(Accept.edited_spec, cases, "Undo the edit, unless it is approved.")
        self.outcome.notices += [
            Notice(f"{edit.what}, as ratespec ships it, {since}", False)
            for edit in edits
            if not edit.by_owner
        ]

    def _check_deals(self, plan: Plan, dataset: Dataset, date: dt.date) -> None:
        calendar = dataset.calendar(plan.calendar)
        is_quiet, slips = checks.missing_deals(dataset, plan, calendar, date)
        self.publish_checks.note(Accept.no_deals, slips)
        if is_quiet and not slips:
            topic = f"{' and '.join(plan.spec.covers)} has no rows on the day"
            self.outcome.notices.append(Notice(str(date), topic=topic))


def _file_tables(rules: DayRules) -> dict[str, InputTable]:
    """The benchmark's own tables, and those that give its upstream benchmarks' values."""
    tables = dict(rules.declarations)
    for benchmark in rules.upstream:
        tables |= published_declarations(upstream_plan(rules.planner, benchmark))
    return tables


def _refuse_misnamed(dataset: Dataset) -> None:
    if dataset.misnamed:
        raise LedgerError.of(dataset.misnamed.values())

"""A day whose upstream benchmark the ledger lacks: whether that matters, and what to do."""

from __future__ import annotations

import datetime as dt
import math

import numpy as np

from ratespec.errors import LedgerError, RatespecError
from ratespec.execution.runner import Runner
from ratespec.files import shell_path
from ratespec.inputs.dataset import Dataset
from ratespec.ledger.day import Day, compute_day
from ratespec.ledger.history import upstream_rows
from ratespec.ledger.packing import in_fixed_order, pack_table
from ratespec.ledger.records import received
from ratespec.ledger.specs import DayRules, upstream_plan
from ratespec.ledger.upstream import first_needed
from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.plan.seals import upstream_problems
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.table import Table


class MissingUpstream:
    """For one command, whose last day is `end`."""

    def __init__(self, view: View, end: dt.date) -> None:
        self.view, self.end = view, end
        self._runs: dict[tuple[DayRules, Dataset], dict[str, dict[str, Table]]] = {}
        self._sealed: set[DayRules] = set()  # those whose upstream seals have been checked

    def on(self, rules: DayRules, dataset: Dataset, date: dt.date, *, is_given: bool) -> list[str]:
        """The upstream benchmarks that lack a day.

        A day that is given as published may be older than its upstream's first.
        """
        lacking = []
        for benchmark, outputs in rules.plan.upstream(set(rules.plan.outputs)).items():
            if all(upstream_rows(self.view, benchmark, output, date, date) for output in outputs):
                continue
            first = self.view.earliest(benchmark)
            start = day_number(first.date) if first else _first_in_files(rules, dataset, benchmark)
            if not (is_given and day_number(date) < start):
                lacking.append(benchmark)
        return lacking

    def was_held(self, rules: DayRules, benchmark: str, date: dt.date) -> bool:
        """Whether the ledger had any day of it, when this day was first published."""
        revisions = self.view.revisions(rules.plan.spec.benchmark, date, date)
        view = View(self.view.ledger, revisions[0].basis) if revisions else self.view
        return any(view.latest(name) for name in (benchmark, received(benchmark)))

    def matter(self, day: Day, benchmarks: list[str]) -> bool:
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
        day.result.notices = as_run.result.notices + [Notice(text.format(b), False) for b in found]
        return False

    def objection(
        self, rules: DayRules, dataset: Dataset, date: dt.date, benchmarks: list[str]
    ) -> tuple[list[str], str]:
        """The cases, and their remedy."""
        remedies, view = [], self.view
        for benchmark in benchmarks:
            latest, at_hand = view.latest(benchmark), _first_in_files(rules, dataset, benchmark)
            start = date
            if not self.was_held(rules, benchmark, date) and not latest:
                start = day_date(min(at_hand, self._own_first(rules, date)))
            folder = dataset.folder if at_hand <= day_number(start) and dataset.folder else "DIR"
            paths = f"--data {shell_path(folder)} --ledger {shell_path(view.ledger.path)}"
            command = f"ratespec publish {benchmark} {paths}"
            if latest is None or latest.date < date:
                dates = f"--date {date}" if start == self.end else f"--from {start} --to {self.end}"
                remedies.append(f"Publish it first: {command} {dates}\n  Or")
            else:
                remedies.append(f"The ledger cannot take {benchmark} of that day any more, so")
            remedies.append(f"give its official values as {received(benchmark)}.")
        cases = [f"{rules.plan.spec.benchmark} needs {name} of {date}" for name in benchmarks]
        return cases, " ".join(remedies)

    def _check_seals(self, day: Day, benchmarks: list[str]) -> None:
        """Only here do upstream rules count: otherwise upstream values are read as stored."""
        rules = day.rules
        is_computed = any(_first_in_files(rules, day.dataset, b) < math.inf for b in benchmarks)
        if is_computed and rules not in self._sealed:
            if problems := upstream_problems(rules.plan.loaded, rules.planner):
                raise LedgerError.of(problems)
            self._sealed.add(rules)

    def _computed(self, day: Day, benchmark: str) -> dict[str, Table]:
        """Run once for all the days that share their files."""
        key = (day.rules, day.dataset)
        self._runs = {key: self._runs.get(key, {})}
        if benchmark not in (runs := self._runs[key]):
            runner, outputs = Runner(day.rules.planner, day.dataset), day.rules.upstream[benchmark]
            runs[benchmark] = runner.run_as_upstream(benchmark, list(outputs), self.end).tables
        today = day_number(day.date)
        return {name: t.where(t.frame["date"] <= today) for name, t in runs[benchmark].items()}

    def _with(self, day: Day, found: dict[str, dict[str, Table]]) -> Day:
        upstream = {f"{b}.{name}": t for b, tables in found.items() for name, t in tables.items()}
        return compute_day(
            self.view,
            day.rules,
            day.dataset,
            day.date,
            day.overrides,
            typed=day.typed,
            upstream=upstream,
        )

    def _may_matter(self, day: Day, benchmark: str, found: dict[str, dict[str, Table]]) -> bool:
        """A folder that starts after the ledger lacks upstream history that a full run would have.

        That history matters if the day reads it, or would read a value that its fallbacks fill.
        """
        rules, dataset = day.rules, day.dataset
        at_hand = _first_in_files(rules, dataset, benchmark)
        if at_hand <= self._own_first(rules, day.date):
            return False
        if first_needed(rules, dataset, benchmark, day.date) < at_hand:
            return True
        outputs, filled = upstream_plan(rules.planner, benchmark).outputs, {}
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

    def _own_first(self, rules: DayRules, date: dt.date) -> float:
        first = self.view.earliest(rules.plan.spec.benchmark)
        return day_number(first.date if first else date)


def _content(day: Day) -> list[dict[str, bytes]]:
    held = (day.result.tables, day.result.state)
    return [{name: pack_table(in_fixed_order(t)) for name, t in tables.items()} for tables in held]


def _first_in_files(rules: DayRules, dataset: Dataset, benchmark: str) -> float:
    plan = upstream_plan(rules.planner, benchmark)
    tables = [plan.inputs[n] for n in plan.spec.covers if dataset.files(n, plan.spec.inputs[n])]
    calendar = dataset.calendar(plan.calendar)
    return min((day for t in tables for day in dataset.load(t, calendar).days), default=math.inf)

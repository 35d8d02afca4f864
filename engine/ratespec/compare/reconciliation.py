"""A run against officially published values. In the gaps, `old` is official and `new` computed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ratespec.compare.level_offers import WaterfallWatch
from ratespec.compare.patterns import FEWEST_CASES, Search, find_patterns
from ratespec.compare.scenario import Scenario
from ratespec.errors import CalculationError, SpecError, UsageError
from ratespec.execution.anchor_reach import anchor_reach
from ratespec.execution.anchoring import anchors_of
from ratespec.execution.execute import Progress
from ratespec.execution.job import Anchors
from ratespec.execution.run import Request, Run
from ratespec.execution.source_rows import period_start
from ratespec.files import shown_path
from ratespec.inputs.published_values import Official, output_in, read_official
from ratespec.inputs.respell import spelled_like
from ratespec.measures.gaps import Gaps, align, cells_at, date_span
from ratespec.plan.model import Plan
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.days import distinct_days
from ratespec.tables.grouping import group_rows
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.table import Table
from ratespec.tables.texts import encode_texts
from ratespec.tables.types import TEXT, Array, Mask

GIVEN = "given to the run by a published_ table, not computed"
OUTSIDE = "official, outside the dates of the data"
CLOSED = "official, on a date that the run does not have"
NO_ROW = "official, for a key that the run does not have"
UNAVAILABLE = "official, but unavailable in the run"
NO_DATE = "computed, on a date that the file does not have"
NO_KEY = "computed, for a key that the file does not have"
NO_VALUE = "computed, but not in the file for that date"


@dataclass(frozen=True, eq=False)
class Reconciliation:
    scenario: Scenario
    run: Run
    official: Official
    rows: Gaps  # every date and key that has a value on either side
    unmatched: dict[str, Mask]  # those left out of the statistics, by reason
    anchored: bool  # each day was computed from the official values of the days before
    search: Search | None = None  # for patterns, where there was a waterfall and enough to go on
    search_notes: Sequence[str] = ()

    @property
    def notes(self) -> list[str]:
        return [*self.run.notes, *self.search_notes]

    @cached_property
    def matched(self) -> Gaps:
        return self.rows.where(~np.any(list(self.unmatched.values()), axis=0))

    @property
    def allowance(self) -> float:
        """The gap that the official values' rounding alone can make, in the gaps' unit."""
        places, ours = self.official.decimals, self.computed_decimals
        if self.rows.value_type.kind != "number" or (ours is not None and ours <= places):
            return 0
        half = round_number(0.5 * 10.0**-places, DECIMALS)
        return round_number(half * self.rows.output.bp_per_unit, DECIMALS)

    @property
    def computed_decimals(self) -> int | None:
        return self.run.table().schema[self.rows.output.value].decimals

    def misses(self, gaps: Gaps, limit: float = 0) -> int:
        """How many of these matched values are further off than the limit plus the allowance."""
        return int(gaps.beyond(limit + self.allowance).sum())

    @property
    def not_computed(self) -> int:
        """Official values, within the dates of the data, that the run has nothing for."""
        return sum(int(self.unmatched[reason].sum()) for reason in (CLOSED, NO_ROW, UNAVAILABLE))

    def failures(self, limit_bp: float) -> int:
        """How many values fail a limit: those beyond it, and those that the run lacks."""
        return self.misses(self.matched, limit_bp) + self.not_computed

    def table(self) -> Table:
        """The keys, then `official`, `computed`, `diff_bp`, `method`, `unmatched`, `version`."""
        table, given = self.rows.table(), self.unmatched[GIVEN]
        names = {"official": "old", "computed": "new", "diff_bp": "diff_bp", "method": "new_method"}
        reasons = np.select(
            list(self.unmatched.values()), list(encode_texts(self.unmatched)), np.nan
        )
        columns = {new: table.frame[old] for new, old in names.items()} | {"unmatched": reasons}
        columns["version"] = cells_at(self.rows.index, self.run.table(), "version")
        columns["diff_bp"] = np.where(given, np.nan, columns["diff_bp"])
        schema = {new: table.schema[old] for new, old in names.items()} | {
            "unmatched": TEXT,
            "version": TEXT,
        }
        schema["official"] = replace(schema["official"], decimals=self.official.decimals)
        return Table(self.rows.index.schema | schema, table.frame.with_columns(columns))


def reconcile(
    scenario: Scenario,
    against: Path,
    table: str | None = None,
    start: dt.date | None = None,
    end: dt.date | None = None,
    progress: Progress | None = None,
    *,
    anchored: bool = False,
) -> Reconciliation:
    """Run a scenario, and match its values with the official ones in the file `against`."""
    scenario.runner.check_paths(scenario.schedule)
    options = scenario.runner.dataset.options
    output = scenario.output(table) if table else output_in(against, scenario.plans[-1], options)
    plan = next(plan for plan in reversed(scenario.plans) if output.name in plan.outputs)
    official = read_official(against, plan, output, options)
    watch = WaterfallWatch(_plans_on(scenario, official.table.frame[output.clock]), output)
    anchors = anchors_of(official, scenario.plans)
    request = Request([output.name], start, end, hooks=watch.hooks)
    run = scenario.run(replace(request, anchors=anchors) if anchored else request, progress)
    dates, every = official.table.frame[output.clock], plan.tables[output.name].rule.every
    first = period_start(day_number(start), every) if start else -np.inf
    shown = official.table.where((dates >= first) & (dates <= day_number(end or dt.date.max)))
    rows = align(spelled_like(shown, run.table(), output.keys), run.table(), output)
    rows = replace(rows, value_type=run.table().schema[output.value])
    rows = rows.where(~(np.isnan(rows.old) & np.isnan(rows.new)))
    found = Reconciliation(scenario, run, official, rows, _unmatched(rows, scenario, run), anchored)
    if not len(found.matched) and not found.unmatched[UNAVAILABLE].any():
        raise UsageError(
            "none of its values matches a computed one", shown_path(against), _why_none(found)
        )
    return _with_search(found, request, watch, anchors, progress)


def _with_search(
    found: Reconciliation,
    request: Request,
    watch: WaterfallWatch,
    anchors: Anchors,
    progress: Progress | None,
) -> Reconciliation:
    """Add the patterns. That takes a second run, unless the first was as good as anchored."""
    scenario, run, rows, output = found.scenario, found.run, found.rows, found.rows.output
    wrong = found.misses(found.matched) + found.unmatched[UNAVAILABLE].sum()
    if not watch.plans or wrong < FEWEST_CASES or rows.value_type.kind != "number":
        return found
    plans = [segment.plan for segment in run.segments if output.name in segment.plan.outputs]
    reaches = [anchor_reach(plan, plan.outputs[output.name]) for plan in plans]
    if not found.anchored and any(reach.is_read for reach in reaches):
        watch = WaterfallWatch(plans, output)
        is_monthly, dates = output.clock == "month", rows.dates[~np.isnan(rows.old)]
        last = request.end if is_monthly else day_date(dates.max())
        again = replace(
            request, end=last, upstream=run.upstream_tables, hooks=watch.hooks, anchors=anchors
        )
        try:
            run = scenario.run(again, progress, "looking for patterns: ")
        except CalculationError as error:
            note = f"no patterns were sought, as an anchored run fails: {error.problems[0].cause}"
            return replace(found, search_notes=[note])
    is_anchored = not any(reach.unreached for reach in reaches)
    return replace(found, search=replace(_search(found, run, watch), is_anchored=is_anchored))


def _plans_on(scenario: Scenario, days: Array) -> list[Plan]:
    """The plans that may run on these days. An upstream list can give a version several."""
    plans = scenario.plans
    for date in map(day_date, distinct_days(days).tolist()):
        with suppress(SpecError):  # if the run has that day, it will say so
            plans.append(scenario.runner.planner.plan_on(scenario.schedule.on(date), date))
    return list(dict.fromkeys(plans))


def _search(found: Reconciliation, anchored: Run, watch: WaterfallWatch) -> Search:
    """Look for patterns in the misses of an anchored run, which `watch` recorded."""
    output, official, computed = found.rows.output, found.official.table, anchored.table()
    dates, run_dates = official.frame[output.clock], computed.frame[output.clock]
    # Earlier values give the first day its move. One on a closed day would cut a move in two.
    official = official.where(np.isin(dates, run_dates) | (dates < run_dates.min()))
    gaps = replace(align(official, computed, output), value_type=found.rows.value_type)
    offers = watch.offers(gaps, found.scenario.runner.dataset)
    ours = DECIMALS if found.computed_decimals is None else found.computed_decimals
    half_unit = 0.5 * 10.0 ** -min(found.official.decimals, ours) * output.bp_per_unit
    return find_patterns(gaps, offers, np.isin(gaps.dates, run_dates), half_unit)


def _unmatched(rows: Gaps, scenario: Scenario, run: Run) -> dict[str, Mask]:
    """The rows that cannot be matched, each under the first reason that fits it."""
    output, computed = rows.output, run.table()
    run_dates = computed.frame[output.clock]
    days = np.concatenate([run_dates, *(segment.days for segment in run.segments)])
    keys = group_rows([rows.index.frame[key] for key in output.keys], len(rows)).ids
    official = ~np.isnan(rows.old)
    has_row = ~np.isnan(cells_at(rows.index, computed, output.clock))
    tests = {
        GIVEN: np.isin(rows.dates, scenario.given_dates(output.name)) & ~np.isnan(rows.new),
        OUTSIDE: rows.only_old & ((rows.dates < days.min()) | (rows.dates > days.max())),
        CLOSED: rows.only_old & ~np.isin(rows.dates, run_dates),
        NO_ROW: rows.only_old & ~has_row,
        UNAVAILABLE: rows.only_old,
        NO_DATE: rows.only_new & ~np.isin(rows.dates, rows.dates[official]),
        NO_KEY: rows.only_new & ~np.isin(keys, keys[official]),
        NO_VALUE: rows.only_new,
    }
    first = np.select(list(tests.values()), list(range(len(tests))), -1)
    return {reason: first == place for place, reason in enumerate(tests)}


def _why_none(found: Reconciliation) -> str:
    """The remedy for a file in which nothing matches."""
    if (found.unmatched[GIVEN] & found.rows.on_both).any():
        return "The run takes those dates from a published_ table. Move that out of the data."
    dates = found.official.table.frame[found.rows.output.clock]
    if not len(dates):
        return "It has no rows."
    ours = date_span(found.rows.dates[~np.isnan(found.rows.new)])
    return f"Check its dates and keys. It covers {date_span(dates)}; the run has values for {ours}."

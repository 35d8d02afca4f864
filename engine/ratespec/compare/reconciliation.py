"""A run against officially published values. In the gaps, `old` is official and `new` computed."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ratespec.compare.scenario import Scenario
from ratespec.errors import UsageError
from ratespec.execution.execute import Progress
from ratespec.execution.run import Request, Run
from ratespec.execution.source_rows import period_start
from ratespec.files import shown_path
from ratespec.inputs.published_values import Official, output_in, read_official
from ratespec.inputs.respell import spelled_like
from ratespec.measures.gaps import Gaps, align, cells_at, date_span
from ratespec.tables.cells import day_number
from ratespec.tables.grouping import group_rows
from ratespec.tables.numbers import DECIMALS, round_number
from ratespec.tables.table import Table
from ratespec.tables.texts import encode_texts
from ratespec.tables.types import TEXT, Mask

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
) -> Reconciliation:
    """Run a scenario, and match its values with the official ones in the file `against`."""
    options = scenario.runner.dataset.options
    output = scenario.output(table) if table else output_in(against, scenario.plans[-1], options)
    plan = next(plan for plan in reversed(scenario.plans) if output.name in plan.outputs)
    official = read_official(against, plan, output, options)
    run = scenario.run(Request([output.name], start, end), progress)
    dates, every = official.table.frame[output.clock], plan.tables[output.name].rule.every
    first = period_start(day_number(start), every) if start else -np.inf
    shown = official.table.where((dates >= first) & (dates <= day_number(end or dt.date.max)))
    rows = align(spelled_like(shown, run.table(), output.keys), run.table(), output)
    rows = replace(rows, value_type=run.table().schema[output.value])
    rows = rows.where(~(np.isnan(rows.old) & np.isnan(rows.new)))
    found = Reconciliation(scenario, run, official, rows, _unmatched(rows, scenario, run))
    if not len(found.matched) and not found.unmatched[UNAVAILABLE].any():
        raise UsageError(
            "none of its values matches a computed one", shown_path(against), _why_none(found)
        )
    return found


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

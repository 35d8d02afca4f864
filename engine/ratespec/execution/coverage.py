"""Which days a run covers, and whether it has inputs of its own for them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ratespec.errors import Argument, InputError
from ratespec.execution.run import Request
from ratespec.finance.calendar import Calendar
from ratespec.inputs.dataset import Dataset
from ratespec.inputs.published_values import read_published
from ratespec.inputs.stray_dates import refuse_stray_dates
from ratespec.plan.dependencies import published_names
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Schedule
from ratespec.spec.model import Spec
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.days import distinct_days, without
from ratespec.tables.table import Table
from ratespec.tables.types import Array

MAX_YEARS = 60  # a longer run comes from a mistyped year


def has_own_inputs(dataset: Dataset, plans: Sequence[Plan]) -> bool:
    """Whether the dataset has any of the tables that these plans compute their values from.

    A plan that needs no inputs computes from the benchmarks that give it its days.
    """

    def has_any(plan: Plan) -> bool:
        if names := leading_inputs(plan.spec):
            return any(dataset.files(name, plan.spec.inputs[name]) for name in names)
        return len(dates_with_data(dataset, plan, dataset.calendar(plan.calendar), {})) > 0

    return any(map(has_any, plans))


def leading_inputs(spec: Spec) -> list[str]:
    """The inputs that decide a spec's days, or else those that it cannot run without."""
    needed = [str(name) for name, table in spec.inputs.items() if not table.optional]
    return [str(name) for name in spec.covers if name in spec.inputs] or needed


def given_throughout(plan: Plan, published: Mapping[str, Table], days: Array) -> frozenset[str]:
    """The tables that are published on all the days, and that need no earlier day of their own."""
    names = {stage.tables[0].name for stage in plan.stages if not stage.recurrent} & set(published)
    return frozenset(n for n in names if not len(without(days, published[n].frame["date"])))


def covered_days(
    dataset: Dataset,
    schedule: Schedule,
    calendars: Mapping[Plan, Calendar],
    published: Mapping[Plan, Mapping[str, Table]],
    request: Request,
    *,
    may_be_empty: bool,
) -> Array:
    """The business days to compute: from the data's first date to the last one that is shown."""
    if request.days is not None:
        return np.array(sorted(map(day_number, request.days)), np.float64)
    dates = distinct_days(
        np.concatenate(
            [dates_with_data(dataset, *pair, published[pair[0]]) for pair in calendars.items()]
        )
    )
    where = str(dataset.folder or Argument("inputs"))
    if not len(dates):
        if may_be_empty:
            return dates
        plan, calendar = list(calendars.items())[-1]
        for name in leading_inputs(plan.spec):
            dataset.load(plan.inputs[name], calendar)  # a missing table says so itself
        for other in plan.covered_by:
            tables = [*other.spec.covers, published_names(other.spec, other.main)[0]]
            cause = f"{other.spec.benchmark}, which gives {plan.spec.benchmark} its days, has none"
            raise InputError(cause, where, f"Add {' or '.join(tables)}, dated on a business day.")
        cause = f"{' and '.join(plan.spec.covers)} has no rows on a business day"
        given = [Argument("inputs", key=name) for name in plan.spec.covers if name in dataset.paths]
        tables_read = dataset.load_covers(plan, calendar).values()
        warnings = [warning for table in tables_read for warning in table.read.warnings]
        remedy = "\n  ".join(["Check the dates in the file.", *warnings])
        raise InputError(cause, ", ".join(map(str, given)) or where, remedy)
    for plan, calendar in calendars.items():
        for name in plan.covering_inputs:
            if dataset.files(name, plan.spec.inputs[name]):
                refuse_stray_dates(dataset, plan.inputs[name], calendar)
    first, last = day_date(dates[0]), day_date(dates[-1])
    if last.year - first.year > MAX_YEARS:
        cause = f"the data runs from {first} to {last}, which is over {MAX_YEARS} years"
        raise InputError(cause, where, "Look for a mistyped year.")
    span = np.arange(dates[0], min(dates[-1], day_number(request.end or last)) + 1)
    is_open = {plan.loaded: calendar.is_open(span) for plan, calendar in calendars.items()}
    opens = [is_open[schedule.on(day_date(day))][n] for n, day in enumerate(span.tolist())]
    days = span[np.array(opens, np.bool_)]
    if not may_be_empty and not (days >= day_number(request.start or first)).any():
        asked = " to ".join(
            dict.fromkeys(str(d) for d in (request.start or first, request.end or last))
        )
        remedy = f"The data covers the business days from {first} to {last}."
        raise InputError(f"there is no business day with data in {asked}", remedy=remedy)
    return days


def dates_with_data(
    dataset: Dataset, plan: Plan, calendar: Calendar, published: Mapping[str, Table]
) -> Array:
    """The business days that have rows in what `covers` names, or in published values."""
    dates = [table.days for table in dataset.load_covers(plan, calendar).values()]
    dates += [
        rows.frame["date"] for name, rows in published.items() if not plan.tables[name].rule.every
    ]
    for other in plan.covered_by:
        theirs = dataset.calendar(other.calendar)
        given = read_published(dataset, other, theirs, [])
        dates.append(dates_with_data(dataset, other, theirs, given))
    joined = np.concatenate([np.empty(0), *dates])
    return joined[calendar.is_open(joined)]

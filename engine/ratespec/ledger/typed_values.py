"""Typed values: a benchmark's own `published_` rows for the day that is being stored."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ratespec.errors import LedgerError, Problem, RatespecError
from ratespec.execution.missing_keys import expected_rows, keys_left_out
from ratespec.execution.source_rows import period_start
from ratespec.inputs.published_values import read_published
from ratespec.ledger.day import Day, compute_day
from ratespec.ledger.view import View
from ratespec.plan.dependencies import published_names
from ratespec.tables.cells import day_number
from ratespec.tables.table import Table


def typed_outputs(day: Day) -> list[str]:
    """The outputs whose rows of the day came from a file. A period's stand on its first day."""
    plan, found = day.rules.plan, []
    for name, table in read_published(day.dataset, plan, day.calendar, []).items():
        every = plan.tables[name].rule.every
        periods = {period_start(given, every) for given in table.frame["date"].tolist()}
        if period_start(day_number(day.date), every) in periods and len(day.result.state[name]):
            found.append(name)
    return found


def typed_cases(day: Day, outputs: list[str]) -> list[str]:
    """One line for each of these outputs, naming the table that gave it."""
    return [f"{day.date}: {_table_name(day, name)} gives the day's {name}" for name in outputs]


def check_complete(view: View, day: Day, outputs: list[str]) -> None:
    """Refuse typed values that would make some of an output's rows vanish."""
    plan, problems = day.rules.plan, []
    remedy = (
        "Nothing is stored. Give every row of the day, leaving a value empty if there is none. "
        "To set one value, take the day out of that table and use `ratespec override`."
    )
    for name in outputs:
        if (expected := _expected_rows(view, day, name)) is not None:
            lacking = keys_left_out(plan, plan.outputs[name], expected, day.result.state[name])
            problems += [Problem(n.text, _table_name(day, name), remedy) for n in lacking]
    if problems:
        raise LedgerError.of(problems)


def _expected_rows(view: View, day: Day, name: str) -> Table | None:
    """Where the deals decide the main table's rows, those are the ones to expect."""
    plan, today = day.rules.plan, np.array([float(day_number(day.date))])
    expected = expected_rows(day.dataset, plan, day.calendar, name, today)
    if expected is None and name == plan.main:
        with suppress(RatespecError):  # values may be typed because the day cannot be computed
            computed = compute_day(view, day.rules, day.dataset, day.date, typed="ignored")
            return computed.result.state[name]
    return expected


def _table_name(day: Day, output: str) -> str:
    names = published_names(day.rules.plan.spec, output)
    return next(name for name in names if day.dataset.files(name, day.rules.declarations[name]))

"""Trace any day of a finished run, from the history that the run itself built."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from functools import cache

from ratespec.execution.rerun import history_before, rerun_day
from ratespec.execution.run import Run
from ratespec.execution.runner import Runner
from ratespec.explain.lineage import plan_on
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Schedule
from ratespec.tables.cells import day_number

Traced = tuple[Run, Dataset]
TraceDay = Callable[[dt.date], Traced | None]  # None for a day that was not computed


def day_tracer(runner: Runner, schedule: Schedule, run: Run) -> TraceDay:
    """Make a function that traces a day of `run`. Each day is computed at most once."""

    @cache
    def trace_day(date: dt.date) -> Traced | None:
        if plan_on(run, day_number(date)) is None:
            return None
        history = history_before(run, date)
        traced = rerun_day(runner, schedule, date, list(run.tables), history, trace=True)
        return traced, runner.dataset

    return trace_day

"""Trace any day of a finished run, from the history that the run itself built."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from functools import cache

from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.explain.lineage import plan_on
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Schedule
from ratespec.tables.cells import day_number

Traced = tuple[Run, Dataset]
TraceDay = Callable[[dt.date], Traced | None]  # None for a day that was not computed


def day_tracer(runner: Runner, schedule: Schedule, run: Run) -> TraceDay:
    """Tracing a day costs one day's work, however long the history is."""
    upstream = {
        f"{benchmark}.{name}": table
        for benchmark, other in run.upstream.items()
        for name, table in other.tables.items()
    }

    @cache
    def trace_day(date: dt.date) -> Traced | None:
        day = day_number(date)
        if plan_on(run, day) is None:
            return None
        history = {name: rows.where(rows.frame["date"] < day) for name, rows in run.state.items()}
        # The numpy form of each step records the value of every part of an expression.
        request = Request(
            list(run.tables),
            trace=True,
            days=[date],
            history=history,
            upstream=upstream,
            use_sql=False,
        )
        return runner.run(schedule, request), runner.dataset

    return trace_day

"""Compute one day on top of a given history. `explain`, the studies and the ledger all use this."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ratespec.execution.job import Hooks
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.plan.schedule import Schedule
from ratespec.tables.cells import day_number
from ratespec.tables.table import Table


@dataclass(frozen=True)
class EarlierRows:
    """The rows that a day builds on."""

    own: Mapping[str, Table]  # the benchmark's tables, on earlier days only
    upstream: Mapping[str, Table]  # by `benchmark.table`; the runner computes any that is left out


def history_before(run: Run, date: dt.date) -> EarlierRows:
    """The history that a finished run had when it came to a date."""
    day = day_number(date)
    own = {name: rows.where(rows.frame["date"] < day) for name, rows in run.state.items()}
    return EarlierRows(own, run.upstream_tables)


def rerun_day(
    runner: Runner,
    schedule: Schedule,
    date: dt.date,
    tables: Sequence[str],
    history: EarlierRows,
    *,
    trace: bool = False,
    overrides: Mapping[str, Table] | None = None,
    published: Mapping[str, Table] | None = None,
    hooks: Hooks | None = None,
) -> Run:
    """Compute some tables for one date, and no earlier one.

    Args:
        trace: Record the workings, for `explain`.
        overrides: By output, the date, keys and value of each row whose value is to be replaced.
        published: By output, rows to take as given, in place of the `published_` tables.
        hooks: Functions that change a table's rows, or watch an operation.
    """
    request = Request(
        tables,
        trace=trace,
        days=[date],
        history=history.own,
        overrides=overrides or {},
        upstream=history.upstream,
        published=published,
        hooks=hooks,
    )
    return runner.compute(schedule, request)

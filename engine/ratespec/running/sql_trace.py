"""Trace SQL steps: the same stages, run one at a time on the traced days."""

from __future__ import annotations

import numpy as np

from ratespec.plan.backends import build_query
from ratespec.running.environment import TableEnvironment
from ratespec.steps.base import Op
from ratespec.steps.query import Query
from ratespec.steps.trace import OpTrace
from ratespec.tables.types import Array


def trace_sql(env: TableEnvironment, count: int, traced_days: Array) -> list[OpTrace]:
    table, store, all_days = env.table, env.store, env.days
    env.days = np.intersect1d(all_days, traced_days)
    traces: list[OpTrace] = []

    def record(op: Op, query: Query) -> None:
        before = traces[-1].after if traces else env.read(table.start[0])
        assert before is not None
        trace = OpTrace(table.name, env.job.plan.loaded.version, op, before)
        trace.after = store.database.fetch(query.current, op.after)
        trace.dropped = store.database.fetch(query.dropped, op.before) if query.dropped else None
        trace.joined = env.read(op.sources[0]) if op.sources else None
        traces.append(trace)

    if len(env.days):
        build_query(table, count, store.demand.live[table.name], env, store.keep, record)
    env.days = all_days
    return traces

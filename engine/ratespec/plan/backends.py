"""Which steps run in SQL, which in numpy for all dates, and which a day at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from ratespec.plan.model import Plan, TablePlan
from ratespec.steps.base import Environment, Op
from ratespec.steps.query import Query

_MOST_SQL_STAGES = 60  # DuckDB takes too long to plan more; numpy does the rest


@dataclass(frozen=True)
class Split:
    """How a table's operations are shared out.

    `ops[:sql]` run in DuckDB and `ops[sql:ahead]` in numpy, for all dates. The rest run daily.
    """

    sql: int
    ahead: int | None  # None when even the starting rows must wait for the day
    stays_in_sql: bool


def split_tables(plan: Plan) -> dict[str, Split]:
    """Share out each table's operations. The choice depends on the spec, never on the data."""
    splits: dict[str, Split] = {}
    resident = set(plan.inputs)
    for stage in plan.stages:
        loop = {table.name for table in stage.tables} if stage.recurrent else set()
        for table in stage.tables:
            if table.rule.every or any(source.table in loop for source in table.start):
                splits[table.name] = Split(0, None, stays_in_sql=False)
                continue
            ahead = list(takewhile(_outside(loop), table.ops))
            in_duckdb = table.rule.source in resident and table.start[0].kind == "today"
            sql = len(list(takewhile(lambda op: op.has_sql, ahead))) if in_duckdb else 0
            sql = min(sql, _MOST_SQL_STAGES)
            stays = 0 < sql == len(table.ops) and table.name not in plan.outputs
            splits[table.name] = Split(sql, len(ahead), stays)
            resident |= {table.name} if stays else set()
    return splits


def _outside(loop: set[str]) -> Callable[[Op], bool]:
    """A test of whether an operation can run before its recurrence starts."""
    # A waterfall stays in its recurrence, where an override can take hold.
    return lambda op: (
        not loop
        or not (op.looks_back or op.settles or any(source.table in loop for source in op.sources))
    )


def build_query(table: TablePlan, count: int, live: Sequence[set[str]], env: Environment) -> Query:
    """The query for a table's first `count` operations."""
    columns = [name for name in table.start_schema if name in live[0]]
    query = Query(env.relation(table.start[0]), columns or list(table.start_schema)[:1])
    for op, wanted in zip(table.ops[:count], live[1:], strict=False):
        query.label, query.wanted = op.step, wanted
        if op.is_needed(wanted):
            op.write_sql(query, env)
    return query

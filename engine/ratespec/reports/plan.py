"""A plan in words and SQL."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from textwrap import indent
from typing import cast

from ratespec.errors import UsageError, suggest
from ratespec.plan.backends import Split, build_query, split_tables
from ratespec.plan.model import Plan, TablePlan
from ratespec.reports.report import Report
from ratespec.steps.base import AbsentColumns, Environment, Op, live_columns
from ratespec.steps.phrases import listing
from ratespec.steps.source import TableSource, dates_phrase
from ratespec.steps.waterfall import WaterfallStep
from ratespec.tables.sql import quote


class _NoData:
    """All that writing SQL asks of a run, with every optional column taken as present."""

    absent = AbsentColumns()

    def relation(self, source: TableSource) -> str:
        return quote(source.table)


def plan_report(plans: Sequence[Plan], table: str | None) -> Report:
    text = "\n\n".join(plan_text(plan, table) for plan in plans) + "\n"
    return Report(name="plan", title=f"Plan of {plans[0].spec.benchmark}", text=lambda: text)


def plan_text(plan: Plan, only: str | None) -> str:
    if only is not None and only not in plan.tables:
        raise UsageError(
            f"{plan.spec.label} has no table '{only}'", remedy=suggest(only, plan.tables)
        )
    loaded, splits = plan.loaded, split_tables(plan)
    lines = [
        f"{plan.spec.benchmark}@{loaded.version}",
        f"logic {loaded.logic_hash[:16]}, wording {loaded.wording_hash[:16]}",
        f"inputs: {', '.join(plan.inputs)}",
        f"upstream: {', '.join(plan.upstream_labels) or 'none'}",
    ]
    for stage in plan.stages:
        shown = [table for table in stage.tables if only in (None, table.name)]
        if stage.recurrent and shown:
            lines += [
                "",
                f"== Recurrence, a day at a time: {', '.join(t.name for t in stage.tables)}",
            ]
        for table in shown:
            lines += ["", *_table_lines(table, splits[table.name])]
    return "\n".join(lines)


def start_sentence(table: TablePlan) -> str:
    rule = table.rule
    if rule.source:
        start = f"from `{rule.source}`{dates_phrase(rule.dates)}"
    else:
        rows = f" and row of {listing(rule.for_each)}" if rule.for_each else ""
        start = f"for each business day{rows}"
    return start + (
        f", every {rule.every.capitalize() if rule.every != 'month' else 'month'}"
        if rule.every
        else ""
    )


def _table_lines(table: TablePlan, split: Split) -> Iterator[str]:
    yield f"{table.name}: {start_sentence(table)}"
    ahead = split.ahead or 0
    if split.sql:
        yield "  SQL, all dates at once"
        yield from _step_lines(table, table.ops[: split.sql])
        live = live_columns(table.ops, set(table.schema))
        query = build_query(table, split.sql, live, cast(Environment, _NoData()))
        yield indent(query.text(), "      ")
    for heading, ops in (
        ("all dates at once", table.ops[split.sql : ahead]),
        ("each day", table.ops[ahead:]),
    ):
        if ops:
            yield f"  numpy, {heading}"
            yield from _step_lines(table, ops)


def _step_lines(table: TablePlan, ops: Sequence[Op]) -> Iterator[str]:
    for name in dict.fromkeys(op.step for op in ops):
        step = table.steps[name]
        yield f"    {name}: {' '.join(step.sentence().split())}"
        if isinstance(step, WaterfallStep):
            for level_name, level in step.levels.items():
                yield f"      {level_name}: {' '.join(level.sentence().split())}"

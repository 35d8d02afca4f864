"""Explain one row of a run: the answer, then what led to it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial

from ratespec.errors import UsageError
from ratespec.execution.output_tables import with_published_values
from ratespec.execution.run import Request, Run
from ratespec.execution.runner import Runner
from ratespec.execution.source_rows import period_start
from ratespec.explain.breakdown import breakdown_of
from ratespec.explain.days import Traced, TraceDay, day_tracer
from ratespec.explain.lineage import TableDay, plan_on, published_note
from ratespec.explain.model import Explanation
from ratespec.explain.summary import summary_of
from ratespec.explain.upstream import UpstreamRow
from ratespec.explain.walk import Selection, computed
from ratespec.explain.workings import workings_behind
from ratespec.expr.row_values import plain_cell
from ratespec.inputs.dataset import Dataset
from ratespec.parsing.keys import find_row
from ratespec.plan.model import OutputPlan, Plan
from ratespec.plan.schedule import Schedule
from ratespec.steps.explaining import Role
from ratespec.steps.matching import selected, selector_of
from ratespec.steps.methods import OVERRIDE
from ratespec.tables.cells import day_date, day_number, show
from ratespec.tables.table import Table
from ratespec.words import counted

_OVERRIDDEN = "This value is an override: a person set it, in place of what the rules gave."


def explain(
    run: Run,
    dataset: Dataset,
    date: dt.date,
    table: str | None,
    key: Sequence[str],
    earlier: TraceDay,
    follow: Callable[[UpstreamRow], list[Explanation]] = lambda _: [],
) -> Explanation:
    """Explain one row. `run` holds its table on that date, traced; `earlier` traces other days.

    `follow` explains a row that was read from another benchmark.
    """
    day, name = day_number(date), table or next(iter(run.tables))
    plan = plan_on(run, day)
    if plan is None:
        raise UsageError(f"{run.label} has no values on {date}", remedy="Choose a business day.")
    keys = _keys_of(plan, name)

    def trace_day(other: dt.date) -> Traced | None:
        return (run, dataset) if other == date else earlier(other)

    made = computed(trace_day, name, day)
    rows = _rows_on(run, made, plan, name, day)
    output = plan.outputs.get(name)
    try:
        place = find_row(rows, keys, key, f"{name} on {date}")
    except UsageError as error:
        if table or not (key and output and output.model.breakdown):
            raise
        try:  # the key may name one of the rows that make up the totals
            return explain(run, dataset, date, output.model.breakdown, key, earlier, follow)
        except UsageError as other:
            raise UsageError.of([*error.problems, *other.problems]) from None
    row = {
        column: plain_cell(rows.frame[column][place], rows.schema[column])
        for column in rows.columns
    }
    column, method = (output.value, output.method) if output else _last_settled(plan, name)
    shown = [n for n in rows.columns if n not in ("date", "month", "version", *keys)]
    explanation = Explanation(
        run.benchmark,
        plan.loaded.version,
        date,
        name,
        {name: row[name] for name in keys},
        column,
        row.get(column),
        show(row[method]) if method else None,
        {name: show(row[name], rows.schema[name].decimals) for name in shown},
        published_note(dataset, plan, name) if made is None else "",
        dict(run.what_if),
        [],
        is_inferred=plan.spec.is_inferred,
        money=output.money if output else [],
    )
    if output and made is not None:
        explanation.breakdown = breakdown_of(run, plan, output, day, explanation.key)
    if made is not None:
        # A working table carries along many columns that are not its own work.
        own = {name for op in made.table.ops for name in op.writes}
        filled = {name for name in shown if row[name] is not None or name == column}
        wanted = frozenset(filled if output else filled & own)
        selection = Selection(selector_of(rows.frame, place, keys), wanted, Role.OWN)
        explanation.tables, read = workings_behind(made, selection, trace_day)
        explanation.upstream = [found for each in read for found in follow(each)]
        (traced_row,) = selected(made.frames[-1], selection.selector, made.day)
        if explanation.method == OVERRIDE or made.is_overridden(traced_row, column):
            explanation.given = _OVERRIDDEN
        _put_levels_first(explanation, made)
        if output and output.decimals is not None:
            explanation.record.append(
                f"It is published rounded to {counted(output.decimals, 'decimal')}. "
                "The spec's own rules use the unrounded value."
            )
        if column:
            explanation.summary = summary_of(made, traced_row, column, method, trace_day)
    return explanation


def _keys_of(plan: Plan, name: str) -> list[str]:
    table = plan.tables.get(name)
    if table is None or table.rule.keys is None or "date" not in table.schema:
        usable = (
            n for n, t in plan.tables.items() if t.rule.keys is not None and "date" in t.schema
        )
        raise UsageError(
            f"{plan.spec.label} has no table '{name}' whose rows have a date and keys",
            remedy=f"Choose from: {', '.join(dict.fromkeys([*plan.outputs, *usable]))}.",
        )
    return list(map(str, table.keys))


def _rows_on(run: Run, made: TableDay | None, plan: Plan, name: str, day: float) -> Table:
    if made is not None:
        rows = with_published_values(made.plan, name, Table(made.table.schema, made.frames[-1]))
        rows = rows.where(rows.frame["date"] == made.day).sorted_by(made.table.keys)
        output = made.plan.outputs.get(name)
        return rows.select(n for n in output.schema if n in rows.schema) if output else rows
    rows = run.table(name)
    first = period_start(day, plan.tables[name].rule.every)
    dates = rows.frame["date" if "date" in rows.schema else "month"]
    return rows.where((dates >= first) & (dates <= day))


def _last_settled(plan: Plan, name: str) -> tuple[str, str | None]:
    """The value and method columns of a working table's last waterfall."""
    table = plan.tables[name]
    kept = [op for op in table.ops if {op.settles, op.method_column} <= set(table.schema)]
    return (kept[-1].settles, kept[-1].method_column) if kept else ("", None)


def _put_levels_first(explanation: Explanation, made: TableDay) -> None:
    settling = {op.step for op in made.table.ops if op.settles == explanation.column}
    for table in explanation.tables[:1]:
        table.entries.sort(key=lambda entry: entry.step not in settling)


def explain_computed(
    runner: Runner,
    schedule: Schedule,
    date: dt.date,
    table: str | None,
    key: Sequence[str],
    *,
    full: bool = False,
) -> tuple[Explanation, Run]:
    """Run up to a date, and explain one of its rows.

    It goes on into upstream benchmarks if `full`, or if the spec adds up holdings or other parts.
    """
    run = runner.run(schedule, Request([table] if table else [], date, date))
    runner.progress = None
    trace_day = day_tracer(runner, schedule, run)
    traced, dataset = trace_day(date) or (run, runner.dataset)
    if full or any(output.model.breakdown for output in run.plan.outputs.values()):
        follow = partial(_Follower(runner).explain, run)
        return explain(traced, dataset, date, table, key, trace_day, follow), run
    return explain(traced, dataset, date, table, key, trace_day), run


class _Follower:
    """Explains the upstream rows that a run read, each once."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.tracers: dict[Run, TraceDay] = {}
        self.seen: set[tuple[object, ...]] = set()

    def explain(self, reader: Run, row: UpstreamRow) -> list[Explanation]:
        runner, date = self.runner, day_date(row.day)
        loaded = (plan_on(reader, row.day) or reader.plan).loaded
        reference = runner.planner.upstream_reference(loaded, row.benchmark)
        run = reader.upstream.get(reference)
        if run is None or (output := run.output(row.table)) is None:
            return []
        cells = dict(row.cells)
        key = {name: cells.get(name) for name in output.keys}
        if (identity := (reference, row.table, date, *key.values())) in self.seen:
            return []
        self.seen.add(identity)
        if run not in self.tracers:
            self.tracers[run] = day_tracer(runner, runner.planner.schedule(reference), run)
        if traced := self.tracers[run](date):
            typed = [f"{name}={show(cell)}" for name, cell in key.items()]
            follow = partial(self.explain, run)
            return [explain(*traced, date, row.table, typed, self.tracers[run], follow)]
        return [_as_published(run, runner.dataset, output, row)]


def _as_published(run: Run, dataset: Dataset, output: OutputPlan, row: UpstreamRow) -> Explanation:
    """The explanation of a row of a benchmark that had only published values."""
    cells, plan = dict(row.cells), run.plan
    others = [name for name in output.schema if name not in (output.clock, *output.keys)]
    return Explanation(
        run.benchmark,
        plan.loaded.version,
        day_date(row.day),
        row.table,
        {name: cells.get(name) for name in output.keys},
        output.value,
        cells.get(output.value),
        show(cells.get(output.method)) if output.method else None,
        {name: show(cells.get(name), output.schema[name].decimals) for name in others},
        published_note(dataset, plan, row.table),
        {},
        [],
    )

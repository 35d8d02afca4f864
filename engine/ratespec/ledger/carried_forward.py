"""Whether later days build on an overridden value, or only on the columns beside it."""

from __future__ import annotations

from collections.abc import Iterable

from ratespec.execution.given_rows import overridden_after
from ratespec.plan.model import Plan, TablePlan
from ratespec.steps.base import Op
from ratespec.steps.derive import Derive
from ratespec.steps.source import TableSource


def carried_outputs(plan: Plan) -> list[str]:
    """The outputs in which an override reaches the values of later days.

    One that builds on its own earlier rows must carry the override itself.
    """
    by_any, carried = _LookBack(plan, plan.outputs).overridden, []
    for name in plan.outputs:
        own = _LookBack(plan, [name])
        if name in (own.overridden if (name, True) in own.read else by_any):
            carried.append(name)
    return carried


class _LookBack:
    """The columns behind some outputs' values, found by walking each table's steps backwards."""

    def __init__(self, plan: Plan, outputs: Iterable[str]) -> None:
        self.plan = plan
        self.read: dict[tuple[str, bool], set[str]] = {}  # by table, and whether of earlier days
        self.overridden: set[str] = set()  # the outputs whose earlier overrides would count
        for name in outputs:
            self._add(name, {plan.outputs[name].value}, earlier=False)
        before = None
        while self.read != before:
            before = {key: set(columns) for key, columns in self.read.items()}
            for name, earlier in before:
                if name in plan.tables:
                    self._trace(plan.tables[name], earlier)

    def _add(self, name: str, columns: Iterable[str], *, earlier: bool) -> None:
        table = self.plan.tables.get(name)
        lasts = bool(table and table.rule.every)  # its rows serve the rest of their period
        self.read.setdefault((name, earlier or lasts), set()).update(columns)

    def _add_source(self, source: TableSource, live: set[str], earlier: bool) -> None:
        columns = live if source.columns is None else source.columns
        self._add(source.table, {*columns, *source.per}, earlier=earlier or source.reads_earlier)

    def _trace(self, table: TablePlan, earlier: bool) -> None:
        output = self.plan.outputs.get(table.name)
        live = self.read[table.name, earlier] | set(table.keys)
        for op in reversed(table.ops):
            if (
                earlier
                and output
                and output.value in live
                and op is overridden_after(table, output)
            ):
                self.overridden.add(table.name)
            if op.keeps_rows and live.isdisjoint(op.writes):
                continue
            part = _part_behind(op, live)
            for source in part.sources:
                self._add_source(source, live, earlier)
            if part.earlier_columns:
                self._add(table.name, part.earlier_columns, earlier=True)
            live = part.needs(live)
        for source in table.start:
            self._add_source(source, live, earlier)


def _part_behind(op: Op, live: set[str]) -> Op:
    """An operation without the columns that it derives alongside the wanted ones."""
    if not isinstance(op, Derive):
        return op
    nodes = {name: column.node for name, column in op.columns.items() if name in live}
    part = Derive(nodes, op.per, op.along)
    part.writes = set(nodes)
    return part

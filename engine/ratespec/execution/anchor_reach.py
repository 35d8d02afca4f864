"""What anchoring reaches: the earlier values that an output builds on, replaced or not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ratespec.plan.model import OutputPlan, Plan, TablePlan
from ratespec.steps.source import SOURCE_DATE, TableSource

Column = tuple[str, str]  # a table and one of its columns


@dataclass(frozen=True)
class AnchorReach:
    """What an output's value takes from earlier days."""

    is_read: bool  # it builds on its own earlier values, directly or not
    unreached: list[str]  # other numbers that pass from day to day, as `table.column`


def anchor_place(table: TablePlan, output: OutputPlan) -> int:
    """How many operations it takes to give the value and its keys their final form."""
    final = {output.value, *output.keys}
    return max((n for n, op in enumerate(table.ops, 1) if final & op.writes), default=0)


def anchor_reach(plan: Plan, output: OutputPlan) -> AnchorReach:
    """Follow the value back through the plan, and stop wherever an official value is seen."""
    value, place = (output.name, output.value), anchor_place(plan.tables[output.name], output)
    anchored = {value, (output.name, output.method or output.value)}

    @cache
    def reads(column: Column) -> list[tuple[Column, bool]]:
        follows_value = column[0] == output.name and column != value
        cut = (place, output.value) if follows_value else None
        found = _columns_read(plan.tables[column[0]], column[1], cut)
        return [(read, is_earlier) for read, is_earlier in found if read[0] in plan.tables]

    def behind(start: Column) -> dict[Column, bool]:
        """Every column behind one, and whether something reads its earlier days."""
        found: dict[Column, bool] = {}
        pending = [start]
        while pending:
            for read, is_earlier in reads(pending.pop()):
                if read not in found and read not in anchored:
                    pending.append(read)
                found[read] = found.get(read, False) or is_earlier
        return found

    columns = behind(value)
    unreached = [
        f"{table}.{name}"
        for (table, name), is_earlier in sorted(columns.items())
        if is_earlier
        and (table, name) not in anchored
        and plan.tables[table].schema[name].kind == "number"
        and (table, name) in behind((table, name))
    ]
    return AnchorReach(not anchored.isdisjoint(columns), unreached)


def _columns_read(
    table: TablePlan, column: str, cut: tuple[int, str] | None
) -> Iterator[tuple[Column, bool]]:
    """The finished columns that one is computed from, and whether each is of an earlier day.

    `cut` is the place among the operations at which a column is replaced, and that column.
    """

    def taken(source: TableSource, names: set[str]) -> Iterator[tuple[Column, bool]]:
        for name in sorted(names & source.schema.keys() - {"date", SOURCE_DATE}):
            yield (source.table, name), source.reads_earlier

    live = {column}
    for place in range(len(table.ops), -1, -1):
        if cut and cut[0] == place and cut[1] in live:
            live = live - {cut[1]}
            yield (table.name, cut[1]), False
        op = table.ops[place - 1] if place else None
        if op and (op.appends or op.writes & live):
            yield from (((table.name, name), True) for name in sorted(op.earlier_columns))
            for source in op.sources:
                yield from taken(source, op.needs_of_source(live))
            live = op.needs(live)
    for source in table.start:
        yield from taken(source, live)

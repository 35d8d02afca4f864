"""The order in which tables are computed, and which of them form recurrences."""

from __future__ import annotations

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from ratespec.errors import SpecError
from ratespec.plan.model import Stage, TablePlan


def order_stages(tables: Mapping[str, TablePlan]) -> list[Stage]:
    """Group tables into stages, each after those that it reads."""
    same_day = _same_day_order(tables)
    reads = {
        name: {source.table for source in table.sources if source.table in tables}
        | ({name} if table.looks_back or table.rule.every else set())
        for name, table in tables.items()
    }
    reached = {name: _reachable(name, reads) for name in tables}
    loop_of = {
        name: tuple(n for n in same_day if n == name or (n in reached[name] and name in reached[n]))
        for name in same_day
    }
    needs = {
        loop: sorted({loop_of[read] for name in loop for read in reads[name]} - {loop})
        for loop in loop_of.values()
    }
    return [
        Stage([tables[name] for name in loop], recurrent=loop[0] in reached[loop[0]])
        for loop in TopologicalSorter(needs).static_order()
    ]


def _same_day_order(tables: Mapping[str, TablePlan]) -> list[str]:
    needs = {
        name: [s.table for s in table.sources if s.reads_today and s.table in tables]
        for name, table in tables.items()
    }
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        place = next(
            s.at for s in tables[cycle[0]].sources if s.table == cycle[1] and s.reads_today
        )
        cause = f"these tables form a cycle on the same day: {' needs '.join(cycle)}"
        raise SpecError(cause, place, "Make one of them read 'dates: previous'.") from None


def _reachable(start: str, reads: Mapping[str, set[str]]) -> set[str]:
    found: set[str] = set()
    pending = list(reads[start])
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += reads[name]
    return found

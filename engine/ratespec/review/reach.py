"""Which published tables a change can move, in its own benchmark and in those that read it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from pydantic import BaseModel

from ratespec.errors import RatespecError
from ratespec.expr.parse import parse
from ratespec.plan.model import Plan, TablePlan
from ratespec.plan.schedule import Planner
from ratespec.spec.change import Change
from ratespec.spec.fields import Formula
from ratespec.spec.library import Library
from ratespec.steps.bucket import BucketStep
from ratespec.steps.use import UseStep


class Reach:
    """`plans` holds both sides, since what is removed or added is in only one of them."""

    def __init__(self, plans: Sequence[Plan], library: Library) -> None:
        self.plans, self.library = plans, library
        self.warnings: list[str] = []
        self._names = {t: _names_used(t) for plan in plans for t in plan.tables.values()}

    def outputs(self, change: Change) -> list[str]:
        """Each as `benchmark.table`, the benchmark's own first."""
        if not change.logic:
            return []
        found = [
            f"{plan.spec.benchmark}.{output}"
            for plan in reversed(self.plans)
            for output in plan.outputs
            if self._touches(change, plan, output)
        ]
        for reached in found:
            found += [name for name, read in self._readers if reached in read and name not in found]
        return list(dict.fromkeys(found))

    def _touches(self, change: Change, plan: Plan, output: str) -> bool:
        if len(change.edit.address) < 2:
            return True  # the calendar, the days covered or the dates in force
        section, name = change.edit.address[:2]
        if section == "outputs":
            return name == output
        read = plan.reach({output})
        if section in ("tables", "inputs", "lists") and name in read:
            return True
        if section == "inputs":
            return name in plan.spec.covers
        kind = "parameters" if section == "conventions" else section
        return any((kind, name) in self._names[plan.tables[t]] for t in read & set(plan.tables))

    @cached_property
    def _readers(self) -> list[tuple[str, set[str]]]:
        """Each output of the other benchmarks' versions, with all that it reads."""
        planner, readers = Planner(self.library), []
        own = {plan.spec.benchmark for plan in self.plans}
        for benchmark in (name for name in self.library.benchmarks() if name not in own):
            try:
                for version in self.library.versions(benchmark):
                    plan = planner.plan(self.library.load(version.path))
                    readers += [(f"{benchmark}.{n}", plan.reach({n})) for n in plan.outputs]
            except RatespecError:
                self.warnings.append(
                    f"{benchmark} does not validate, so whether the changes reach it is not known"
                )
        return readers


def _names_used(table: TablePlan) -> set[tuple[str, str]]:
    """The parameters, lists and routines that a table's own steps name, by section."""
    steps = list(table.steps.values())
    return {
        *(("lists", str(step.into)) for step in steps if isinstance(step, BucketStep)),
        *(("routines", str(step.use)) for step in steps if isinstance(step, UseStep)),
        *(
            ("parameters", node.name)
            for formula in _formulas([table.rule.dates, *steps])
            for node in parse(str(formula)).walk()
            if node.op == "name"
        ),
    }


def _formulas(value: object) -> Iterator[Formula]:
    if isinstance(value, Formula):
        yield value
    elif isinstance(value, BaseModel | dict | list):
        for item in value if isinstance(value, list) else dict(value).values():
            yield from _formulas(item)

"""A fingerprint for each of a job's tables: on one market, equal fingerprints mean equal rows."""

from __future__ import annotations

import hashlib
import json
import re
from functools import cached_property
from typing import Any

from ratespec.plan.model import Stage
from ratespec.running.job import Demand, Job
from ratespec.spec.canonical import logic_of
from ratespec.tables.table import Table

_NAMED_BY_RULES = ("parameters", "lists", "conventions", "routines")


class Fingerprints:
    def __init__(self, job: Job, demand: Demand) -> None:
        self.job, self.demand = job, demand
        self._known: dict[str, str] = {}

    @cached_property
    def logic(self) -> dict[str, Any]:
        return logic_of(self.job.plan.spec)

    def of(self, stage: Stage) -> str:
        """Stages are asked for in order, so the tables that this one reads are known."""
        job, own = self.job, [table.name for table in stage.tables]
        read = sorted({source.table for table in stage.tables for source in table.sources})
        found = _digest(
            job.plan.spec.label,
            job.use_sql,
            job.calendar,
            job.days.tobytes(),
            [self._rules(name) for name in own],
            [self._demanded_and_given(name) for name in (*own, *read)],
            [self._known.get(name) or self._outside(name) for name in read if name not in own],
        )
        self._known |= dict.fromkeys(own, found)
        return found

    def _rules(self, table: str) -> dict[str, Any]:
        """A table's logic, with every parameter, list and routine whose name is a word in it.

        A word that only looks like such a name costs some sharing, and never a wrong value.
        """
        logic = self.logic
        rules = {table: logic["tables"][table], "output": logic.get("outputs", {}).get(table)}
        pending = [rules[table]]
        while pending:
            words = set(re.findall(r"\w+", json.dumps(pending.pop()).lower()))
            for section in _NAMED_BY_RULES:
                for name, entry in logic.get(section, {}).items():
                    if name.lower() in words and f"{section}.{name}" not in rules:
                        rules[f"{section}.{name}"] = entry
                        pending.append(entry)
        return rules

    def _outside(self, name: str) -> object:
        """An input's declaration or a list's rows. An upstream table is among the given ones."""
        return [self.logic.get(section, {}).get(name) for section in ("inputs", "lists")]

    def _demanded_and_given(self, name: str) -> object:
        job, demand = self.job, self.demand
        given = (job.history, job.published, job.overrides, job.upstream)
        return (
            name,
            demand.days[name].tobytes(),
            sorted(demand.columns[name]),
            [_contents(tables[name]) if name in tables else None for tables in given],
        )


def _contents(table: Table) -> list[tuple[str, bytes]]:
    columns = table.frame.columns.items()
    return [(name, hashlib.sha256(cells.tobytes()).digest()) for name, cells in columns]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()

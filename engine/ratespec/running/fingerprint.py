"""A fingerprint for each of a job's tables: on one market, equal fingerprints mean equal rows."""

from __future__ import annotations

import hashlib

from ratespec.plan.dependencies import rules_of
from ratespec.plan.model import Stage
from ratespec.running.job import Demand, Job
from ratespec.tables.table import Table


class Fingerprints:
    def __init__(self, job: Job, demand: Demand) -> None:
        self.job, self.demand = job, demand
        self._known: dict[str, str] = {}

    def of(self, stage: Stage) -> str:
        """Stages are asked for in order, so the tables that this one reads are known."""
        job, own = self.job, [table.name for table in stage.tables]
        read = sorted({source.table for table in stage.tables for source in table.sources})
        found = _digest(
            job.plan.spec.label,
            job.use_sql,
            job.calendar,
            job.days.tobytes(),
            [rules_of(job.plan, name) for name in own],
            job.plan.loaded.wording_hash,  # the notices are kept too,
            [op in self.demand.totalled.waterfalls for table in stage.tables for op in table.ops],
            [self._demanded_and_given(name) for name in (*own, *read)],
            [self._known.get(name) or rules_of(job.plan, name) for name in read if name not in own],
        )
        self._known |= dict.fromkeys(own, found)
        return found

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

"""What `history` says: the versions, which was in force on a day, and the commits."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ratespec.errors import RatespecError, SpecError
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import broken_seals, is_unsealed, lost_versions, upstream_problems
from ratespec.review.commits import Event, Log, read_log
from ratespec.spec.library import Library, Version, date_problems, is_path
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, TEXT
from ratespec.words import counted

VERSION_COLUMNS = {
    "version": TEXT,
    "status": TEXT,
    "approved_on": DATE,
    "effective_from": DATE,
    "last_day": DATE,
    "seal": TEXT,
    "logic_hash": TEXT,
    "wording_hash": TEXT,
    "corrects": TEXT,
}


@dataclass(frozen=True)
class History:
    benchmark: str
    on: dt.date | None
    rows: list[dict[str, Any]]  # with `on`, only the version then in force
    log: Log
    warnings: list[str]

    @property
    def versions(self) -> Table:
        return table_from_rows(VERSION_COLUMNS, self.rows)


def read_history(benchmark: str, library: Library, on: dt.date | None = None) -> History:
    """A benchmark's versions and commits. It may be named by one of its versions, or a file."""
    library = library.around(benchmark)
    if is_path(benchmark) or "@" in benchmark:
        benchmark = str(library.load(benchmark).spec.benchmark)
    timeline = library.timeline(benchmark)
    problems = date_problems(timeline)
    if on and problems:
        raise SpecError.of(problems)
    warnings = [problem.cause for problem in problems + lost_versions(library, benchmark)]
    planner = Planner(library)
    rows = [_row(version, timeline, planner, warnings) for version in library.versions(benchmark)]
    log = read_log(benchmark, library)
    if on:
        dated = {version.header.version for version in timeline}
        rows = [
            row
            for row in rows
            if row["version"] in dated and row["effective_from"] <= on <= (row["last_day"] or on)
        ]
        shown = {row["version"] for row in rows}
        log = replace(log, events=[event for event in log.events if event.version in shown])
        warnings += _later_edits(log.events, on)
    return History(benchmark, on, rows, log, list(dict.fromkeys(warnings)))


def _row(
    version: Version, timeline: Sequence[Version], planner: Planner, warnings: list[str]
) -> dict[str, Any]:
    header, library = version.header, planner.library
    running = [version, *library.corrections(header)][-1]
    later = timeline[timeline.index(running) + 1 :] if running in timeline else []
    ends = [v.header.effective_from - dt.timedelta(1) for v in later if v.header.effective_from]
    row = {name: value for name, value in header if name in VERSION_COLUMNS}
    row["corrects"] = header.corrected_version
    row["last_day"] = header.effective_to or next(iter(ends), None)
    try:
        loaded = library.load(version.path).checked()
    except RatespecError as error:
        warnings.append(f"{header.label} cannot be read: {error.cause}")
        return row
    broken = broken_seals(loaded, library)
    warnings += [problem.cause for problem in broken + upstream_problems(loaded, planner)]
    seal = "broken" if broken else "not sealed" if is_unsealed(loaded, library) else "sealed"
    return row | {
        "seal": seal if broken or header.status != "draft" else None,
        "logic_hash": loaded.logic_hash,
        "wording_hash": loaded.wording_hash,
    }


def _later_edits(events: Sequence[Event], on: dt.date) -> list[str]:
    """Warn if git shows that the version then in force was edited after that day."""
    later = [
        event
        for event in events
        if event.kind == "changed"
        and (event.commit is None or event.commit.committed.date() > on)
        and any(change.logic and change.aspect != "calendar" for change in event.changes)
    ]
    text = (
        f"the logic or dates of this version were edited {counted(len(later), 'time')} after {on}"
    )
    return [text] if later else []

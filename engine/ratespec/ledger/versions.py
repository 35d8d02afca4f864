"""Which version a day is stored under. A ledger takes a correction only once it is named."""

from __future__ import annotations

import datetime as dt

from ratespec.ledger.view import View
from ratespec.notices import Notice
from ratespec.plan.schedule import Schedule
from ratespec.spec.library import Library
from ratespec.spec.load import LoadedSpec


def version_on(view: View, schedule: Schedule, library: Library, date: dt.date) -> LoadedSpec:
    """The scheduled version, or the form of it that the day or the day before was stored under."""
    scheduled, benchmark = schedule.on(date), schedule.benchmark
    if schedule.pinned:
        return scheduled
    record = view.on(benchmark, date) or view.latest(benchmark, date)
    if record is None or record.version == scheduled.spec.version:
        return scheduled
    stored = lineage(library, benchmark, record.version)
    if stored and stored[-1] == lineage(library, benchmark, scheduled.spec.version)[-1]:
        return library.load(f"{benchmark}@{record.version}")
    return scheduled


def lineage(library: Library, benchmark: str, version: str | None) -> list[str]:
    """A version, the one that it corrects, and so on, as far as the library has them."""
    files, found = {path.stem: path for path in library.files(benchmark)}, []
    while version and version in files:
        found.append(version)
        version = library.version_at(files[version]).header.corrected_version
    return found


def staying_notice(used: LoadedSpec, correction: LoadedSpec) -> Notice:
    """Say that a correction exists, and how to take it."""
    text = (
        f"the ledger stays on {used.spec.label}, although there is a correction, "
        f"{correction.spec.label}. To take it, name {correction.spec.label} once when you publish "
        "the next day. To correct published days, name it when you restate them"
    )
    return Notice(text, False)

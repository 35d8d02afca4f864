"""Publish a correction as a new revision."""

from __future__ import annotations

from pathlib import Path

from ratespec.errors import Argument, LedgerError
from ratespec.ledger import checks
from ratespec.ledger.acceptance import Accept, approver_of_typed_values
from ratespec.ledger.differences import Difference, state_differences, value_differences
from ratespec.ledger.override import check_applied, override_text
from ratespec.ledger.publisher import Publication, Publisher, PublishRequest
from ratespec.ledger.records import Record
from ratespec.ledger.specs import published_declarations
from ratespec.ledger.store import LedgerStore, write
from ratespec.ledger.stored_inputs import DayDatasets, open_datasets
from ratespec.notices import Notice


def restate(
    path: Path, request: PublishRequest, reason: str, keep_overrides: bool | None = None
) -> tuple[Publication, list[Difference]]:
    """Compute days again on top of the current revisions, and store those that change.

    A table that is not given is the one that was stored with the day.
    """
    request.check()

    def work(ledger: LedgerStore) -> tuple[Publication, list[Difference]]:
        with open_datasets(ledger, request.source) as datasets, open_datasets(ledger) as stored:
            publisher, changes = Publisher(ledger, datasets, request), []
            records = publisher.view.published(publisher.benchmark, request.start, request.end)
            _check_folder_is_read(publisher, records)
            for done, record in enumerate(records):
                if request.progress:
                    request.progress(f"restate {record.benchmark}", done, len(records))
                changes += _restate_day(publisher, record, stored, reason, keep_overrides)
            return publisher.finish(), changes

    return write(path, work)


def _restate_day(
    publisher: Publisher,
    record: Record,
    stored: DayDatasets,
    reason: str,
    keep_overrides: bool | None,
) -> list[Difference]:
    view, date, notices = publisher.view, record.date, publisher.publication.notices
    if record.overrides and keep_overrides is None:
        cause = "\n    ".join(
            [f"{record.label}, has overrides:", *map(override_text, record.overrides)]
        )
        raise LedgerError(
            cause,
            remedy=f"Add {Argument('overrides', 'keep')} or {Argument('overrides', 'drop')}.",
        )
    overrides = record.overrides if keep_overrides else []
    compiled = publisher.compiled_on(date)
    dataset = publisher.dataset(compiled, record.inputs)
    publisher.publish_checks.begin_day(record.accepted)
    changed = publisher.changed_inputs(record, dataset, stored)
    is_retyped = not published_declarations(compiled.plan).keys().isdisjoint(changed)
    is_opening = _is_opening_history(publisher, record) and not is_retyped
    day = publisher.compute(
        compiled,
        dataset,
        date,
        overrides,
        typed="with_methods" if is_opening else "without_methods",
    )
    for override in overrides:
        check_applied(day, override, f"Restate with {Argument('overrides', 'drop')}.")
    topic = f"overrides that are {'kept' if overrides else 'dropped'}"
    notices += [Notice(f"{date} {override_text(o)}", False, topic) for o in record.overrides]
    changes = value_differences(view, record, day)
    if not (
        changes
        or overrides != record.overrides
        or state_differences(view, record, day)
        or changed
        or not checks.same_logic(view.ledger, record, compiled)
    ):
        publisher.publish_checks.end_day()
        publisher.publication.unchanged.append(date)
        return []
    publisher.check(day, record, is_approved=not is_retyped)
    revision = Record(
        "restate",
        record.benchmark,
        date,
        record.revision + 1,
        reason=reason,
        approver=approver_of_typed_values(view, record),
    )
    publisher.store(revision, day)
    return changes


def _is_opening_history(publisher: Publisher, record: Record) -> bool:
    """Whether a day still has the values that the ledger was opened with."""
    first = publisher.view.revisions(record.benchmark, record.date, record.date)[0]
    return first.kind == "opening" and Accept.given not in record.accepted


def _check_folder_is_read(publisher: Publisher, records: list[Record]) -> None:
    """Refuse a folder with no table that is read, which would look like "no change"."""
    source, versions = publisher.request.source, {publisher.compiled_on(r.date) for r in records}
    given = {name for compiled in versions for name in publisher.tables_given(compiled)}
    if source.folder and not given - set(source.paths) and not publisher.datasets.given.misnamed:
        names = dict.fromkeys(name for compiled in versions for name in compiled.plan.inputs)
        remedy = (
            f"Its tables are {', '.join(names)}. "
            f"To restate from the stored inputs, leave out {Argument('data')}."
        )
        raise LedgerError(
            f"has no table that {publisher.benchmark} reads", str(source.folder), remedy
        )

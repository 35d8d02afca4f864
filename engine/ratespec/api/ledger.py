"""A method for each command of the ledger."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ratespec.api import arguments, results
from ratespec.api.arguments import Day, Key, Names, Parameters, Progress, StrPath
from ratespec.api.command import command
from ratespec.api.data import Data, Reading, as_data
from ratespec.errors import Argument, LedgerDamagedError, UsageError

if TYPE_CHECKING:
    from ratespec.ledger.differences import Difference
    from ratespec.ledger.publisher import Publication, PublishRequest


class Ledger:
    """One file that keeps every published day for good, with its spec and its inputs.

    Get one from `Workspace.ledger`. A method that stores takes `by`, who is acting; if it is not
    given, the login name is recorded. `accept` names the findings to go ahead despite: a refusal
    is a `PublishRefusedError`, whose `findings` has their names.

    Example:
        >>> ledger = Workspace().ledger("rates.ledger")
        >>> done = ledger.publish("tbcurve", "market", date="2018-06-20", accept="unavailable")
        >>> ledger.verify(head=done.head).ok
        True
    """

    def __init__(
        self,
        path: StrPath,
        methodologies: StrPath | Iterable[StrPath] | None = None,
        *,
        progress: Progress | None = None,
    ) -> None:
        self.path = Path(path)
        self._folders, self._progress = arguments.paths(methodologies), progress

    def __repr__(self) -> str:
        return f"<Ledger: {self.path}>"

    @command
    def publish(
        self,
        spec: StrPath,
        data: Data | StrPath | None = None,
        *,
        date: Day | None = None,
        start: Day | None = None,
        end: Day | None = None,
        accept: Names = (),
        by: str | None = None,
        approver: str | None = None,
        parameters: Parameters | None = None,
        **reading: Unpack[Reading],
    ) -> results.PublishResult:
        """Compute days from their files and the ledger's history, and store all of them or none.

        Args:
            date, start, end: The one day, or the first and last of a range.
            approver: The second person, who is needed to accept "given".
            parameters: Always refused, since a what-if cannot be published.
        """
        from ratespec.execution.setup import check_data_is_given
        from ratespec.ledger.publish import publish
        from ratespec.reports.ledger import publish_report

        days, given = arguments.days_named(start, end, date), as_data(data, reading)
        check_data_is_given(given._folder, given._paths)
        request = self._request(spec, given, days, accept, by, approver, parameters)
        done = publish(self.path, request)
        benchmark = request.schedule.benchmark
        report = publish_report(self.path, benchmark, done, one_day=request.start == request.end)
        return results.PublishResult(report, done.head, [record.date for record in done.stored])

    @command
    def restate(
        self,
        spec: StrPath,
        data: Data | StrPath | None = None,
        *,
        reason: str | None = None,
        date: Day | None = None,
        start: Day | None = None,
        end: Day | None = None,
        overrides: str | None = None,
        accept: Names = (),
        by: str | None = None,
        approver: str | None = None,
        parameters: Parameters | None = None,
        **reading: Unpack[Reading],
    ) -> results.PublishResult:
        """Correct published days with new revisions, and show what else would have differed.

        Any table that is not given is the one stored with the day.

        Args:
            reason: Why, for the record. It is required.
            overrides: "keep" or "drop", for a day that has overrides.
        """
        from ratespec.ledger.restate import restate

        days = arguments.days_named(start, end, date)
        reason = arguments.recorded_text(reason, "reason")
        keep = None
        if overrides is not None:
            keep = arguments.one_of(overrides, ("keep", "drop"), "overrides") == "keep"
        given = as_data(data, reading)
        request = self._request(spec, given, days, accept, by, approver, parameters)
        return self._revised(request.schedule.benchmark, *restate(self.path, request, reason, keep))

    @command
    def override(
        self,
        benchmark: str,
        *,
        date: Day,
        value: float | str,
        key: Key = None,
        table: str | None = None,
        reason: str | None = None,
        approver: str | None = None,
        accept: Names = (),
        by: str | None = None,
    ) -> results.PublishResult:
        """Set one published value by expert judgement.

        Later days build on it if the methodology reads that table again; a warning says if not.

        Args:
            key: The row: a tenor, a security, or several keys as in `("psu", "AAA", 5)`.
            reason: Why, for the record. It is required.
            approver: The second person, who agrees. It is required.
            accept: "moves", to go ahead despite a move beyond the spec's limit.
        """
        from ratespec.ledger.acceptance import Accept, accepted
        from ratespec.ledger.override import OverrideRequest, override

        try:
            number = float(str(value).strip().removesuffix("%"))
        except ValueError:
            cause = f"'{value}' is not a number"
            raise UsageError(cause, Argument("value"), "Write it like 6.41.") from None
        request = OverrideRequest(
            benchmark,
            arguments.day(date, "date"),
            table,
            arguments.key_words(key),
            number,
            arguments.recorded_text(reason, "reason"),
            arguments.person(by),
            _approver(approver),
            accepted(arguments.names(accept), [Accept.moves]),
            in_percent="%" in str(value),
        )
        return self._revised(benchmark, *override(self.path, request))

    @command
    def show(
        self,
        benchmark: str,
        *,
        start: Day | None = None,
        end: Day | None = None,
        date: Day | None = None,
        table: str | None = None,
        every_table: bool = False,
        as_of: dt.date | str | None = None,
        revisions: bool = False,
    ) -> results.Result:
        """Give published values, as they stand or as they stood.

        Args:
            every_table: If no table is named, give every published one.
            as_of: The values that were known at this time. A date stands for its end.
            revisions: Give every revision, with who made it, when and why.
        """
        from ratespec.ledger.show import ShowRequest, stored_run
        from ratespec.reports.overview import output_layouts
        from ratespec.reports.run import run_report

        first, last = arguments.date_range(start, end, date)
        known_at = None if as_of is None else arguments.moment(as_of, "as_of")
        request = ShowRequest(benchmark, table, first, last, known_at, revisions, every_table)
        run = stored_run(self.path, request)
        report = run_report(run, revisions=revisions)
        return results.Result(report, run.benchmark, layouts=output_layouts(run))

    @command
    def benchmarks(self) -> list[str]:
        """The benchmarks that are published in it."""
        from ratespec.ledger.store import reading
        from ratespec.ledger.view import View

        with reading(self.path) as opened:
            return View(opened).benchmarks()

    @command
    def explain(
        self,
        benchmark: str,
        *,
        date: Day,
        key: Key = None,
        table: str | None = None,
        full: bool = False,
    ) -> results.ExplainResult:
        """Show how a published value came about, from the ledger alone.

        Args:
            full: Show every step of a long explanation, and not just its summary.
        """
        from ratespec.api.stored_explanation import explain_stored
        from ratespec.reports.explain import explain_report

        day = arguments.day(date, "date")
        found = explain_stored(self.path, benchmark, day, table, arguments.key_words(key))
        return results.ExplainResult(explain_report(found, full=full), found.value, found.method)

    @command
    def verify(self, head: str | None = None) -> results.VerifyResult:
        """Check that nothing stored has been altered or removed. If anything has, `ok` is false.

        Args:
            head: A head hash that was kept from earlier, which must still hold.
        """
        from ratespec.ledger.verify import verify
        from ratespec.reports.ledger import damage_report, verify_report

        try:
            verified = verify(self.path, None if head is None else head.strip().lower())
        except LedgerDamagedError as error:
            return results.VerifyResult(damage_report(error), None)
        return results.VerifyResult(verify_report(verified), verified.head)

    @command
    def replay(
        self,
        benchmark: str | None = None,
        *,
        start: Day | None = None,
        end: Day | None = None,
        date: Day | None = None,
    ) -> results.ReplayResult:
        """Compute stored days again from their own specs and inputs, of one benchmark or of all.

        If any differs, `ok` is false.
        """
        from ratespec.ledger.replay import replay
        from ratespec.reports.ledger import damage_report, replay_report

        first, last = arguments.date_range(start, end, date)
        try:
            replayed = replay(self.path, benchmark, first, last, self._progress)
        except LedgerDamagedError as error:
            return results.ReplayResult(damage_report(error))
        return results.ReplayResult(replay_report(replayed))

    def _request(
        self,
        spec: StrPath,
        data: Data,
        days: tuple[dt.date, dt.date],
        accept: Names,
        by: str | None,
        approver: str | None,
        parameters: Parameters | None,
    ) -> PublishRequest:
        from ratespec.execution.setup import open_planner
        from ratespec.inputs.dataset import DataSource
        from ratespec.ledger.acceptance import accepted
        from ratespec.ledger.publisher import PublishRequest

        reference = os.fspath(spec)
        planner, options = open_planner(reference, data._folder, self._folders, data._options)
        return PublishRequest(
            planner,
            planner.schedule(reference).with_settings(arguments.settings(parameters)),
            DataSource(data._folder, data._paths, options),
            *days,
            arguments.person(by),
            accepted(arguments.names(accept)),
            self._progress,
            _approver(approver),
        )

    def _revised(
        self, benchmark: str, done: Publication, changes: list[Difference]
    ) -> results.PublishResult:
        from ratespec.ledger.impact import impact_of
        from ratespec.reports.ledger import revision_report

        stored = [record.date for record in done.stored]
        impact = impact_of(self.path, benchmark, [*done.unchanged, *stored], self._progress)
        report = revision_report(self.path, benchmark, done, changes, impact)
        return results.PublishResult(report, done.head, stored)


def _approver(given: str | None) -> str:
    return "" if given is None else arguments.recorded_text(given, "approver")

"""A method for each command that needs no ledger."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ratespec.api import arguments, results
from ratespec.api.arguments import Day, Key, Names, Parameters, Progress, StrPath
from ratespec.api.command import command
from ratespec.api.data import Data, Reading, TableFile, as_data
from ratespec.api.ledger import Ledger
from ratespec.errors import Argument, UsageError
from ratespec.files import keep_with_result
from ratespec.plan.dependencies import check_pins
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.library import Library, own_folder

if TYPE_CHECKING:
    from ratespec.api.draft import Draft
    from ratespec.execution.runner import Runner
    from ratespec.execution.setup import Opener
    from ratespec.measures.subject import Subject
    from ratespec.review.version_files import VersionFile


class Workspace:
    """The shipped methodologies and your own, with a method for each command.

    A method takes what its command takes, under the names of its flags. A `spec` is a benchmark,
    `benchmark@version` or a YAML file. `data` is a `Data` or a folder; a method that takes it also
    takes `inputs`, `date_order` and the other reading arguments of `Data`. `start` and `end`, or
    `date`, choose the days shown. `parameters` changes some values, which makes a what-if.
    `pin` names the versions to use of upstream benchmarks, as in `pin="tbcurve@v1"`.

    Methods print nothing, and raise a `RatespecError` for bad input. Files are read afresh each
    time, so an edit to a spec or to the data shows in the next call.

    Args:
        methodologies: Your own folders of specs, which are searched first.
        progress: Called now and then with what is being done, how far it is, and out of how much.
        reuse: Keep the last data and the tables computed from it, so that a later call on files
            with the same contents computes only what has changed. Results are the same.

    Example:
        >>> ws = Workspace()
        >>> ws.run("tbcurve", "market", date="2018-07-02").table().columns[:4]
        ['date', 'tenor', 'rate', 'method']
    """

    def __init__(
        self,
        methodologies: StrPath | Iterable[StrPath] | None = None,
        *,
        progress: Progress | None = None,
        reuse: bool = True,
    ) -> None:
        self._folders, self._progress = arguments.paths(methodologies), progress
        self._reuse = reuse

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_opener"}

    def __repr__(self) -> str:
        return f"<Workspace: {', '.join([*map(str, self._folders), 'the shipped methodologies'])}>"

    @command
    def run(
        self,
        spec: StrPath,
        data: Data | StrPath | None = None,
        *,
        start: Day | None = None,
        end: Day | None = None,
        date: Day | None = None,
        table: str | None = None,
        tables: Names = (),
        every_table: bool = False,
        pin: StrPath | Iterable[StrPath] = (),
        parameters: Parameters | None = None,
        trail: bool | StrPath = False,
        strict: bool = False,
        **reading: Unpack[Reading],
    ) -> results.Result:
        """Compute a benchmark.

        Args:
            table, tables: The tables to give, published or working; the main one if none is named.
            every_table: If none is named, give every published table.
            trail: Keep every dropped row and every level tried. A path also writes them there.
            strict: Make `ok` false on any warning.

        Example:
            >>> result = ws.run("tbcurve", "market", parameters={"min_trades": 5})
            >>> result.what_if
            {'min_trades': '5'}
        """
        from ratespec.execution.run import Request
        from ratespec.reports.overview import output_layouts
        from ratespec.reports.run import run_report

        first, last = arguments.date_range(start, end, date)
        trail_path = None if isinstance(trail, bool) else trail
        results.check_output(None, trail_path)
        runner, schedule = self._open(spec, as_data(data, reading), parameters, pin)
        names = arguments.names(table) + arguments.names(tables)
        if every_table and not names:
            names = runner.planner.output_names(schedule)
        run = runner.run(schedule, Request(names, first, last, trace=bool(trail)))
        report = run_report(run, strict=strict)
        result = results.Result(report, run.benchmark, layouts=output_layouts(run))
        if trail:
            from ratespec.explain.trail import trail_table

            result.trail = trail_table(run, runner.dataset)
        if trail_path:
            result.write(trail=trail_path)
        return result

    @command
    def explain(
        self,
        spec: StrPath,
        data: Data | StrPath | None = None,
        *,
        date: Day,
        key: Key = None,
        table: str | None = None,
        pin: StrPath | Iterable[StrPath] = (),
        parameters: Parameters | None = None,
        ledger: StrPath | None = None,
        full: bool = False,
        **reading: Unpack[Reading],
    ) -> results.ExplainResult:
        """Show how one value came about.

        Args:
            key: The row: a tenor, a security, or several keys as in `("psu", "AAA", 5)`.
            table: The table, if it is not the main one.
            ledger: Explain the published value instead, from this ledger alone.
            full: Show every step of a long explanation, and not just its summary.

        Example:
            >>> ws.explain("cdcurve", "market", date="2018-07-02", key="14D").method
            'traded'
        """
        if ledger is not None:
            if data or parameters or pin or any(reading.values()):
                given = ", ".join(str(Argument(n)) for n in ("data", "inputs", "parameters"))
                remedy = f"Leave out {given} and the like, or leave out {Argument('ledger')}."
                cause = "a ledger holds its own data and rules"
                raise UsageError(cause, Argument("ledger", ledger), remedy)
            return self.ledger(ledger).explain(
                os.fspath(spec), date=date, key=key, table=table, full=full
            )
        from ratespec.explain.answer import explain_computed
        from ratespec.explain.sources import step_sources
        from ratespec.reports.explain import explain_report

        day = arguments.day(date, "date")
        runner, schedule = self._open(spec, as_data(data, reading), parameters, pin)
        words = arguments.key_words(key)
        found, run = explain_computed(runner, schedule, day, table, words, full=full)
        report = explain_report(found, run.warnings, run.notes, full=full)
        sources = partial(step_sources, found, schedule.versions)
        return results.ExplainResult(report, found.value, found.method, sources)

    @command
    def check(
        self,
        spec: Data | StrPath | None = None,
        data: Data | StrPath | None = None,
        **reading: Unpack[Reading],
    ) -> results.CheckResult:
        """Show how some data is read, and every problem in it, without computing.

        Args:
            spec: Check only this spec's tables. To check every table, give just the data.

        Example:
            >>> ws.check("tbcurve", "market").errors
            []
        """
        from ratespec.inputs.check import check_data
        from ratespec.reports.check import check_report

        if isinstance(spec, Data) or (spec and data is None and Path(spec).is_dir()):
            spec, data = None, spec
        reference = os.fspath(spec) if spec else None
        runner = self._runner(reference or "", as_data(data, reading))
        found = check_data(runner.planner, runner.dataset, reference)
        errors = [error for table in found.tables for error in table.errors]
        return results.CheckResult(check_report(found), errors, found.known)

    @command
    def compare(
        self,
        old: StrPath,
        new: StrPath,
        data: Data | StrPath | None = None,
        *,
        start: Day | None = None,
        end: Day | None = None,
        date: Day | None = None,
        table: str | None = None,
        pin: StrPath | Iterable[StrPath] = (),
        parameters: Parameters | None = None,
        limit_bp: float | None = None,
        column: str | None = None,
        **reading: Unpack[Reading],
    ) -> results.CompareResult:
        """Run two specs on the same data: the gaps, and the changes behind them.

        Args:
            old, new: Each is a spec, or one in git, as "HEAD~1:tbcurve".
            table: One of their tables, or a downstream benchmark's, as "book.totals".
            column: A numeric column to compare, in place of the table's value.
            parameters: Changes to the new side alone.
            limit_bp: Make `ok` false if a gap is larger, or a value is on one side only.

        Example:
            >>> ws.compare("cdcurve@v1", "cdcurve@v2", "market", limit_bp=0.5).ok
            False
        """
        from ratespec.compare.comparison import check_limit, compare
        from ratespec.compare.scenario import open_scenarios
        from ratespec.reports.compare import compare_report, impact_records
        from ratespec.reports.overview import gap_overview, gaps_by_change

        if isinstance(new, Data) or (
            data is None and Path(new).is_dir() and not reading.get("inputs")
        ):
            remedy = f"Name the old spec and the new one, and then give {Argument('data', 'DIR')}."
            raise UsageError("the second spec is missing: data stands in its place", remedy=remedy)
        first, last = arguments.date_range(start, end, date)
        given, settings = as_data(data, reading), arguments.settings(parameters)
        pins = arguments.references([pin])
        source = (given._folder, given._paths, self._folders, given._options)
        scenarios = open_scenarios(
            os.fspath(old), os.fspath(new), *source, settings, pins, self._opener
        )
        found = compare(*scenarios, table, first, last, self._progress, column)
        check_limit(limit_bp, found.gaps)
        report, changed = compare_report(found, limit_bp), int(found.gaps.changed.sum())
        later = partial(gap_overview, found), partial(gaps_by_change, found)
        return results.CompareResult(report, changed, partial(impact_records, found), *later)

    @command
    def reconcile(
        self,
        spec: StrPath,
        data: Data | StrPath | None = None,
        *,
        against: object,
        anchored: bool = False,
        start: Day | None = None,
        end: Day | None = None,
        date: Day | None = None,
        table: str | None = None,
        pin: StrPath | Iterable[StrPath] = (),
        parameters: Parameters | None = None,
        limit_bp: float | None = None,
        **reading: Unpack[Reading],
    ) -> results.ReconcileResult:
        """Set computed values against official ones, and show where the misses cluster.

        `to_dict()["patterns"]` has any rules that give the official values where the run misses.

        Args:
            against: The official values, as a path or a table in memory: date, keys and value.
            anchored: Compute each day from the official values of the days before.
            table: The table that they are of, if their columns do not say.
            limit_bp: Make `ok` false if a gap is larger, rounding aside, or if an official value
                is not computed.

        Example:
            >>> official = ws.run("cdcurve", "market").table()
            >>> ws.reconcile("cdcurve", "market", against=official).misses
            0
        """
        from ratespec.compare.comparison import check_limit
        from ratespec.compare.reconciliation import reconcile
        from ratespec.compare.scenario import Scenario
        from ratespec.reports.reconcile import reconcile_report

        first, last = arguments.date_range(start, end, date)
        runner, schedule = self._open(spec, as_data(data, reading), None, pin)
        scenario = Scenario(os.fspath(spec), schedule, runner)
        scenario = scenario.with_settings(arguments.settings(parameters))
        official = _official(against)
        found = reconcile(scenario, official, table, first, last, self._progress, anchored=anchored)
        check_limit(limit_bp, found.rows)
        report = reconcile_report(found, limit_bp)
        return results.ReconcileResult(report, found.misses(found.matched))

    @command
    def study(
        self,
        name: str | None = None,
        spec: StrPath | None = None,
        data: Data | StrPath | None = None,
        *,
        start: Day | None = None,
        end: Day | None = None,
        table: str | None = None,
        key: Key | Iterable[Key] = None,
        group_by: Names = (),
        role: Mapping[str, str] | None = None,
        period: str | None = None,
        vary: Mapping[str, object] | None = None,
        pin: StrPath | Iterable[StrPath] = (),
        parameters: Parameters | None = None,
        **reading: Unpack[Reading],
    ) -> results.TableResult:
        """Test a methodology on data. With no `name`, list the studies.

        Args:
            key: Only the rows with this key, or with any of a list of keys.
            group_by: The columns that group the figures, in place of the keys.
            role: The level, table or column that plays a role, as in `{"traded": "repeat"}`.
            period: Give the figures by "year", "fiscal_year" or "month".
            vary: For the study "variants", a parameter's values, as for `sweep`.

        Example:
            >>> ws.study("levels", "tbcurve", "market", key="3M").ok
            True
        """
        from ratespec.reports.study import studies_report, study_report
        from ratespec.studies import catalogue
        from ratespec.sweep.grid import variants_of

        if name is None:
            return results.TableResult(
                studies_report(catalogue.all_studies(Library(self._folders)))
            )
        if spec is None:
            catalogue.check_name(name, Library(self._folders))
            raise UsageError("no spec is given", remedy="Name it after the study's name.")
        first, last = arguments.date_range(start, end)
        runner, schedule = self._open(spec, as_data(data, reading), None, pin)
        kind, study = catalogue.open_study(
            name,
            runner,
            schedule,
            arguments.settings(parameters),
            table=table,
            key=arguments.several_keys(key),
            role=role or {},
        )
        given = {"key": key, "group_by": group_by, "role": role, "period": period, "vary": vary}
        catalogue.check_arguments(name, kind, given | {"start": start})
        study.start, study.end, study.grouping = first, last, arguments.names(group_by)
        study.period = period
        if vary:
            study.variants = variants_of(study.schedule, arguments.values_to_try(vary))
        findings = catalogue.measure(name, kind, study)
        return results.TableResult(study_report(name, kind, study, findings))

    @command
    def sweep(
        self,
        spec: StrPath,
        data: Data | StrPath | None = None,
        *,
        vary: Mapping[str, object] | None = None,
        measure: str | None = None,
        against: object = None,
        anchored: bool = False,
        start: Day | None = None,
        end: Day | None = None,
        table: str | None = None,
        key: Key | Iterable[Key] = None,
        role: Mapping[str, str] | None = None,
        pin: StrPath | Iterable[StrPath] = (),
        parameters: Parameters | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        **reading: Unpack[Reading],
    ) -> results.TableResult:
        """Try a grid of parameter values, and rank the variants.

        Args:
            vary: For each parameter, a list of values or a range such as "2..4:0.5".
            measure: What ranks them: "published" (the default with `against`), "auctions",
                "traded" (the default otherwise) or "volatility".
            against: Published values to come close to, as a path or a table in memory.
            anchored: Compute each day from those values of the days before.
            jobs: How many processes to use. With more than one, a script needs Python's usual
                `if __name__ == "__main__":` guard.
            scheduler: The address of a Dask cluster to run on instead.

        Example:
            >>> len(ws.sweep("tbcurve", "market", vary={"min_trades": [2, 3, 5]}, jobs=1).table())
            3
        """
        from ratespec.execution.run import Request
        from ratespec.reports.sweep import sweep_report
        from ratespec.sweep.grid import variants_of
        from ratespec.sweep.run import Workers, choose_measure, run_sweep
        from ratespec.sweep.workers import check_workers, cluster_at

        first, last = arguments.date_range(start, end)
        chosen = choose_measure(measure, has_official_values=against is not None, anchored=anchored)
        check_workers(jobs, scheduler)
        runner, schedule = self._open(spec, as_data(data, reading), parameters, pin)
        varied = arguments.values_to_try(vary)
        variants = variants_of(schedule, varied)
        subject = _subject(runner, schedule, table, key, role)
        request = Request([subject.output.name], first, last)
        official = None if against is None else _official(against)
        with nullcontext() if scheduler is None else cluster_at(scheduler) as cluster:
            workers = Workers(jobs, cluster)
            done = run_sweep(
                runner, schedule, request, variants, subject, chosen, official, workers, anchored
            )
        return results.TableResult(sweep_report(done, schedule.settings | varied))

    @command
    def list(self) -> results.TableResult:
        """List the benchmarks and their versions.

        Example:
            >>> ws.list().table().rows()[0]["version"]
            'v1'
        """
        from ratespec.reports.versions import list_report

        library = Library(self._folders)
        versions = (version for name in library.benchmarks() for version in library.versions(name))
        return results.TableResult(list_report([version.header for version in versions]))

    @command
    def new(
        self, benchmark: str, *, name: str | None = None, correction: bool = False
    ) -> results.NewResult:
        """Start the next version as a draft, in your first folder or else ./methodologies.

        Args:
            benchmark: Its name, or `benchmark@version` to extend an older version.
            name: The draft's name, if it is not to be the next of v1, v2 and so on.
            correction: Correct that version, taking over its dates.

        Example:
            >>> Workspace("ours").new("tbcurve", name="trial").version
            'tbcurve@trial'
        """
        from ratespec.reports.versions import new_report
        from ratespec.review.draft import new_draft

        draft = new_draft(benchmark, name, self._folders, correction=correction)
        return results.NewResult(new_report(draft), draft.path, draft.label)

    @command
    def validate(
        self, *specs: StrPath | Iterable[StrPath], strict: bool = False
    ) -> results.ValidateResult:
        """Find every mistake in these specs, or in all, without reading any data.

        Args:
            strict: Also make `ok` false for a draft's slips, or an approved version that is not
                sealed.

        Example:
            >>> ws.validate("tbcurve").problems
            []
        """
        from ratespec.reports.versions import validate_report
        from ratespec.review.validate import validate

        found = validate(arguments.references(specs), Library(self._folders))
        problems = [str(problem) for problem in found.all_problems]
        slips = [str(slip) for slip in found.all_slips]
        return results.ValidateResult(validate_report(found, strict=strict), problems, slips)

    @command
    def test(self, *specs: StrPath | Iterable[StrPath]) -> results.ExamplesResult:
        """Run the worked examples that are written beside these specs, or beside all.

        Example:
            >>> ws.test("tbcurve@v1").ok
            True
        """
        from ratespec.reports.versions import examples_report
        from ratespec.review.run_example import run_examples
        from ratespec.review.validate import paths_named

        library, tested = Library(self._folders), []
        for reference in arguments.references(specs) or library.benchmarks():
            planner = Planner(library.around(reference))
            for path in paths_named(reference, planner.library):
                tested.append(run_examples(planner.library.load(path), planner))
        return results.ExamplesResult(examples_report(tested))

    @command
    def plan(
        self, spec: StrPath, *, table: str | None = None, parameters: Parameters | None = None
    ) -> results.BaseResult:
        """Show the SQL and numpy steps that a spec, or one of its tables, becomes.

        Example:
            >>> "SELECT" in ws.plan("tbcurve", table="deals").text()
            True
        """
        from ratespec.reports.plan import plan_report

        planner = Planner(Library(self._folders).around(os.fspath(spec)))
        schedule = planner.schedule(os.fspath(spec)).with_settings(arguments.settings(parameters))
        plans = [planner.plan(loaded) for loaded in schedule.versions]
        return results.BaseResult(plan_report(plans, table))

    @command
    def doc(self, spec: StrPath, *, parameters: Parameters | None = None) -> results.BaseResult:
        """Write a spec out as a methodology document. Its `text()` is Markdown.

        Example:
            >>> ws.doc("tbcurve").text().splitlines()[0]
            '# Treasury bill curve'
        """
        from ratespec.plan.seals import seal_warnings
        from ratespec.reports.doc import doc_report
        from ratespec.spec.revisions import open_spec

        found = open_spec(os.fspath(spec), Library(self._folders))
        (loaded,) = Schedule([found.loaded]).with_settings(arguments.settings(parameters)).versions
        plan = Planner(found.library).plan(loaded)
        return results.BaseResult(doc_report(plan, found.notes, seal_warnings(found)))

    @command
    def seal(
        self, folder: StrPath | None = None, *, renew_reading: bool = False
    ) -> results.SealResult:
        """Record the logic of a folder's approved versions, so that an edit fails `validate`.

        Args:
            folder: A methodologies folder; if none, your first one or ./methodologies.
            renew_reading: Approve edits to the folder's header aliases and layouts.
        """
        from ratespec.reports.versions import seal_report
        from ratespec.review.seal import seal_folder

        folder = Path(folder) if folder else own_folder(self._folders)
        done = seal_folder(folder, self._folders, renew_reading=renew_reading)
        problems = [str(problem) for problem in done.problems]
        return results.SealResult(seal_report(done, folder), [*done.added], problems)

    @command
    def diff(
        self, old: StrPath, new: StrPath, *, parameters: Parameters | None = None
    ) -> results.DiffResult:
        """Say what changed in meaning between two specs, and what it reaches.

        Args:
            old, new: Each is a spec, or one in git, as "HEAD~1:tbcurve@v1".
            parameters: Changes to the new side alone.

        Example:
            >>> ws.diff("gsec@v1", "gsec@v2").logic_changed
            True
        """
        from ratespec.reports.diff import diff_report
        from ratespec.review.diff import diff

        settings = arguments.settings(parameters)
        found = diff(os.fspath(old), os.fspath(new), Library(self._folders), settings)
        return results.DiffResult(diff_report(found), any(c.logic for c in found.changes))

    @command
    def history(self, benchmark: StrPath, *, on: Day | None = None) -> results.HistoryResult:
        """List a benchmark's versions, and every commit that changed one.

        Args:
            on: Only the version in force on this day.

        Example:
            >>> ws.history("cdcurve", on="2018-06-29").to_dict()["in_force"]
            'v1'
        """
        from ratespec.reports.history import history_report
        from ratespec.review.history import read_history

        day = None if on is None else arguments.day(on, "on")
        history = read_history(os.fspath(benchmark), Library(self._folders), day)
        return results.HistoryResult(history_report(history))

    @command
    def draft(self, spec: StrPath) -> Draft:
        """Open a draft in one of your folders, to edit, check, save and approve it.

        Example:
            >>> ours = Workspace("ours")
            >>> draft = ours.draft(ours.new("tbcurve", name="five").version)
            >>> draft.save(draft.with_value("min_trades", 5))
            >>> draft.check().problems
            []
        """
        from ratespec.api.draft import Draft

        return Draft(os.fspath(spec), self._folders)

    @command
    def versions(self) -> Sequence[VersionFile]:
        """Every version's file and status. Unlike `list`, it also gives those with mistakes."""
        from ratespec.review.version_files import version_files

        return version_files(self._folders)

    def ledger(self, path: StrPath) -> Ledger:
        """The ledger in this file, which the first `publish` creates."""
        return Ledger(path, self._folders, progress=self._progress)

    @cached_property
    def _opener(self) -> Opener | None:
        from ratespec.api.reuse import LastDataset

        return LastDataset().open if self._reuse else None

    def _runner(self, reference: str, data: Data, pins: Iterable[str] = ()) -> Runner:
        from ratespec.execution.setup import open_runner

        source = (data._folder, data._paths, self._folders, data._options)
        return open_runner(reference, *source, self._progress, [*pins], self._opener)

    def _open(
        self,
        spec: StrPath,
        data: Data,
        parameters: Parameters | None,
        pin: StrPath | Iterable[StrPath],
    ) -> tuple[Runner, Schedule]:
        runner = self._runner(os.fspath(spec), data, arguments.references([pin]))
        schedule = runner.planner.schedule(os.fspath(spec))
        check_pins(runner.planner, schedule)
        return runner, schedule.with_settings(arguments.settings(parameters))


def _official(against: object) -> Path:
    file = TableFile(against, Argument("against"))
    keep_with_result(file)
    return file.path


def _subject(
    runner: Runner,
    schedule: Schedule,
    table: str | None,
    key: Key | Iterable[Key],
    role: Mapping[str, str] | None,
) -> Subject:
    from ratespec.measures.subject import find_subject

    plans = [runner.planner.plan(loaded) for loaded in schedule.versions]
    return find_subject(schedule.label, plans, table, arguments.several_keys(key), role)

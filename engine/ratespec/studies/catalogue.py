"""The studies by name: a module with a function `measure`, or a benchmark's study file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module

from ratespec.errors import Argument, SpecError, UsageError, suggest
from ratespec.execution.run_notices import seal_notices
from ratespec.execution.runner import Runner
from ratespec.files import shown_path
from ratespec.measures.subject import find_subject
from ratespec.measures.tabulate import PERIOD_LENGTHS
from ratespec.plan.schedule import Schedule
from ratespec.spec.library import Library
from ratespec.studies.study import Findings, Study
from ratespec.studies.study_file import StudyFile, StudyHeader, read_study_file, study_paths


@dataclass(frozen=True)
class StudyKind:
    """A study, before it has a spec and data."""

    title: str
    needs: str  # what a spec must have for the study to fit it, or the benchmark that it is for
    # Its arguments, other than those that every study takes.
    takes: tuple[str, ...] = ("start", "key", "group_by", "role")
    module: str = ""  # if it is not the study's name


_BY_PERIOD = (*StudyKind.takes, "period")
STUDIES = {
    "levels": StudyKind("Days at each level", "a waterfall", _BY_PERIOD),
    "activity": StudyKind("Trading activity", "deals with amounts", _BY_PERIOD),
    "traded": StudyKind("Traded against final values", "a waterfall", _BY_PERIOD),
    "fallbacks": StudyKind("Fallback errors, with traded values hidden", "deals, and a waterfall"),
    "auctions": StudyKind("Against auction yields", "buckets of days, and auction results"),
    "spreads": StudyKind(
        "Spread and regression on the upstream benchmark", "a join to another benchmark"
    ),
    "percentiles": StudyKind("Place among the day's deals", "deals with rates and amounts"),
    "turnover": StudyKind("Turnover by period and by any column", "deals with amounts", _BY_PERIOD),
    "variants": StudyKind(
        "Values side by side under a parameter's choices",
        "a parameter to vary",
        ("start", "key", "group_by", "vary"),
    ),
    "correlations": StudyKind(
        "Correlations between keys", "two keys or more", ("start", "key", "role")
    ),
}


def all_studies(library: Library) -> list[tuple[str, StudyKind]]:
    """The built-in studies, and then those that benchmarks have in files."""
    written = [
        (name, _kind_of(read_study_file(path), benchmark))
        for (benchmark, name), path in study_paths(library).items()
        if name not in STUDIES
    ]
    return [*STUDIES.items(), *written]


def check_name(name: str, library: Library) -> None:
    names = [*STUDIES, *(name for _, name in study_paths(library))]
    if name not in names:
        raise UsageError(f"there is no study '{name}'", remedy=suggest(name, dict.fromkeys(names)))


def open_study(
    name: str,
    runner: Runner,
    schedule: Schedule,
    settings: Mapping[str, str],
    *,
    table: str | None,
    key: Sequence[str],
    role: Mapping[str, str],
) -> tuple[StudyKind, Study]:
    """Find a study of a schedule, and add the rules of the benchmark's file for it, if any."""
    library = runner.planner.library
    kind, file = _find(name, schedule.benchmark, library)
    header, warnings = StudyHeader.model_validate({}), []
    if file:
        # With the file's rules the versions are no longer as sealed, so the run cannot check them.
        warnings = [n.text for loaded in schedule.versions for n in seal_notices(loaded, library)]
        header, schedule = file.header, file.added_to(schedule)
    schedule, shows = schedule.with_settings(settings), header.shows if kind.module else {}
    if table and shows:
        if table not in shows:
            cause = f"the study '{name}' has no table '{table}'"
            raise UsageError(cause, Argument("table"), suggest(table, shows))
        shows, table = {table: shows[table]}, None
    plans = list(map(runner.planner.plan, schedule.versions))
    # The file's roles are columns of its own table of deals.
    roles = role if "deals" in role else {**header.role, **role}
    subject = find_subject(schedule.label, plans, table, key, roles)
    says = "" if "deals" in role else header.says
    return kind, Study(runner, schedule, subject, shows=shows, says=says, warnings=warnings)


def _find(name: str, benchmark: str, library: Library) -> tuple[StudyKind, StudyFile | None]:
    """A study of a benchmark, and the benchmark's file for it if there is one."""
    paths = study_paths(library)
    file = read_study_file(paths[benchmark, name]) if (benchmark, name) in paths else None
    if name in STUDIES:
        return STUDIES[name], file
    if file is None:
        check_name(name, library)
        owners = " or ".join(owner for owner, study in paths if study == name)
        raise UsageError(f"{benchmark} has no study '{name}'", remedy=f"It is for {owners}.")
    return _kind_of(file, benchmark), file


def _kind_of(file: StudyFile, benchmark: str) -> StudyKind:
    if not file.header.shows:
        remedy = "List its tables under 'shows', or name the file after a built-in study."
        raise SpecError("this study shows nothing", shown_path(file.path), remedy)
    return StudyKind(file.header.title or file.path.stem, benchmark, (), "last_day")


def check_arguments(name: str, kind: StudyKind, given: Mapping[str, object]) -> None:
    """Refuse an argument that the study would pass over, and a period that is not known."""
    if (period := given["period"]) is not None and period not in PERIOD_LENGTHS:
        cause = f"'{period}' is not a kind of period"
        raise UsageError(cause, Argument("period"), suggest(str(period), PERIOD_LENGTHS))
    for argument, value in given.items():
        if value and argument not in kind.takes:
            cause = f"the study '{name}' has no use for this"
            raise UsageError(cause, Argument(argument), "Leave it out.")


def measure(name: str, kind: StudyKind, study: Study) -> Findings:
    """Make a study. Its module is imported late, as scipy is slow to load."""
    found: Findings = import_module(f"{__package__}.{kind.module or name}").measure(study)
    return found

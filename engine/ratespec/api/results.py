"""What the API's methods give."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Callable, Mapping
from contextvars import copy_context
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ratespec.api.arguments import StrPath, one_of
from ratespec.api.command import guarded
from ratespec.errors import Argument, UsageError, suggest
from ratespec.files import check_distinct, check_replaceable, check_writable, write_text
from ratespec.render.table_files import (
    TABLE_ENDINGS,
    check_table_path,
    csv_text,
    json_rows,
    json_text,
    write_table,
)
from ratespec.reports.report import Report
from ratespec.tables.cells import Cell
from ratespec.tables.table import Table

if TYPE_CHECKING:
    from ratespec.explain.sources import StepSources
    from ratespec.render.document import Document

T = TypeVar("T")
_DOCUMENT_ENDINGS = (".html", ".xlsx", ".md")
_ENDINGS = (*TABLE_ENDINGS, *_DOCUMENT_ENDINGS, ".txt")


def check_output(path: StrPath | None, trail: StrPath | None = None) -> bool:
    """Refuse, before any long work, a path that `write` would refuse.

    Gives whether `write` would put a whole document there, and not just one table.
    """
    if trail is not None:
        check_table_path(Path(trail))
    if path is None:
        return False
    path = Path(path)
    if _is_folder(path):
        check_writable(path)
        return True
    if path.suffix.lower() not in _ENDINGS:
        remedy = f"Use {', '.join(_ENDINGS)}, or a folder."
        raise UsageError(f"cannot write '{path.suffix}' files", str(path), remedy)
    check_writable(path.parent)
    check_distinct([path] if trail is None else [path, Path(trail)])
    return path.suffix.lower() in _DOCUMENT_ENDINGS


def _is_folder(path: Path) -> bool:
    return path.is_dir() or not path.suffix


@dataclass(eq=False, repr=False)
class BaseResult:
    """What every method gives. In a notebook it shows as its report, with any tables and charts.

    Attributes:
        ok: False where the command would exit with 1.
        failure: Why it is not ok, where a limit was passed.
        warnings: What needs a look, such as missing values or rows left out.
        notes: What was assumed, such as an optional column being absent.
        what_if: The parameters that were set, with their values as text.
    """

    _report: Report

    def __post_init__(self) -> None:
        report = self._report
        self.ok, self.failure = report.ok, report.failure
        self.warnings, self.notes = list(report.warnings), list(report.notes)
        self.what_if = dict(report.what_if)
        self._context = copy_context()

    def __repr__(self) -> str:
        sizes = [f"{name} ({len(table)} rows)" for name, table in self._report.tables.items()]
        about = ", ".join([*sizes, "ok" if self.ok else "not ok"])
        return f"<{type(self).__name__} of {self._report.name}: {about}>"

    def __str__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        from ratespec.render.page import notebook_html

        return self._later(lambda: notebook_html(self._document))

    @property
    def finding(self) -> str:
        """The sentence or two that its report opens with, if it has any."""
        return self._document.finding

    def add_banner(self, text: str) -> None:
        """Put a line at the head of its page and workbook, such as that the data is synthetic."""
        self._document = replace(self._document, banner=f"{text} {self._document.banner}".strip())

    def text(self, format: str = "table") -> str:
        """What the command prints: as "table" (for people), "csv", "json", "markdown" or "html"."""
        one_of(format, ("table", "csv", "json", "markdown", "html"), "format")
        return self._later(lambda: self._text(format))

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, which `json.dumps` takes.

        That is what the command prints as JSON. Where that is a list, it stands under "rows".
        """
        report = self._report
        if report.record:
            return self._later(report.record)
        found: dict[str, Any] = {"ok": self.ok, "warnings": self.warnings, "notes": self.notes}
        found |= {"what_if": self.what_if, **deepcopy(report.facts)}
        if report.tables:
            return found | {"rows": json_rows(self._json_table())}
        return found | {"text": self.text()}

    def write(self, path: StrPath) -> list[Path]:
        """Write the result, and give the paths of the files written.

        The ending chooses the form: .html, .xlsx, .md or .txt for the report, .json, and .csv or
        .parquet for the main table. A folder gets the page, the workbook and each table as CSV.
        No file that the result was made from is ever replaced.
        """
        check_output(path)
        return self._later(lambda: self._write(self._files(Path(path))))

    def _later(self, work: Callable[[], T]) -> T:
        """Do more work on the result, in the context that made it."""
        return self._context.copy().run(guarded, work)

    @cached_property
    def _document(self) -> Document:
        from ratespec.render.document import Document, Preformatted, Section

        report = self._report
        if report.document:
            return self._later(report.document)
        return Document(
            report.title,
            sections=[Section("", [Preformatted(self.text())])],
            what_if=report.what_if,
            warnings=report.warnings,
            notes=report.notes,
        )

    def _main_table(self) -> Table:
        if not self._report.tables:
            raise UsageError("this result has no rows", remedy="Use another format, such as JSON.")
        return next(iter(self._report.tables.values()))

    def _json_table(self) -> Table:
        return self._main_table() if self._report.json_table is None else self._report.json_table

    def _text(self, format: str) -> str:
        report = self._report
        if format == "csv":
            return csv_text(self._main_table())
        if format == "json":
            if report.tables and not report.record:
                return json_text(self._json_table())
            return json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n"
        if format == "table" and report.text:
            return report.text()
        from ratespec.render.document_files import document_as

        return document_as(format, self._document)

    def _files(self, path: Path) -> dict[Path, Table | None]:
        """The files for a path, each with its table if it holds only that."""
        if _is_folder(path):
            tables = {path / f"{name}.csv": table for name, table in self._report.tables.items()}
            pages = [path / f"{self._report.name}{ending}" for ending in (".xlsx", ".html")]
            return {**tables, **dict.fromkeys(pages)}
        return {path: self._main_table() if path.suffix.lower() in (".csv", ".parquet") else None}

    def _write(self, files: Mapping[Path, Table | None]) -> list[Path]:
        for path in files:  # all of them, before any is written
            check_replaceable(path)
        for path, table in files.items():
            ending = path.suffix.lower()
            if table is not None:
                write_table(path, table)
            elif ending in _DOCUMENT_ENDINGS:
                from ratespec.render.document_files import write_document

                write_document(path, self._document)
            else:
                write_text(path, self._text("json" if ending == ".json" else "table"))
        return list(files)


class TableResult(BaseResult):
    """A result that has rows."""

    @property
    def tables(self) -> dict[str, Table]:
        """Its tables by name, the main one first."""
        return dict(self._report.tables)

    def table(self, name: str | None = None) -> Table:
        """A table by name, or else the main one."""
        if name is None:
            return self._main_table()
        if name not in self.tables:
            raise UsageError(f"this result has no table '{name}'", remedy=self._how_to_get(name))
        return self.tables[name]

    def _how_to_get(self, name: str) -> str:
        return suggest(name, self.tables)


@dataclass(eq=False, repr=False)
class Result(TableResult):
    """A benchmark's values, from `run` or from a ledger's `show`.

    Attributes:
        benchmark: The benchmark's name.
        trail: Every dropped row and every level tried, if `run` was asked for them.
        layouts: For each published table, its `clock`, `keys`, `value` and `method` columns, its
            `unit`, and the key that goes `across` its grid.
    """

    benchmark: str
    trail: Table | None = None
    layouts: dict[str, dict[str, Any]] = field(default_factory=dict)

    def write(self, path: StrPath | None = None, *, trail: StrPath | None = None) -> list[Path]:
        """Write the values as `BaseResult.write` does, the trail, or both."""
        check_output(path, trail)
        files = {} if path is None else self._files(Path(path))
        if trail is not None:
            if self.trail is None:
                raise UsageError(
                    "this run kept no trail", Argument("trail"), "Run with trail=True."
                )
            check_distinct([*files, Path(trail)])
            files[Path(trail)] = self.trail
        return self._later(lambda: self._write(files))

    def _how_to_get(self, name: str) -> str:
        return f"Ask for it with tables=['{name}']. {suggest(name, self.tables)}"


@dataclass(eq=False, repr=False)
class CompareResult(TableResult):
    """Two specs on the same data. Its table has each value on both sides, and the gap.

    Attributes:
        changed: How many values differ, or are on one side only.
    """

    changed: int
    _impact: Callable[[], list[dict[str, Any]]]
    _overview: Callable[[], dict[str, Any]]
    _by_change: Callable[[], dict[str, Any]]

    @cached_property
    def overview(self) -> dict[str, Any]:
        """The gaps' `finding`, their `unit`, and the mean and worst gap of each of the `days`."""
        return self._later(self._overview)

    @cached_property
    def by_change(self) -> dict[str, Any]:
        """The `parts` of the gaps that each change makes, and a sentence on those `downstream`."""
        return self._later(self._by_change)

    @cached_property
    def impact(self) -> list[dict[str, Any]]:
        """The gain or loss in rupees, as plain data: an entry for each book that has holdings.

        An entry has `last_day` and `worst_day`, or else `why_not`. Reading this runs the books.
        """
        return self._later(self._impact)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data: its "rows", and its "impact" in rupees."""
        return super().to_dict() | {"impact": deepcopy(self.impact)}


@dataclass(eq=False, repr=False)
class ReconcileResult(TableResult):
    """A run beside official values. Its table has both, and the gap.

    Attributes:
        misses: How many values differ by more than the official ones' rounding.
    """

    misses: int


@dataclass(eq=False, repr=False)
class ExplainResult(BaseResult):
    """How one value came about.

    Attributes:
        value: The value, or None if it is unavailable.
        method: The level that gave it.
    """

    value: Cell
    method: str | None
    _sources: Callable[[], StepSources] = dict

    @cached_property
    def sources(self) -> StepSources:
        """The YAML behind each step, by version, table and step: each line's file and number."""
        return self._later(self._sources)


@dataclass(eq=False, repr=False)
class CheckResult(BaseResult):
    """How some data is read.

    Attributes:
        errors: What would stop a run.
        known_tables: The name of every table that a file could be given as.
    """

    errors: list[str]
    known_tables: list[str]


@dataclass(eq=False, repr=False)
class DiffResult(BaseResult):
    """The changes between two specs. `to_dict()["changes"]` has each of them.

    Attributes:
        logic_changed: Whether any of them can move a number.
    """

    logic_changed: bool


class HistoryResult(TableResult):
    """A benchmark's versions, as its table. `to_dict()["commits"]` has each edit in git."""


class ExamplesResult(TableResult):
    """Worked examples, run. Its table has each one's verdict."""


@dataclass(eq=False, repr=False)
class ValidateResult(BaseResult):
    """The verdict on some specs.

    Attributes:
        problems: Every mistake, each with its file and line.
        slips: What runs but can hardly be meant, such as percent added to basis points.
    """

    problems: list[str]
    slips: list[str]


@dataclass(eq=False, repr=False)
class NewResult(BaseResult):
    """A new draft.

    Attributes:
        path: Its file.
        version: Its name, as `benchmark@version`.
    """

    path: Path
    version: str


@dataclass(eq=False, repr=False)
class SealResult(BaseResult):
    """What `seal` did. With any problem, nothing was sealed.

    Attributes:
        sealed: The versions that have just been sealed.
        problems: What stood in the way.
    """

    sealed: list[str]
    problems: list[str]


@dataclass(eq=False, repr=False)
class _LedgerResult(TableResult):
    @property
    def summary(self) -> list[str]:
        """What was done, a line at a time, without the rows."""
        return list(self._report.summary)


@dataclass(eq=False, repr=False)
class PublishResult(_LedgerResult):
    """What was stored. The table has the values published, or those that a revision changes.

    Attributes:
        head: The ledger's head hash. Keep it elsewhere, for `verify`.
        stored: The days that have a new record.
    """

    head: str
    stored: list[dt.date] = field(default_factory=list)


class ReplayResult(_LedgerResult):
    """Stored days, computed again. Its table has each difference."""


@dataclass(eq=False, repr=False)
class VerifyResult(BaseResult):
    """Whether a ledger is as it was written.

    Attributes:
        head: Its head hash, or None if it is damaged.
    """

    head: str | None

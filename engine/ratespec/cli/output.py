"""Standard output and `--out`: what every command does with its result."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from ratespec.cli.console import say
from ratespec.cli.options import Format
from ratespec.errors import mistake
from ratespec.report.files import (
    TABLE_ENDINGS,
    check_distinct,
    check_replaceable,
    check_writable,
    write_table,
)
from ratespec.report.text import csv_text, json_text
from ratespec.tables.table import Table

if TYPE_CHECKING:
    from ratespec.report.document import Document

_DOCUMENT_ENDINGS = (".html", ".xlsx", ".md")
_SLOW_ROWS = 100_000


def print_table(table: Table, form: Format, title: str = "") -> None:
    if form is Format.table:
        from ratespec.report.terminal import table_text

        sys.stdout.write(table_text(table, title))
    else:
        sys.stdout.write(csv_text(table) if form is Format.csv else json_text(table))


@dataclass(frozen=True)
class Destination:
    """Where `--format` and `--out` send a result. Make it first: it refuses a bad path."""

    form: Format = Format.table
    out: Path | None = None
    other_outputs: Sequence[Path] = ()  # files that the command writes by itself

    def __post_init__(self) -> None:
        if self.out is None:
            return
        endings = (*TABLE_ENDINGS, *_DOCUMENT_ENDINGS)
        if not self.is_folder and self.out.suffix.lower() not in endings:
            remedy = f"Use {', '.join(endings)}, or a folder."
            raise mistake(f"cannot write '{self.out.suffix}' files", f"--out {self.out}", remedy)
        check_writable(self.out if self.is_folder else self.out.parent)
        if not self.is_folder:
            check_distinct([self.out, *self.other_outputs])

    @property
    def is_folder(self) -> bool:
        return self.out is not None and (self.out.is_dir() or not self.out.suffix)

    @property
    def writes_document(self) -> bool:
        return self.is_folder or bool(self.out and self.out.suffix.lower() in _DOCUMENT_ENDINGS)

    def deliver(
        self,
        document: Document | Callable[[], Document],
        table: Table,
        name: str = "report",
        *,
        tables: Mapping[str, Table] | None = None,
        text: Callable[[], str] | None = None,
    ) -> None:
        """Write and print. The caller tells the warnings, with `console.tell`.

        A folder gets NAME.html, NAME.xlsx and a CSV file for each of `tables`, or else NAME.csv.
        `text` takes the document's place in the terminal.
        """
        build: Callable[[], Document] = cache(document) if callable(document) else lambda: document
        if self.out is not None:
            files: dict[Path, Table | None] = {self.out: None if self.writes_document else table}
            if self.is_folder:
                files = {self.out / f"{n}.csv": t for n, t in (tables or {name: table}).items()}
                files |= {self.out / f"{name}{ending}": None for ending in (".xlsx", ".html")}
            check_distinct([*files, *self.other_outputs])
            for path in files:  # all of them, before any is written
                check_replaceable(path)
            for path, rows in files.items():
                if len(table) > _SLOW_ROWS:
                    say(f"writing {path}")
                if rows is None:
                    from ratespec.report.document import write_document

                    write_document(path, build())
                else:
                    write_table(path, rows)
                say(f"wrote {path}")
        if self.form is not Format.table:
            print_table(table, self.form)
        elif self.out is None and text:
            sys.stdout.write(text())
        elif self.out is None:
            from ratespec.report.document import document_text

            sys.stdout.write(document_text(build()))
        elif self.writes_document:
            from ratespec.report.controls import printable
            from ratespec.report.terminal import wrapped

            sys.stdout.write(printable(wrapped(build().finding)))

from __future__ import annotations

import datetime as dt
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import say, tell
from ratespec.errors import mistake
from ratespec.report.document import document_text, write_document
from ratespec.report.files import write_text
from ratespec.report.text import csv_text
from ratespec.review.history_report import history_document, history_record, read_history
from ratespec.spec.library import Library, is_path

_ENDINGS = (".html", ".md", ".xlsx", ".json", ".csv")


def command(
    benchmark: Annotated[
        str, typer.Argument(metavar="BENCHMARK", help="Its name, or one of its YAML files.")
    ],
    on: Annotated[
        dt.date | None, options.date_option("--on", "Only the version in force on this day.")
    ] = None,
    form: options.OutputFormat = options.Format.table,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help=f"Write a file: {', '.join(_ENDINGS)}.")
    ] = None,
    methodologies: options.Methodologies = None,
) -> None:
    """List a benchmark's versions, and every commit that changed one."""
    ending = out.suffix.lower() if out else f".{form}"
    if out and ending not in _ENDINGS:
        raise mistake(
            f"cannot write '{ending}' files here", str(out), f"Use {', '.join(_ENDINGS)}."
        )
    library = Library(methodologies or []).around(benchmark)
    if is_path(benchmark) or "@" in benchmark:
        benchmark = str(library.load(benchmark).spec.benchmark)
    history = read_history(benchmark, library, on)
    if ending == ".json":
        text = json.dumps(history_record(history), indent=2, ensure_ascii=False) + "\n"
    elif ending == ".csv":
        text = csv_text(history.versions)
    else:
        text = document_text(history_document(history))
    if not out:
        sys.stdout.write(text)
    else:
        if ending in (".json", ".csv"):
            write_text(out, text)
        else:
            write_document(out, history_document(history))
        say(f"wrote {out}")
    tell(history.warnings, history.log.notes)

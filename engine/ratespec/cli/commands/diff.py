from __future__ import annotations

import json
import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ratespec.cli import options
from ratespec.cli.console import say, tell
from ratespec.errors import mistake
from ratespec.plan.schedule import Schedule
from ratespec.report.document import Document, document_markdown, document_text
from ratespec.report.files import write_text
from ratespec.review.difference import difference, difference_document, difference_record
from ratespec.review.revisions import open_side
from ratespec.spec.library import Library


class Form(StrEnum):
    table = "table"
    json = "json"
    markdown = "markdown"
    html = "html"


_ENDINGS = {".txt": Form.table, ".json": Form.json, ".md": Form.markdown, ".html": Form.html}


def command(
    old: Annotated[
        str,
        typer.Argument(
            metavar="A", help="A spec, or one at a git revision, such as HEAD~1:tbcurve@v1."
        ),
    ],
    new: Annotated[str, typer.Argument(metavar="B", help="The spec to compare it with.")],
    form: Annotated[Form, typer.Option("--format", help="How to print the result.")] = Form.table,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .html, .md, .json or .txt file.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PARAMETER=VALUE", help="Change B, as a what-if."),
    ] = None,
    methodologies: options.Methodologies = None,
) -> None:
    """Say what changed in meaning between two specs, and what it reaches."""
    if out and out.suffix.lower() not in _ENDINGS:
        remedy = f"Use {', '.join(_ENDINGS)}."
        raise mistake(f"cannot write '{out.suffix}' files here", str(out), remedy)
    library = Library(methodologies or [])
    before, after = open_side(old, library), open_side(new, library)
    changed = Schedule([after.loaded.checked()]).with_settings(options.pairs(settings, "--set"))
    after = replace(after, loaded=changed.versions[0])
    found = difference(before, after, library if after.commit else after.library)
    document = difference_document(found)
    form = _ENDINGS[out.suffix.lower()] if out else form
    if form is Form.json:
        text = json.dumps(difference_record(found), indent=2, ensure_ascii=False) + "\n"
    else:
        text = _rendered(document, form)
    if out:
        write_text(out, text)
        say(f"wrote {out}")
    else:
        sys.stdout.write(text)
    tell(document.warnings, document.notes, found.what_if)


def _rendered(document: Document, form: Form) -> str:
    if form is Form.html:
        from ratespec.report.page import page_html

        return page_html(document)
    return document_markdown(document) if form is Form.markdown else document_text(document)

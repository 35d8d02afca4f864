"""A document in the form that a user asks for. Each renderer is loaded only when it is needed."""

from __future__ import annotations

from pathlib import Path

from ratespec.files import write_text
from ratespec.render.document import Document
from ratespec.render.markdown import document_markdown
from ratespec.render.terminal import document_text


def document_as(form: str, document: Document) -> str:
    """As "html", as "markdown", or else as text for a terminal."""
    if form == "html":
        from ratespec.render.page import page_html

        return page_html(document)
    return document_markdown(document) if form == "markdown" else document_text(document)


def write_document(path: Path, document: Document) -> None:
    """Write a workbook (.xlsx), a page (.html) or else Markdown, whole or not at all."""
    ending = path.suffix.lower()
    if ending == ".xlsx":
        from ratespec.render.workbook import write_workbook

        write_workbook(path, document)
    else:
        write_text(path, document_as("html" if ending == ".html" else "markdown", document))

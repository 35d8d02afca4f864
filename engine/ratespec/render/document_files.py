"""A document in the form that a user asks for. Each renderer is loaded only when it is needed."""

from __future__ import annotations

from pathlib import Path

from ratespec.errors import OutputError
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
    """A page, a workbook or Markdown, by the path's ending; whole or not at all."""
    ending = path.suffix.lower()
    if ending == ".xlsx":
        from ratespec.render.workbook import write_workbook

        write_workbook(path, document)
    elif ending in (".html", ".md"):
        write_text(path, document_as("html" if ending == ".html" else "markdown", document))
    else:
        raise OutputError(
            f"cannot write '{ending}' files here", str(path), "Use .html, .xlsx or .md."
        )

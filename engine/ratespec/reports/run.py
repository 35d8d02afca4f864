"""The report of `run` and `show`. Its document is in `run_document`, which a plain run skips."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ratespec.execution.run import Run
from ratespec.reports.report import Report

if TYPE_CHECKING:
    from ratespec.render.document import Document


def run_report(run: Run, *, strict: bool = False, revisions: bool = False) -> Report:
    """Report a run. `strict` fails it on a warning; with `revisions`, keys may repeat in a day."""

    def document() -> Document:
        from ratespec.render.document import Document, Section, TableBlock
        from ratespec.reports.run_document import run_document

        if not revisions:
            return run_document(run)
        blocks = [TableBlock(table, name=name) for name, table in run.tables.items()]
        return Document(f"Revisions of {run.benchmark}", sections=[Section("", blocks)])

    def text() -> str:
        from ratespec.reports.output_grids import output_text

        name, table = next(iter(run.tables.items()))
        output = None if revisions else run.output(name)
        return output_text(table, output, f"{run.benchmark} {name}", run.what_if)

    return Report(
        name=run.benchmark,
        document=document,
        text=text,
        tables=run.tables,
        ok=not (strict and run.warnings),
        warnings=run.warnings,
        notes=run.notes,
        what_if=run.what_if,
    )

"""The report of `study`. What is particular to each study is in `reports.studies`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module

from ratespec.render.document import Document, Paragraph, Section
from ratespec.render.terminal import table_text
from ratespec.reports.report import Report
from ratespec.reports.studies.blocks import Description
from ratespec.spec.inferred import inferred_banner
from ratespec.studies.catalogue import StudyKind
from ratespec.studies.study import Findings, Study
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT


def studies_report(studies: Sequence[tuple[str, StudyKind]]) -> Report:
    """The list of studies."""
    rows = [{"study": name, "shows": kind.title, "needs": kind.needs} for name, kind in studies]
    table = table_from_rows(dict.fromkeys(rows[0], TEXT), rows)
    return Report(
        name="studies", title="Studies", text=lambda: table_text(table), tables={"studies": table}
    )


def study_report(name: str, kind: StudyKind, study: Study, findings: Findings) -> Report:
    subject, warnings = study.subject, list(dict.fromkeys(study.warnings))

    def document() -> Document:
        # Imported late, like the study itself.
        module = import_module(f"{__package__}.studies.{kind.module or name}")
        described: Description = module.describe(findings, subject)
        about = [] if study.shows else [subject.output.name, *subject.keys]
        method = f"{study.says} {described.method}".strip()
        return Document(
            f"{kind.title}: {subject.label}",
            ", ".join([*about, study.span]),
            described.finding,
            [*described.sections, Section("Method", [Paragraph(method)])],
            what_if=study.schedule.settings,
            warnings=warnings,
            notes=study.notes,
            banner=inferred_banner(loaded.spec for loaded in study.schedule.versions),
        )

    return Report(
        name=name,
        document=document,
        tables=findings.named_tables(name),
        warnings=warnings,
        notes=study.notes,
        what_if=study.schedule.settings,
    )

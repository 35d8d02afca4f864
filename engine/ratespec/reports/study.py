"""The report of `study`. What is particular to each study is in `reports.studies`."""

from __future__ import annotations

from importlib import import_module

from ratespec.render.document import Document, Paragraph, Section
from ratespec.render.terminal import table_text
from ratespec.reports.report import Report
from ratespec.reports.studies.blocks import Description
from ratespec.studies.catalogue import STUDIES
from ratespec.studies.study import Findings, Study
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT


def studies_report() -> Report:
    """The list of studies."""
    rows = [{"study": n, "shows": shows, "needs": needs} for n, (shows, needs) in STUDIES.items()]
    table = table_from_rows(dict.fromkeys(rows[0], TEXT), rows)
    return Report(
        name="studies", title="Studies", text=lambda: table_text(table), tables={"studies": table}
    )


def study_report(name: str, study: Study, findings: Findings) -> Report:
    subject, warnings = study.subject, list(dict.fromkeys(study.warnings))

    def document() -> Document:
        module = import_module(f"{__package__}.studies.{name}")  # late, like the study itself
        described: Description = module.describe(findings, subject)
        return Document(
            f"{STUDIES[name][0]}: {subject.label}",
            ", ".join([subject.output.name, *subject.keys, study.span]),
            described.finding,
            [*described.sections, Section("Method", [Paragraph(described.method)])],
            what_if=study.schedule.settings,
            warnings=warnings,
            notes=study.notes,
        )

    more = {f"{name}_{other}": table for other, table in findings.tables.items()}
    return Report(
        name=name,
        document=document,
        tables={name: findings.table} | more,
        warnings=warnings,
        notes=study.notes,
        what_if=study.schedule.settings,
    )

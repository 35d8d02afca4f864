"""What `study` says."""

from __future__ import annotations

from ratespec.render.terminal import table_text
from ratespec.reports.report import Report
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
    more = {f"{name}_{other}": table for other, table in findings.tables.items()}
    return Report(
        name=name,
        document=lambda: study.document(STUDIES[name][0], findings),
        tables={name: findings.table} | more,
        warnings=study.warnings,
        notes=study.notes,
        what_if=study.schedule.settings,
    )

"""The report of a study that is written in a file."""

from __future__ import annotations

from ratespec.measures.subject import Subject
from ratespec.render.document import Section, TableBlock
from ratespec.reports.studies.blocks import Description
from ratespec.studies.last_day import LastDayFindings
from ratespec.words import counted


def describe(found: LastDayFindings, subject: Subject) -> Description:
    return Description(
        f"These tables stand as on {found.last}. The data starts on {found.first}.",
        [
            Section(
                says, [TableBlock(rows, note=f"{name}: {counted(len(rows), 'row')}.", name=name)]
            )
            for name, (says, rows) in found.shown.items()
        ],
        "",
    )

"""What `check` says: how each table is read, and what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ratespec.errors import printable
from ratespec.inputs.check import FolderCheck, TableCheck
from ratespec.inputs.file_plan import FilePlan
from ratespec.inputs.headers import unit_of
from ratespec.reports.report import Report, text_of_lines
from ratespec.spec.input_table import InputTable
from ratespec.words import counted, listed

_LABEL_WIDTH = 11


def check_report(found: FolderCheck) -> Report:
    errors = [error for table in found.tables for error in table.errors]
    warnings = [warning for table in found.tables for warning in table.warnings] + found.warnings
    lines = [line for table in found.tables for line in _section(table.name, list(_lines(table)))]
    if found.unused:
        unused = [("not used", entry) for entry in found.unused]
        lines += _section("other files", unused + [("warning", said) for said in found.warnings])
    if not found.tables:
        lines.append(
            "No input table was found. Name each file after its table, as in cd_trades.csv."
        )
    else:
        counts = f"{counted(len(errors), 'error')} and {counted(len(warnings), 'warning')}"
        verdict = counts if errors or warnings else "no problems"
        lines.append(f"{counted(len(found.tables), 'table')}: {verdict}")
    return Report(
        name="check",
        title="Input tables",
        text=lambda: text_of_lines(lines),
        record=lambda: {"tables": list(map(_record, found.tables)), "unused": found.unused},
        ok=bool(found.tables) and not (errors or warnings),
        warnings=warnings,
        notes=[note for table in found.tables for note in table.notes],
    )


def _record(table: TableCheck) -> dict[str, Any]:
    return {
        "table": table.name,
        "files": [plan.shown for plan in table.files],
        "rows": table.rows,
        "days": list(map(str, table.days)),
        "days_without_data": list(map(str, table.gaps)),
        "errors": table.errors,
        "warnings": table.warnings,
        "notes": table.notes,
    }


def _section(heading: str, entries: list[tuple[str, str]]) -> Iterator[str]:
    yield heading
    for label, text in entries:
        for number, line in enumerate(text.splitlines()):
            yield printable(f"  {'' if number else label:<{_LABEL_WIDTH}}{line.strip()}")
    yield ""


def _lines(table: TableCheck) -> Iterator[tuple[str, str]]:
    alike: dict[tuple[tuple[str, str], ...], list[FilePlan]] = {}
    for plan in table.files:
        alike.setdefault(tuple(_reading(plan, table.declaration)), []).append(plan)
    for reading, (first, *more) in alike.items():
        yield "file", first.shown + (f" and {len(more):,} more" if more else "")
        yield from reading
    if table.rows is not None:
        ends = " to ".join(map(str, dict.fromkeys(table.days[:1] + table.days[-1:])))
        span = f" on {counted(len(table.days), 'day')}, {ends}" if table.days else ""
        yield "rows", f"{table.rows:,}{span}"
    if table.gaps:
        days = listed(list(map(str, table.gaps)), 6)
        yield "no data", f"{counted(len(table.gaps), 'business day')}: {days}"
    yield from (("note", note) for note in table.notes)
    yield from (("warning", warning) for warning in table.warnings)
    yield from (("error", error) for error in table.errors)


def _reading(plan: FilePlan, declaration: InputTable) -> Iterator[tuple[str, str]]:
    sheet = f", '{plan.sheet.name}'" if plan.sheet.name else ""
    layout = f"layout {plan.recognised.name}" if plan.feed and plan.recognised else "no layout"
    yield "read as", f"{plan.sheet.format}{sheet}; {layout}"
    same, renamed = [], []
    for name, column in declaration.columns.items():
        if binding := plan.columns.get(name):
            unit = unit_of(name, column)
            if unit and unit != "price":
                given = binding.unit or unit
                unit = f" ({unit})" if given == unit else f" ({given} to {unit})"
            else:
                unit = ""
            if binding.header == name:
                same.append(name + unit)
            else:
                renamed.append(f"{name} from '{binding.header}'{unit}")
    yield "columns", "\n".join([", ".join(same), *renamed] if same else renamed)
    if absent := [name for name in declaration.columns if name not in plan.columns]:
        yield "absent", ", ".join(absent)
    if plan.unused:
        yield "extra", listed([plan.headers[index].text for index in plan.unused], 8)

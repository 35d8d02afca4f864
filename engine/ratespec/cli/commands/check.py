from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ratespec.analysis.data_check import TableCheck, check_data
from ratespec.cli import options
from ratespec.cli.console import CHECK_FAILED
from ratespec.inputs.findings import listed
from ratespec.inputs.headers import unit_of
from ratespec.inputs.plan import FilePlan
from ratespec.report.controls import printable
from ratespec.running.setup import open_runner
from ratespec.spec.input_table import InputTable

_LABEL_WIDTH = 11


def command(
    spec: Annotated[
        str | None,
        typer.Argument(metavar="[SPEC]", help="Check only this spec's tables. Or give the folder."),
    ] = None,
    data: options.Data = None,
    inputs: options.Inputs = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Show how a folder of data is read, and every problem in it, without computing."""
    if spec and data is None and Path(spec).is_dir():
        data, spec = Path(spec), None
    reading = options.read_options(date_order, decimal, encoding)
    runner = open_runner(
        spec or "", data, options.input_paths(inputs), methodologies or [], reading
    )
    found = check_data(runner.planner, runner.market, spec)
    for table in found.tables:
        _show(table.name, list(_lines(table)))
    if found.unused:
        unused = [("not used", entry) for entry in found.unused]
        _show("other files", unused + [("warning", warning) for warning in found.warnings])
    errors = sum(len(table.errors) for table in found.tables)
    warnings = len(found.warnings) + sum(len(table.warnings) for table in found.tables)
    if not found.tables:
        print("No input table was found. Name each file after its table, as in cd_trades.csv.")
    else:
        counts = f"{_some(errors, 'error')} and {_some(warnings, 'warning')}"
        verdict = counts if errors or warnings else "no problems"
        print(f"{_some(len(found.tables), 'table')}: {verdict}")
    if errors or warnings or not found.tables:
        raise typer.Exit(CHECK_FAILED)


def _show(heading: str, lines: list[tuple[str, str]]) -> None:
    print(heading)
    for label, text in lines:
        for number, line in enumerate(text.splitlines()):
            print(printable(f"  {'' if number else label:<{_LABEL_WIDTH}}{line.strip()}"))
    print()


def _lines(table: TableCheck) -> Iterator[tuple[str, str]]:
    alike: dict[tuple[tuple[str, str], ...], list[FilePlan]] = {}
    for plan in table.files:
        alike.setdefault(tuple(_reading(plan, table.declaration)), []).append(plan)
    for reading, (first, *more) in alike.items():
        yield "file", first.shown + (f" and {len(more):,} more" if more else "")
        yield from reading
    if table.rows is not None:
        ends = " to ".join(map(str, dict.fromkeys(table.days[:1] + table.days[-1:])))
        span = f" on {_some(len(table.days), 'day')}, {ends}" if table.days else ""
        yield "rows", f"{table.rows:,}{span}"
    if table.gaps:
        days = listed(list(map(str, table.gaps)), 6)
        yield "no data", f"{_some(len(table.gaps), 'business day')}: {days}"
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
    yield "columns", "\n".join([", ".join(same)] * bool(same) + renamed)
    if absent := [name for name in declaration.columns if name not in plan.columns]:
        yield "absent", ", ".join(absent)
    if plan.unused:
        yield "extra", listed([plan.headers[index].text for index in plan.unused], 8)


def _some(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"

from __future__ import annotations

from typing import Annotated

import typer

from ratespec.analysis.studies.catalogue import STUDIES, carry_out
from ratespec.analysis.studies.study import Study
from ratespec.analysis.studies.subject import ROLES, find_subject
from ratespec.cli import options
from ratespec.cli.console import progress, tell
from ratespec.cli.output import Destination, print_table
from ratespec.errors import mistake, suggest
from ratespec.running.setup import open_runner
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import TEXT

Name = Annotated[
    str | None,
    typer.Argument(metavar="NAME", help=f"One of {', '.join(STUDIES)}. Leave it out to list them."),
]
Keys = Annotated[
    list[str] | None,
    typer.Option(
        "--key", metavar="KEY", help="Only this key, such as 9M or segment=psu,AAA. Repeatable."
    ),
]
Roles = Annotated[
    list[str] | None,
    typer.Option(
        "--role",
        metavar="ROLE=NAME",
        help=f"Name the level, table or column that plays a role: {', '.join(ROLES)}.",
    ),
]
By = Annotated[
    list[str] | None,
    typer.Option(
        "--group-by", metavar="COLUMN", help="Group by this, not by the keys. Repeatable."
    ),
]


def command(
    name: Name = None,
    spec: Annotated[str | None, typer.Argument(metavar="SPEC", help=options.SPEC_HELP)] = None,
    data: options.Data = None,
    start: options.From = None,
    end: options.To = None,
    table: options.TableName = None,
    keys: Keys = None,
    by: By = None,
    roles: Roles = None,
    settings: options.Settings = None,
    inputs: options.Inputs = None,
    form: options.OutputFormat = options.Format.table,
    out: options.Out = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Test a methodology on data: its levels, fallbacks, auctions, spreads and more."""
    if name is None:
        rows = [
            {"study": n, "shows": shows, "needs": needs} for n, (shows, needs) in STUDIES.items()
        ]
        print_table(table_from_rows(dict.fromkeys(rows[0], TEXT), rows), form)
        return
    if name not in STUDIES:
        raise mistake(f"there is no study '{name}'", remedy=suggest(name, STUDIES))
    if spec is None:
        raise mistake("no spec is given", remedy=f"Write: ratespec study {name} SPEC --data DIR")
    destination = Destination(form, out)
    start, end = options.date_range(start, end, None)
    reading, named = (
        options.read_options(date_order, decimal, encoding),
        options.pairs(roles, "--role"),
    )
    with progress() as update:
        runner = open_runner(
            spec, data, options.input_paths(inputs), methodologies or [], reading, update
        )
        schedule = runner.planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
        plans = [runner.planner.plan(loaded) for loaded in schedule.versions]
        subject = find_subject(schedule.label, plans, table, keys or [], named)
        study = Study(runner, schedule, subject, start, end, by or [])
        findings = carry_out(name, study)
    tables = {name: findings.table} | {f"{name}_{n}": more for n, more in findings.tables.items()}
    document = study.document(STUDIES[name][0], findings)
    destination.deliver(document, findings.table, name, tables=tables)
    tell(study.warnings, study.notes, schedule.settings)

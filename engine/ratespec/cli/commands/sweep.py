from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from ratespec.analysis.studies.subject import find_subject
from ratespec.analysis.sweep.grid import variants_of
from ratespec.analysis.sweep.measures import Measure
from ratespec.analysis.sweep.report import sweep_document, sweep_table, sweep_warnings
from ratespec.analysis.sweep.run import Workers, run_sweep
from ratespec.analysis.sweep.workers import cluster_at
from ratespec.cli import options
from ratespec.cli.commands.study import Keys, Roles
from ratespec.cli.console import progress, tell
from ratespec.cli.output import Destination
from ratespec.errors import mistake
from ratespec.running.runner import Request
from ratespec.running.setup import open_runner

Vary = Annotated[
    list[str] | None,
    typer.Option(
        "--vary",
        metavar="PARAMETER=V1,V2",
        help="Values to try, or a range such as 2..4:0.5. Repeat it for a grid. "
        "A list's cell is named like tenors.9M.from.",
    ),
]
MeasureOption = Annotated[
    Measure | None,
    typer.Option(
        "--measure",
        help="Rank by the gap to published values (the default with --against) or to auctions, "
        "by the share of traded values (the default otherwise), or by volatility.",
    ),
]
Against = Annotated[
    Path | None,
    typer.Option("--against", metavar="FILE", help="Published values to come close to."),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="N", min=1, max=61, help="Processes to use; else every core."),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
]


def command(
    spec: options.Spec,
    data: options.Data = None,
    vary: Vary = None,
    measure: MeasureOption = None,
    against: Against = None,
    keys: Keys = None,
    start: options.From = None,
    end: options.To = None,
    table: options.TableName = None,
    roles: Roles = None,
    settings: options.Settings = None,
    inputs: options.Inputs = None,
    form: options.OutputFormat = options.Format.table,
    out: options.Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    methodologies: options.Methodologies = None,
    date_order: options.DateOrderOption = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Try a grid of parameter values, and rank the variants."""
    destination = Destination(form, out)
    start, end = options.date_range(start, end, None)
    measure = measure or (Measure.published if against else Measure.traded)
    if (measure is Measure.published) != (against is not None):
        raise mistake(
            "--measure published and --against go together", remedy="Give both or neither."
        )
    if jobs and scheduler is not None:
        raise mistake("--jobs cannot go with --scheduler", remedy="Give one or the other.")
    reading, varied = (
        options.read_options(date_order, decimal, encoding),
        options.pairs(vary, "--vary"),
    )
    with progress() as update:
        runner = open_runner(
            spec, data, options.input_paths(inputs), methodologies or [], reading, update
        )
        schedule = runner.planner.schedule(spec).with_settings(options.pairs(settings, "--set"))
        variants = variants_of(schedule, varied)
        plans = [runner.planner.plan(loaded) for loaded in schedule.versions]
        subject = find_subject(
            schedule.label, plans, table, keys or [], options.pairs(roles, "--role")
        )
        request = Request([subject.output.name], start, end)
        with nullcontext() if scheduler is None else cluster_at(scheduler) as cluster:
            workers = Workers(jobs, cluster)
            sweep = run_sweep(
                runner, schedule, request, variants, subject, measure, against, workers
            )
    what_if = schedule.settings | varied
    destination.deliver(lambda: sweep_document(sweep, what_if), sweep_table(sweep), "sweep")
    tell(sweep_warnings(sweep), sweep.written.notes, what_if)

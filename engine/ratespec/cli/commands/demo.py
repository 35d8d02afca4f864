from __future__ import annotations

import shlex
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from ratespec.analysis.compare.comparison import compare
from ratespec.analysis.compare.comparison_document import comparison_document
from ratespec.analysis.compare.sides import Side
from ratespec.cli.commands.run import every_output
from ratespec.cli.console import progress, tell
from ratespec.demo import BENCHMARKS, PERIODS, write_market
from ratespec.report.calendars import distinct
from ratespec.report.document import Document, write_document
from ratespec.report.grids import has_grid, is_matrix, last_day, output_text
from ratespec.report.own_folder import OwnFolder
from ratespec.report.run_document import run_document
from ratespec.report.terminal import wrapped
from ratespec.running.result import Result
from ratespec.running.runner import Request, Runner
from ratespec.running.setup import open_runner

SYNTHETIC = "Synthetic data, made up for this demo. No number here was ever traded or published."
_SEED = 1
_IMPACT = "gsec-v1-v2-impact"
_DAYS_SHOWN = 4
_PAR_TENORS = (1, 2, 5, 10, 30)


def command(
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="Where to write the data and reports.")
    ] = Path("demo-output"),
) -> None:
    """Write a synthetic market, run every benchmark on it, and write the reports."""
    folder = OwnFolder(out, ".ratespec-demo")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        data = _write_markets(scratch)
        folder.check([*data, *(Path(f"{name}.html") for name in (*BENCHMARKS, _IMPACT))])
        for name in data:
            folder.put(scratch / name, name)
        print(f"{SYNTHETIC}\nThe input tables are in {out / 'data'}.", flush=True)

        def report(name: str, document: Document) -> None:
            write_document(scratch / "page.html", replace(document, banner=SYNTHETIC))
            print(f"Report: {folder.put(scratch / 'page.html', Path(f'{name}.html'))}", flush=True)
            tell(document.warnings)

        runners = {}
        for market, period in PERIODS.items():
            runner = open_runner(period.benchmarks[0], out / "data" / market)
            for benchmark in period.benchmarks:
                runners[benchmark] = runner
                result = _run(runner, benchmark)
                print(f"\n== {result.plan.spec.title} ==\n{_glimpse(result)}", end="")
                report(benchmark, run_document(result))
        impact = _impact(runners["gsec"], "gsec@v1", "gsec@v2")
        print(f"\n== {impact.title} ==\n{wrapped(impact.finding)}", end="")
        report(_IMPACT, impact)
    print("\nOpen the reports in a browser. Then try:", *_next_commands(out), sep="\n  ")


def _write_markets(scratch: Path) -> list[Path]:
    return [
        path.relative_to(scratch)
        for market, period in PERIODS.items()
        for path in write_market(
            scratch / "data" / market,
            start=period.start,
            days=period.days,
            seed=_SEED,
            benchmarks=period.benchmarks,
        )
    ]


def _run(runner: Runner, benchmark: str) -> Result:
    schedule = runner.planner.schedule(benchmark)
    with progress() as runner.progress:
        return runner.run(schedule, Request(every_output(runner.planner, schedule)))


def _impact(runner: Runner, *references: str) -> Document:
    old, new = (Side(name, runner.planner.schedule(name), runner) for name in references)
    with progress() as update:
        return comparison_document(compare(old, new, progress=update))


def _glimpse(result: Result) -> str:
    """The last days of a curve, one grid of a matrix, or a few points of a fitted curve."""
    name, table = next(iter(result.tables.items()))
    output = result.output(name)
    if not (output and has_grid(table, output)):
        name, output, table = "curve", None, last_day(result.table("curve"), "date")
        table = table.where(np.isin(table.frame["tenor_years"], _PAR_TENORS))
        table = table.select(column for column in table.columns if column != "reason")
    elif is_matrix(output):
        table = last_day(table, output.clock)
        table = table.where(distinct(table, output.keys[:1])[1] == 0)
    else:
        days = table.frame[output.clock]
        table = table.where(np.isin(days, np.unique(days)[-_DAYS_SHOWN:]))
    return output_text(table, output, f"From {result.benchmark} {name}")


def _next_commands(out: Path) -> list[str]:
    data = {
        benchmark: f"--data {shlex.quote(str(out / 'data' / market))}"
        for market, period in PERIODS.items()
        for benchmark in period.benchmarks
    }
    day = PERIODS["money-market"].start
    return [
        "ratespec diff gsec@v1 gsec@v2",
        f"ratespec explain cdcurve {data['cdcurve']} --date {day} --key 3M",
        f"ratespec compare cdcurve@v1 cdcurve@v2 {data['cdcurve']}",
        f"ratespec run tbcurve {data['tbcurve']} --set min_trades=5",
        f"ratespec run corpmatrix {data['corpmatrix']} --out matrix.xlsx",
    ]

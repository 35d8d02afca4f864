"""The demo: write a synthetic market, run every benchmark on it, and write the reports."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ratespec.compare.comparison import compare
from ratespec.compare.scenario import Scenario
from ratespec.demo.markets import PERIODS
from ratespec.demo.own_folder import OwnFolder
from ratespec.execution.execute import Progress
from ratespec.execution.run import Request, Run
from ratespec.execution.setup import open_runner
from ratespec.files import shell_path
from ratespec.render.document import Document
from ratespec.render.document_files import write_document
from ratespec.render.labels import distinct
from ratespec.render.terminal import wrapped
from ratespec.reports.compare import comparison_document
from ratespec.reports.output_grids import has_grid, is_matrix, last_day, output_text
from ratespec.reports.run_document import run_document

SYNTHETIC = "Synthetic data, made up for this demo. No number here was ever traded or published."
_IMPACT = "gsec-v1-v2-impact"
_DAYS_SHOWN = 4
_PAR_TENORS = (1, 2, 5, 10, 30)


def run_demo(
    out: Path,
    show: Callable[[str], None],
    warn: Callable[[Sequence[str]], None],
    progress: Progress,
) -> None:
    """Fill the folder `out`. `show` takes each piece of text for the reader as it is ready."""
    folder = OwnFolder(out, ".ratespec-demo")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        data = _write_markets(scratch)
        benchmarks = [name for period in PERIODS.values() for name in period.benchmarks]
        folder.check([*data, *(Path(f"{name}.html") for name in (*benchmarks, _IMPACT))])
        for name in data:
            folder.put(scratch / name, name)
        show(f"{SYNTHETIC}\nThe input tables are in {out / 'data'}.\n")

        def report(name: str, document: Document) -> None:
            write_document(scratch / "page.html", replace(document, banner=SYNTHETIC))
            show(f"Report: {folder.put(scratch / 'page.html', Path(f'{name}.html'))}\n")
            warn(document.warnings)

        runners = {}
        for market, period in PERIODS.items():
            runner = open_runner(period.benchmarks[0], out / "data" / market, progress=progress)
            for benchmark in period.benchmarks:
                runners[benchmark] = runner
                schedule = runner.planner.schedule(benchmark)
                run = runner.run(schedule, Request(runner.planner.output_names(schedule)))
                show(f"\n== {run.plan.spec.title} ==\n{_preview(run)}")
                report(benchmark, run_document(run))
        runner = runners["gsec"]
        old, new = (Scenario(v, runner.planner.schedule(v), runner) for v in ("gsec@v1", "gsec@v2"))
        impact = comparison_document(compare(old, new, progress=progress))
        show(f"\n== {impact.title} ==\n{wrapped(impact.finding)}")
        report(_IMPACT, impact)
    show("\n  ".join(["\nOpen the reports in a browser. Then try:", *_next_commands(out)]) + "\n")


def _write_markets(scratch: Path) -> list[Path]:
    return [
        path.relative_to(scratch)
        for market, period in PERIODS.items()
        for path in period.write(scratch / "data" / market)
    ]


def _preview(run: Run) -> str:
    """A book's last totals, a curve's last days, a matrix's first grid, or a few par yields."""
    name, table = next(iter(run.tables.items()))
    output = run.output(name)
    if output and output.model.total_row:
        table = last_day(table, output.clock)
    elif not (output and has_grid(table, output)):
        name, output, table = "curve", None, last_day(run.table("curve"), "date")
        table = table.where(np.isin(table.frame["tenor_years"], _PAR_TENORS))
        table = table.select(column for column in table.columns if column != "reason")
    elif is_matrix(output):
        table = last_day(table, output.clock)
        table = table.where(distinct(table, output.keys[:1])[1] == 0)
    else:
        days = table.frame[output.clock]
        table = table.where(np.isin(days, np.unique(days)[-_DAYS_SHOWN:]))
    return output_text(table, output, f"From {run.benchmark} {name}")


def _next_commands(out: Path) -> list[str]:
    data = {
        benchmark: f"--data {shell_path(out / 'data' / market)}"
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

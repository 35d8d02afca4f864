"""One day of cdcurve as a whole process, beside Python importing the three main libraries."""

import datetime as dt
import sys
from pathlib import Path

from timing import RATESPEC, Ratio, in_turn

from ratespec.demo import write_market


def measure(folder: Path) -> list[Ratio]:
    write_market(folder, start=dt.date(2024, 3, 5), days=1, seed=1, benchmarks=["cdcurve"])
    ours, imports = in_turn(
        15,
        (*RATESPEC, "run", "cdcurve", "--data", folder),
        (sys.executable, "-c", "import duckdb, numpy, pydantic"),
    )
    times = ours.seconds / imports.seconds
    costs = f"{ours.seconds:.2f} s", f"{imports.seconds:.2f} s to import"
    return [Ratio("One day of cdcurve", *costs, f"{times:.2f} times", "at most 1.8", times <= 1.8)]

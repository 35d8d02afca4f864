"""A sweep of 50 variants beside 50 separate runs, each a whole process, on a synthetic year.

The parameter reaches every table of the spec, so the sweep can share none of them.
"""

import datetime as dt
from pathlib import Path

from timing import RATESPEC, Ratio, process

from ratespec.demo import write_market

SPEC, PARAMETER, VALUES = "cdcurve", "tenors.9M.from", range(201, 251)


def measure(folder: Path) -> list[Ratio]:
    write_market(folder, start=dt.date(2024, 1, 1), days=250, seed=1, benchmarks=[SPEC])

    def seconds(command: str, *options: str) -> float:
        return process(*RATESPEC, command, SPEC, "--data", folder, "--format=csv", *options).seconds

    separate = sum(seconds("run", "--set", f"{PARAMETER}={value}") for value in VALUES)
    sweep = seconds("sweep", "--vary", f"{PARAMETER}={VALUES[0]}..{VALUES[-1]}")
    times, costs = separate / sweep, (f"{sweep:.1f} s", f"{separate:.1f} s for separate runs")
    return [Ratio("A sweep of 50 variants", *costs, f"{times:.1f} times faster", "5", times >= 5)]

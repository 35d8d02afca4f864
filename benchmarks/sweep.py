"""A sweep of 50 variants beside 50 separate runs, each a whole process, on a synthetic year.

The parameter reaches every table of the spec, so the sweep can share none of them.
"""

from __future__ import annotations

import datetime as dt
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from ratespec.demo import write_market

SPEC, PARAMETER, VALUES = "cdcurve", "tenors.9M.from", range(201, 251)


class Timing(NamedTuple):
    sweep_seconds: float
    separate_seconds: float
    ratio: float  # how many times faster the sweep is


def _seconds(*arguments: str) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "ratespec", *arguments, "--format", "csv"]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def measure() -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        benchmarks = ["tbcurve", "cdcurve"]
        write_market(folder, start=dt.date(2024, 1, 1), days=250, seed=1, benchmarks=benchmarks)
        common = (SPEC, "--data", folder)
        separate = sum(_seconds("run", *common, "--set", f"{PARAMETER}={v}") for v in VALUES)
        sweep = _seconds("sweep", *common, "--vary", f"{PARAMETER}={VALUES[0]}..{VALUES[-1]}")
    return Timing(sweep, separate, separate / sweep)


if __name__ == "__main__":
    print("sweep {:.1f} s, separate runs {:.1f} s: {:.1f} times faster".format(*measure()))

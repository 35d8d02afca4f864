"""A second `compare` in one workspace, after one parameter changes, beside the first.

Each is timed in process with its report, on a synthetic year, after the imports are done.
"""

import datetime as dt
import time
from pathlib import Path

from timing import Ratio

from ratespec import Workspace
from ratespec.demo import write_market

# A version, and two values of a parameter. The first reaches every table that reads deals.
EDITS = (
    ("cdcurve@v2", "min_amount_cr", (10, 25)),
    ("cdcurve@v1", "spreads_averaged", (3, 5)),
)
DRAFT = """format: 1
benchmark: {benchmark}
version: draft
extends: {version}
status: draft
parameters:
  {parameter}: {value}
"""


def measure(folder: Path) -> list[Ratio]:
    data, draft = folder / "market", folder / "draft.yaml"
    write_market(data, start=dt.date(2024, 1, 1), days=250, seed=1, benchmarks=["cdcurve"])

    def both(version: str, parameter: str, values: tuple[int, int]) -> list[float]:
        workspace, times = Workspace(), []
        for value in values:
            names = {"benchmark": version.partition("@")[0], "version": version}
            draft.write_text(DRAFT.format(**names, parameter=parameter, value=value))
            start = time.perf_counter()
            workspace.compare(version, draft, data).text()
            times.append(time.perf_counter() - start)
        return times

    ratios = []
    for edit in EDITS:
        first, second = map(min, zip(*(both(*edit) for _ in range(3)), strict=True))
        costs, share = (f"{second:.2f} s", f"{first:.2f} s for the first"), second / first
        work = f"A second compare, after editing `{edit[1]}`"
        ratios.append(Ratio(work, *costs, f"{share:.2f} times", "at most 0.5", share <= 0.5))
    return ratios

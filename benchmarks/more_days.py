"""Each benchmark on ten synthetic years, beside one. Whole processes."""

import datetime as dt
import sys
from pathlib import Path

from timing import RATESPEC, Ratio, in_turn

from ratespec.demo import BENCHMARKS, write_market

SIZES = (250, 2500)
BY_NAME = ("gsec@v1.1", "gsec@v3.1", "tbcurve@fbil2026", "cdcurve@fbil2026", "gsec@fbil2026")
SPECS = (*BENCHMARKS, "book", *BY_NAME)


def measure(folder: Path) -> list[Ratio]:
    # In a process of its own: a child starts with its parent's peak memory.
    in_turn(1, (sys.executable, __file__, folder))
    ratios = []
    for benchmark in SPECS:
        usual, long = in_turn(
            1,
            *[
                (*RATESPEC, "run", benchmark, "--data", folder / str(days), "--format", "csv")
                for days in SIZES
            ],
        )
        time, memory = long.seconds / usual.seconds, long.peak_mb / usual.peak_mb
        ratios.append(
            Ratio(
                f"{benchmark}, 2,500 days",
                f"{long.seconds:.1f} s, {long.peak_mb:.0f} MB",
                f"{usual.seconds:.1f} s, {usual.peak_mb:.0f} MB for 250",
                f"{time:.1f} and {memory:.1f} times",
                "at most 11",
                max(time, memory) <= 11,
            )
        )
    return ratios


if __name__ == "__main__":
    for size in SIZES:
        market, start = Path(sys.argv[1], str(size)), dt.date(2016, 1, 1)
        write_market(market, start=start, days=size, seed=1, benchmarks=[*BENCHMARKS, "book"])

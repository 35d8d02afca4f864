"""A book of 10,000 holdings over 250 days, beside the benchmarks that it is valued on."""

import csv
import datetime as dt
import random
import sys
from pathlib import Path

from timing import RATESPEC, Ratio, in_turn

from ratespec.demo import write_market

DAYS, HOLDINGS, CATEGORIES = 250, 10_000, 5
UPSTREAM = """
import sys, ratespec
workspace, data = ratespec.Workspace(), ratespec.Data(sys.argv[1])
workspace.run("gsec", data, tables=["prices", "curve"])
workspace.run("corpmatrix", data, tables=["spreads", "traded_bonds"])
"""


def measure(folder: Path) -> list[Ratio]:
    write_book(folder)
    ours, upstream = in_turn(
        3, (*RATESPEC, "run", "book", "--data", folder), (sys.executable, "-c", UPSTREAM, folder)
    )
    times = ours.seconds / upstream.seconds
    return [
        Ratio(
            f"book, {HOLDINGS:,} holdings over {DAYS} days",
            f"{ours.seconds:.1f} s, {ours.peak_mb / 1024:.2f} GB",
            f"{upstream.seconds:.1f} s for gsec and corpmatrix",
            f"{times:.2f} times",
            "at most 2; under 2 GB",
            times <= 2 and ours.peak_mb < 2048,
        )
    ]


def write_book(folder: Path) -> None:
    """A synthetic market, and lots drawn from all of its government and corporate bonds."""
    write_market(folder, start=dt.date(2024, 1, 1), days=DAYS, seed=1, benchmarks=["corpmatrix"])
    names = [
        row[0]
        for table in ("gsec_securities", "bond_securities")
        for row in list(csv.reader((folder / f"{table}.csv").read_text().splitlines()))[1:]
    ]
    draw = random.Random(1)
    lots = (
        f"{draw.choice(names)},desk {draw.randrange(CATEGORIES)},"
        f"{5 * draw.randint(1, 40)},{draw.uniform(95, 105):.4f}"
        for _ in range(HOLDINGS)
    )
    lines = ["security,category,face_value_cr,book_price", *lots]
    (folder / "holdings.csv").write_text("\n".join(lines) + "\n")

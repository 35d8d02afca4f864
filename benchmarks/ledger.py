"""Does publishing day 2,500 cost what day 100 does? Run: python benchmarks/ledger.py [BENCHMARK]"""

from __future__ import annotations

import csv
import datetime as dt
import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from ratespec.demo import write_market
from ratespec.ledger.accept import Accept
from ratespec.ledger.markets import Source
from ratespec.ledger.publish import publish
from ratespec.ledger.publisher import Order
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library
from ratespec.tables.cells import day_date, day_number

START = dt.date(2016, 1, 1)
ACCEPTED = (Accept.moves, Accept.unavailable, Accept.out_of_force, Accept.no_deals)


def measure(
    spec: str = "cdcurve@v1", early: int = 100, late: int = 2500, repeats: int = 9
) -> dict[str, float]:
    """Median seconds to publish the early and the late day, and their ratio.

    The default spec looks furthest back: at its last 7 traded spreads, however old. The time covers
    opening the ledger, reading the day's own files, computing and committing. It leaves out
    starting Python and compiling the spec, which cost the same on any day and would hide growth.
    """
    planner = Planner(Library())
    plan = planner.plan(planner.schedule(spec).versions[-1])
    numbers = plan.calendar.business_days(day_number(START), day_number(START) + 2 * late + 10)
    dates = [day_date(day) for day in numbers[:late]]
    with tempfile.TemporaryDirectory() as name:
        scratch, first = Path(name), START
        market, ledger = scratch / "market", scratch / "ledger"
        write_market(market, start=START, days=late, seed=1, benchmarks=[plan.spec.benchmark])
        for upstream in _upstream_first(planner, spec)[:-1]:
            _publish(planner, upstream, ledger, market, START, dates[-1])
        for number in (early, late):
            _publish(planner, spec, ledger, market, first, dates[number - 2])
            first = dates[number - 1]
            shutil.copy(ledger, scratch / f"before-{number}")
            _cut_day(market, first, scratch / f"day-{number}")
        seconds: dict[int, list[float]] = {early: [], late: []}
        for _ in range(repeats):
            for number, taken in seconds.items():  # in turn, so that a busy machine slows both
                _copy_to_disk(scratch / f"before-{number}", ledger)
                date, began = dates[number - 1], time.perf_counter()
                _publish(planner, spec, ledger, scratch / f"day-{number}", date, date)
                taken.append(time.perf_counter() - began)
    early_seconds, late_seconds = map(statistics.median, seconds.values())
    return {
        "early_seconds": early_seconds,
        "late_seconds": late_seconds,
        "ratio": late_seconds / early_seconds,
    }


def _upstream_first(planner: Planner, spec: str) -> list[str]:
    needed = planner.plan(planner.schedule(spec).versions[-1]).upstream()
    return [*dict.fromkeys(n for name in needed for n in _upstream_first(planner, name)), spec]


def _publish(
    planner: Planner, spec: str, ledger: Path, folder: Path, start: dt.date, end: dt.date
) -> None:
    order = Order(planner, planner.schedule(spec), Source(folder), start, end, "operator", ACCEPTED)
    if not publish(ledger, order).stored:
        raise RuntimeError(f"{spec} was already published up to {end}")


def _copy_to_disk(source: Path, target: Path) -> None:
    """Otherwise the timed commit would also pay for flushing the copy."""
    shutil.copy(source, target)
    with target.open("r+b") as file:
        os.fsync(file.fileno())


def _cut_day(market: Path, date: dt.date, target: Path) -> None:
    target.mkdir()
    for path in market.iterdir():
        header, *rows = csv.reader(path.read_text().splitlines())
        clock = next((header.index(n) for n in ("trade_date", "date") if n in header), None)
        with (target / path.name).open("w", newline="") as file:
            own = (row for row in rows if clock is None or row[clock] == str(date))
            csv.writer(file).writerows([header, *own])


if __name__ == "__main__":
    found = measure(*sys.argv[1:2])
    print(
        f"day 100: {found['early_seconds']:.3f} s, day 2,500: {found['late_seconds']:.3f} s, "
        f"ratio {found['ratio']:.2f}"
    )

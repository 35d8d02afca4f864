"""Does publishing day 2,500 cost what day 100 does? Run: python benchmarks/ledger.py [SPEC]"""

from __future__ import annotations

import csv
import datetime as dt
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from timing import Ratio

from ratespec.demo import write_market
from ratespec.inputs.dataset import DataSource
from ratespec.ledger.acceptance import Accept
from ratespec.ledger.publish import publish
from ratespec.ledger.publisher import PublishRequest
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library
from ratespec.tables.cells import day_date, day_number

START = dt.date(2016, 1, 1)
EARLY, LATE, ROUNDS = 100, 2500, 9
ACCEPTED = (Accept.moves, Accept.unavailable, Accept.out_of_force, Accept.no_deals)


def measure(folder: Path, spec: str = "cdcurve@v1") -> list[Ratio]:
    """The default spec looks furthest back: at its last 7 traded spreads, however old."""
    early, late = day_seconds(folder, spec, EARLY, LATE)
    times = f"{late:.3f} s", f"{early:.3f} s for day {EARLY}", f"{late / early:.2f} times"
    return [Ratio(f"Publish day {LATE:,} of {spec}", *times, "at most 1.5", late / early <= 1.5)]


def day_seconds(folder: Path, spec: str, early: int, late: int) -> tuple[float, float]:
    """The quickest of several tries at publishing each day on the ledger of the days before it.

    That covers opening the ledger, reading the day's own files, computing and committing. It leaves
    out starting Python and compiling the spec, whose fixed cost would hide any growth.
    """
    planner = Planner(Library())
    plan = planner.plan(planner.schedule(spec).versions[-1])
    numbers = plan.calendar.business_days(day_number(START), day_number(START) + 2 * late + 10)
    dates = [day_date(day) for day in numbers[:late]]
    market, ledger, first = folder / "market", folder / "ledger", START
    write_market(market, start=START, days=late, seed=1, benchmarks=[plan.spec.benchmark])
    for number in (early, late):
        date = dates[number - 1]
        for upstream in _upstream_first(planner, spec)[:-1]:
            _publish(planner, upstream, ledger, market, first, date)
        _publish(planner, spec, ledger, market, first, dates[number - 2])
        shutil.copy(ledger, folder / f"before-{number}")
        _cut_day(market, date, folder / f"day-{number}")
        first = date
    seconds: dict[int, list[float]] = {early: [], late: []}
    for _ in range(ROUNDS):
        for number, taken in seconds.items():  # in turn, so that a busy spell falls on both
            _copy_to_disk(folder / f"before-{number}", ledger)
            date, began = dates[number - 1], time.perf_counter()
            _publish(planner, spec, ledger, folder / f"day-{number}", date, date)
            taken.append(time.perf_counter() - began)
    return min(seconds[early]), min(seconds[late])


def _upstream_first(planner: Planner, spec: str) -> list[str]:
    needed = planner.plan(planner.schedule(spec).versions[-1]).upstream()
    return [*dict.fromkeys(n for name in needed for n in _upstream_first(planner, name)), spec]


def _publish(
    planner: Planner, spec: str, ledger: Path, folder: Path, start: dt.date, end: dt.date
) -> None:
    request = PublishRequest(
        planner, planner.schedule(spec), DataSource(folder), start, end, "operator", ACCEPTED
    )
    if not publish(ledger, request).stored:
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
    with tempfile.TemporaryDirectory() as scratch:
        (found,) = measure(Path(scratch), *sys.argv[1:2])
    print(f"{found.work}: {found.ours}, beside {found.beside}: {found.figure}")

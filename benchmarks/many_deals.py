"""tbcurve on 10 million synthetic deals, beside one hand-written query for its traded rates."""

import csv
import datetime as dt
import sys
from pathlib import Path

import duckdb
import numpy as np
from timing import RATESPEC, Ratio, in_turn

from ratespec.spec.library import Library
from ratespec.tables.cells import day_date, day_number

DEALS, DAYS = 10_000_000, 2500
BY_HAND = """
import sys, duckdb
query, deals, settlement, out = sys.argv[1:]
duckdb.execute(f"CREATE TABLE settlement AS FROM '{settlement}'")
duckdb.sql(open(query).read().replace("{deals}", f"'{deals}'")).write_csv(out)
"""
# Bills mature on Thursdays, and short ones trade most. One deal in 200 is far off the market.
_DEALS = """
SELECT trade_date, maturity_date,
       [2, 5, 5, 10, 25, 50, 100, 250][1 + (hash(n, 1) % 8)::INT]::DOUBLE AS amount_cr,
       round(6 + sin(day / 200) + (maturity_date - trade_date) / 1000
             + (hash(n, 2) % 400)::INT / 1e4 + if(hash(n, 3) % 200 = 0, 0.5, 0), 4) AS yield,
       hash(n, 4) % 10 = 0 AS constituent
FROM (SELECT *, settles + (11 - isodow(settles))::INT % 7
                + 7 * floor(52 * pow(hash(n, 0) % 1000 / 1000, 2))::INT AS maturity_date
      FROM range({deals}) r(n) JOIN days ON day = n // {per_day})
ORDER BY n
"""
# A two-way order in each bill that traded that day.
_ORDERS = """
SELECT trade_date AS date, maturity_date, round(median(yield) + 0.02, 4) AS bid_yield,
       bid_yield - 0.04 AS offer_yield, 25 AS bid_amount_cr, 25 AS offer_amount_cr
FROM deals GROUP BY trade_date, maturity_date ORDER BY ALL
"""


def create_deals(database: duckdb.DuckDBPyConnection, folder: Path, deals: int, days: int) -> None:
    """Create the table `deals`, and write each day's settlement date to settlement.csv."""
    calendar = Library().calendar("mumbai")
    first = day_number(dt.date(2016, 1, 1))
    dates = [day_date(day) for day in calendar.business_days(first, first + 2 * days)[: days + 1]]
    with (folder / "settlement.csv").open("w", newline="") as file:
        rows = zip(range(days), dates, dates[1:], strict=False)
        csv.writer(file).writerows([("day", "trade_date", "settles"), *rows])
    database.execute(f"CREATE TABLE days AS FROM '{folder}/settlement.csv'")
    database.execute("CREATE TABLE deals AS " + _DEALS.format(deals=deals, per_day=deals // days))


def write_deals(folder: Path) -> None:
    with duckdb.connect() as database:
        create_deals(database, folder, DEALS, DAYS)
        for form in ("parquet", "csv"):
            (folder / form).mkdir(exist_ok=True)
            database.execute(f"COPY deals TO '{folder}/{form}/tbill_trades.{form}'")
        database.execute(f"COPY ({_ORDERS}) TO '{folder}/orders.parquet'")


def measure(folder: Path) -> list[Ratio]:
    # In a process of its own: a child starts with its parent's peak memory.
    in_turn(1, (sys.executable, __file__, folder))
    query = Path(__file__).with_name("traded_rates.sql")
    ratios = []
    orders = ("--input", f"tbill_orders={folder / 'orders.parquet'}")
    for form, more, most in (("parquet", (), 2), ("csv", (), 3), ("parquet", orders, None)):
        deals, outs = folder / form / f"tbill_trades.{form}", (folder / "a.csv", folder / "b.csv")
        ours, by_hand = in_turn(
            3,
            (*RATESPEC, "run", "tbcurve@v1", "--data", folder / form, "--out", outs[0], *more),
            (sys.executable, "-c", BY_HAND, query, deals, folder / "settlement.csv", outs[1]),
        )
        _check_same_rates(*outs)
        times = ours.seconds / by_hand.seconds
        ratios.append(
            Ratio(
                f"tbcurve, 10 million deals, {form}{', with an order book' if more else ''}",
                f"{ours.seconds:.1f} s, {ours.peak_mb / 1024:.2f} GB",
                f"{by_hand.seconds:.1f} s by hand",
                f"{times:.2f} times",
                f"at most {most}; under 2 GB" if most else "under 2 GB",
                times <= (most or times) and ours.peak_mb < 2000,
            )
        )
    return ratios


def _check_same_rates(*paths: Path) -> None:
    ours, by_hand = (
        np.array([float(row["rate"]) for row in csv.DictReader(path.read_text().splitlines())])
        for path in paths
    )
    if ours.shape != by_hand.shape or np.abs(ours - by_hand).max() > 0.00011:
        raise SystemExit("the two programs did not compute the same rates")


if __name__ == "__main__":
    write_deals(Path(sys.argv[1]))

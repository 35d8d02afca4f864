"""What the ledger's tests share: a hand-worked dataset, and cutting a folder into days."""

import csv
import datetime as dt

from ratespec.inputs.dataset import DataSource
from ratespec.ledger.acceptance import Accept
from ratespec.ledger.publish import publish
from ratespec.ledger.publisher import PublishRequest

MON, TUE, WED, THU, FRI = (dt.date(2018, 6, day) for day in range(11, 16))
TENOR_DAYS = {"14D": 14, "1M": 30, "2M": 60, "3M": 90, "6M": 180, "9M": 270, "12M": 360}
FLAT = dict.fromkeys(TENOR_DAYS, 6.0)
# Only 14D trades after Monday, so every other tenor moves with it from its own last value.
BILLS = {MON: FLAT, TUE: {"14D": 6.1}, WED: {"14D": 6.15}, THU: {"14D": 6.05}}
DEPOSITS = {MON: dict.fromkeys(TENOR_DAYS, 6.5), TUE: {"14D": 6.6}, WED: {"14D": 6.7}}


def write_deals(folder, days, table="tbill_trades"):
    """Three equal deals for each rate, so that a traded rate is the one written."""
    lines = ["trade_date,settlement_date,maturity_date,amount_cr,yield,trades"]
    for date, rates in days.items():
        for tenor, rate in rates.items():
            lines.append(f"{date},{date},{date + dt.timedelta(TENOR_DAYS[tenor])},75,{rate},3")
    path = folder / f"{table}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
    return folder


def cut_day(folder, date, target, *, with_reference):
    """A folder with one day's rows of each dated table, and perhaps the reference tables."""
    target.mkdir(parents=True)
    for path in folder.glob("*.csv"):
        header, *rows = csv.reader(path.read_text().splitlines())
        clock = next((header.index(n) for n in ("trade_date", "date") if n in header), None)
        if clock is not None or with_reference:
            rows = [row for row in rows if clock is None or row[clock] == str(date)]
            with (target / path.name).open("w", newline="") as file:
                csv.writer(file).writerows([header, *rows])
    return target


def publish_days(ledger, planner, spec, folder, start, end=None):
    """As the command does, but without compiling the spec anew for each day."""
    accept = [Accept.moves, Accept.unavailable]
    schedule = planner.schedule(spec)
    return publish(
        ledger,
        PublishRequest(
            planner, schedule, DataSource(folder), start, end or start, "operator", accept
        ),
    )

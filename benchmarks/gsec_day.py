"""A whole G-sec day, beside QuantLib's cubic B-spline fit alone on the same inputs."""

import datetime as dt
import sys
import time
from pathlib import Path
from statistics import mean

import QuantLib as ql
from fit_inputs import inputs_by_day
from timing import Ratio, in_turn

from ratespec.demo import write_market

DAYS, DAYS_FITTED = 250, 10
OUTPUTS = ["prices", "curve", "inputs", "fit", "nodal_points", "filter"]
OURS = f"import sys, ratespec; ratespec.run('gsec@v2', sys.argv[1], tables={OUTPUTS})"
KNOTS = [-30, -20, -10, 0, 2, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80]
DAY_COUNT = ql.Thirty360(ql.Thirty360.European)


def measure(folder: Path) -> list[Ratio]:
    write_market(folder, start=dt.date(2024, 1, 1), days=DAYS, seed=1, benchmarks=["gsec"])
    fits = [_quantlib_seconds(day) for day in inputs_by_day(folder)[:: DAYS // DAYS_FITTED]]
    (whole,) = in_turn(3, (sys.executable, "-c", OURS, folder))
    ours = whole.seconds / DAYS
    times = mean(fits) / ours
    costs = f"{ours * 1000:.1f} ms", f"{mean(fits) * 1000:.0f} ms for QuantLib's fit"
    return [Ratio("A whole gsec day", *costs, f"{times:.0f} times faster", "200", times >= 200)]


def _quantlib_seconds(inputs: list[dict]) -> float:
    settles = ql.Date.from_date(inputs[0]["settles"])
    ql.Settings.instance().evaluationDate = settles
    helpers = [_helper(row, settles) for row in inputs]
    start = time.perf_counter()
    method = ql.CubicBSplinesFitting(KNOTS, True)
    ql.FittedBondDiscountCurve(settles, helpers, DAY_COUNT, method).fitResults()
    return time.perf_counter() - start


def _helper(row: dict, settles: ql.Date) -> ql.BondHelper:
    matures, calendar = ql.Date.from_date(row["matures"]), ql.NullCalendar()
    if row["input_coupon"] is None:
        bond = ql.ZeroCouponBond(0, calendar, 100, matures)
        price = 100 / (1 + row["yield"] * (matures - settles) / 36500)
    else:
        dates = (settles - 370, matures, ql.Period(ql.Semiannual), calendar)
        schedule = ql.Schedule(
            *dates, ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False
        )
        bond = ql.FixedRateBond(0, 100, schedule, [row["input_coupon"] / 100], DAY_COUNT)
        price = bond.cleanPrice(row["yield"] / 100, DAY_COUNT, ql.Compounded, ql.Semiannual)
    return ql.BondHelper(ql.QuoteHandle(ql.SimpleQuote(price)), bond)

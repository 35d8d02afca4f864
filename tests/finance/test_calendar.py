import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from ratespec.inputs.dataset import Dataset
from ratespec.spec.library import Library
from ratespec.tables.cells import day_date, day_number
from ratespec.tables.frame import Frame
from ratespec.tables.types import DATE

MUMBAI = Library().calendar("mumbai")


def days(*written):
    return np.array([day_number(dt.date.fromisoformat(day)) for day in written], np.float64)


def test_late_declared_holidays_are_closed():
    closed = days("2024-01-22", "2024-05-20", "2024-11-20", "2026-01-15")
    assert not MUMBAI.is_open(closed).any()
    assert MUMBAI.is_open(closed + 1).all()


def test_every_year_covered_has_its_movable_holidays():
    assert (MUMBAI.first_year, MUMBAI.last_year) == (2015, 2026)
    assert all(sum(day.year == year for day in MUMBAI.holidays) >= 10 for year in range(2015, 2027))


def test_the_next_day_over_a_long_weekend():
    assert day_date(MUMBAI.following(days("2026-09-11"))[0]) == dt.date(2026, 9, 15)
    assert day_date(MUMBAI.preceding(days("2026-09-15"))[0]) == dt.date(2026, 9, 11)


@pytest.mark.parametrize(
    "calendar", [MUMBAI, replace(MUMBAI, weekend=("friday",), holidays=())], ids=["mumbai", "bare"]
)
@pytest.mark.parametrize(("name", "step"), [("next", 1), ("previous", -1)])
def test_numpy_and_sql_match_counting_day_by_day(calendar, name, step):
    def counted(day):
        day += dt.timedelta(step)
        is_closed = f"{day:%A}".lower() in calendar.weekend or day in calendar.holidays
        return counted(day) if is_closed else day_number(day)

    span = np.arange(*days("2014-12-01", "2027-02-01"))
    expected = [counted(day_date(day)) for day in span]
    market = Dataset(None)
    market.use_calendar(calendar)
    rows = market.database.send("days", Frame({"d": span}, len(span)), {"d": DATE})
    query = f"(SELECT {name}_business_day(d) AS moved FROM {rows} ORDER BY d)"

    assert (calendar.following if step > 0 else calendar.preceding)(span).tolist() == expected
    assert market.database.fetch(query, {"moved": DATE})["moved"].tolist() == expected

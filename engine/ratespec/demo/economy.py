"""What the synthetic markets share: business days, one moving yield curve, and thin days."""

from __future__ import annotations

import datetime as dt
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ratespec.shipped import SHIPPED
from ratespec.spec.calendars import read_calendar
from ratespec.tables.cells import day_number

Column = NDArray[Any]
Columns = dict[str, Column]


class Economy:
    """The calendar, the government yield curve and the random numbers of one synthetic market.

    Dates are days since 1970. A `day` argument is a position among the business days.
    """

    def __init__(self, start: dt.date, days: int, seed: int, scale: float) -> None:
        self.seed, self.scale = seed, scale
        self.calendar = read_calendar(SHIPPED / "calendars" / "mumbai.yaml")
        first = day_number(start)
        self.dates = self.calendar.business_days(first, first + 2 * days + 14)[:days]
        self.next_dates = self.calendar.following(self.dates)
        self._short = 6.6 + self.random_walk("short rate", 0.018)
        self._slope = 1.0 + self.random_walk("slope", 0.022)

    def random(self, purpose: str) -> np.random.Generator:
        """A separate random stream for each purpose, so that no table affects another."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def random_walk(self, purpose: str, daily_sd: float, memory: float = 0.995) -> Column:
        """A daily series that starts near zero and is slowly drawn back to it."""
        path = self.random(purpose).normal(0, daily_sd, len(self.dates))
        for day in range(1, len(path)):
            path[day] += memory * path[day - 1]
        return path

    def government_yield(self, day: Column, years: ArrayLike) -> Column:
        rise = 1 - np.exp(-np.asarray(years) / 3)
        level: Column = self._short[day] + self._slope[day] * rise + 0.07 * np.sqrt(years)
        return level

    def activity(self, purpose: str, thin_every: int) -> Column:
        """How busy each day is, around 1, with one day in `thin_every` very quiet."""
        busy = self.random(purpose).gamma(12, 1 / 12, len(self.dates))
        busy[thin_every - 1 :: thin_every] *= 0.2
        return busy


def positions(counts: Column) -> tuple[Column, ...]:
    """Each position in `counts`, repeated by its count. There is one array for each axis."""
    return np.unravel_index(np.arange(counts.size).repeat(counts.ravel()), counts.shape)


def as_dates(days: Column) -> Column:
    return days.astype(np.int64).astype("datetime64[D]")


def date_number(year: int, month: int, day: int) -> float:
    return day_number(dt.date(year, month, day))


def as_times(minutes: Column) -> Column:
    return np.array([f"{minute // 60:02}:{minute % 60:02}" for minute in range(24 * 60)])[minutes]


def lots(random: np.random.Generator, size: int, typical_cr: float) -> Column:
    """Deal sizes in whole lots of ₹5 crore."""
    return np.asarray(5 * np.ceil(random.lognormal(np.log(typical_cr / 5), 0.8, size)).clip(1, 200))


def sorted_by(columns: Columns, *names: str) -> Columns:
    order = np.lexsort([columns[name] for name in reversed(names)])
    return {name: column[order] for name, column in columns.items()}

"""Business days. Dates are days since 1970, held in float64 with NaN for empty."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ratespec.tables.types import Array, Mask

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Calendar:
    """A market's weekends and holidays.

    Outside `first_year` to `last_year` and `other_years`, only weekends are known.
    """

    name: str
    first_year: int
    last_year: int
    weekend: tuple[str, ...]
    holidays: tuple[dt.date, ...]
    other_years: tuple[int, ...] = ()  # known too, but apart from the rest

    @cached_property
    def _open_days(self) -> np.busdaycalendar:
        week = [day not in self.weekend for day in WEEKDAYS]
        return np.busdaycalendar(week, np.array(self.holidays, "datetime64[D]"))

    def __reduce__(self) -> tuple[type[Calendar], tuple[object, ...]]:
        # numpy's calendar cannot be pickled, so only the fields travel.
        return Calendar, tuple(getattr(self, field.name) for field in fields(self))

    def with_holidays(
        self, holidays: Sequence[dt.date], years: Iterable[int] | None = None
    ) -> Calendar:
        """Add holidays, and make `years` known: by default, the years that they fall in."""
        known = {*self.other_years, *({day.year for day in holidays} if years is None else years)}
        first, last = self.first_year, self.last_year
        while first - 1 in known:
            first -= 1
        while last + 1 in known:
            last += 1
        return replace(
            self,
            first_year=first,
            last_year=last,
            holidays=tuple(sorted({*self.holidays, *holidays})),
            other_years=tuple(sorted(year for year in known if not first <= year <= last)),
        )

    def covers(self, date: dt.date) -> bool:
        return self.first_year <= date.year <= self.last_year or date.year in self.other_years

    def known_until(self, date: dt.date) -> dt.date:
        """The last day of the unbroken run of known years that a covered date is in."""
        year = max(date.year, self.last_year) if date.year >= self.first_year else date.year
        while year + 1 in self.other_years:
            year += 1
        return dt.date(min(year, dt.MAXYEAR), 12, 31)

    @property
    def years_text(self) -> str:
        """The known years, as in "2015 to 2026, 2028"."""
        return ", ".join([f"{self.first_year} to {self.last_year}", *map(str, self.other_years)])

    def is_open(self, days: Array) -> Mask:
        return np.is_busday(_dates(days), busdaycal=self._open_days)

    def business_days(self, first: float, last: float) -> Array:
        days = np.arange(first, last + 1, dtype=np.float64)
        return days[self.is_open(days)]

    def following(self, days: Array) -> Array:
        """The first business day after each date."""
        moved = np.busday_offset(_dates(days), 1, "backward", busdaycal=self._open_days)
        return _days(moved, days)

    def preceding(self, days: Array) -> Array:
        """The last business day before each date."""
        moved = np.busday_offset(_dates(days), -1, "forward", busdaycal=self._open_days)
        return _days(moved, days)


def month_number(days: Array) -> Array:
    """Months since January 1970."""
    return _days(_dates(days).astype("datetime64[M]"), days)


def month_start(months: Array) -> Array:
    """The first day of each month number."""
    return _days(_dates(months, "M").astype("datetime64[D]"), months)


def add_months(days: Array, months: Array) -> Array:
    """The same day of a later month, or that month's last day."""
    month = month_number(days)
    same_day = month_start(month + months) + days - month_start(month)
    return np.minimum(same_day, month_start(month + months + 1) - 1)


def latest_weekday(days: Array, weekday: str) -> Array:
    """The latest such weekday on or before each date."""
    return days - (days + WEEKDAYS.index("thursday") - WEEKDAYS.index(weekday)) % 7


def _dates(numbers: Array, unit: str = "D") -> NDArray[np.datetime64]:
    return np.where(np.isnan(numbers), 0, numbers).astype(np.int64).view(f"datetime64[{unit}]")


def _days(dates: NDArray[np.datetime64], empty_like: Array) -> Array:
    return dates.astype(np.int64) + empty_like * 0.0

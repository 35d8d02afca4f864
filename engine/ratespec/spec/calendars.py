"""Calendars as data."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from pydantic import Field

from ratespec.finance.calendar import Calendar
from ratespec.spec.fields import Date, Worded, validated
from ratespec.spec.tree import read_tree

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class CalendarFile(Worded):
    """`calendars/NAME.yaml`: the days on which a market is closed."""

    first_year: int = Field(description="The first year whose holidays are all listed.")
    last_year: int = Field(description="The last such year.")
    weekend: list[Weekday] = Field(max_length=6, description="The days closed every week.")
    holidays: list[Date] = Field(description="The other closed days.")


def read_calendar(path: Path) -> Calendar:
    file = validated(CalendarFile, read_tree(path))
    holidays = tuple(sorted(set(file.holidays)))
    return Calendar(path.stem, file.first_year, file.last_year, tuple(file.weekend), holidays)

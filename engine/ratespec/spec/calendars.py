"""Calendars as data."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from ratespec.errors import Argument, SpecError, suggest
from ratespec.finance.calendar import Calendar
from ratespec.syntax.fields import Date, Name, Worded, validated
from ratespec.syntax.tree import locate, read_tree

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class CalendarFile(Worded):
    """`calendars/NAME.yaml`: the days on which a market is closed."""

    extends: Name | None = Field(
        None,
        description="A calendar whose years, weekend and holidays are kept. The file's own name "
        "means the one in a folder that is searched later, such as the shipped one.",
    )
    first_year: int | None = Field(
        None, description="The first year whose holidays are all listed. Needed without `extends`."
    )
    last_year: int | None = Field(
        None,
        description="The last such year. Needed without `extends`; "
        "with it, the default is to add each year that has a holiday here.",
    )
    weekend: list[Weekday] | None = Field(
        None, max_length=6, description="The days closed every week. Needed without `extends`."
    )
    holidays: list[Date] = Field(description="The other closed days.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        missing = [k for k in ("first_year", "last_year", "weekend") if getattr(self, k) is None]
        if missing and not self.extends:
            raise ValueError(
                f"'{missing[0]}' is missing. To add holidays to another calendar and keep its "
                "years, write 'extends: NAME' instead"
            )
        return self


def read_calendar(path: Path, others: Sequence[Path] = ()) -> Calendar:
    """Read a calendar file. `others` are those that it may extend, in the order of search."""
    tree = read_tree(path)
    file = validated(CalendarFile, tree)
    if file.extends is None:
        assert file.first_year is not None and file.last_year is not None
        weekend, holidays = tuple(file.weekend or ()), tuple(sorted(set(file.holidays)))
        return Calendar(path.stem, file.first_year, file.last_year, weekend, holidays)
    others = [other for other in others if other != path]  # so a cycle runs out of files
    parent = next((other for other in others if other.stem == file.extends), None)
    if parent is None:
        remedy = suggest(file.extends, dict.fromkeys(other.stem for other in others))
        cause = f"there is no other calendar '{file.extends}' to extend"
        raise SpecError(cause, locate(tree, ["extends"]), remedy)
    return replace(_extended(read_calendar(parent, others), file), name=path.stem)


def _extended(parent: Calendar, file: CalendarFile) -> Calendar:
    first, last = file.first_year or dt.MINYEAR, file.last_year or dt.MAXYEAR
    years = {day.year for day in file.holidays if first <= day.year <= last}
    first, last = file.first_year or parent.first_year, file.last_year or parent.last_year
    years.update(range(max(first, dt.MINYEAR), min(last, dt.MAXYEAR) + 1))
    calendar = parent.with_holidays(file.holidays, years)
    return calendar if file.weekend is None else replace(calendar, weekend=tuple(file.weekend))


def how_to_add_a_year(calendar: Calendar) -> str:
    """The remedy for a year that a calendar lacks. Both ways keep its other years."""
    return (
        "Add the year's holidays to the holidays table in your data folder. Or add them to "
        f"calendars/{calendar.name}.yaml in your {Argument('methodologies')} folder: start a "
        "new file with "
        f"'extends: {calendar.name}', which keeps the other years, or else raise its last_year."
    )

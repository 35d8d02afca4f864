"""Dates and times of day, as files write them."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from ratespec.errors import Argument
from ratespec.parsing.cells import Ambiguous, RawCell, Unreadable, folded

EARLIEST = dt.date(1950, 1, 1)
INDIA = dt.timezone(dt.timedelta(hours=5, minutes=30))
_CENTURY_TURNS_AT = 90  # 89 is 2089, as long bonds need, and 90 is 1990
_SERIAL_ZERO = dt.date(1899, 12, 30)
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, 9)
}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_WEEKDAY = re.compile(r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b( of\b)?")
_CLOCK = re.compile(
    r"(?:^|(?<=[ t,:]))(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:ist|hrs|(z|utc|gmt)|([-+])(\d\d):?(\d\d)?)?$",
    re.ASCII,
)
_COMPACT_CLOCK = re.compile(r"([1-9]|[0-2]\d)\.?(\d\d)\.?(\d\d)?( ?[ap]\.?m\.?)?", re.ASCII)
_NOT_A_DATE = ("is not a date", "Write it like 2026-08-25, 25/08/2026 or 25-Aug-2026.")
_NOT_A_TIME = ("is not a time of day", "Write it like 16:30, 16:30:15 or 4:30 PM.")
_DATE_IN_TEXT = re.compile(
    r"(?<!\d)(?=(\d{4}([-/. ])\d\d?\2\d\d?|\d\d?([-/. ])\d\d?\3\d{4}|\d\d?([-/.])\d\d?\4\d\d"
    r"|\d\d?[-/. ]?[a-z]{3,9}[-/., ]{0,2}(?:\d{4}|\d\d)|(?<![a-z])[a-z]{3,9}[-. ]\d\d?[-, ]+\d{4}"
    r"|\d{8})(?!\d))",
    re.ASCII,
)
_EXPORT_STAMP = re.compile(
    r"\b(export|generat|print|download|creat|extract)(ed)?( on| at| date)?\W{0,3}"
    r"(\d{1,4}\W?\w{1,9}\W{0,2}\d{2,4}|[a-z]{3,9} \d\d?,? \d{4})"
)

DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass
class DateReader:
    """Reads the dates of one column, and remembers whether their order was only assumed."""

    order: DateOrder | None = None
    assumed: tuple[str, dt.date] | None = None  # the first ambiguous text, and its reading
    order_is_proven: bool = False  # some date cannot be read month first

    def date(self, cell: RawCell) -> dt.date:
        try:
            day = self._date(cell)
        except (ValueError, OverflowError):
            raise Unreadable(*_NOT_A_DATE) from None
        if day < EARLIEST:
            raise Unreadable(f"is before {EARLIEST.year}", "Check the year.")
        return day

    def month(self, cell: RawCell) -> dt.date:
        """A date, or a month alone (Sep-26, 2026-09), which is its first day."""
        parts = _date_words(folded(cell))
        has_full_year = any(part.isdigit() and len(part) == 4 for part in parts)
        if len(parts) == 2 and (parts[0] in _MONTHS or has_full_year):
            month, year = parts[::-1] if parts[0].isdigit() and len(parts[0]) == 4 else parts
            return self.date(f"{year}-{month}-01" if len(year) == 4 else f"01-{month}-{year}")
        return self.date(cell)

    def _date(self, cell: RawCell) -> dt.date:
        if isinstance(cell, dt.date):
            return cell.date() if isinstance(cell, dt.datetime) else cell
        text = folded(cell)
        if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
            return _SERIAL_ZERO + dt.timedelta(int(text[:5]))
        if re.fullmatch(r"\d{12,13}", text, re.ASCII) and not isinstance(cell, str):
            return dt.datetime.fromtimestamp(int(text) / 1000, INDIA).date()  # as JSON has them
        if clock := _CLOCK.search(text):
            day = self._written(text[: clock.start()].rstrip("t ,:"))
            return _in_india(day, clock).date()
        return self._written(text)

    def _written(self, text: str) -> dt.date:
        parts = _date_words(text)
        if len(parts) == 1 and len(digits := parts[0]) in (7, 8):
            year_first = len(digits) == 8 and digits[:2] in ("19", "20") and digits[4:6] <= "12"
            parts = [digits[:4], digits[4:6], digits[6:]]
            if not year_first:
                parts = [digits[:-6], digits[-6:-4], digits[-4:]]
        first, second, third = parts
        if len(first) == 4 and first.isdigit():
            return _date_from(first, second, third)
        if first in _MONTHS:
            return _date_from(third, first, second)
        if second in _MONTHS and not (self.order == "ymd" and len(third) == 2):
            return _date_from(third, second, first)
        return self._in_date_order(text, first, second, third)

    def _in_date_order(self, text: str, first: str, second: str, third: str) -> dt.date:
        """Read three numbers in the chosen order, or day first if none was chosen."""
        readings = {}
        for order, parts in (
            ("dmy", (third, second, first)),
            ("mdy", (third, first, second)),
            ("ymd", (first, second, third)),
        ):
            try:
                readings[order] = _date_from(*parts)
            except ValueError:
                continue
        order = self.order or "dmy"
        if order not in readings:
            other = next((key for key in readings if key != "ymd"), None)
            if other is None:
                raise ValueError(text)
            remedy = (
                f"If every date is written {_ORDERS[other]}, pass {Argument('date_order', other)}. "
                "Otherwise correct the cell."
            )
            raise Ambiguous(f"is not a date when read {_ORDERS[order]}", remedy)
        if "mdy" not in readings:
            self.order_is_proven = True
        elif self.order is None and readings["mdy"] != readings[order]:
            self.assumed = self.assumed or (text, readings[order])
        return readings[order]


def date_in(text: str) -> str:
    """The first date in a title or a file's name, as it is written. It is empty if none is.

    The date on which the file was exported or printed does not count.
    """
    plain = _ORDINAL.sub("", folded(text[:2000]).replace("_", "-"))
    for found in _DATE_IN_TEXT.finditer(_EXPORT_STAMP.sub(" | ", plain)):
        for order in ("dmy", "mdy"):
            with suppress(Unreadable):
                DateReader(order).date(found[1])
                return found[1]
    return ""


def read_time(cell: RawCell) -> dt.time:
    """A time of day in India, from a time, a timestamp or a fraction of a day."""
    if isinstance(cell, dt.datetime | dt.time):
        return cell.time() if isinstance(cell, dt.datetime) else cell
    text = folded(cell)
    try:
        if serial := re.fullmatch(r"(?:0|\d{5})[.,](\d+)", text, re.ASCII):
            seconds = min(round(float(f"0.{serial[1]}") * 86400), 86399)
            return dt.time(seconds // 3600, seconds // 60 % 60, seconds % 60)
        if compact := _COMPACT_CLOCK.fullmatch(text):
            text = f"{compact[1]}:{compact[2]}:{compact[3] or '00'}{compact[4] or ''}"
        if clock := _CLOCK.search(re.sub(r"^(\d\d?)(?= ?[ap]\.?m)", r"\1:00", text)):
            return _in_india(EARLIEST, clock).time()
    except ValueError:
        pass
    raise Unreadable(*_NOT_A_TIME)


def _date_words(text: str) -> list[str]:
    bare = _ORDINAL.sub("", _WEEKDAY.sub("", text))
    if re.search(r"[^0-9a-z ,./'’()–-]", bare):
        return []
    return re.findall(r"[0-9]+|[a-z]+", bare)


def _date_from(year: str, month: str, day: str) -> dt.date:
    if len(year) not in (2, 4) or len(day) > 2 or (len(month) > 2 and month not in _MONTHS):
        raise ValueError(year)
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < _CENTURY_TURNS_AT else 1900
    return dt.date(number, _MONTHS.get(month) or int(month), int(day))


def _in_india(day: dt.date, clock: re.Match[str]) -> dt.datetime:
    """The moment in Indian time. A clock time with no zone is taken to be in it already."""
    hours, minutes, seconds, fraction, half, utc, sign, zone_hours, zone_minutes = clock.groups()
    hour = int(hours)
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    elif half == "a":
        raise ValueError(hours)
    microseconds = int((fraction or "").ljust(6, "0")[:6])
    moment = dt.datetime.combine(day, dt.time(hour, int(minutes), int(seconds or 0), microseconds))
    if not (utc or sign):
        return moment
    offset = dt.timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    return moment.replace(tzinfo=dt.timezone(-offset if sign == "-" else offset)).astimezone(INDIA)

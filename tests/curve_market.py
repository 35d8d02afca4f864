"""A synthetic curve of five points, with a spec that a test can edit."""

import datetime as dt

from ratespec import Workspace

POINTS = ["A", "B", "C", "D", "E"]
SPEC = """\
format: 1
benchmark: toy
version: v1
status: in_force
effective_from: 2020-01-01
calendar: weekdays
covers: quotes
parameters: {min_deals: 3, drift: 0}
lists:
  points: {rows: [{point: A}, {point: B}, {point: C}, {point: D}, {point: E}]}
inputs:
  quotes:
    date_column: date
    columns: {date: {type: date}, point: {type: text}, deals: {type: number}, quote: {type: number}}
tables:
  rates:
    for_each: points
    keys: point
    steps:
      quoted: {join: quotes, match: point, take: [quote, deals]}
      fallback:
        waterfall: rate
        along: point
        round: 4
        levels:
          traded: {value: quote, when: deals >= min_deals}
          repeat: {value: previous(rate) + drift}
outputs:
  rates: {columns: [point, rate, method], value: rate, unit: percent}
"""
REPEAT = "          repeat: {value: previous(rate) + drift}\n"
ONE_POINT = (", {point: B}, {point: C}, {point: D}, {point: E}", "")


def day(number):
    """Weekdays, from Monday 6 July 2026 as day 0."""
    return dt.date(2026, 7, 6) + dt.timedelta(number // 5 * 7 + number % 5)


def levels(**written):
    """The edit that puts these levels after `traded`."""
    return REPEAT, "".join(f"          {name}: {{{text}}}\n" for name, text in written.items())


class Curve:
    def __init__(self, folder):
        self.folder, self.data = folder, folder / "data"
        self.specs, self.official = folder / "specs", folder / "official.csv"
        for made in (self.data, self.specs / "toy", self.specs / "calendars"):
            made.mkdir(parents=True)
        calendar = "first_year: 2020\nlast_year: 2030\nweekend: [saturday, sunday]\nholidays: []\n"
        (self.specs / "calendars/weekdays.yaml").write_text(calendar)
        self.ws = Workspace(self.specs)
        self.spec()

    def spec(self, *edits, version="v1"):
        text = SPEC.replace("v1", version)
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        (self.specs / f"toy/{version}.yaml").write_text(text)

    def quotes(self, rows):
        """Each row is a day's number, a point, its deals and its quote."""
        _write(self.data / "quotes.csv", "date,point,deals,quote", rows)

    def publish(self, rows, header="date,point,rate"):
        _write(self.official, header, rows)

    def reconcile(self, **arguments):
        return self.ws.reconcile("toy", self.data, against=self.official, **arguments)


def _write(path, header, rows):
    lines = [",".join(map(str, (day(number), *cells))) for number, *cells in rows]
    path.write_text("\n".join([header, *lines]) + "\n")

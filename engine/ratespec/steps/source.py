"""Which rows of another table a table or a join reads on each day."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator

from ratespec.errors import Location
from ratespec.expr.evaluate import Evaluator
from ratespec.steps.phrases import within
from ratespec.syntax.fields import Expression, Filled, Name, Names
from ratespec.tables.types import Schema

SOURCE_DATE = "source_date"


class Dates(Filled):
    """A moving window over a dated table, or the rows of a reference table in force each day.

    The rows read carry the current day as `date`. A window gives their own as `source_date`.
    """

    since: Expression | None = Field(None, description="The window's first date, from `date`.")
    before: Expression | None = Field(
        None, description="The window ends the day before this. It never reaches today by itself."
    )
    including_today: bool = Field(False, description="The window takes in today's rows too.")
    last: Expression | None = Field(
        None, description="Only so many of the latest dates that have rows, for each `per`."
    )
    as_of: Name | None = Field(
        None,
        description="A reference table's date column: read the rows with its latest value on or "
        "before the day, for each `per`.",
    )
    per: Names | None = Field(
        None, description="Columns that `last` and `as_of` count within; in a join, its `match`."
    )


def _when(given: Any) -> object:
    if isinstance(given, dict | Dates):
        return Dates.model_validate(given)
    if given not in ("today", "previous"):
        raise ValueError("'dates' is today, previous, or a window such as {since: date - 28}")
    return str(given)


_When = Literal["today", "previous"] | Dates
When = Annotated[_When, PlainValidator(_when, json_schema_input_type=_When)]


@dataclass(eq=False)
class TableSource:
    """A checked reference to another table, with the dates that are read from it."""

    table: str
    kind: Literal["today", "previous", "window", "as_of"]
    schema: Schema  # of the rows as they are read
    at: Location | None = None
    since: Evaluator | None = None
    before: Evaluator | None = None
    including_today: bool = False
    last: int | None = None
    as_of: str = ""
    per: tuple[str, ...] = ()
    # The columns that are read; None for whichever ones the reading table goes on to need.
    columns: set[str] | None = None

    @property
    def reads_today(self) -> bool:
        return self.kind in ("today", "as_of") or self.including_today

    @property
    def reads_earlier(self) -> bool:
        return self.kind in ("previous", "window")


def dates_phrase(dates: _When) -> str:
    """The words that follow the table's name in a sentence, with a leading space."""
    if not isinstance(dates, Dates):
        return " of the previous business day or period" if dates == "previous" else ""
    if dates.as_of:
        return f" in force by `{dates.as_of}`{within(dates.per or [])}"
    parts = [
        f"on the last `{dates.last}` dates with rows{within(dates.per or [])}"
        if dates.last
        else "",
        f"since `{dates.since}`" if dates.since else "",
        f"before `{dates.before}`" if dates.before else "",
        "including today" if dates.including_today else "" if dates.before else "before today",
    ]
    return " " + ", ".join(filter(None, parts))

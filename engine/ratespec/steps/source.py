"""Which rows of another table a table or a join reads on each day."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, PlainValidator

from ratespec.errors import Location
from ratespec.expr.evaluate import Evaluator
from ratespec.steps.base import within
from ratespec.syntax.fields import Expression, Filled, Name, Names
from ratespec.syntax.tree import place_of
from ratespec.tables.types import ANY, DATE, LEVEL_OF, OPEN, ROW, Schema

if TYPE_CHECKING:
    from ratespec.steps.scope import Scope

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
    columns: set[str] | None = field(default=None)

    @property
    def reads_today(self) -> bool:
        return self.kind in ("today", "as_of") or self.including_today

    @property
    def reads_earlier(self) -> bool:
        return self.kind in ("previous", "window")


def bind_source(
    scope: Scope, table: str, dates: _When, per: list[str] | None = None
) -> TableSource:
    columns, at = scope.catalogue.schema_of(table), place_of(table)
    schema = {name: column for name, column in columns.items() if not name.startswith(LEVEL_OF)}
    if dates == "today":
        return TableSource(table, "today", schema, at)
    schema.pop(ROW, None)
    as_of = isinstance(dates, Dates) and dates.as_of
    if OPEN not in schema and bool(as_of) == ("date" in schema):
        cause = f"'{table}' has rows for each day" if as_of else f"'{table}' has no earlier days"
        scope.report(cause, at, "'as_of' is for reference tables, and windows for dated ones.")
        return TableSource(table, "today", {OPEN: ANY}, at)
    if not isinstance(dates, Dates):
        return TableSource(table, "previous", schema, at)
    per = scope.known(dates.per if dates.per is not None else per or [], schema)
    if dates.as_of:
        if dates.model_fields_set - {"as_of", "per"}:
            scope.report("'as_of' goes with 'per' only", dates.as_of, "Remove the window's keys.")
        if scope.known([dates.as_of], schema) and schema.get(dates.as_of, ANY).kind not in (
            "date",
            "any",
        ):
            scope.report(f"'{dates.as_of}' is not a date", dates.as_of)
        return TableSource(
            table, "as_of", {"date": DATE} | schema, at, as_of=dates.as_of, per=(*per,)
        )
    if dates.since is None and dates.last is None:
        scope.report("this window has no start", at, "Give it 'since' or 'last'.")
    since, before = (
        Evaluator(scope.expression(edge, "date", columns={"date": DATE})) if edge else None
        for edge in (dates.since, dates.before)
    )
    last = scope.whole_number(dates.last, 1) if dates.last else None
    schema[SOURCE_DATE] = DATE
    return TableSource(
        table, "window", schema, at, since, before, dates.including_today, last, per=(*per,)
    )


def dates_phrase(dates: _When) -> str:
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

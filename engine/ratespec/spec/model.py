"""The spec language: everything but the steps, which have files of their own."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from ratespec.expr.check import type_of
from ratespec.spec.input_table import InputTable
from ratespec.steps.kinds import AnyStep
from ratespec.steps.source import When
from ratespec.syntax.fields import (
    Date,
    Expression,
    FormatOne,
    Model,
    Name,
    Names,
    Reference,
    References,
    Scalar,
    Value,
    Worded,
    Words,
    refusal,
    scalar,
)
from ratespec.syntax.tree import Text
from ratespec.tables.cells import show

Status = Literal["draft", "approved", "in_force", "retired", "inferred"]
ONLY_BY_NAME = ("draft", "inferred")  # the statuses that never take effect
Every = Literal["month", "monday", "tuesday", "wednesday", "thursday", "friday"]
MAX_LIST_ROWS = 10_000
_BASIS_POINTS = re.compile(r"([-+]?\d{1,9}(?:\.\d+)?) ?bps?", re.ASCII | re.IGNORECASE)


def _values(given: Any) -> Value | list[Value]:
    if not isinstance(given, list):
        return scalar(given)
    values = [scalar(item) for item in given]
    if not values or type_of(values).kind == "any":
        raise ValueError("a list needs one or more values, all of one kind")
    return values


def basis_points(written: object) -> Decimal | None:
    """The number in a value that is written like 10bp, without quotes."""
    is_plain = isinstance(written, Text) and not written.quoted
    found = _BASIS_POINTS.fullmatch(str(written)) if is_plain else None
    return Decimal(found[1]) if found else None


_Values = Annotated[
    Value | list[Value], PlainValidator(_values, json_schema_input_type=Scalar | list[Scalar])
]


class Parameter(Worded):
    """A named value that expressions use and a what-if can change."""

    value: _Values = Field(
        description="A number, date, time, true or false, or text; or a list for use with `in`."
    )
    unit: Literal["percent", "bp"] | None = Field(
        None,
        description="The unit of a rate or spread, which `validate` checks in each rule. A value "
        "written like 10bp is the number 10 in basis points, or 0.1 if the unit is percent.",
    )
    one_of: list[Scalar] = Field([], description="The only values allowed.")
    min: float | None = Field(None, description="The smallest value allowed.")
    max: float | None = Field(None, description="The largest value allowed.")

    @model_validator(mode="before")
    @classmethod
    def _read_basis_points(cls, given: Any) -> Any:
        points = basis_points(given.get("value")) if isinstance(given, dict) else None
        if points is None or any(basis_points(c) is not None for c in given.get("one_of") or ()):
            return given
        unit = given.get("unit") or "bp"
        return given | {"value": float(points / (100 if unit == "percent" else 1)), "unit": unit}

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if self.unit and type_of(self.value).kind != "number":
            raise refusal("only a number has a unit", "Write the value like 0.25, or like 25bp.")
        for value in self.value if isinstance(self.value, list) else [self.value]:
            if self.one_of and value not in self.one_of:
                raise ValueError(f"{show(value)} is not one of {', '.join(map(show, self.one_of))}")
            if isinstance(value, float) and self.min is not None and value < self.min:
                raise ValueError(f"{show(value)} is below the smallest allowed, {show(self.min)}")
            if isinstance(value, float) and self.max is not None and value > self.max:
                raise ValueError(f"{show(value)} is above the largest allowed, {show(self.max)}")
        return self


def with_value(given: Any) -> Any:
    """`name: 5` is short for `name: {value: 5}`."""
    return given if isinstance(given, dict | Parameter) else {"value": given}


class Range(Model):
    """A list's one column of evenly spaced numbers."""

    column: Name = Field(description="The column's name.")
    start: float = Field(alias="from", description="The first number.")
    to: float = Field(description="The last number.")
    by: float = Field(gt=0, description="The spacing.")

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if not 0 <= (self.to - self.start) / self.by < MAX_LIST_ROWS:
            raise ValueError(f"a range must rise, and hold at most {MAX_LIST_ROWS:,} numbers")
        return self


class FixedList(Worded):
    """A small table written in the spec, such as tenors and their buckets."""

    rows: list[dict[Name, Scalar]] = Field(
        [], description="The rows. Outputs, `along` and `pick` put a text column in this order."
    )
    range: Range | None = Field(None, description="Evenly spaced numbers, in place of `rows`.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.rows) == bool(self.range) or not all(self.rows):
            raise ValueError("a list needs either 'rows', none of them empty, or 'range'")
        return self


class BondConvention(Worded):
    """How a market prices bonds. Coupons are counted back from maturity."""

    day_count: Literal["30E/360", "ACT/365"] = Field(description="For accrual and discounting.")
    coupons_a_year: int = Field(description="1, 2, 3, 4, 6 or 12.")
    compounding: int = Field(ge=1, description="Times a year that a yield compounds.")
    last_coupon: Literal["compound", "simple"] = Field(
        description="With one coupon left: still compound, or simple interest on Actual/365."
    )


class Routine(Worded):
    """Steps that several tables share."""

    steps: dict[Name, AnyStep] = Field(description="The steps by name, in order.")


class TableRule(Worded):
    """A computed table: some starting rows, then steps. Steps never mix rows of different days."""

    source: Reference | None = Field(
        None, alias="from", description="Start from this table, input, list or `benchmark.table`."
    )
    dates: When = Field("today", description="Which of its rows: `today`, `previous` or a window.")
    for_each: References | None = Field(
        None,
        description="Or start from a grid: each business day with each row of these lists or "
        "reference tables; another benchmark's list is `benchmark.list`. `[]` gives one row a day.",
    )
    every: Every | None = Field(
        None,
        description="Compute once a month, or once a week from this weekday, on the period's "
        "first business day. The rows hold for the whole period.",
    )
    keys: Names | None = Field(
        None, description="The columns that tell one day's rows apart; for outputs and `previous`."
    )
    steps: dict[Name, AnyStep] = Field({}, description="The steps by name, in order.")

    @model_validator(mode="after")
    def _one_start(self) -> Self:
        if (self.source is None) == (self.for_each is None):
            raise ValueError("a table starts with either 'from' or 'for_each'")
        if self.source is None and self.dates != "today":
            raise ValueError("'dates' goes with 'from'")
        return self


class Grid(Model):
    """Show an output's value as a grid in the terminal and in workbooks."""

    across: Name = Field(description="The key whose values head the columns.")
    down: Name | None = Field(
        None, description="The key that heads the rows, with a grid for each other key; else dates."
    )
    marks: dict[Name, Words] = Field({}, description="A symbol for each method to point out.")


class Output(Worded):
    """A table that is published. It also has `date` (or `month`), its keys, and `version`."""

    columns: Names = Field(description="Its columns in order, the keys included.")
    value: Name = Field(description="The benchmark's own figure, which is compared and overridden.")
    unit: Literal["percent", "bp", "rupees"] | None = Field(
        None, description="The unit of that figure."
    )
    money: Names = Field([], description="Its other columns that are in rupees.")
    total_row: dict[Name, Words] = Field(
        {}, description="The keys of the row that sums the others, as in `{category: all}`."
    )
    breakdown: Name | None = Field(
        None,
        description="The output whose rows make up this one's. Its `value` is in the same unit, "
        "or it has a column named like this one's `value`.",
    )
    decimals: Expression | None = Field(
        None,
        description="Publish that figure rounded to so many decimals. The spec's own rules, and "
        "later days, still see it unrounded.",
    )
    min: float | None = Field(
        None, description="A smaller figure is refused in a file, and warned of if computed."
    )
    max: float | None = Field(None, description="The same for a larger one.")
    order_by: Names = Field([], description="Sort a day's rows by these before the keys.")
    reason: Name | None = Field(None, description="A text column that says why a value is missing.")
    max_move_bp: Expression | None = Field(
        None, description="A day's move beyond this is flagged before it is published."
    )
    grid: Grid | None = Field(None, description="How it is laid out for reading.")


class Header(Worded):
    """What names a version and places it in time. A child inherits none of it but `benchmark`."""

    format: FormatOne = Field(description="The version of the spec language.")
    benchmark: Name = Field(description="The benchmark's name, which is also its folder's.")
    version: Words = Field(
        pattern=r"^[A-Za-z0-9][\w.-]*$", description="The version's name, which is also its file's."
    )
    status: Status = Field(
        "draft",
        description="A draft runs only when it is named. So does an `inferred` version, whose "
        "rules were worked out from a publisher's values.",
    )
    observed_from: Date | None = Field(
        None,
        description="For an inferred version, the first day on which the publisher's values were "
        "seen to follow it.",
    )
    approved_on: Date | None = Field(None, description="When it was approved.")
    effective_from: Date | None = Field(None, description="Its first day in force.")
    effective_to: Date | None = Field(
        None, description="Its last day in force; if not given, until the next version starts."
    )
    corrects: Reference | None = Field(
        None,
        description="The version whose mistake this one corrects, as `benchmark@version`. It takes "
        "over that version's dates, and extends it unless `extends` names another.",
    )

    @property
    def label(self) -> str:
        return f"{self.benchmark}@{self.version}"

    @property
    def is_inferred(self) -> bool:
        return self.status == "inferred"

    @property
    def runs_only_by_name(self) -> bool:
        return self.status in ONLY_BY_NAME

    @property
    def corrected_version(self) -> str | None:
        """The name of the version that this one corrects, without its benchmark."""
        return self.corrects and self.corrects.rpartition("@")[2]


class IncludedFile(Model):
    """The sections that a spec, or a file that it includes, can hold."""

    parameters: dict[
        Name,
        Annotated[
            Parameter, BeforeValidator(with_value, json_schema_input_type=Parameter | _Values)
        ],
    ] = Field({}, description="Named values.")
    lists: dict[Name, FixedList] = Field({}, description="Small fixed tables.")
    conventions: dict[Name, BondConvention] = Field({}, description="Bond conventions.")
    inputs: dict[Name, InputTable] = Field({}, description="The tables that the user supplies.")
    routines: dict[Name, Routine] = Field({}, description="Shared steps.")
    tables: dict[Name, TableRule] = Field({}, description="Computed tables, in any order.")
    outputs: dict[Name, Output] = Field(
        {}, description="The tables that are published; the first is the main one."
    )


class Spec(IncludedFile, Header):
    """One version of a benchmark's methodology."""

    title: Words = Field("", description="The benchmark's full name.")
    source: Words = Field("", description="The document that each `clause` refers to.")
    calendar: Name = Field(description="The name of a file in a `calendars` folder.")
    covers: Names = Field(
        description="The inputs whose first and last dates, with any published values, bound a "
        "run. An upstream benchmark's name stands for that benchmark's days."
    )
    optional_upstream: References = Field(
        [],
        description="Upstream outputs, as `benchmark.table`, that may have no rows without a "
        "warning, because the rules say what then follows.",
    )
    upstream: dict[Name, Reference] = Field(
        {},
        description="The version to use of each benchmark that is read, as in `{tbcurve: v1}`. "
        "One that is not named runs in the version in force on each day.",
    )

    def upstream_label(self, benchmark: str) -> str:
        """Another benchmark's name, with the version of it that this spec names, if any."""
        version = self.upstream.get(benchmark)
        return f"{benchmark}@{version.removeprefix(f'{benchmark}@')}" if version else benchmark


SECTIONS = tuple(IncludedFile.model_fields)
BY_NAME = (*SECTIONS, "upstream")  # the keys whose entries a revision can change one by one

"""How a spec declares an input table."""

from __future__ import annotations

from functools import cached_property
from typing import Literal

from pydantic import Field

from ratespec.syntax.fields import Expression, Name, Names, Worded, Words


class InputColumn(Worded):
    """One column of an input table."""

    type: Literal["number", "integer", "text", "date", "time", "boolean"] = Field(
        description="What the cells hold. It is never guessed from the file."
    )
    unit: Literal["percent", "bp", "crore", "price", "years", "days"] | None = Field(
        None, description="The unit that rules see. Other units named in a header are converted."
    )
    spelling: Literal["rating", "agency", "tenor", "month"] | None = Field(
        None,
        description="Read the market's many spellings of a rating, a rating agency, a tenor or a "
        "month as one. A cell with several ratings gives a row for each agency if the table has "
        "an agency column, and otherwise the lowest.",
    )
    term: Literal["long", "short"] = Field(
        "long", description="Which rating counts when a cell has both kinds, such as AAA and A1+."
    )
    optional: bool = Field(
        False,
        description="The column may be absent, and its cells empty. When it is absent, a `keep` "
        "rule that cannot be judged without it passes, and the run says so.",
    )
    may_be_empty: bool = Field(
        False, description="The column must be there, but its cells may be empty."
    )
    default: Expression | None = Field(
        None, description="The value when the column is absent or a cell is empty."
    )
    if_empty: Expression | None = Field(
        None, description="The value of an empty cell in an optional column that is present."
    )
    aliases: list[Words] = Field([], description="Other headers that mean this column.")
    one_of: list[Words] = Field([], description="The only values allowed, for text.")
    synonyms: dict[Words, Words] = Field({}, description="Other words for values in `one_of`.")
    min: float | None = Field(None, description="The smallest value allowed.")
    above: float | None = Field(None, description="Values must be greater than this.")
    max: float | None = Field(None, description="The largest value allowed.")

    @property
    def needs_header(self) -> bool:
        return not self.optional and self.default is None

    @property
    def is_free_text(self) -> bool:
        """Whether its cells may hold any text, such as a name."""
        return self.type == "text" and not self.one_of and self.spelling in (None, "agency")

    @property
    def required(self) -> bool:
        """Whether every row must give a value."""
        return self.needs_header and not self.may_be_empty


class InputCheck(Worded):
    """A condition on each row, tested after defaults are filled in."""

    require: Expression = Field(description="A row for which this is false stops the run.")
    column: Name = Field(description="The column to name in the error.")
    message: Words = Field(description="The cause and remedy. `{column}` shows the row's value.")
    warn: bool = Field(
        False, description="Warn and go on. Such a check is skipped if its `column` is absent."
    )


class InputTable(Worded):
    """A table that the user supplies."""

    columns: dict[Name, InputColumn] = Field(description="The columns, by name.")
    date_column: Name | None = Field(
        None,
        description="The column that gives each row's business day; rules see it as `date` too. "
        "A table without one is reference data, the same on every day.",
    )
    optional: bool = Field(False, description="The table may be absent; it is then empty.")
    needs_one_of: Names = Field([], description="Optional columns of which each row needs one.")
    unique: Names = Field([], description="No two rows may agree on all of these columns.")
    id_column: Name | None = Field(
        None, description="A column whose value should not come twice in a day; a repeat warns."
    )
    checks: dict[Name, InputCheck] = Field({}, description="Conditions across columns, by name.")

    @cached_property
    def identity(self) -> str:
        """Equal for declarations that read a file alike."""
        return repr(self)

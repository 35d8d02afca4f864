"""One cell to one value of its declared column."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

from ratespec.parsing.cells import RawCell, Unreadable, cell_text, is_empty, refuse_sheet_error
from ratespec.parsing.dates import DateReader, read_time
from ratespec.parsing.isins import standard_isin
from ratespec.parsing.numbers import read_number
from ratespec.parsing.ratings import lowest, read_agency, read_ratings
from ratespec.parsing.words import read_boolean, read_choice, read_tenor
from ratespec.spec.input_table import InputColumn

Value = str | float | bool | dt.date | dt.time | None


@dataclass
class ColumnReader:
    """Reads and checks a column's cells. The file is in `from_unit`, and rules see `to_unit`."""

    column: InputColumn
    from_unit: str | None = None
    to_unit: str | None = None
    decimal: str | None = None
    dates: DateReader = field(default_factory=DateReader)
    standard_isins: bool = True

    def read(self, cell: RawCell) -> Value:
        column = self.column
        if is_empty(cell):
            if column.required:
                raise Unreadable("is empty", "Fill it in, or remove the row.")
            return None
        refuse_sheet_error(cell)
        match column.type:
            case "text":
                return self._text(cell)
            case "date":
                return (self.dates.month if column.spelling == "month" else self.dates.date)(cell)
            case "time":
                return read_time(cell)
            case "boolean":
                return read_boolean(cell)
        return self._number(cell)

    def _text(self, cell: RawCell) -> str:
        column = self.column
        match column.spelling:
            case "rating":
                text = str(lowest(read_ratings(cell), column.term))
            case "agency":
                text = read_agency(cell)
            case "tenor":
                text = read_tenor(cell)
            case _:
                text = cell_text(cell)
                if self.standard_isins and not column.one_of:
                    text = standard_isin(text)
        return read_choice(text, column.one_of, column.synonyms) if column.one_of else text

    def _number(self, cell: RawCell) -> float:
        value = read_number(cell, self.decimal, self.from_unit, self.to_unit)
        if self.column.type == "integer" and not value.is_integer():
            raise Unreadable("is not a whole number")
        if breach := out_of_range(value, self.column):
            unit = "" if self.to_unit in (None, "price") else f" {self.to_unit}"
            raise Unreadable(breach + unit, self._likely_cause(value))
        return value

    def _likely_cause(self, value: float) -> str:
        if (
            self.to_unit == "percent"
            and 0 < value < 1
            and not out_of_range(value * 100, self.column)
        ):
            return (
                f"It looks like a fraction. Write it in percent, as {value * 100:.10g}, "
                "or format the workbook's cells as percentages."
            )
        if self.to_unit == "crore" and value > 0:
            return "It may be in rupees or lakh. Name the unit in the header, as in 'Amount (Rs)'."
        return "Correct the cell, or remove the row."


def out_of_range(value: float, column: InputColumn) -> str:
    """How the value breaks the column's limits; empty when it does not."""
    if column.min is not None and value < column.min:
        return f"is below the least allowed, {column.min:,.10g}"
    if column.above is not None and value <= column.above:
        return f"must be above {column.above:,.10g}"
    if column.max is not None and value > column.max:
        return f"is above the most allowed, {column.max:,.10g}"
    return ""

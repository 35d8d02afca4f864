"""Where a benchmark's input tables are, and how they are read."""

from __future__ import annotations

import copy
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from ratespec.api.arguments import StrPath, one_of
from ratespec.errors import Argument, UsageError
from ratespec.files import keep_with_result
from ratespec.inputs.options import ReadOptions

if TYPE_CHECKING:
    from ratespec.inputs.frames import FrameFile


class Reading(TypedDict, total=False):
    """The arguments of `Data`, which every method that takes data takes too."""

    inputs: Mapping[str, object] | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    excel_dates: str | None
    skip_bad_rows: bool | None


class Data:
    """A folder of input tables, single tables, or both.

    Files are read afresh by each method that is given the data. A table in memory is copied once,
    here, and gets the same checks as a file.

    Args:
        folder: The folder of input tables.
        inputs: Tables by name, in place of the folder's: each a path, a pandas, polars or Arrow
            table, or a table from an earlier result.
        date_order: "dmy", "mdy" or "ymd", for dates like 03/04/24.
        decimal: The decimal mark, "." or ",".
        encoding: The text files' encoding, such as "cp1252".
        excel_dates: "swapped" or "right", for a workbook whose date cells seem to have their day
            and month swapped.
        skip_bad_rows: Set aside, with a warning, the rows of your own files that cannot be true.

    Example:
        >>> Data("market", inputs={"mibor": "downloads/mibor.csv"}, date_order="dmy")
        <Data: market, mibor>
    """

    def __init__(
        self,
        folder: StrPath | None = None,
        inputs: Mapping[str, object] | None = None,
        *,
        date_order: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        excel_dates: str | None = None,
        skip_bad_rows: bool | None = None,
    ) -> None:
        if not isinstance(folder, str | os.PathLike | None):
            remedy = f"Name the table that it holds: {Argument('inputs')}={{'TABLE': table}}."
            raise UsageError(
                f"is a {type(folder).__name__}, not a folder", Argument("data"), remedy
            )
        self._folder = None if folder is None else Path(folder)
        self._files: dict[str, TableFile] = {}
        self._options = ReadOptions()
        self._update(inputs, date_order, decimal, encoding, excel_dates, skip_bad_rows)

    def __repr__(self) -> str:
        return f"<Data: {', '.join(map(str, filter(None, [self._folder, *self._files])))}>"

    @property
    def _paths(self) -> dict[str, Path]:
        return {name: file.path for name, file in self._files.items()}

    def _update(
        self,
        inputs: Mapping[str, object] | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        excel_dates: str | None = None,
        skip_bad_rows: bool | None = None,
    ) -> None:
        self._files = self._files | {
            name: TableFile(table, Argument("inputs", key=name))
            for name, table in (inputs or {}).items()
        }
        if date_order is not None:
            one_of(date_order, ("dmy", "mdy", "ymd"), "date_order")
        if excel_dates is not None:
            one_of(excel_dates, ("swapped", "right"), "excel_dates")
        given = {
            "date_order": date_order,
            "decimal": decimal,
            "encoding": encoding,
            "excel_dates": excel_dates,
            "skip_bad_rows": skip_bad_rows,
        }
        changes: dict[str, Any] = {name: it for name, it in given.items() if it is not None}
        self._options = replace(self._options, **changes)


class TableFile:
    """The path of a table that was given as a path, or in memory."""

    def __init__(self, given: object, argument: Argument) -> None:
        self._copy: FrameFile | None = None
        if isinstance(given, str | os.PathLike):
            self.path = Path(given).expanduser()
        else:
            from ratespec.inputs.frames import FrameFile

            self._copy = FrameFile(given, argument)
            self.path = self._copy.path


def as_data(given: Data | StrPath | None, reading: Reading) -> Data:
    """A method's `data`, with its own reading arguments laid over it."""
    for name in reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument '{name}'")
    data = copy.copy(given) if isinstance(given, Data) else Data(given)
    data._update(**reading)
    keep_with_result(data)
    return data

"""A frame with its types: what a run returns."""

from __future__ import annotations

import html
import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ratespec.errors import SpecError, UsageError
from ratespec.tables.cells import Cell, decode_all, encode, readable_cell, sort_key
from ratespec.tables.frame import Frame, concatenate
from ratespec.tables.texts import TextScope, current_scope
from ratespec.tables.types import Index, Mask, Schema, Type, common_type, visible

_NOTEBOOK_ROWS = 60


class Table:
    """Rows of typed columns.

    Public: `columns`, `len()`, `rows()`, `to_arrow()` and `to_pandas()`. Cells are `float`, `str`,
    `bool`, `datetime.date`, `datetime.time` or None.
    """

    def __init__(self, schema: Schema, frame: Frame, sources: Iterable[Table] = ()) -> None:
        self.schema = schema
        self.frame = frame.select(schema)
        # These keep the texts readable after the run, or the tables that they came from, have gone.
        scopes = [current_scope(), *(scope for table in sources for scope in table._scopes)]
        self._scopes: list[TextScope] = list({id(scope): scope for scope in scopes}.values())

    @property
    def columns(self) -> list[str]:
        return visible(self.schema)

    def __len__(self) -> int:
        return self.frame.size

    def __repr__(self) -> str:
        return f"<Table of {len(self)} rows: {', '.join(self.columns)}>"

    def _repr_html_(self) -> str:
        """The first rows, for a notebook."""
        shown = self.where(np.arange(len(self)) < _NOTEBOOK_ROWS)
        columns = map(shown.texts, self.columns)
        lines = [_html_row("th", self.columns)]
        lines += [_html_row("td", row) for row in zip(*columns, strict=True)]
        more = f"<p>The first {len(shown)} of {len(self):,} rows.</p>"
        return f"<table>{''.join(lines)}</table>{more if len(shown) < len(self) else ''}"

    def __reduce__(self) -> tuple[Any, ...]:
        # Text codes mean nothing in another process, so the values travel.
        return table_from_columns, (self.schema, {name: self.cells(name) for name in self.schema})

    def rows(self) -> list[dict[str, Any]]:
        """One dict a row."""
        names = self.columns
        rows = zip(*map(self.cells, names), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def to_arrow(self) -> Any:
        """A `pyarrow.Table`. Needs pyarrow."""
        arrow = _optional("pyarrow")
        kinds = {"number": "double", "date": "date32", "time": "time64[us]", "boolean": "bool"}
        return arrow.table(
            {
                name: arrow.array(self.cells(name), kinds.get(self.schema[name].kind, "string"))
                for name in self.columns
            }
        )

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame`. Needs pandas."""
        pandas = _optional("pandas")
        kinds = {"number": "float64", "date": "datetime64[s]", "boolean": "boolean"}
        return pandas.DataFrame(
            {
                name: pandas.Series(self.cells(name), dtype=kinds.get(self.schema[name].kind))
                for name in self.columns
            }
        )

    def cells(self, name: str) -> list[Any]:
        return decode_all(self.frame[name], self.schema[name])

    def texts(self, name: str, write: Callable[[float, Type], str] = readable_cell) -> list[str]:
        """A column's cells as text: as people read them, unless `write` is another way."""
        distinct, places = np.unique(self.frame[name], return_inverse=True)
        written = [write(cell, self.schema[name]) for cell in distinct.tolist()]
        texts: list[str] = np.array(written, object)[places].tolist()
        return texts

    def where(self, mask: Mask) -> Table:
        return Table(self.schema, self.frame.where(mask), [self])

    def take(self, rows: Index) -> Table:
        return Table(self.schema, self.frame.take(rows), [self])

    def select(self, names: Iterable[str]) -> Table:
        return Table({name: self.schema[name] for name in names}, self.frame, [self])

    def sorted_by(self, names: Sequence[str]) -> Table:
        keys = [sort_key(self.frame[name], self.schema[name]) for name in reversed(names)]
        return self.take(np.lexsort(keys)) if keys else self


def table_from_columns(schema: Schema, columns: Mapping[str, Sequence[Cell]]) -> Table:
    arrays = {name: np.fromiter(map(encode, cells), np.float64) for name, cells in columns.items()}
    return Table(schema, Frame(arrays, max(map(len, arrays.values()), default=0)))


def table_from_rows(schema: Schema, rows: Sequence[Mapping[str, Cell]]) -> Table:
    return table_from_columns(schema, {name: [row.get(name) for row in rows] for name in schema})


def stack(tables: Sequence[Table]) -> Table:
    """One table under another. A column that only some have is empty in the others."""
    schema: Schema = {}
    for table in tables:
        for name, column in table.schema.items():
            merged = common_type([schema.get(name, column), column])
            if merged is None:
                raise SpecError(
                    f"the column '{name}' is {schema[name].kind} in one version and "
                    f"{column.kind} in another",
                    remedy="Give the new column a new name.",
                )
            if merged.labels and name in schema and schema[name].labels != column.labels:
                merged = replace(merged, labels=merged_order(schema[name].labels, column.labels))
            schema[name] = merged
    return Table(schema, concatenate([table.frame for table in tables], schema), tables)


def merged_order(old: Sequence[str], new: Sequence[str]) -> tuple[str, ...]:
    """The new order, in which each label that it lacks follows the one that it used to follow."""
    merged, after = list(new), -1
    for label in old:
        if label not in merged:
            merged.insert(after + 1, label)
        after = merged.index(label)
    return tuple(merged)


def _html_row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _optional(package: str) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError:
        raise UsageError(f"{package} is not installed", remedy=f"pip install {package}") from None

"""`VERSION.examples.yaml`: small inputs beside a spec, with the rows that they must give."""

from __future__ import annotations

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator, WithJsonSchema

from ratespec.errors import Location, SpecError, suggest
from ratespec.spec.load import LoadedSpec
from ratespec.spec.resolve import SUFFIXES
from ratespec.syntax.fields import FormatOne, Model, Name, Worded, Words, validated
from ratespec.syntax.tree import place_of, read_tree

_CELL = {"type": ["string", "number", "boolean", "null"]}


@dataclass(frozen=True)
class WrittenRows:
    """Cells as they were written, since only the table that they belong to knows their types."""

    columns: list[str]
    rows: list[dict[str, str]]
    places: list[Location | None]  # of each row


def _rows(given: Any) -> WrittenRows:
    if isinstance(given, str):
        return _csv_rows(given)
    if not (isinstance(given, list) and all(isinstance(row, dict) and row for row in given)):
        raise ValueError("a table is CSV text after '|', or a list of rows such as '- {rate: 6}'")
    if any(isinstance(cell, dict | list) for row in given for cell in row.values()):
        raise ValueError("a cell holds one value, not a list or a mapping")
    rows = [{str(name): str(cell or "") for name, cell in row.items()} for row in given]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    return WrittenRows(columns, rows, [place_of(row) for row in given])


def _csv_rows(text: str) -> WrittenRows:
    reader, start = csv.reader(text.splitlines(), skipinitialspace=True), place_of(text)
    try:
        lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader if cells]
    except csv.Error as error:
        raise ValueError(f"this is not CSV: {error}") from None
    if not lines or len(set(columns := lines[0][1])) < len(columns):
        raise ValueError("a table starts with a line of column names, each named once")
    for number, cells in lines:
        if len(cells) != len(columns):
            raise ValueError(f"line {number} has {len(cells)} cells, for {len(columns)} columns")
    return WrittenRows(
        columns,
        [dict(zip(columns, cells, strict=True)) for _, cells in lines[1:]],
        [start and Location(start.file, start.line + number) for number, _ in lines[1:]],
    )


def _setting(given: Any) -> str:
    items = given if isinstance(given, list) else [given]
    if not items or not all(isinstance(item, str) for item in items):
        raise ValueError("a setting is one value, or a list of values")
    return ",".join(items)


_ROW_LIST = {"type": "array", "items": {"type": "object", "additionalProperties": _CELL}}
Rows = Annotated[
    WrittenRows, PlainValidator(_rows), WithJsonSchema({"anyOf": [{"type": "string"}, _ROW_LIST]})
]
Setting = Annotated[
    str,
    PlainValidator(_setting),
    WithJsonSchema({"type": ["string", "number", "boolean", "array"]}),
]


class Example(Worded):
    """One run of the version on a few rows."""

    settings: dict[Words, Setting] = Field(
        {}, alias="set", description="Parameters changed for this example, as in a what-if."
    )
    inputs: dict[Name, Rows] = Field(
        min_length=1,
        description="Each table of a data folder, `published_` ones too: CSV text or rows.",
    )
    expect: dict[Name, Rows] = Field(
        min_length=1,
        description="Rows that each named table must hold, in any of its columns: CSV text or "
        "rows. An empty cell must be empty.",
    )
    complete: bool = Field(False, description="Those tables must hold no other rows.")
    decimals: int | None = Field(
        None, ge=0, le=10, description="Round computed numbers to this before comparing them."
    )


class ExampleFile(Model):
    """A version's worked examples. It also inherits those of the version that it extends."""

    format: FormatOne = Field(description="The version of the spec language.")
    examples: dict[Name, Example] = Field(
        {}, description="The examples by name. One replaces an inherited one of the same name."
    )
    superseded: dict[Name, Annotated[Words, Field(min_length=1)]] = Field(
        {}, description="Inherited examples that no longer hold, each with the reason."
    )


@dataclass(frozen=True)
class FoundExample:
    name: str
    example: Example
    origin: str  # the version that it is inherited from, if it is
    superseded: str = ""  # the reason, if it is not run


def examples_path(spec_file: Path) -> Path:
    paths = [spec_file.with_name(f"{spec_file.stem}.examples{suffix}") for suffix in SUFFIXES]
    return next(filter(Path.exists, paths), paths[0])


def examples_of(loaded: LoadedSpec) -> list[FoundExample]:
    """A version's own examples and those that it inherits."""
    found: dict[str, FoundExample] = {}
    for spec_file in reversed(loaded.files):
        if (path := examples_path(spec_file)).exists():
            file = validated(ExampleFile, read_tree(path))
            origin = "" if spec_file == loaded.files[0] else spec_file.stem
            for name, reason in file.superseded.items():
                if name not in found:
                    cause = f"no example '{name}' is inherited"
                    raise SpecError(cause, place_of(name), suggest(name, found))
                found[name] = replace(found[name], superseded=reason)
            found |= {name: FoundExample(name, e, origin) for name, e in file.examples.items()}
    return list(found.values())

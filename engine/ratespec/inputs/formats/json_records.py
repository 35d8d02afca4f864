"""JSON: a list of records, bare or inside an object; a record a line; or a list a column."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from ratespec.inputs.formats.sheet import Sheet, file_error, limit_cells
from ratespec.inputs.formats.text import TextFile
from ratespec.parsing.cells import RawCell, Row

_SPACE = re.compile(r"\s*")


def json_sheets(file: TextFile) -> list[Sheet]:
    try:
        documents = list(_documents(file.whole()))
        tables = list(_tables(documents[0] if len(documents) == 1 else documents, ""))
    except json.JSONDecodeError as error:
        cause = f"is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        raise file_error(file.path, cause, "It may be cut short: save it again.") from None
    except RecursionError:
        raise file_error(
            file.path, "is nested too deeply", "Give a flat list of records."
        ) from None
    except ValueError as error:
        raise file_error(file.path, str(error), "Correct the record.") from None
    if not tables and isinstance(documents[0], dict):
        tables = [("", documents)]
    return [_sheet(file, name, records) for name, records in tables]


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_record, parse_int=float, parse_constant=str)
    position = len(text) - len(text.lstrip())
    while position < len(text):
        document, end = decoder.raw_decode(text, position)
        yield document
        position = space.end() if (space := _SPACE.match(text, end)) else end


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise ValueError(f"a record gives {key[:60]!r} twice")
        record[key] = value
    return record


def _tables(node: Any, name: str) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    if isinstance(node, list) and node:
        if any(isinstance(item, dict) for item in node):
            if not all(isinstance(item, dict) for item in node):
                raise ValueError("a list holds both records and other values")
            yield name, node
        elif all(isinstance(item, list) for item in node):
            if any(len(row) != len(node[0]) for row in node):
                raise ValueError("its rows differ in length")
            names = list(map(str, node[0]))
            yield name, [_record(list(zip(names, row, strict=True))) for row in node[1:]]
    elif isinstance(node, dict):
        if isinstance(node.get("data"), list) and _is_column(node.get("columns")):
            yield from _tables([node["columns"], *node["data"]], name)
        elif node and all(map(_is_column, node.values())):
            yield name, _records_of_columns(node)
        else:
            for key, value in node.items():
                yield from _tables(value, key)


def _is_column(node: Any) -> bool:
    if isinstance(node, dict) and all(key.isdigit() for key in node):
        node = list(node.values())
    return isinstance(node, list) and not any(isinstance(item, dict | list) for item in node)


def _records_of_columns(columns: dict[str, Any]) -> list[dict[str, Any]]:
    if len({len(column) for column in columns.values()}) > 1:
        raise ValueError("its columns differ in length")
    records: dict[object, dict[str, Any]] = {}
    for name, column in columns.items():
        for index, value in column.items() if isinstance(column, dict) else enumerate(column):
            records.setdefault(index, {})[name] = value
    return list(records.values())


def _sheet(file: TextFile, name: str, records: list[dict[str, Any]]) -> Sheet:
    keys = list(dict.fromkeys(key for record in records for key in record))
    limit_cells(file.path, len(keys) * len(records))

    def rows() -> Iterator[Row]:
        yield 0, list(keys)
        for number, record in enumerate(records, 1):
            yield number, [_cell(record.get(key)) for key in keys]

    return Sheet("JSON", rows, name, warnings=file.warnings)


def _cell(value: Any) -> RawCell:
    if isinstance(value, str | float):
        return value
    return "" if value is None else json.dumps(value, ensure_ascii=False)

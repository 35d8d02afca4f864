"""Changes how the names in a table in memory are spelled."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from ratespec.parsing.names import name_key
from ratespec.tables.table import Table
from ratespec.tables.texts import encode_texts, text_of


def texts_in(table: Table, column: str) -> list[str]:
    """The different texts in a column."""
    codes = np.unique(table.frame[column])
    return list(map(text_of, codes[~np.isnan(codes)].tolist()))


def respelled(table: Table, columns: Iterable[str], changes: Mapping[str, str]) -> Table:
    """The table with each text in `changes` replaced, in those of these columns that it has."""
    changed = {}
    for name in columns:
        if name in table.schema and table.schema[name].kind == "text":
            codes, places = np.unique(table.frame[name], return_inverse=True)
            texts = [None if np.isnan(code) else text_of(code) for code in codes.tolist()]
            changed[name] = encode_texts(text and changes.get(text, text) for text in texts)[places]
    return Table(table.schema, table.frame.with_columns(changed), [table])


def spelled_like(table: Table, model: Table, columns: Iterable[str]) -> Table:
    """The table with its names in the case and spacing that `model` gives them."""
    for name in columns:
        if table.schema[name].kind == model.schema[name].kind == "text":
            usual = sorted(texts_in(model, name))
            by_key = {name_key(text): text for text in usual}
            others = set(texts_in(table, name)).difference(usual)
            changes = {text: by_key[key] for text in others if (key := name_key(text)) in by_key}
            table = respelled(table, [name], changes) if changes else table
    return table

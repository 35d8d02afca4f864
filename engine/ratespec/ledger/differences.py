"""How one computation of a day differs from another, to the digits that are printed."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ratespec.ledger.day import ComputedDay
from ratespec.ledger.records import Record, in_fixed_order
from ratespec.ledger.view import View
from ratespec.tables.cells import show
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import DATE, TEXT

Row = dict[str, str]
_NOISE = 1e-9  # by which processors differ in a number that comes from a fitted curve
_COLUMNS = {"benchmark": TEXT, "date": DATE} | dict.fromkeys(
    ("table", "key", "column", "old", "new"), TEXT
)


@dataclass(frozen=True)
class Difference:
    """One cell, or one table's count of rows, that differs from what is stored."""

    benchmark: str
    date: dt.date
    table: str
    key: str
    column: str
    old: str
    new: str


def value_differences(view: View, record: Record, day: ComputedDay) -> list[Difference]:
    """Compare a record with a computed day, in the published tables."""
    found = []
    for name in dict.fromkeys([*record.outputs, *day.run.tables]):
        old = printed_rows(view.table(record.outputs[name])) if name in record.outputs else []
        new = printed_rows(day.run.tables[name]) if name in day.run.tables else []
        output = day.compiled.plan.outputs.get(name)
        if output and all(key in row for row in old[:1] for key in output.keys):
            cells = _by_key(old, new, output.keys, output.value)
        else:
            cells = _by_count(old, new)
        found += [Difference(record.benchmark, record.date, name, *cell) for cell in cells]
    return found


def state_differences(view: View, record: Record, day: ComputedDay) -> list[Difference]:
    """Compare a record with a computed day, in the rows that later days build on."""
    found = []
    for name in dict.fromkeys([*record.state, *day.run.state]):
        old = printed_rows(view.table(record.state[name])) if name in record.state else []
        new = printed_rows(day.run.state[name]) if name in day.run.state else []
        cells = _by_count(old, new)
        if cells and old and new and _is_noise(view.table(record.state[name]), day.run.state[name]):
            continue
        found += [Difference(record.benchmark, record.date, name, *cell) for cell in cells]
    return found


def _is_noise(old: Table, new: Table) -> bool:
    """Whether only unrounded numbers differ, and by no more than processors do."""
    shared = {n: old.schema[n] for n in old.columns if n in new.schema}
    unrounded = [n for n, kind in shared.items() if kind.kind == "number" and kind.decimals is None]
    exact = [
        name for name, kind in shared.items() if name not in unrounded and kind.kind != "curve"
    ]
    old, new = (in_fixed_order(table.select([*exact, *unrounded])) for table in (old, new))
    return printed_rows(old.select(exact)) == printed_rows(new.select(exact)) and all(
        np.allclose(old.frame[name], new.frame[name], rtol=0, atol=_NOISE, equal_nan=True)
        for name in unrounded
    )


def differences_table(differences: Iterable[Difference]) -> Table:
    return table_from_rows(_COLUMNS, list(map(asdict, differences)))


def printed_rows(table: Table) -> list[Row]:
    """A table's rows as they are printed.

    Fitted curves are left out, since their last bits vary between processors.
    """
    names = [name for name in table.columns if table.schema[name].kind != "curve"]
    columns = [[show(c, table.schema[name].decimals) for c in table.cells(name)] for name in names]
    return [dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True)]


def _by_key(
    old: list[Row], new: list[Row], keys: Sequence[str], value: str
) -> list[tuple[str, str, str, str]]:
    before, after = ({tuple(row[k] for k in keys): row for row in rows} for rows in (old, new))
    cells = []
    for key in before | after:
        ours, theirs, label = before.get(key), after.get(key), " ".join(key)
        if ours is None or theirs is None:
            was, now = ["no row" if row is None else row.get(value, "") for row in (ours, theirs)]
            cells.append((label, value, was, now))
            continue
        pairs = {name: (ours.get(name, ""), theirs.get(name, "")) for name in ours | theirs}
        cells += [(label, name, *pair) for name, pair in pairs.items() if pair[0] != pair[1]]
    return cells


def _by_count(old: list[Row], new: list[Row]) -> list[tuple[str, str, str, str]]:
    # A column that only one of them has is another version's or release's working, not a change.
    shared = [name for name in old[0] if name in new[0]] if old and new else ["date"]
    before, after = (Counter(tuple(map(r.get, shared)) for r in rows) for rows in (old, new))
    if before == after:
        return []
    changed = f"{len(new)} rows, {(after - before).total()} of them different"
    return [("", "rows kept for later days", f"{len(old)} rows", changed)]

"""The report of the correlations between an output's keys."""

from __future__ import annotations

import math

from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import Row
from ratespec.render.document import Section, TableBlock
from ratespec.reports.studies.blocks import Description, correlation_blocks
from ratespec.studies.correlations import CorrelationFindings
from ratespec.studies.statistics import Matrix
from ratespec.tables.numbers import rounded_text

_TITLES = {"correlation": "Of {} values", "move_correlation": "Of the daily moves of {} values"}


def describe(found: CorrelationFindings, subject: Subject) -> Description:
    samples: dict[str, list[Row]] = {}
    for row in found.rows:
        if not math.isnan(row["correlation"]):
            samples.setdefault(row["values"], []).append(row)
    maps = [
        block
        for name, rows in samples.items()
        for figure, title in _TITLES.items()
        for block in correlation_blocks(_matrix(rows, figure, found.keys), title.format(name))
    ]
    pairs = TableBlock(found.table, name="Pairs", in_terminal=False, limit=None)
    name, rows = next(iter(samples.items()))
    low, high = (_pair(end(rows, key=lambda row: row["correlation"])) for end in (min, max))
    method = (
        "Each figure is Pearson's correlation. A trend raises that of values, but not of moves."
    )
    if subject.levels:
        method += (
            f" Traded values are those of the level `{subject.traded}`. Final values are those of "
            "any level, so a fallback that follows another key raises their correlations."
        )
    span = f"is {low}" if len(rows) == 1 else f"runs from {low} to {high}"
    return Description(
        f"The correlation of {name} values {span}.",
        [Section("Correlations", maps), Section("Each pair", [pairs])],
        method,
    )


def _matrix(rows: list[Row], figure: str, keys: list[str]) -> Matrix:
    """The figure for each pair, among the keys that have one."""
    cells: dict[tuple[str, str], float] = {}
    for row in (row for row in rows if not math.isnan(row[figure])):
        one, other = row["key"], row["other"]
        cells |= {(one, other): row[figure], (other, one): row[figure]}
        cells |= {(one, one): 1.0, (other, other): 1.0}
    shown = [key for key in keys if (key, key) in cells]
    return {one: {other: cells.get((one, other), math.nan) for other in shown} for one in shown}


def _pair(row: Row) -> str:
    return (
        f"{rounded_text(row['correlation'], 2)} ({row['key']} and {row['other']}, "
        f"{row['days']:,} days)"
    )

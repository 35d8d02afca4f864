"""Names that a layout has shortened. Two bonds must not end with one name.

A layout's pattern may leave part of a cell out. That part, put back, gives the full name.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

import duckdb

from ratespec.notices import Notice
from ratespec.parsing.names import name_key
from ratespec.tables.sql import quote
from ratespec.words import listed

NamePair = tuple[str, str]  # a short name and its full name, which may be the same
Shortened = dict[NamePair, list[int]]  # the `_row` of each row that has the pair


def choose_full_names(
    pairs: Collection[NamePair], known: Collection[str]
) -> tuple[set[NamePair], list[Notice]]:
    """The pairs that take their full name: it is among the `known`, or the short one is shared."""
    known_keys = set(map(name_key, known))
    chosen: set[NamePair] = set()
    notices: list[Notice] = []
    for group in by_short_name(pairs):
        short, fulls = group[0][0], {name_key(full): f"'{full}'" for _, full in group}
        names, unknown = listed(sorted(fulls.values())), fulls.keys() - known_keys
        if len(fulls) == 1:
            if not unknown:
                chosen.update(group)
            elif name_key(short) not in fulls:
                topic = "a layout shortened names that are not listed in full"
                notices.append(Notice(f"{names} is read as '{short}'", False, topic))
        elif unknown == fulls.keys() and all(map(_is_among_words, group)):
            topic = (
                "a layout reads different texts as one name. If they are different things, list "
                "them in full; if not, make the layout's pattern cover the whole text"
            )
            notices.append(Notice(f"{names} are read as '{short}'", topic=topic))
        else:
            chosen.update(group)
            if unknown:
                topic = "names that a layout would shorten to one are kept in full"
                notices.append(Notice(f"{names}, not '{short}'", topic=topic))
    return {(short, full) for short, full in chosen if short != full}, notices


def by_short_name(pairs: Iterable[NamePair]) -> list[list[NamePair]]:
    groups: dict[str, list[NamePair]] = {}
    for pair in sorted(pairs):
        groups.setdefault(name_key(pair[0]), []).append(pair)
    return list(groups.values())


def twins(pairs: Iterable[NamePair]) -> list[NamePair]:
    """The pairs whose short name stands for more than one full name."""
    groups = [g for g in by_short_name(pairs) if len({name_key(full) for _, full in g}) > 1]
    return [pair for group in groups for pair in group]


def with_full_names(
    connection: duckdb.DuckDBPyConnection,
    store: str,
    relation: str,
    column: str,
    rows: Mapping[NamePair, list[int]],
) -> str:
    """A bracketed query in which these rows have their full names. `store` is made for it."""
    connection.execute(
        f"CREATE TEMP TABLE {store} AS SELECT unnest(?::BIGINT[]) AS _row, unnest(?) AS _full",
        [
            [row for numbers in rows.values() for row in numbers],
            [full for (_, full), numbers in rows.items() for _ in numbers],
        ],
    )
    return (
        f"(SELECT * EXCLUDE (_full) REPLACE (coalesce(_full, {quote(column)}) AS {quote(column)}) "
        f"FROM {relation} LEFT JOIN {store} USING (_row) ORDER BY _row)"
    )


def _is_among_words(pair: NamePair) -> bool:
    """Whether only whole words were left out, as when an issuer is taken from a description."""
    short, full = pair
    return short != full and f" {short} " in f" {full} "

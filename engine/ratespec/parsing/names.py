"""Names, such as those of bonds and issuers, in any case and spacing."""

from __future__ import annotations

from functools import lru_cache


@lru_cache(maxsize=2**16)
def name_key(text: str) -> str:
    """What all spellings of a name share."""
    return text.replace(" ", "").lower()


def name_key_sql(column: str) -> str:
    """`name_key` of a quoted column, in SQL."""
    return f"lower(replace({column}, ' ', ''))"

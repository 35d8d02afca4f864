"""The patterns that `reconcile` finds in its misses, as sentences and as rows."""

from __future__ import annotations

from ratespec.compare.patterns import Pattern, Search
from ratespec.measures.gaps import cells_at
from ratespec.render.document import Block, Bullets, Paragraph, TableBlock
from ratespec.tables.cells import Cell, encode
from ratespec.tables.frame import blank
from ratespec.tables.numbers import number_text
from ratespec.tables.table import Table, table_from_rows
from ratespec.tables.types import TEXT, WHOLE, Array
from ratespec.words import capitalised, counted, joined

_IN_FINDING = 4
_LISTED = 20
_COLUMNS = {
    "key": TEXT,
    "computed_as": TEXT,
    "pattern": TEXT,
    "neighbours": TEXT,
    "level": TEXT,
    "fits": WHOLE,
    "cases": WHOLE,
    "says": TEXT,
}
_NEIGHBOURS = {"below": "the key below", "above": "the key above", "mean": "its two neighbours"}


def claims(search: Search | None) -> str:
    """The best attested patterns in one sentence, without their counts."""
    if not search or not search.patterns:
        return ""
    shown, more = search.patterns[:_IN_FINDING], len(search.patterns) - _IN_FINDING
    each = (_claim(search, p) + (", as ours does" if p.is_own_level else "") for p in shown)
    text = "; ".join(each) + (f"; and {more:,} more" if more > 0 else "")
    return f"Patterns in the misses: {text}."


def pattern_blocks(search: Search | None) -> list[Block]:
    if not search or not search.misses:
        return []
    tolerance = f"{number_text(search.tolerance)} {search.gaps.unit}".strip()
    run = "With each day computed from the official values of the days before, the run"
    method = (
        f"{run if search.is_anchored else 'The run, which anchoring cannot wholly reach,'} misses "
        f"{counted(search.misses, 'value')} by more than rounding can explain ({tolerance}). "
        "Every level was tried on them, and so were the neighbours' official moves."
    )
    if not search.patterns:
        return [Paragraph(f"{method} Nothing fits them more often than chance would.")]
    rows = patterns_table(search).select(name for name in _COLUMNS if name != "says")
    return [
        Paragraph(f"{method} A pattern suggests a rule, and does not prove it."),
        Bullets([_sentence(search, pattern) for pattern in search.patterns[:_LISTED]]),
        TableBlock(rows, "As rows", name="patterns", in_terminal=False),
    ]


def patterns_table(search: Search | None) -> Table:
    if not search:
        return table_from_rows(_COLUMNS, [])
    rows: list[dict[str, Cell]] = [
        {
            "key": pattern.key or None,
            "computed_as": pattern.first_level or "fallback",
            "pattern": pattern.kind,
            "neighbours": ", ".join(pattern.neighbours) or None,
            "level": pattern.level or None,
            "fits": pattern.fits,
            "cases": pattern.cases,
            "says": _sentence(search, pattern),
        }
        for pattern in search.patterns
    ]
    return table_from_rows(_COLUMNS, rows)


def claims_by_row(search: Search | None, index: Table) -> Array:
    """The patterns that explain each of these dates and keys, in words."""
    if not search or not search.patterns:
        return blank(len(index))
    words: dict[int, list[str]] = {}
    for pattern in search.patterns:
        for row in pattern.rows.tolist():
            words.setdefault(row, []).append(_claim(search, pattern))
    cells, own = blank(len(search.gaps)), search.gaps.index
    cells[list(words)] = [encode("; ".join(each)) for each in words.values()]
    marked = Table(own.schema | {"_claims": TEXT}, own.frame.with_columns({"_claims": cells}))
    return cells_at(index, marked, "_claims")


def _claim(search: Search, pattern: Pattern) -> str:
    value = search.gaps.output.value
    kind = value if pattern.first_level else "fallback"
    subject = " ".join(filter(None, ["the official", pattern.key, kind]))
    if pattern.kind == "seldom_first":
        return f"the official {pattern.key} is seldom the {pattern.first_level} {value}"
    if pattern.kind == "level":
        return f"{subject} follows the level {pattern.level}"
    if pattern.kind == "no_move":
        return f"{subject} repeats the one before"
    neighbours = joined(pattern.neighbours or [_NEIGHBOURS[pattern.kind]])
    return f"{subject} moves with {'the mean of ' if pattern.kind == 'mean' else ''}{neighbours}"


def _sentence(search: Search, pattern: Pattern) -> str:
    claim, count = capitalised(_claim(search, pattern)), f"{pattern.fits:,} of {pattern.cases:,}"
    if pattern.others:
        fits, cases = pattern.others
        return f"{claim}: they match on {count} days, against {fits:,} of {cases:,} for other keys."
    text = f"{claim}: that fits {count} misses"
    if pattern.first_level:
        text += f" where the run took the {pattern.first_level} {search.gaps.output.value}"
    if pattern.is_own_level:
        return (
            f"{text}. The run used {pattern.level} too, so the rule fits, and the misses come from "
            "the values of other keys."
        )
    if pattern.level and pattern.kind != "level":
        return f"{text}, as does the level {pattern.level}."
    return f"{text}."

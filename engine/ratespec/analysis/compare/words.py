"""Gaps in words."""

from __future__ import annotations

from collections.abc import Iterable

from ratespec.analysis.compare.gaps import Gaps
from ratespec.analysis.compare.summaries import Summary
from ratespec.report.cells import counted, rounded_text
from ratespec.tables.cells import day_date, show

DECIMALS = 2  # of a statistic: a hundredth of a basis point is a rate's fourth decimal


def amount(value: float | None, unit: str, *, signed: bool = False) -> str:
    """A figure that is not nil never reads as nil."""
    if value is None:
        return "none"
    text = rounded_text(value, DECIMALS)
    if value and not float(text):
        text = rounded_text(float(f"{value:.1g}"), None)
    return f"{'+' * (signed and value > 0)}{text} {unit}".strip()


def where_worst(summary: Summary) -> str:
    return " on ".join(filter(None, [summary.worst_key, show(summary.worst_date)]))


def period(gaps: Gaps) -> str:
    ends = [gaps.dates.min(), gaps.dates.max()] if len(gaps) else []
    return " to ".join(dict.fromkeys(str(day_date(day)) for day in ends)) or "no dates"


def clock_noun(gaps: Gaps) -> str:
    return "month" if gaps.output.clock == "month" else "day"


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def joined(items: Iterable[str]) -> str:
    *most, last = items
    return " and ".join(filter(None, [", ".join(most), last]))


def effect(gaps: Gaps, summary: Summary) -> str:
    """What going from the old values to the new ones does, in a sentence or two."""
    values, unit = counted(summary.values, "value"), gaps.unit
    if not summary.values:
        return "Neither side has any value, so nothing is compared."
    if not summary.changed:
        others = summary.methods_changed
        by_another = f", though another level gives {others:,} of them" if others else ""
        return f"No value changes among the {values}{by_another}."
    days = f"{summary.days_changed:,} of {counted(summary.days, clock_noun(gaps))}"
    text = f"{summary.changed:,} of {values} change{'s' * (summary.changed == 1)}, on {days}."
    if summary.moved and summary.worst is not None:
        text += (
            f" The gap is {amount(summary.mean, unit, signed=True)} on average, "
            f"{amount(summary.rms, unit)} RMS, and {amount(summary.worst, unit, signed=True)} "
            f"at worst ({where_worst(summary)})."
        )
    lone = {"only the old side has": summary.only_old, "only the new side has": summary.only_new}
    if summary.one_sided:
        counts = joined(f"{counted(n, 'value')} that {side}" for side, n in lone.items() if n)
        text += f" The changes include {counts}, which no average can take in."
    return text

"""What a run has to say besides its numbers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

_SHOWN = 3


@dataclass(frozen=True)
class Notice:
    """A warning asks for a look, and fails `--strict`. A note says what the run assumed."""

    text: str
    is_warning: bool = True
    topic: str = ""  # notices that share one are told together
    day: float | None = None
    is_bad_row: bool = False  # a rule set an input's row aside, as one that cannot be true


def within(notices: Iterable[Notice], first: float) -> list[Notice]:
    """The notices about the days from `first` on, and those about no one day."""
    return [notice for notice in notices if notice.day is None or first <= notice.day]


def condensed(notices: Iterable[Notice]) -> list[str]:
    """One message for each topic, with its first few cases and a count of the rest."""
    by_topic: dict[tuple[str, str], list[Notice]] = {}
    for notice in dict.fromkeys(notices):
        by_topic.setdefault((notice.topic, "" if notice.topic else notice.text), []).append(notice)
    messages = []
    for (topic, _), cases in by_topic.items():
        texts = [case.text for case in sorted(cases, key=lambda case: (case.day or 0, case.text))]
        if len(texts) == 1:
            messages.append(f"{topic}: {texts[0]}" if topic else texts[0])
        else:
            more = [f"and {len(texts) - _SHOWN:,} more"] if len(texts) > _SHOWN else []
            messages.append("\n  ".join([f"{topic} ({len(texts):,}):", *texts[:_SHOWN], *more]))
    return messages

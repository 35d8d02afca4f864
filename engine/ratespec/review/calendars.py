"""Changes to a calendar, which no hash covers, since holidays are declared year by year."""

from __future__ import annotations

from collections.abc import Iterator

from ratespec.finance.calendar import Calendar
from ratespec.spec.change import Change, Kind


def diff_calendars(old: Calendar, new: Calendar) -> list[Change]:
    """Naming another calendar is a change of rule, which `diff_specs` finds."""
    if old.name != new.name:
        return []
    return [
        Change(f"calendars.{new.name}.{key}", kind, was, now, logic, sentence, aspect="calendar")
        for key, kind, was, now, logic, sentence in _differences(old, new)
    ]


def _differences(
    old: Calendar, new: Calendar
) -> Iterator[tuple[str, Kind, object, object, bool, str]]:
    name = f"calendar `{new.name}`"
    if added := sorted(map(str, set(new.holidays) - set(old.holidays))):
        yield "holidays", "added", None, added, True, f"The {name} now closes {', '.join(added)}."
    if gone := sorted(map(str, set(old.holidays) - set(new.holidays))):
        sentence = f"The {name} no longer has a holiday on {', '.join(gone)}."
        yield "holidays", "removed", gone, None, True, sentence
    if set(old.weekend) != set(new.weekend):
        was, now = (", ".join(side.weekend) or "none" for side in (old, new))
        sentence = f"The weekend of the {name} changes from {was} to {now}."
        yield "weekend", "changed", list(old.weekend), list(new.weekend), True, sentence
    before, after = old.years_text, new.years_text
    if before != after:
        sentence = f"The {name} covers {after}, where it covered {before}."
        yield "years", "changed", before, after, False, sentence

"""The gain or loss that a change makes on a book, on its last day and its worst."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ratespec.compare.books import Book
from ratespec.compare.outcome import Outcome, by_side
from ratespec.compare.valuations import Unpriced, Valuation, Valuations, ValuedDay
from ratespec.errors import RatespecError
from ratespec.tables.cells import day_date


@dataclass(frozen=True)
class Impact:
    book: str
    why_not: str = ""  # when it could not be run; it then has no days
    last_day: ValuedDay | None = None
    worst_day: ValuedDay | None = None  # the largest loss; with no loss, the largest gain
    gains: dict[dt.date, float] = field(default_factory=dict)  # the whole book's, on every day
    # Each entry of a line's `parts`, as places among the comparison's parts. Several share one
    # entry if the book cannot be run between them.
    parts: Sequence[range] = ()
    unpriced: Sequence[Unpriced] = ()
    given: Sequence[str] = ()  # where published values hide the change from the book
    warnings: Sequence[str] = ()


def measure_impact(book: Book, ends: tuple[Outcome, Outcome], steps: Sequence[Outcome]) -> Impact:
    """Value a book on both sides, and after each of the `steps` that lead from one to the other."""
    if not (book.totals and book.holdings):
        return Impact(book.name, book.why_not)
    targets = book.totals, book.holdings
    try:
        both = Valuations([Valuation.of(end, *targets) for end in ends], *targets)
    except RatespecError as error:
        return Impact(book.name, str(error.problems[0]))
    if not len(both.days):
        return Impact(book.name, "it has no holdings on the dates compared")
    if book.totals.output.model.total_row and not both.is_total.any():
        # Otherwise the total would be added to the rows that it sums.
        return Impact(book.name, f"no row of '{book.totals.table}' has the keys of its 'total_row'")
    gains = both.total_gains()
    worst = gains.argmin() if gains.min() < 0 else gains.argmax() if gains.any() else -1
    dates = both.days[[-1, int(worst)]]
    states = {0: both.states[0].on(dates)}
    for made, step in enumerate(steps[:-1], 1):
        try:
            states[made] = Valuation.of(step, *targets).on(dates)
        except RatespecError:
            continue
    states[max(len(steps), 1)] = both.states[1].on(dates)
    last_day, worst_day = (
        Valuations([state.on(date) for state in states.values()], *targets).day(bool(steps))
        for date in dates.reshape(2, 1)
    )
    given = (target.given_notes(ends[1].scenario, both.days) for target in targets)
    return Impact(
        book.name,
        last_day=last_day,
        worst_day=worst_day,
        gains=dict(zip(map(day_date, both.days), gains.tolist(), strict=True)),
        parts=[range(*pair) for pair in pairwise(states)] if steps else [],
        unpriced=both.unpriced(),
        given=list(dict.fromkeys(note for notes in given for note in notes)),
        warnings=by_side(*(end.run(book.totals).warnings for end in ends)),
    )

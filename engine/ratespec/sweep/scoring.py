"""How a variant is scored and ranked."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ratespec.errors import Argument, UsageError
from ratespec.measures.gaps import align, cells_at
from ratespec.measures.subject import Subject
from ratespec.measures.summaries import summarise
from ratespec.measures.tabulate import percent
from ratespec.sweep.measure import Measure
from ratespec.tables.table import Table


@dataclass(frozen=True)
class Score:
    figures: dict[str, float | None]  # the one that ranks comes first
    lost: int  # values that the spec as written has, and the variant has not
    changed: int  # values that differ from those of the spec as written
    coverage_pct: float
    traded_pct: float | None

    @property
    def figure(self) -> float | None:
        return next(iter(self.figures.values()))


class Scorer:
    """Scores every variant on the same dates and keys: those that the spec as written gives.

    So a variant gains nothing by dropping hard days, and loses nothing by adding some.
    """

    def __init__(
        self, measure: Measure, subject: Subject, written: Table, reference: Table | None = None
    ) -> None:
        self.measure, self.subject, self.reference = measure, subject, reference
        output = subject.output
        self.written = subject.chosen(written)
        if reference is not None:
            references = cells_at(self._index(self.written), reference, output.value)
            self.written = self.written.where(~np.isnan(references))
            given = cells_at(self._index(reference), self.written, output.value)
            self.reference = reference.where(~np.isnan(given + reference.frame[output.value]))
        if self.score(written).figure is None:
            lack = "value to compare with" if reference is not None else "values to measure"
            raise UsageError(
                f"{subject.label} as written has no {lack} on these dates and keys",
                Argument("measure", measure),
                f"Check the dates of the files, and {Argument('start')}, "
                f"{Argument('end')} and {Argument('key')}.",
            )

    def score(self, values: Table) -> Score:
        subject, output = self.subject, self.subject.output
        index = self._index(self.written)
        columns = {n: cells_at(index, values, n) for n in (output.value, output.method) if n}
        rows = Table(self.written.schema, index.frame.with_columns(columns))
        own = summarise(align(self.written, rows, output))
        traded = percent(subject.is_traded(rows).sum(), len(rows)) if subject.levels else None
        figures: dict[str, float | None]
        if self.reference is not None:
            gaps = summarise(align(self.reference, rows, output))
            figures = {
                "mean_abs_gap_bp": gaps.mean_size,
                "median_abs_gap_bp": gaps.median_size,
                "rmse_bp": gaps.rms,
                "bias_bp": gaps.mean,
            }
        elif self.measure is Measure.volatility:
            figures = {"volatility_bp": own.new_volatility}
        else:
            subject.require_levels()
            figures = {"traded_pct": traded}
        coverage = percent(own.compared + own.only_new, len(rows))
        return Score(figures, own.only_old, own.changed, coverage, traded)

    def ranks(self, scores: Sequence[Score]) -> list[int]:
        """Rank scores by the values lost, and then by their figure. Equal scores share a rank."""
        sign = -1 if self.measure is Measure.traded else 1
        merits = [(s.lost, math.inf if s.figure is None else sign * s.figure) for s in scores]
        first: dict[tuple[int, float], int] = {}
        for place, merit in enumerate(sorted(merits), 1):
            first.setdefault(merit, place)
        return [first[merit] for merit in merits]

    def _index(self, rows: Table) -> Table:
        return rows.select([self.subject.output.clock, *self.subject.output.keys])

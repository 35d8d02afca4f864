"""How much trading each bucket has."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ratespec.measures.tabulate import PERIOD, WHOLE_PERIOD, Row, groups, percent, periods
from ratespec.studies.deals import Deals, find_deals
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.cells import day_number
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import round_number
from ratespec.tables.table import Table
from ratespec.tables.types import DATE, Type


@dataclass(frozen=True, kw_only=True)
class ActivityFindings(Findings):
    deals: Deals
    deal_count: int
    business_days: int


def measure(study: Study) -> ActivityFindings:
    deals, length = find_deals(study, study.plan, ["amount"]), study.period or "year"
    _, run = study.run(deals.table)
    every = run.table(deals.table)
    rows, by = study.subject.chosen(every), study.by(every)
    if not len(rows):
        raise study.subject.unsuitable(
            f"'{deals.table}' has no rows", "Check the data and the dates."
        )
    days = np.concatenate([segment.days for segment in run.segments])
    days = days[days >= day_number(study.start)] if study.start else days
    calendar = Table({"date": DATE}, Frame({"date": days}, len(days)))
    open_days = {period: len(subset) for period, subset in periods(calendar, "date", length)}
    totals = {
        period: (deals.counts(subset).sum(), deals.amounts(subset).sum())
        for period, subset in periods(every, "date", length)
    }
    figures: list[Row] = []
    for names, group in groups(rows, by):
        for period, subset in periods(group, "date", length):
            active = len(np.unique(subset.frame["date"]))
            count, amount = deals.counts(subset).sum(), deals.amounts(subset).sum()
            figures.append(
                names
                | {
                    PERIOD: period,
                    "days_traded": active,
                    "days_pct": percent(active, open_days[period]),
                    "deals": int(count),
                    "deals_daily": count / active,
                    "deals_pct": percent(count, totals[period][0]),
                    "amount": round_number(amount, 2),
                    "amount_daily": amount / active,
                    "amount_pct": percent(amount, totals[period][1]),
                }
            )
    table = study.table(figures, types_of(rows, by) | {"amount": Type("number", 2)})
    return ActivityFindings(
        table=table,
        rows=figures,
        by=by,
        period=length,
        deals=deals,
        deal_count=round(totals[WHOLE_PERIOD][0]),
        business_days=len(days),
    )

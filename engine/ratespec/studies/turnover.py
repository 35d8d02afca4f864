"""How much was traded in each period, at what rate, and how that divides by any column."""

from __future__ import annotations

from dataclasses import dataclass

from ratespec.measures.tabulate import PERIOD, Row, groups, percent, periods, weighted_mean
from ratespec.studies.deals import Deals, find_deals
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.days import distinct_days
from ratespec.tables.numbers import round_number
from ratespec.tables.table import Table
from ratespec.tables.types import Type


@dataclass(frozen=True, kw_only=True)
class TurnoverFindings(Findings):
    deals: Deals
    total: Row  # of the whole period


def measure(study: Study) -> TurnoverFindings:
    deals, period = find_deals(study, study.plan, ["amount"]), study.period or "fiscal_year"
    every = study.deal_rows(deals.table)
    by, whole = study.by(every), dict(periods(every, "date", period))
    averaged = {
        figure: deals.columns[role]
        for role, figure in (("rate", "mean_rate"), ("spread", "mean_spread_bp"))
        if role in deals.columns
    }

    def figures(rows: Table, name: str) -> Row:
        amounts, market = deals.amounts(rows), whole[name]
        return {
            PERIOD: name,
            "deals": int(deals.counts(rows).sum()),
            "amount": round_number(amounts.sum(), 2),
            "amount_daily": amounts.sum() / len(distinct_days(market.frame["date"])),
            "amount_pct": percent(amounts.sum(), deals.amounts(market).sum()),
        } | {figure: weighted_mean(rows.frame[n], amounts) for figure, n in averaged.items()}

    divided = [
        names | figures(rows, name)
        for names, group in groups(study.subject.chosen(every), by)
        for name, rows in periods(group, "date", period)
    ]
    totals = [
        {PERIOD: name, "days": len(distinct_days(rows.frame["date"]))} | figures(rows, name)
        for name, rows in whole.items()
    ]
    types = types_of(every, by) | {"amount": Type("number", 2)}
    shown = study.table(totals, types)
    return TurnoverFindings(
        table=study.table(divided, types),
        rows=divided,
        by=by,
        tables={"totals": shown.select(n for n in shown.columns if n != "amount_pct")},
        period=period,
        deals=deals,
        total=totals[-1],
    )

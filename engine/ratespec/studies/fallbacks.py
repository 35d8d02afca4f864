"""Each fallback's error when a traded value is hidden."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ratespec.errors import RatespecError
from ratespec.execution.run import Run
from ratespec.measures.tabulate import Row, groups, mean, rmse, with_columns
from ratespec.studies.deals import Deals, find_deals
from ratespec.studies.leave_one_out import LeaveOneOut, Replacement, waterfall_in
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.cells import day_date
from ratespec.tables.table import Table

WHOLE_WATERFALL = "(waterfall)"  # no level can have this name
_PLACE = "_place"


@dataclass(frozen=True, kw_only=True)
class FallbackFindings(Findings):
    deals: Deals
    pooled: list[Row]  # over all keys: a row for each level, then one for the whole waterfall


def measure(study: Study) -> FallbackFindings:
    subject, value = study.subject, study.subject.output.value
    if not waterfall_in(study.plan, subject):
        raise subject.unsuitable(f"no waterfall of '{value}' has a level after '{subject.traded}'")
    rows, truth = study.run()
    by = study.by(rows)
    hidden, found = _hide_each(study, rows.where(subject.is_traded(rows)), truth)

    def errors(subset: Table) -> list[Row]:
        own = [found[int(place)] for place in subset.frame[_PLACE]]
        return list(_by_level(study, own, subset.frame[value].tolist()))

    pooled = errors(hidden)
    figures = [names | row for names, group in groups(hidden, by) for row in errors(group)]
    table, overall = (study.table(each, types_of(rows, by)) for each in (figures, pooled))
    deals = find_deals(study, study.plan)
    return FallbackFindings(
        table=table, rows=figures, by=by, tables={"overall": overall}, deals=deals, pooled=pooled
    )


def _hide_each(study: Study, traded: Table, truth: Run) -> tuple[Table, list[Replacement]]:
    """Hide each traded value. Gives the rows, each with its place in the list of replacements."""
    subject, runner, keys = study.subject, study.runner, study.subject.output.keys
    hiders = _hiders(study, truth)
    rows = traded.where(np.isin(traded.frame["date"], list(hiders)))
    if not len(rows):
        raise subject.no_traded_value("to hide")
    found, failures = [], []
    for row, day in enumerate(rows.frame["date"].tolist()):
        if runner.progress:
            runner.progress("values hidden", row, len(rows))
        try:
            found.append(hiders[day].without(day, {name: rows.frame[name][row] for name in keys}))
        except RatespecError as error:
            found.append(Replacement())
            failures.append(f"on {day_date(day)}: {error.problems[0].cause}")
    if failures:
        study.warnings.append(
            f"{len(failures):,} runs with a value hidden failed, and count as giving nothing. "
            f"The first was {failures[0]}"
        )
    return with_columns(rows, **{_PLACE: np.arange(len(rows), dtype=np.float64)}), found


def _hiders(study: Study, truth: Run) -> dict[float, LeaveOneOut]:
    """What hides a value, for each day that was computed and not given as published."""
    subject, output = study.subject, study.subject.output
    hiders: dict[float, LeaveOneOut] = {}
    for segment in (s for s in truth.segments if waterfall_in(s.plan, subject)):
        plan = segment.plan
        deals = find_deals(study, plan, keyed=True).table
        if deals == output.name:
            raise subject.unsuitable(
                "its rows come from its deals, so a hidden one has no stand-in"
            )
        hider = LeaveOneOut(plan, deals, subject, study.runner, truth)
        given = hider.published.get(output.name)
        days = np.setdiff1d(segment.days, given.frame["date"] if given else [])
        hiders |= dict.fromkeys(days.tolist(), hider)
    return hiders


def _by_level(study: Study, found: list[Replacement], true: list[float]) -> Iterator[Row]:
    offered = {level for replacement in found for level in replacement.offers}
    for level in [*(name for name in study.subject.levels if name in offered), WHOLE_WATERFALL]:
        values = [
            r.value if level == WHOLE_WATERFALL else r.offers.get(level, math.nan) for r in found
        ]
        errors = (np.array(values) - true) * study.subject.output.bp_per_unit
        errors = errors[~np.isnan(errors)]
        yield {
            "level": level,
            "hidden": len(found),
            "given": len(errors),
            "chosen": None if level == WHOLE_WATERFALL else sum(r.level == level for r in found),
            "bias_bp": mean(errors),
            "mean_abs_error_bp": mean(np.abs(errors)),
            "rmse_bp": rmse(errors),
            "worst_bp": errors[np.abs(errors).argmax()] if len(errors) else math.nan,
        }

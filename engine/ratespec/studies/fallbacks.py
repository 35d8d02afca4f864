"""Each fallback's error when a traded value is hidden."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ratespec.errors import Argument, RatespecError
from ratespec.execution.run import Run
from ratespec.measures.tabulate import Row, groups, label, mean, with_columns
from ratespec.render.document import BarChart, Block, HeatMap, Section, TableBlock
from ratespec.studies.deals import find_deals
from ratespec.studies.leave_one_out import LeaveOneOut, Replacement, waterfall_in
from ratespec.studies.statistics import rmse
from ratespec.studies.study import MOST_CHARTED, Findings, Study, types_of
from ratespec.tables.cells import day_date
from ratespec.tables.numbers import rounded_text
from ratespec.tables.table import Table

_IN_ORDER = "(waterfall)"  # no level can have this name
_PLACE = "_place"


def study(study: Study) -> Findings:
    subject, value = study.subject, study.subject.output.value
    if not waterfall_in(study.plan, subject):
        raise subject.misfit(f"no waterfall of '{value}' has a level after '{subject.traded}'")
    rows, truth = study.run()
    by = study.by(rows)
    hidden, found = _hide_each(study, rows.where(subject.is_traded(rows)), truth)

    def errors(part: Table) -> list[Row]:
        own = [found[int(place)] for place in part.frame[_PLACE]]
        return list(_by_level(study, own, part.frame[value].tolist()))

    pooled = errors(hidden)
    figures = [names | row for names, group in groups(hidden, by) for row in errors(group)]
    table, overall = (study.table(part, types_of(rows, by)) for part in (figures, pooled))
    whole, tried = pooled[-1], [row for row in pooled if row["given"]]
    finding = f"Of {whole['hidden']:,} traded values, hidden one at a time, " + (
        f"the waterfall replaced {whole['given']:,}, with an RMSE of "
        f"{rounded_text(whole['rmse_bp'], 2)} {subject.unit}."
        if whole["given"]
        else "no other level could give any."
    )
    axis, levels = f"RMSE ({subject.unit})", [row["level"] for row in tried]
    bars = {"RMSE": [row["rmse_bp"] for row in tried]}
    chart = BarChart("Error of each level", levels, bars, axis, decimals=2)
    sections = [Section("All keys", [TableBlock(overall), *([chart] if tried else [])])]
    if by:
        detail: list[Block] = [TableBlock(table, name="Errors")]
        cells = {(label(row, by), row["level"]): row["rmse_bp"] for row in figures if row["given"]}
        if 0 < len(keys := list(dict.fromkeys(key for key, _ in cells))) <= MOST_CHARTED:
            values = [[cells.get((key, level)) for level in levels] for key in keys]
            detail = [
                HeatMap(axis, keys, levels, values, " ".join(by), unit=subject.unit),
                TableBlock(table, "Every figure", name="Errors", in_terminal=False),
            ]
        sections.append(Section(f"By {' and '.join(by)}", detail))
    return Findings(
        table,
        finding,
        sections,
        f"For each value of the level `{subject.traded}`, its rows are taken out of "
        f"`{find_deals(study, study.plan).table}` and the spec is run again for that day, with the "
        "true history and every other deal. Each later level is tried as if those before it gave "
        "nothing. Its conditions still apply, so levels are judged on different days. "
        f"`{_IN_ORDER}` is what would have been published, and `chosen` counts the times that a "
        "level gave it. An error is the stand-in less the traded value.",
        {"overall": overall},
    )


def _hide_each(study: Study, traded: Table, truth: Run) -> tuple[Table, list[Replacement]]:
    """The rows that were hidden, each with its place in the list of what replaced them."""
    subject, runner, keys = study.subject, study.runner, study.subject.output.keys
    hiders = _hiders(study, truth)
    rows = traded.where(np.isin(traded.frame["date"], list(hiders)))
    if not len(rows):
        remedy = (
            f"Check the data, or name another level with {Argument('role', 'LEVEL', 'traded')}."
        )
        raise subject.misfit(f"the level '{subject.traded}' gave no value to hide", remedy)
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
    """By day, for the days that were computed and not given as published."""
    subject, output = study.subject, study.subject.output
    hiders: dict[float, LeaveOneOut] = {}
    for segment in (s for s in truth.segments if waterfall_in(s.plan, subject)):
        plan = segment.plan
        deals = find_deals(study, plan, keyed=True).table
        if deals == output.name:
            raise subject.misfit("its rows come from its deals, so a hidden one has no stand-in")
        hider = LeaveOneOut(plan, deals, subject, study.runner, truth)
        given = hider.published.get(output.name)
        days = np.setdiff1d(segment.days, given.frame["date"] if given else [])
        hiders |= dict.fromkeys(days.tolist(), hider)
    return hiders


def _by_level(study: Study, found: list[Replacement], true: list[float]) -> Iterator[Row]:
    offered = {level for replacement in found for level in replacement.offers}
    for level in [*(name for name in study.subject.levels if name in offered), _IN_ORDER]:
        values = [r.value if level == _IN_ORDER else r.offers.get(level, math.nan) for r in found]
        errors = (np.array(values) - true) * study.subject.scale
        errors = errors[~np.isnan(errors)]
        yield {
            "level": level,
            "hidden": len(found),
            "given": len(errors),
            "chosen": None if level == _IN_ORDER else sum(r.level == level for r in found),
            "bias_bp": mean(errors),
            "mean_abs_error_bp": mean(np.abs(errors)),
            "rmse_bp": rmse(errors),
            "worst_bp": errors[np.abs(errors).argmax()] if len(errors) else math.nan,
        }

"""Each fallback's error when a traded value is hidden."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ratespec.analysis.compare.gaps import cells_at
from ratespec.analysis.studies import hiding
from ratespec.analysis.studies.statistics import rmse
from ratespec.analysis.studies.study import MOST_CHARTED, Findings, Study, types_of
from ratespec.analysis.studies.tabulate import Row, groups, label, mean, with_columns
from ratespec.plan.model import Plan
from ratespec.plan.schedule import Planner
from ratespec.report.document import BarChart, Block, HeatMap, Section, TableBlock
from ratespec.running.runner import Runner
from ratespec.steps.waterfall import Waterfall
from ratespec.tables.cells import day_number
from ratespec.tables.frame import Frame
from ratespec.tables.keys import group_rows
from ratespec.tables.table import Table
from ratespec.tables.types import BOOLEAN, NUMBER, TEXT

_IN_ORDER = "(waterfall)"  # no level can have this name
_ERROR, _LEAKS = "_error", "sees_own_deals"


def study(study: Study) -> Findings:
    subject = study.subject
    trials, by, leaks = _trials(study)
    known = types_of(trials, by) | {_LEAKS: BOOLEAN}
    figures = [
        names | row for names, group in groups(trials, by) for row in _by_level(group, leaks)
    ]
    pooled = list(_by_level(trials, leaks))
    table, overall = study.table(figures, known), study.table(pooled, known)
    in_order = pooled[-1]
    finding = f"Of {in_order['hidden']:,} traded values, hidden one at a time, "
    if not in_order["given"]:
        finding += "no other level could give any."
    else:
        finding += (
            f"the waterfall replaced {in_order['given']:,}, with an RMSE of "
            f"{in_order['rmse_bp']:.2f} {subject.unit}."
        )
    tried = [row for row in pooled if row["given"]]
    if flattered := [f"`{row['level']}`" for row in tried if row[_LEAKS] and row is not in_order]:
        finding += (
            f" {', '.join(flattered)} may still draw on the hidden value's deals through another "
            "table, which would understate the error."
        )
    axis = f"RMSE ({subject.unit})"
    errors = {"RMSE": [row["rmse_bp"] for row in tried]}
    chart = BarChart("Error of each level", [r["level"] for r in tried], errors, axis, decimals=2)
    sections = [Section("All keys", [TableBlock(overall), *([chart] if tried else [])])]
    if by:
        detail: list[Block] = [TableBlock(table, name="Errors", in_terminal=False)]
        cells = {(label(row, by), row["level"]): row["rmse_bp"] for row in figures if row["given"]}
        keys, levels = list(dict.fromkeys(key for key, _ in cells)), [r["level"] for r in tried]
        if 0 < len(keys) <= MOST_CHARTED:
            values = [[cells.get((key, level)) for level in levels] for key in keys]
            detail.insert(0, HeatMap(axis, keys, levels, values, " ".join(by), unit=subject.unit))
        sections.append(Section(f"By {' and '.join(by)}", detail))
    return Findings(
        table,
        finding,
        sections,
        f"Each value of the level `{subject.traded}` is withheld in turn, and the spec's own "
        "waterfall is run again on that day, with the true history and the day's other values. "
        "Each later level is tried as if those before it gave nothing; its conditions still apply, "
        f"so levels are judged on different days. `{_IN_ORDER}` is the first that gave a value. An "
        "error is the level's value less the traded one. Earlier tables are not recomputed.",
        {"overall": overall},
    )


def _trials(study: Study) -> tuple[Table, list[str], set[str]]:
    """A row for each hidden value and later level; the grouping; and the levels that may leak."""
    subject, output, shared = study.subject, study.subject.output, study.runner
    first = day_number(study.start) if study.start else -math.inf
    # A planner of its own, because its plans are altered.
    planner = Planner(shared.planner.library, shared.planner.fixed)
    probes, leaks = [], set[str]()
    for plan in map(planner.plan, study.schedule.versions):
        if real := _waterfall(plan, study):
            table = plan.tables[output.name]
            later = [level for level in real.levels if level.name != subject.traded]
            leaks |= {x.name for x in later if hiding.sees_own_deals(plan, table, real, x)}
            probe = hiding.HidingWaterfall(real, output.keys, subject.traded, first)
            table.ops[table.ops.index(real)] = probe
            probes.append(probe)
    if not probes:
        why = f"it has no waterfall of '{output.value}' with a level after '{subject.traded}'"
        raise subject.misfit(why)
    rows, _ = study.run(runner=Runner(planner, shared.market, shared.progress))
    if failures := [failure for probe in probes for failure in probe.failures]:
        study.warnings.append(
            f"with a value hidden, a level failed {len(failures):,} times, and is counted as "
            f"giving nothing. The first was {failures[0]}"
        )
    by, place = study.by(rows), types_of(rows, ["date", *output.keys])
    schema = place | {hiding.LEVEL: replace(TEXT, labels=subject.levels)}
    schema |= dict.fromkeys([hiding.TRUE, hiding.GIVEN, hiding.CHOSEN], NUMBER)
    records = [record for probe in probes for record in probe.records]
    columns = {name: np.array([record[name] for record in records], np.float64) for name in schema}
    index = Table(place, Frame(columns, len(records)))
    columns |= {name: cells_at(index, rows, name) for name in (*by, "version")}
    trials = Table(schema | types_of(rows, by), Frame(columns, len(records)))
    trials = trials.where(~np.isnan(columns["version"]))  # the rows that --key chose
    if not len(trials):
        remedy = "Check the data, or name another level with --role traded=LEVEL."
        raise subject.misfit(f"the level '{subject.traded}' gave no value to hide", remedy)
    errors = (trials.frame[hiding.GIVEN] - trials.frame[hiding.TRUE]) * subject.scale
    return with_columns(trials, **{_ERROR: errors}), by, leaks


def _waterfall(plan: Plan, study: Study) -> Waterfall | None:
    output, traded = study.subject.output, study.subject.traded
    ops = plan.tables[output.name].ops if output.name in plan.outputs else []
    for op in ops:
        if isinstance(op, Waterfall) and op.settles == output.value:
            has_keys = {output.clock, *output.keys} <= set(op.before)
            if has_keys and traded in [level.name for level in op.levels[:-1]]:
                return op
    return None


def _by_level(trials: Table, leaks: set[str]) -> Iterator[Row]:
    for names, rows in groups(trials, [hiding.LEVEL]):
        level = names[hiding.LEVEL]
        yield _errors(level, len(rows), rows) | {_LEAKS: level in leaks}
    hidden = len(group_rows([trials.frame[name] for name in trials.columns], len(trials)).first)
    chosen = trials.where(trials.frame[hiding.CHOSEN] == 1)
    leaked = not leaks.isdisjoint(chosen.cells(hiding.LEVEL))
    yield _errors(_IN_ORDER, hidden, chosen) | {_LEAKS: leaked}


def _errors(level: str, hidden: int, rows: Table) -> Row:
    errors = rows.frame[_ERROR][~np.isnan(rows.frame[_ERROR])]
    return {
        "level": level,
        "hidden": hidden,
        "given": len(errors),
        "chosen": int(rows.frame[hiding.CHOSEN].sum()),
        "bias_bp": mean(errors),
        "mean_error_bp": mean(np.abs(errors)),
        "rmse_bp": rmse(errors),
        "worst_bp": errors[np.abs(errors).argmax()] if len(errors) else math.nan,
    }

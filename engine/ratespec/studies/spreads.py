"""A benchmark against the upstream one that it reads: the spread, and a regression."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.measures.gaps import cells_at
from ratespec.measures.subject import find_subject
from ratespec.measures.tabulate import Row, groups, label, mean, with_columns
from ratespec.render.document import LineChart, Section, Series, TableBlock
from ratespec.steps.join import Join
from ratespec.studies.correlations import correlation_map
from ratespec.studies.statistics import Sample, correlation, regression
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import rounded_text
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_THEIRS, _SPREAD = "_theirs", "_spread"


@dataclass(frozen=True)
class _Link:
    table: str  # ours, which has the join
    upstream: str  # `benchmark.table`
    pairs: tuple[tuple[str, str], ...]


def study(study: Study) -> Findings:
    value, link = study.subject.output.value, _link(study)
    rows, method = _paired(study, link)
    by, theirs = study.by(rows), link.upstream.partition(".")[0]
    figures: list[Row] = []
    lines: list[Series] = []
    ours_daily: dict[str, tuple[Array, Array]] = {}
    theirs_daily: dict[str, tuple[Array, Array]] = {}
    for names, group in groups(rows, by):
        y, x = group.frame[value], group.frame[_THEIRS]
        own, other, spread = map(Sample.of, (y, x, group.frame[_SPREAD]))
        figures.append(
            names
            | {"n": own.n, "mean": own.mean, "sd": own.sd}
            | {"upstream_mean": other.mean, "upstream_sd": other.sd}
            | {"spread_bp": spread.mean, "spread_sd_bp": spread.sd}
            | {"correlation": correlation(x, y)}
            | regression(x, y)
        )
        key, dates = label(names, by), group.frame["date"]
        days = list(groups(group, ["date"]))
        means = [mean(part.frame[_SPREAD]) for _, part in days]
        lines.append(Series(key, [day["date"] for day, _ in days], means))
        if len(days) == len(group):
            ours_daily[key], theirs_daily[f"{theirs} {key}"] = (dates, y), (dates, x)
    table = study.table(figures, types_of(rows, by))
    split = table.columns.index("alpha")
    narrow, wide = (end(figures, key=lambda row: row["spread_bp"]) for end in (min, max))
    finding = f"The mean spread over {theirs} is {rounded_text(narrow['spread_bp'], 1)} bp"
    if wide is not narrow:
        finding += f" at its narrowest ({label(narrow, by)})"
        finding += f" and {rounded_text(wide['spread_bp'], 1)} bp at its widest ({label(wide, by)})"
    if fits := [row["r_squared"] for row in figures if not np.isnan(row["r_squared"])]:
        span = " to ".join(dict.fromkeys(rounded_text(fit, 2) for fit in (min(fits), max(fits))))
        finding += f". The regression's R² is {span}"
    chart = LineChart(f"Spread over {theirs}", lines, "Spread (bp)")
    maps = (
        correlation_map(ours_daily | theirs_daily, [*ours_daily])
        if len(ours_daily) == len(figures)
        else []
    )
    return Findings(
        table,
        f"{finding}.",
        [
            Section("Spreads", [TableBlock(table.select(table.columns[:split])), chart]),
            Section("Regression", [TableBlock(table.select([*by, "n", *table.columns[split:]]))]),
            *([Section("Correlations", maps)] if maps else []),
        ],
        f"{method} The regression is value = alpha + beta × upstream value, by least squares, and "
        "needs three days. Its t-tests are against zero, and take no account of one day's rate "
        "following the last.",
    )


def _link(study: Study) -> _Link:
    """A same-day join to another benchmark, on the output's keys."""
    subject, keys = study.subject, set(study.subject.output.keys)
    links: dict[str, _Link] = {}
    for table in study.plan.tables.values():
        for join in (op for op in table.ops if isinstance(op, Join)):
            source, matched = join.source, {ours for ours, _ in join.pairs}
            if "." in source.table and source.kind == "today" and matched <= keys:
                links.setdefault(source.table, _Link(table.name, source.table, tuple(join.pairs)))
    if not links:
        why = "the spec joins no other benchmark on this table's keys"
        raise subject.misfit(why, "Try a spec that is built on another benchmark.")
    name = subject.roles.get("upstream", next(iter(links)))
    if name not in links:
        raise UsageError(
            f"'{name}' is not joined", Argument("role", key="upstream"), suggest(name, links)
        )
    return links[name]


def _paired(study: Study, link: _Link) -> tuple[Table, str]:
    """Our values with the upstream's, on the days when both were traded; and how, in words."""
    subject, output, planner = study.subject, study.subject.output, study.runner.planner
    benchmark, name = link.upstream.split(".")
    plans = list(map(planner.plan, planner.schedule(benchmark).versions))
    other = find_subject(benchmark, plans, name)
    if not output.model.unit or other.output.model.unit != output.model.unit:
        raise subject.misfit(f"its value is not in the same unit as that of {link.upstream}")
    if {key for _, key in link.pairs} != set(other.output.keys):
        raise subject.misfit(f"its join does not match every key of {link.upstream}")
    rows, result = study.run(link.table)
    ran = result.upstream.get(benchmark)
    theirs = ran.tables.get(name) if ran else None
    if theirs is None or np.isnan(theirs.frame[other.output.value]).all():
        remedy = f"Add {benchmark}'s input tables, or published_{benchmark}, to the data."
        raise subject.misfit(f"{link.upstream} has no values on these dates", remedy)
    sides = []
    for side, table in ((subject, rows), (other, theirs)):
        # Published values name no level, and a table may have none: then all of its values count.
        traded = bool(side.levels) and side.is_traded(table).any()
        which = f"the level `{side.traded}`" if traded else "any level"
        sides.append((table.where(side.is_traded(table)) if traded else table, which))
    (rows, our_level), (theirs, their_level) = sides
    renamed = {key: ours for ours, key in (("date", "date"), *link.pairs)}
    index = Table(
        {key: rows.schema[ours] for key, ours in renamed.items()},
        Frame({key: rows.frame[ours] for key, ours in renamed.items()}, len(rows)),
    )
    values = cells_at(index, theirs, other.output.value)
    spreads = (rows.frame[output.value] - values) * subject.scale
    if np.isnan(spreads).all():
        why = f"no day has a traded value both here and in {link.upstream}"
        raise subject.misfit(why, "Give data that covers more days.")
    method = (
        f"A day counts when `{output.value}` comes from {our_level}, and `{other.output.value}` "
        f"in `{link.upstream}` from {their_level}."
    )
    rows = with_columns(rows, **{_THEIRS: values, _SPREAD: spreads})
    return rows.where(~np.isnan(spreads)), method

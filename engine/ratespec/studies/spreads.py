"""A benchmark against the upstream one that it reads: the spread, and a regression."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from ratespec.errors import Argument, UsageError, suggest
from ratespec.measures.gaps import cells_at
from ratespec.measures.subject import Subject, find_subject
from ratespec.measures.tabulate import Row, groups, label, mean, with_columns
from ratespec.steps.join import Join
from ratespec.studies.statistics import Matrix, Sample, correlation, correlation_matrix, regression
from ratespec.studies.study import Findings, Study, types_of
from ratespec.tables.frame import Frame
from ratespec.tables.table import Table
from ratespec.tables.types import Array

_THEIRS, _SPREAD = "_theirs", "_spread"


@dataclass(frozen=True)
class _Link:
    table: str  # ours, which has the join
    upstream: str  # `benchmark.table`
    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class SpreadFindings(Findings):
    upstream: Subject
    levels: tuple[str | None, str | None]  # that count here and upstream; None if any level does
    spreads: list[tuple[str, list[dt.date], list[float]]]  # each group, its dates and mean spreads
    correlations: Matrix


def measure(study: Study) -> SpreadFindings:
    value, link = study.subject.output.value, _link(study)
    rows, upstream, levels = _paired(study, link)
    by = study.by(rows)
    figures: list[Row] = []
    spreads: list[tuple[str, list[dt.date], list[float]]] = []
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
        means = [mean(subset.frame[_SPREAD]) for _, subset in days]
        spreads.append((key, [day["date"] for day, _ in days], means))
        if len(days) == len(group):
            ours_daily[key], theirs_daily[f"{upstream.label} {key}"] = (dates, y), (dates, x)
    one_a_day = len(ours_daily) == len(figures)
    matrix = correlation_matrix(ours_daily | theirs_daily, [*ours_daily]) if one_a_day else {}
    return SpreadFindings(
        table=study.table(figures, types_of(rows, by)),
        rows=figures,
        by=by,
        upstream=upstream,
        levels=levels,
        spreads=spreads,
        correlations=matrix,
    )


def _link(study: Study) -> _Link:
    """Find a same-day join to another benchmark, on the output's keys."""
    subject, keys = study.subject, set(study.subject.output.keys)
    links: dict[str, _Link] = {}
    for table in study.plan.tables.values():
        for join in (op for op in table.ops if isinstance(op, Join)):
            source, matched = join.source, {ours for ours, _ in join.pairs}
            is_upstream = "." in source.table and source.table not in study.plan.lists
            if is_upstream and source.kind == "today" and matched <= keys:
                links.setdefault(source.table, _Link(table.name, source.table, tuple(join.pairs)))
    if not links:
        why = "the spec joins no other benchmark on this table's keys"
        raise subject.unsuitable(why, "Try a spec that is built on another benchmark.")
    name = subject.roles.get("upstream", next(iter(links)))
    if name not in links:
        raise UsageError(
            f"'{name}' is not joined", Argument("role", key="upstream"), suggest(name, links)
        )
    return links[name]


def _paired(study: Study, link: _Link) -> tuple[Table, Subject, tuple[str | None, str | None]]:
    """Our rows with the upstream's values, on the days when both were traded.

    Also gives the upstream's output, and the level that counted as traded in each.
    """
    subject, output, planner = study.subject, study.subject.output, study.runner.planner
    benchmark, name = link.upstream.split(".")
    plans = list(map(planner.plan, planner.upstream(study.plan.loaded, benchmark).versions))
    other = find_subject(benchmark, plans, name)
    if not output.model.unit or other.output.model.unit != output.model.unit:
        raise subject.unsuitable(f"its value is not in the same unit as that of {link.upstream}")
    if {key for _, key in link.pairs} != set(other.output.keys):
        raise subject.unsuitable(f"its join does not match every key of {link.upstream}")
    subject.require_daily()
    other.require_daily()
    rows, run = study.run(link.table)
    theirs = run.upstream_tables.get(link.upstream)
    if theirs is None or np.isnan(theirs.frame[other.output.value]).all():
        remedy = f"Add {benchmark}'s input tables, or published_{benchmark}, to the data."
        raise subject.unsuitable(f"{link.upstream} has no values on these dates", remedy)
    rows, our_level = _traded_rows(subject, rows)
    theirs, their_level = _traded_rows(other, theirs)
    renamed = {key: ours for ours, key in (("date", "date"), *link.pairs)}
    index = Table(
        {key: rows.schema[ours] for key, ours in renamed.items()},
        Frame({key: rows.frame[ours] for key, ours in renamed.items()}, len(rows)),
    )
    values = cells_at(index, theirs, other.output.value)
    spreads = (rows.frame[output.value] - values) * output.bp_per_unit
    if np.isnan(spreads).all():
        why = f"no day has a traded value both here and in {link.upstream}"
        raise subject.unsuitable(why, "Give data that covers more days.")
    rows = with_columns(rows, **{_THEIRS: values, _SPREAD: spreads})
    return rows.where(~np.isnan(spreads)), other, (our_level, their_level)


def _traded_rows(subject: Subject, rows: Table) -> tuple[Table, str | None]:
    """The traded rows and their level. Published values name no level, so then all rows count."""
    if subject.levels and (traded := subject.is_traded(rows)).any():
        return rows.where(traded), subject.traded
    return rows, None
